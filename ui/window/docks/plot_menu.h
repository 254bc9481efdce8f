#pragma once

#include "ui/panels/panel_kind.h"
#include "ui/window/workspace.h"

class QMenu;

namespace lucilia {

class FigureView;

/// Entries for the choices of a figure's picker.
void addPicker(QMenu& menu, Workspace& workspace, const PanelState& panel, const Picker& picker);

/// Entries that add a note at a pixel of the view, or change the one that is there.
void addRemarkChoices(QMenu& menu, Workspace& workspace, const PanelState& panel, FigureView& view,
                      QPoint pixel);

/// Entries for what a panel shows, for the look of its curves and for the scales of its axes.
void addPlotChoices(QMenu& menu, Workspace& workspace, const PanelState& panel,
                    const PanelKind& kind, const Figure& figure);

} // namespace lucilia
