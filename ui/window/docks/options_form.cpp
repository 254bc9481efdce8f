#include "ui/window/docks/options_form.h"

#include "core/base/number_text.h"
#include "core/study/format/study_file.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/layout.h"
#include "ui/controls/range_editor.h"
#include "ui/panels/figure_of.h"
#include "ui/plot/view/figure_view.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QJsonArray>
#include <QPushButton>

namespace lucilia {
namespace {

using Change = std::function<void(const std::function<void(QJsonObject&)>&)>;

QWidget* choiceFor(const Option& option, const QJsonValue& value, const Change& change)
{
    auto* box = new QComboBox;
    for (const auto& [choice, label] : option.choices) {
        box->addItem(label, choice);
    }
    box->setCurrentIndex(std::max(0, box->findData(value.toString())));
    QObject::connect(box, &QComboBox::activated, box, [=, name = option.key](int index) {
        change(
            [&](QJsonObject& options) { choose(options, name, box->itemData(index).toString()); });
    });
    return box;
}

QWidget* controlFor(const Option& option, const QJsonValue& value, const Change& change)
{
    const auto set = [change, name = option.key](const QJsonValue& chosen) {
        change([&](QJsonObject& options) { options[name] = chosen; });
    };
    if (option.type == Option::Type::Choice) {
        return choiceFor(option, value, change);
    }
    if (option.type == Option::Type::Flag) {
        auto* box = new QCheckBox;
        box->setChecked(value.toBool());
        QObject::connect(box, &QCheckBox::clicked, box, set);
        return box;
    }
    auto* field = new CheckedField(
        option.label, [set, isNumber = option.type == Option::Type::Number](const QString& text) {
            if (text.trimmed().isEmpty()) {
                set(QJsonValue::Undefined);
            } else {
                set(isNumber ? QJsonValue(parseTyped(text)) : QJsonValue(text));
            }
        });
    field->setShown(value.isDouble() ? shownNumber(value.toDouble(), 10) : value.toString());
    field->setPlaceholderText(option.hint.isEmpty() ? "automatic" : option.hint);
    field->setMinimumWidth(270);
    return field;
}

QWidget* longestStepField(Workspace& workspace)
{
    auto* field = new CheckedField("Longest step", [&workspace](const QString& text) {
        const auto step = text.trimmed().isEmpty() ? std::nullopt : std::optional(parseTyped(text));
        workspace.edit("the change of the longest step",
                       [&](Study& study) { study.longestStep = step; });
    });
    const std::optional<double> step = workspace.study().longestStep;
    field->setShown(step ? shownNumber(*step, 10) : QString());
    field->setObjectName("option maxStep");
    field->setPlaceholderText("automatic");
    field->setToolTip(plainTip("For every run of this study. Set it below the length of a brief "
                               "event whose time depends on the state."));
    return field;
}

QLayout* pinButtons(Workspace& workspace, const Change& change)
{
    auto* pin = new QPushButton("Pin the curves");
    auto* clear = new QPushButton("Remove pins");
    pin->setToolTip("Keep the present curves in the plot while the sliders move");
    clear->setToolTip("Show only the curves for the present values");
    QObject::connect(pin, &QPushButton::clicked, &workspace, [&workspace, change] {
        QJsonObject values;
        for (int i = 0; const Parameter& parameter : workspace.setup().model->parameters) {
            values[toQt(parameter.name)] = workspace.setup().values[i++];
        }
        change([&](QJsonObject& options) {
            options[key::pinned.name] = options[key::pinned.name].toArray() << values;
        });
    });
    QObject::connect(clear, &QPushButton::clicked, &workspace, [change] {
        change([](QJsonObject& options) { options.remove(key::pinned.name); });
    });
    return sideBySide({pin, clear});
}

} // namespace

void choose(QJsonObject& options, const QString& name, const QJsonValue& value)
{
    for (const AxisKey stale : {key::x, key::y, key::z}) {
        options.remove(stale.name);
        options.remove(stale.isLogarithmic.name);
    }
    options[name] = value;
}

QLayout* optionsForm(Workspace& workspace, const PanelState& panel, const PanelKind& kind,
                     const FigureView& view)
{

    const Change change = [&workspace, id = panel.id](const auto& edit) {
        workspace.editOptions(id, "the change of options", edit);
    };
    auto* form = new QFormLayout;
    const auto add = [&](const Option& option) {
        QWidget* control = controlFor(option, panel.options[option.key], change);
        control->setObjectName("option " + option.key);
        control->setAccessibleName(option.label);
        control->setToolTip(
            plainTip(option.hint.isEmpty() ? option.label : option.label + ": " + option.hint));
        form->addRow(option.label, control);
    };
    std::ranges::for_each(kind.options({workspace.setup(), panel.options}), add);

    const Figure* figure = view.figure();
    const int axes = figure == nullptr || figure->plots.empty() ? 0 : figure->z ? 3 : 2;
    for (int axis = 0; axis < axes; ++axis) {
        const AxisKey zoom = std::array{key::x, key::y, key::z}[axis];
        const QString name = zoom.name + QStringLiteral(" axis");
        auto* editor = new RangeEditor("the " + name, axis == 0   ? figure->x.range
                                                      : axis == 1 ? figure->plots[0].y.range
                                                                  : figure->z->range);
        QObject::connect(editor, &RangeEditor::changed, editor, [=](const Range& range) {
            change([&](QJsonObject& options) {
                options[zoom.name] = toJson(range);
                options.remove(zoom.isLogarithmic.name);
            });
        });
        QObject::connect(editor, &RangeEditor::scaleChanged, editor, [=](const Range& range) {
            change([&](QJsonObject& options) { options[zoom.isLogarithmic.name] = range.log; });
        });
        form->addRow(name, editor);
    }
    const bool isText = figure != nullptr && !figure->rows.empty();
    for (const Option& option : commonOptions()) {
        if (!isText || option.key == key::ownValues.name || option.key == key::title.name) {
            add(option);
        }
    }
    if (!isText) {
        form->addRow(QString(), pinButtons(workspace, change));
    }
    if (kind.simulates) {
        form->addRow("Longest step of any run", longestStepField(workspace));
    }
    return form;
}

} // namespace lucilia
