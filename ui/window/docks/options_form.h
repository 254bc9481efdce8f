#pragma once

#include "ui/panels/panel_kind.h"
#include "ui/window/workspace.h"

class QLayout;

namespace lucilia {

/// Sets an option that changes what the axes show, which makes their old ranges meaningless.
void choose(QJsonObject& options, const QString& name, const QJsonValue& value);

class FigureView;

/// Controls for a panel's options, which take effect at once.
QLayout* optionsForm(Workspace& workspace, const PanelState& panel, const PanelKind& kind,
                     const FigureView& view);

} // namespace lucilia
