#pragma once

#include "ui/panels/panel_kind.h"
#include "ui/window/workspace.h"

class QMenu;

namespace lucilia {

/// Entries for the choices of a figure's picker.
void addPicker(QMenu& menu, Workspace& workspace, const PanelState& panel, const Picker& picker);

/// Entries for what a panel shows and for the scales of its axes.
void addPlotChoices(QMenu& menu, Workspace& workspace, const PanelState& panel,
                    const PanelKind& kind, const Figure& figure);

} // namespace lucilia
