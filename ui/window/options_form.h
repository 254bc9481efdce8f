#pragma once

#include "ui/panels/panel_kind.h"
#include "ui/plot/frame.h"
#include "ui/window/workspace.h"

class QLayout;

namespace lucilia {

/// Controls for a panel's options, which take effect at once. `frame` is what it shows now.
QLayout* optionsForm(Workspace& workspace, const PanelState& panel, const PanelKind& kind,
                     const std::optional<Frame>& frame);

} // namespace lucilia
