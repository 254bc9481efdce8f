#pragma once

#include "app/request.h"

namespace lucilia {

/// The panels that `--panel` names, or else the study's, with each `--option` applied.
std::vector<PanelState> chosenPanels(const Request& request);

} // namespace lucilia
