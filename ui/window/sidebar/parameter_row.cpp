#include "ui/window/sidebar/parameter_row.h"

#include "core/base/number_text.h"
#include "core/study/revision.h"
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
namespace {

std::optional<StabilitySlider::Interval> intervalOf(const Setup& setup, int parameter)
{
    const FittedParameter* found =
        setup.fit ? setup.fit->find(setup.model->parameters[parameter].name) : nullptr;
    if (found == nullptr) {
        return std::nullopt;
    }
    const Range& range = setup.ranges[parameter];
    const auto widened = [&](double end) {
        const double factor = setup.fit->widening;
        // Extend the interval as the draws are made: by ratios, where the range is positive.
        const double far = range.min > 0 && end > 0 ? end * std::pow(end / found->value, factor - 1)
                                                    : std::lerp(found->value, end, factor);
        return std::clamp(far, std::min(range.min, end), std::max(range.max, end));
    };
    return {{{found->low, found->high}, {widened(found->low), widened(found->high)}}};
}

} // namespace

ParameterRow::ParameterRow(Workspace& workspace, int parameter)
    : m_workspace(workspace)
    , m_parameter(parameter)
    , m_symbol(new FormulaLabel(15, false))
    , m_slider(new StabilitySlider(workspace.setup().model))
{
    const Parameter& described = workspace.setup().model->parameters[parameter];
    const QString name = shownName(described.name);
    m_field = new CheckedField("Value of " + name, [this](const QString& text) {
        Parameters values = m_workspace.setup().values;
        values[m_parameter] = parseTyped(text);
        if (std::abs(values[m_parameter]) >= greatestValue) {
            throw InputError("this is too large to compute with");
        }
        const std::shared_ptr<const Model> model = m_workspace.setup().model;
        if (model->parameters[m_parameter].blank) {
            m_workspace.edit("the new value", [&](Study& study) {
                study = withBlanksFilled(study, *model, {{m_parameter, values[m_parameter]}});
            });
            return;
        }
        model->checkDelays(values);
        m_workspace.setValues(values);
        m_workspace.finishGesture();
    });
    m_field->setObjectName("value " + toQt(described.name));
    m_field->setAlignment(Qt::AlignRight);
    setFocusProxy(m_field);
    if (described.blank) {
        m_field->setPlaceholderText("value?");
        m_field->setMarked(true);
        m_slider->setEnabled(false);
    }
    m_field->setFixedWidth(86);
    setFontSize(*m_field, 12);
    m_slider->setObjectName("slider " + toQt(described.name));
    m_slider->setAccessibleName((name + " " + toQt(described.description)).trimmed());
    m_symbol->setFormulas({Formula::symbol(described.name)});
    m_symbol->setToolTip(
        plainTip((toQt(described.name) + " " + toQt(described.description)).trimmed()));
    m_description = new TextLabel(TextLabel::Style::Muted, " " + toQt(described.description), this);
    m_range = quietButton("↔", "Range of " + name +
                                   (described.hasRange ? "" : ", which the text leaves open"));
    m_range->setFixedWidth(24);
    m_range->setObjectName("range " + toQt(described.name));

    auto* layout = new QGridLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(1);
    layout->addWidget(m_symbol, 0, 0);
    layout->addWidget(m_description, 0, 1);
    layout->addWidget(m_range, 0, 2);
    layout->addWidget(m_field, 0, 3);
    layout->addWidget(m_slider, 1, 0, 1, 4);
    layout->setColumnStretch(1, 1);
    setTabOrder(m_range, m_field);
    setTabOrder(m_field, m_slider);
    setBackgroundRole(QPalette::AlternateBase);

    connect(m_field, &CheckedField::left, m_slider, qOverload<>(&QWidget::setFocus));
    connect(m_slider, &StabilitySlider::moved, this,
            [this](double value) { m_workspace.setValue(m_parameter, value); });
    connect(m_slider, &StabilitySlider::gestureFinished, &workspace, &Workspace::finishGesture);
    connect(m_range, &QToolButton::clicked, this, &ParameterRow::editRange);
    refresh();
}

void ParameterRow::arrange(Density density, int symbolWidth)
{
    const bool isOneLine = density != Density::Described;
    const bool isInFocus = m_workspace.setup().focus == m_parameter;
    auto* grid = static_cast<QGridLayout*>(layout());
    grid->removeWidget(m_slider);
    grid->addWidget(m_slider, isOneLine ? 0 : 1, isOneLine ? 1 : 0, isOneLine ? 2 : 1,
                    isOneLine ? 1 : 4, Qt::AlignTop);
    grid->setRowMinimumHeight(1, isOneLine && (density != Density::Bare || isInFocus) ? 9 : 0);
    m_description->setHidden(isOneLine);
    m_symbol->setFixedWidth(isOneLine ? symbolWidth : this->symbolWidth());
    m_field->setFixedHeight(isOneLine ? 20 : m_field->sizeHint().height());
    m_slider->setLabels(density != Density::Bare || isInFocus, isOneLine);
    setAutoFillBackground(isOneLine && isInFocus);
}

int ParameterRow::symbolWidth() const
{
    return std::clamp(m_symbol->sizeHint().width(), 22, 120);
}

void ParameterRow::refresh()
{
    const Setup& setup = m_workspace.setup();
    m_slider->setPosition(setup.values[m_parameter], setup.ranges[m_parameter]);
    m_slider->setInterval(intervalOf(setup, m_parameter));
    m_range->setText(setup.ranges[m_parameter].log ? "log" : "↔");
    // Round the number to fit, since one that is cut off would be misread.
    QString text;
    for (int digits = 10;
         digits > 2 &&
         (text.isEmpty() || m_field->fontMetrics().horizontalAdvance(text) > m_field->width() - 7);
         --digits) {
        text = shownNumber(setup.values[m_parameter], digits);
    }
    m_field->setShown(setup.model->parameters[m_parameter].blank ? QString() : text);
}

void ParameterRow::editRange()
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
    popupAt(*m_range, form);
}

} // namespace lucilia
