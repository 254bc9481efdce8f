#include "ui/window/parameter_row.h"

#include "core/numerics/number_text.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/formula_label.h"
#include "ui/controls/range_editor.h"
#include "ui/controls/stability_slider.h"
#include "ui/controls/text_label.h"
#include "ui/plot/figure.h"

#include <QFormLayout>
#include <QGridLayout>
#include <QToolButton>

namespace lucilia {

ParameterRow::ParameterRow(Workspace& workspace, int parameter, QWidget* parent)
    : QWidget(parent)
    , m_workspace(workspace)
    , m_parameter(parameter)
    , m_slider(new StabilitySlider)
{
    const Parameter& described = workspace.setup().model->parameters[parameter];
    const QString name = shownName(described.name);
    m_field = new CheckedField("Value of " + name, [this](const QString& text) {
        Parameters values = m_workspace.setup().values;
        values[m_parameter] = parseTyped(text);
        if (std::abs(values[m_parameter]) >= greatestValue) {
            throw InputError("this is too large to compute with");
        }
        m_workspace.setup().model->checkDelays(values);
        m_workspace.setValues(values);
        m_workspace.finishGesture();
    });
    m_field->setObjectName("value " + toQt(described.name));
    m_field->setAlignment(Qt::AlignRight);
    m_field->setFixedWidth(86);
    m_slider->setObjectName("slider " + toQt(described.name));
    m_slider->setAccessibleName((name + " " + toQt(described.description)).trimmed());
    auto* symbol = new FormulaLabel(15, false);
    symbol->setFormulas({Formula::symbol(described.name)});
    symbol->setMinimumWidth(22);
    symbol->setMaximumWidth(120);
    QToolButton* range = quietButton("↔", "Range of " + name);
    range->setObjectName("range " + toQt(described.name));

    auto* layout = new QGridLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(1);
    layout->addWidget(symbol, 0, 0);
    layout->addWidget(new TextLabel(TextLabel::Style::Muted, " " + toQt(described.description)), 0,
                      1);
    layout->addWidget(range, 0, 2);
    layout->addWidget(m_field, 0, 3);
    layout->addWidget(m_slider, 1, 0, 1, 4);
    layout->setColumnStretch(1, 1);
    setTabOrder(range, m_field);
    setTabOrder(m_field, m_slider);

    connect(m_slider, &StabilitySlider::moved, this, &ParameterRow::setValue);
    connect(m_slider, &StabilitySlider::gestureFinished, &workspace, &Workspace::finishGesture);
    connect(range, &QToolButton::clicked, this, [this, range] { editRange(*range); });
    refresh();
}

void ParameterRow::refresh()
{
    const Setup& setup = m_workspace.setup();
    m_slider->setPosition(setup.values[m_parameter], setup.ranges[m_parameter]);
    // Rounded to fit, as a number that is cut off would read as another.
    QString text;
    for (int digits = 10; digits > 2 && (text.isEmpty() || fontMetrics().horizontalAdvance(text) >
                                                               m_field->width() - 7);
         --digits) {
        text = shownNumber(setup.values[m_parameter], digits);
    }
    m_field->setShown(text);
}

void ParameterRow::setValue(double value)
{
    Parameters values = m_workspace.setup().values;
    values[m_parameter] = value;
    m_workspace.setValues(values);
}

void ParameterRow::editRange(QWidget& anchor)
{
    const std::string name = m_workspace.setup().model->parameters[m_parameter].name;
    auto* editor = new RangeEditor(shownName(name), m_workspace.setup().ranges[m_parameter]);
    const auto take = [this, name](const Range& range) {
        m_workspace.edit("the change of range", [&](Study& study) {
            study.ranges[name] = range;
            study.values[name] =
                std::clamp(m_workspace.setup().values[m_parameter], range.min, range.max);
        });
    };
    connect(editor, &RangeEditor::changed, this, take);
    connect(editor, &RangeEditor::scaleChanged, this, take);
    auto* form = new QFormLayout;
    form->addRow("Range", editor);
    popupAt(anchor, form);
}

} // namespace lucilia
