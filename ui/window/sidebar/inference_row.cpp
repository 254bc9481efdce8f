#include "ui/window/sidebar/inference_row.h"

#include "core/bifurcation/equilibrium_name.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/layout.h"
#include "ui/controls/text_label.h"
#include "ui/plot/figure.h"
#include "ui/window/dialogs.h"

#include <QMenu>
#include <QToolButton>
#include <ranges>

namespace lucilia {
namespace {

void showInferred(const Workspace& workspace, QWidget& row, TextLabel& label)
{
    const Model& model = *workspace.setup().model;
    std::vector<int> populations;
    for (int i = 0; i < model.dimension(); ++i) {
        if (model.variables[i].isPopulation()) {
            populations.push_back(i);
        }
    }
    const bool hasOpen = std::ranges::any_of(model.variables, &Variable::isOpen);

    label.setFormula(sentence(
        "Populations: " + (populations.empty() ? "none" : toQt(namesOf(model, populations))) +
        (hasOpen ? " (inferred)" : "")));
    row.setHidden(!hasOpen && workspace.study().populations.empty());
}

void showChoices(Workspace& workspace, QWidget& row, QWidget& anchor)
{
    // More entries would not fit on a screen. The text can still declare any variable.
    constexpr int mostListed = 24;
    auto* menu = new QMenu(&row);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    const auto add = [&](const QString& text, bool isOn, const Workspace::Edit& toggle) {
        QAction* action = menu->addAction(text, &row, [&workspace, &row, toggle] {
            attempt(row, [&] { workspace.edit("the change of what is inferred", toggle); });
        });
        action->setCheckable(true);
        action->setChecked(isOn);
        return action;
    };
    const Model& model = *workspace.setup().model;
    for (const Variable& variable : model.variables | std::views::take(mostListed)) {
        const bool isChosen = workspace.study().populations.contains(variable.name);
        const bool isWritten = !variable.isOpen() && !isChosen;
        if (!variable.isMemory) {
            // A second click leaves it to the inference again.
            add(shownName(variable.name) + " is a population" +
                    (isWritten ? " (as the text says)" : ""),
                variable.isPopulation(),
                [name = variable.name, was = variable.isPopulation()](Study& study) {
                    if (study.populations.erase(name) == 0) {
                        study.populations[name] = !was;
                    }
                })
                ->setEnabled(!isWritten);
        }
    }

    menu->popup(anchor.mapToGlobal(anchor.rect().bottomLeft()));
}

} // namespace

QWidget* inferenceRow(Workspace& workspace, QWidget* parent)
{
    auto* row = new QWidget(parent);
    auto* label = new TextLabel(TextLabel::Style::Muted);
    label->setObjectName("inferred");

    label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    label->setToolTip(
        plainTip("A population is never negative, so equilibria at which it is are left out.\n"
                 "Where the text gives none, the sliders' ranges and the lengths of runs are "
                 "inferred too."));
    QToolButton* change = quietButton("change", "Change what was inferred", QPalette::Link);
    change->setObjectName("change inferred");
    QLayout* layout = sideBySide({{label, 1}, change}, row);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    QObject::connect(change, &QToolButton::clicked, row,
                     [=, &workspace] { showChoices(workspace, *row, *change); });
    const auto refresh = [=, &workspace] { showInferred(workspace, *row, *label); };
    QObject::connect(&workspace, &Workspace::modelChanged, row, refresh);
    refresh();
    return row;
}

} // namespace lucilia
