#include "ui/window/docks/plot_menu.h"

#include "core/study/histories.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/layout.h"
#include "ui/controls/range_editor.h"
#include "ui/panels/appearance.h"
#include "ui/plot/view/figure_view.h"
#include "ui/window/docks/options_form.h"

#include <QApplication>
#include <QColorDialog>
#include <QMenu>

namespace lucilia {
namespace {

void addTick(QMenu& menu, QString text, bool isOn, Workspace& workspace, const QString& panel,
             const std::function<void(QJsonObject&)>& change)
{
    QAction* action =
        menu.addAction(text.replace('&', "&&"), &workspace, [&workspace, panel, change] {
            workspace.editOptions(panel, "the change of options", change);
        });
    action->setCheckable(true);
    action->setChecked(isOn);
}

void addScales(QMenu& menu, Workspace& workspace, const QString& panel, const Figure& figure)
{
    const auto add = [&](const QString& name, AxisKey zoom, const Axis& axis) {
        addTick(menu, "Logarithmic " + name + " axis", axis.range.log, workspace, panel,
                [zoom, isOn = !axis.range.log](QJsonObject& options) {
                    options[zoom.isLogarithmic.name] = isOn;
                });
    };
    add("x", key::x, figure.x);
    add("y", key::y, figure.plots[0].y);
    if (figure.z) {
        add("z", key::z, *figure.z);
    }
}

void addCurveLooks(QMenu& menu, Workspace& workspace, const PanelState& panel, const QString& curve)
{
    const auto setting = [curve](CurvesKey key, const QJsonValue& value) {
        return [=](QJsonObject& options) { setForCurve(options, key, curve, value); };
    };
    const auto add = [&](CurvesKey key, const QString& label, const QJsonValue& value) {
        addTick(menu, label, panel.options[key.name][curve] == value, workspace, panel.id,
                setting(key, value));
    };
    add(key::colours, "Usual colour", QJsonValue::Undefined);
    // The colours are Okabe and Ito's.
    for (const auto& [label, code] : {std::pair("Black", "#000000"),
                                      {"Blue", "#0072b2"},
                                      {"Vermilion", "#d55e00"},
                                      {"Green", "#009e73"},
                                      {"Orange", "#e69f00"},
                                      {"Purple", "#cc79a7"}}) {
        add(key::colours, label, code);
    }
    menu.addAction("Other colour…", &workspace,
                   [&workspace, setting, id = panel.id, parent = QApplication::activeWindow()] {
                       auto* dialog = new QColorDialog(parent);
                       dialog->setAttribute(Qt::WA_DeleteOnClose);
                       QObject::connect(dialog, &QColorDialog::colorSelected, &workspace,
                                        [&workspace, setting, id](const QColor& colour) {
                                            workspace.editOptions(
                                                id, "the change of options",
                                                setting(key::colours, colour.name()));
                                        });
                       dialog->open();
                   });
    menu.addSeparator();
    add(key::widths, "Thin", 0.6);
    add(key::widths, "Usual width", QJsonValue::Undefined);
    add(key::widths, "Thick", 1.6);
    add(key::widths, "Very thick", 2.5);
}

void addCurves(QMenu& menu, Workspace& workspace, const PanelState& panel, const Figure& figure)
{
    const QStringList names = curveNamesOf(figure);
    if (names.empty()) {
        return;
    }
    QMenu* curves = menu.addMenu("Colour and width");
    for (const QString& name : names) {
        addCurveLooks(
            names.size() == 1
                ? *curves
                : *curves->addMenu(name.isEmpty() ? "the curve" : QString(name).replace('&', "&&")),
            workspace, panel, name);
    }
}

/// Asks for a remark's text in a field at its position.
void editRemark(Workspace& workspace, const PanelState& panel, FigureView& view, QPoint pixel,
                int index, const std::optional<Remark>& place)
{
    auto* field = new CheckedField(
        "Text of the note", [&workspace, id = panel.id, index, place](const QString& text) {
            workspace.editOptions(id, "the note", [&](QJsonObject& options) {
                setRemark(options, index, text, place);
            });
        });
    field->setObjectName("note text");
    field->setPlaceholderText("Text, with LaTeX: $\\tau_1$");
    field->setShown(remarkText(panel.options, index));
    field->setMinimumWidth(270);
    QLayout* layout = stacked({field});
    layout->setContentsMargins(2, 2, 2, 2);
    QObject::connect(field, &CheckedField::left, popupAt(view, layout, pixel), &QWidget::close);
}

} // namespace

void addRemarkChoices(QMenu& menu, Workspace& workspace, const PanelState& panel, FigureView& view,
                      QPoint pixel)
{
    const Drawing* drawing = view.drawing();
    if (drawing == nullptr) {
        return;
    }
    const std::optional<int> found = drawing->remarkAt(pixel);
    const int count = sizeOf(drawing->figure().remarks);
    menu.addAction(found ? "Edit this note…" : "Add a note here…", &view,
                   [&workspace, panel, &view, pixel, index = found.value_or(count),
                    place = found ? std::nullopt : std::optional(drawing->remarkOn(pixel))] {
                       editRemark(workspace, panel, view, pixel, index, place);
                   });
    // Offer to remove all, since some may lie beyond the axes, where they cannot be clicked.
    if (count > 0) {
        menu.addAction(found ? "Remove this note" : "Remove all notes", &workspace,
                       [&workspace, id = panel.id, found] {
                           workspace.editOptions(id, "the note", [&](QJsonObject& options) {
                               found ? setRemark(options, *found, {})
                                     : options.remove(key::remarks.name);
                           });
                       });
    }
}

void addPicker(QMenu& menu, Workspace& workspace, const PanelState& panel, const Picker& picker)
{
    const QJsonValue chosen = panel.options[picker.key];
    for (const auto& [value, label] : picker.choices) {
        addTick(menu, label, value == (chosen.isUndefined() ? picker.value : chosen), workspace,
                panel.id, [key = picker.key, choice = value](QJsonObject& options) {
                    choose(options, key, choice);
                });
    }
}

void addPlotChoices(QMenu& menu, Workspace& workspace, const PanelState& panel,
                    const PanelKind& kind, const Figure& figure)
{
    bool hasPicker = false;
    for (const Option& option : kind.options({workspace.setup(), panel.options})) {
        const QJsonValue value = panel.options[option.key];
        if (option.type == Option::Type::Flag) {
            addTick(menu, option.label, value.toBool(), workspace, panel.id,
                    [key = option.key, isOn = !value.toBool()](QJsonObject& options) {
                        options[key] = isOn;
                    });
        } else if (option.choices.size() > 1) {
            hasPicker = hasPicker || (figure.picker && figure.picker->key == option.key);
            addPicker(*menu.addMenu(option.label), workspace, panel,
                      {option.key,
                       option.choices[0].first,
                       {},
                       {option.choices.begin(), option.choices.end()}});
        }
    }
    if (figure.picker && !hasPicker) {
        addPicker(*menu.addMenu("Show"), workspace, panel, *figure.picker);
    }
    if (!figure.plots.empty()) {
        menu.addSeparator();
        addScales(menu, workspace, panel.id, figure);
        addCurves(menu, workspace, panel, figure);
    }
    if (kind.simulates && !workspace.setup().model->otherStarts.empty()) {
        menu.addAction("Keep only the first history", &workspace, [&workspace] {
            workspace.edit("the change of history", [](Study& study) {
                study.histories = splitHistories(study.histories)[0];
            });
        });
    }
}

} // namespace lucilia
