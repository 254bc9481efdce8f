#include "ui/panels/registry.h"

#include "core/analysis/runs.h"
#include "core/model/applicability.h"
#include "core/periodic/states.h"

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

std::vector<PanelState> usualPanels(const Model& model)
{
    const bool hasEquilibria = applies(Analysis::Equilibria, model);
    std::vector<PanelState> panels = {{"series", "series", {}, 0, 2}};
    if (hasEquilibria) {
        panels.push_back({"roots", "roots", {}, 0, 1});
    }
    if (drawsStates(model)) {
        for (std::size_t i = 0; i < std::min<std::size_t>(model.charts.size(), 2); ++i) {
            const QString name = toQt(model.charts[i].name);
            const bool isTaken =
                std::ranges::find(panelKinds(), name, &PanelKind::id) != panelKinds().end();
            panels.push_back(
                {isTaken ? name + "-chart" : name, "chart", {{key::chart.name, name}}, 1});
        }
        if (model.charts.empty() && model.parameters.size() >= 2) {
            panels.push_back({"chart", "chart", {}, 1});
        }
    }
    if (!model.parameters.empty()) {
        panels.push_back({"diagram", "diagram", {}, 2, 2});
    }
    if (coordinatesOf(model).size() > 1) {
        const bool hasTwoCharts = std::ranges::count(panels, 1, &PanelState::row) == 2;
        panels.push_back({"phase", "phase", {}, hasTwoCharts ? 2 : 1, 1});
    }
    // A stack of variables, and a portrait of three, need two rows' height.
    if (model.infers && model.dimension() > 1 && panels.size() <= 5) {
        const std::map<QString, std::pair<int, double>> places = {{"series", {0, 1.7}},
                                                                  {"phase", {0, 1}},
                                                                  {"chart", {1, 1.3}},
                                                                  {"diagram", {1, 1.5}},
                                                                  {"roots", {1, 1}}};
        for (PanelState& panel : panels) {
            std::tie(panel.row, panel.weight) = places.at(panel.kind);
        }
        std::ranges::stable_partition(
            panels, [](const PanelState& panel) { return panel.kind != "roots"; });
    }
    std::ranges::stable_sort(panels, {}, &PanelState::row);
    return panels;
}

std::vector<PanelState> panelsOf(const Study& study, const Model& model)
{
    return study.panels ? *study.panels : usualPanels(model);
}

} // namespace lucilia
