#pragma once

#include "ui/window/workspace.h"

#include <QWidget>

class QToolButton;

namespace lucilia {

class CheckedField;
class FormulaLabel;
class StabilitySlider;

/// One parameter in the sidebar: its name, its exact value, its range and its slider.
class ParameterRow : public QWidget {
    Q_OBJECT

public:
    enum class Density : std::uint8_t {
        Described, ///< the slider has a line of its own, under the description
        Labelled,  ///< one line, with the switches' values under it
        Bare,      ///< the same without them, unless it is in focus
    };

    ParameterRow(Workspace& workspace, int parameter);

    StabilitySlider& slider() { return *m_slider; }
    void arrange(Density density, int symbolWidth);
    int symbolWidth() const;
    void refresh();

private:
    void editRange();

    Workspace& m_workspace;
    int m_parameter;
    FormulaLabel* m_symbol;
    QWidget* m_description = nullptr;

    QToolButton* m_range = nullptr;
    CheckedField* m_field;
    StabilitySlider* m_slider;
};

} // namespace lucilia
