#include "ui/window/plot_menu.h"

#include "core/study/histories.h"
#include "ui/window/options_form.h"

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

} // namespace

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
