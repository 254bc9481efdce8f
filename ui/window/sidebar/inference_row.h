#pragma once

#include "ui/window/workspace.h"

class QWidget;

namespace lucilia {

/// Says what was inferred about the model, and lets the user change it. It hides where the text
/// leaves nothing open.
QWidget* inferenceRow(Workspace& workspace, QWidget* parent);

} // namespace lucilia
