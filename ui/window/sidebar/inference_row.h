#pragma once

#include "ui/window/workspace.h"

#include <QWidget>

namespace lucilia {

class TextLabel;

/// Says what was inferred about the model, and lets the user change it. It hides where the text
/// leaves nothing open.
class InferenceRow : public QWidget {
    Q_OBJECT

public:
    explicit InferenceRow(Workspace& workspace, QWidget* parent = nullptr);

private:
    void refresh();
    void showChoices(QWidget& anchor);

    Workspace& m_workspace;
    TextLabel* m_text;
};

} // namespace lucilia
