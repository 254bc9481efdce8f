#pragma once

#include "ui/window/workspace.h"

#include <QWidget>

namespace lucilia {

class CheckedField;
class StabilitySlider;

/// One parameter in the sidebar: its name, its exact value, its range and its slider.
class ParameterRow : public QWidget {
    Q_OBJECT

public:
    ParameterRow(Workspace& workspace, int parameter, QWidget* parent = nullptr);

    StabilitySlider& slider() { return *m_slider; }
    void refresh();

private:
    void setValue(double value);
    void editRange(QWidget& anchor);

    Workspace& m_workspace;
    int m_parameter;
    CheckedField* m_field;
    StabilitySlider* m_slider;
};

} // namespace lucilia
