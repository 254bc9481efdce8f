#pragma once

#include "ui/panels/panel_kind.h"

namespace lucilia {

/// A panel's figure, with the curves for other values that the options "compare" and "pinned" ask
/// for. What cannot be computed gives a figure that says why.
Figure figureOf(const PanelKind& kind, const PanelRequest& request);

/// All that `figureOf` depends on, apart from the model. While it stays the same, so does the
/// figure.
QJsonObject inputsOf(const PanelKind& kind, const PanelRequest& request);

/// The options that every panel with a plot has.
std::vector<Option> commonOptions();

} // namespace lucilia
