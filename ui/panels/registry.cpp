#include "ui/panels/registry.h"

#include "core/analysis/runs/runs.h"
#include "core/base/number_text.h"
#include "core/model/structure/applicability.h"
#include "core/orbits/states.h"

namespace lucilia {

const std::vector<PanelKind>& panelKinds()
{
    static const std::vector<PanelKind> kinds = {
        seriesPanel(),    phasePanel(),     rootsPanel(),        chartPanel(),
        diagramPanel(),   mapPanel(),       branchesPanel(),     coexistingPanel(),
        orbitPanel(),     returnMapPanel(), spectrumPanel(),     exponentsPanel(),
        realPartsPanel(), criterionPanel(), reproductionPanel(), sensitivityPanel(),
        theoryPanel(),    formulaPanel(),   residualsPanel(),
    };
    return kinds;
}

const PanelKind& panelKind(const QString& id)
{
    QStringList ids;
    for (const PanelKind& kind : panelKinds()) {
        if (kind.id == id) {
            return kind;
        }
        ids << kind.id;
    }
    throw InputError("there is no panel " + inQuotes(id.toStdString()), {},
                     "The kinds are " + ids.join(", ").toStdString() + ".");
}

std::vector<Option> stroboscopeOption(const PanelRequest& request)
{
    if (!request.saved()[key::stroboscopic] &&
        !forcingIn(request.model(), {request.setup.values})) {
        return {};
    }
    return {optionFor(key::stroboscopic, "Stroboscopic: once in each period")};
}

std::vector<PanelState> usualPanels(const AnnotatedModel& model)
{
    std::vector<PanelState> charts;
    for (std::size_t i = 0; i < std::min<std::size_t>(model.charts.size(), 2); ++i) {
        const QString name = toQt(model.charts[i].name);
        const bool isTaken =
            std::ranges::find(panelKinds(), name, &PanelKind::id) != panelKinds().end();
        charts.push_back(
            {isTaken ? name + "-chart" : name, "chart", {{key::chart.name, name}}, 1, 1.3});
    }
    if (charts.empty() && model.parameters.size() >= 2) {
        charts.push_back({"chart", "chart", {}, 1, 1.3});
    }
    charts.resize(hasStates(model) ? charts.size() : 0);

    // There are two rows, as three would leave a laptop's screen no room for the plots. Two charts
    // have a row to themselves, and take the portrait's place.
    const bool hasPair = charts.size() == 2;
    const bool hasRoots = applies(Analysis::Equilibria, model);
    std::vector<PanelState> panels = {{"series", "series", {}, 0, hasPair ? 1.4 : 1.7}};
    if (hasPair && hasRoots) {
        panels.push_back({"roots", "roots", {}, 0, 1});
    } else if (!hasPair && coordinatesOf(model).size() > 1) {
        panels.push_back({"phase", "phase", {}, 0, 1});
    }
    panels.insert(panels.end(), charts.begin(), charts.end());
    if (!model.parameters.empty()) {
        panels.push_back({"diagram", "diagram", {}, hasPair ? 0 : 1, 1.5});
    }
    if (!hasPair && hasRoots) {
        panels.push_back({"roots", "roots", {}, 1, 1});
    }
    return panels;
}

QJsonObject optionsAt(const Setup& setup, double value)
{
    return {{key::ownValues.name,
             toQt(setup.model->parameters[setup.focus].name + " = " + exactText(value))}};
}

QString newPanelId(const QString& kind, const std::vector<PanelState>& panels)
{
    QString id = kind;
    for (int number = 2; std::ranges::count(panels, id, &PanelState::id) > 0; ++number) {
        id = kind + QString::number(number);
    }
    return id;
}

PanelState duplicateOf(PanelState panel, const std::vector<PanelState>& panels, const Setup& setup)
{
    panel.id = newPanelId(panel.kind, panels);
    if (setup.focus >= 0 && !panel.options.contains(key::ownValues.name) &&
        !axesOf(panelKind(panel.kind), {setup, panel.options}).contains(setup.focus)) {
        panel.options[key::ownValues.name] =
            optionsAt(setup, setup.values[setup.focus]).value(key::ownValues.name);
    }
    return panel;
}

std::vector<PanelState> runPanelsAt(const Setup& setup, const Vector& values)
{
    std::vector<PanelState> panels;
    const QStringList kinds = coordinatesOf(*setup.model).size() > 1
                                  ? QStringList{"series", "phase"}
                                  : QStringList{"series"};
    for (int row = 0; row < kinds.size(); ++row) {
        for (const double value : values) {
            QJsonObject options = optionsAt(setup, value);
            if (setup.data && row == 0) {
                options[key::withoutData.name] = true;
            }
            panels.push_back({newPanelId(kinds[row], panels), kinds[row], options, row});
        }
    }
    return panels;
}

std::vector<PanelState> panelsOf(const Study& study, const AnnotatedModel& model)
{
    return study.panels ? *study.panels : usualPanels(model);
}

} // namespace lucilia
