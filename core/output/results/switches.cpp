#include "core/output/results/switches.h"

#include "core/base/names.h"
#include "core/base/transformed.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/orbits/plane/orbit_curve.h"
#include "core/output/regime_labels.h"

namespace lucilia {
namespace {

std::string describeBranchPoint(const Model& model, const Bifurcation& point)
{
    // A branch point is reported by the smaller of the faces that meet there.
    const std::vector<int>& absent = point.local.composition.absent;
    bool hasAbsent = false;
    bool hasPresent = false;
    for (int i = 0; i < model.dimension(); ++i) {
        const Variable& variable = model.variables[i];
        hasAbsent = hasAbsent || (point.state[i] == 0 &&
                                  (variable.isNonnegative || std::ranges::count(absent, i) > 0));
        hasPresent = hasPresent ||
                     (point.state[i] != 0 && (variable.isPopulation() ||
                                              (variable.isOpen() && !model.declaresPopulations())));
    }
    if (hasAbsent && point.direction == 0) {
        return point.isPeriodic() ? "cycle vanishes" : "equilibrium vanishes";
    }
    if (hasAbsent && !hasPresent) {
        return point.direction < 0 ? "extinction" : "extinction ends";
    }
    if (hasAbsent) {
        return point.direction < 0 ? "invasion ends" : "invasion begins";
    }
    return "branch point";
}

Json::Object attractorsJson(const RegimeInterval& interval, const Switches& linear)
{
    Json::Array fromRuns;
    Json::Array doublings;
    const auto kinds =
        transformed(regimesIn(interval, linear), [](Regime regime) { return nameOf(regime); });
    for (const Attractor& each : interval.beyond) {
        if (each.isFromRuns) {
            fromRuns.emplace_back(nameOf(each.regime));
        } else {
            doublings.emplace_back(each.doublings);
        }
    }
    return {{"from", interval.from},
            {"to", interval.to},
            {"kinds", kinds},
            {"from_runs", fromRuns},
            {"cycle_doublings", doublings},
            {"starts_exactly", interval.startsExactly}};
}

/// One interval for each linear regime, whichever populations are absent in it.
Json intervalsJson(const Switches& linear)
{
    std::vector<RegimeInterval> merged;
    for (const RegimeInterval& each : linear.intervals) {
        append(merged,
               {each.from, each.to, each.linearRegime, {.isCycle = each.survivors.isCycle}});
    }
    return transformed(merged, [](const RegimeInterval& each) {
        return Json::Object{{"from", each.from},
                            {"to", each.to},
                            {"outlook", nameOf(each.linearRegime, each.survivors)}};
    });
}

} // namespace

std::string describe(const Model& model, const Bifurcation& point)
{
    if (point.type == Bifurcation::Type::Fold) {
        return "fold";
    }
    if (point.type == Bifurcation::Type::BranchPoint) {
        return describeBranchPoint(model, point);
    }
    const std::string kind = point.type == Bifurcation::Type::Hopf    ? "Hopf"
                             : point.type == Bifurcation::Type::Torus ? "torus"
                                                                      : "period doubling";
    if (point.otherUnstable == 0) {
        return kind + (point.direction > 0 ? ", stability lost" : ", stability regained");
    }
    if (point.isPeriodic()) {
        return kind + ", unstable already";
    }
    return "Hopf, pair " + std::to_string((point.otherUnstable / 2) + 1) +
           (point.direction > 0 ? " unstable" : " stable");
}

std::string equilibriumOf(const Model& model, const Bifurcation& point, const Switches& along)
{
    return plainText(nameOf(model, point.local.composition, point.state, point.value, along));
}

std::string criticalityOf(const Bifurcation& point)
{
    if (point.firstLyapunov.value_or(0) == 0) {
        return {};
    }
    return *point.firstLyapunov < 0 ? "supercritical" : "subcritical";
}

Table tableOf(const Model& model, int parameter, const Switches& along, bool typeset)
{
    const auto heading = [&](const std::string& name) { return typeset ? symbolText(name) : name; };
    Table table{{heading(model.parameters[parameter].name), "type", "direction", heading("omega"),
                 "period", "first Lyapunov"}};
    for (const Variable& variable : model.variables) {
        table.headings.push_back(heading(variable.name));
    }
    table.headings.insert(table.headings.end(), {"what happens", "equilibrium"});
    for (const Bifurcation& point : along.points) {
        const bool isHopf = point.type == Bifurcation::Type::Hopf;
        Table::Row row = {point.value,
                          nameOf(point.type),
                          point.direction != 0 ? Table::Cell(1.0 * point.direction) : Table::Cell(),
                          isHopf || point.type == Bifurcation::Type::Torus
                              ? Table::Cell(point.omega)
                              : Table::Cell(),
                          cellOf(point.cyclePeriod()),
                          cellOf(point.firstLyapunov)};
        row.insert(row.end(), point.state.begin(), point.state.end());
        const std::string criticality = criticalityOf(point);
        row.emplace_back(describe(model, point) +
                         (criticality.empty() ? "" : " (" + criticality + ")"));
        row.emplace_back(equilibriumOf(model, point, along));
        table.rows.push_back(std::move(row));
    }
    return table;
}

Json::Object jsonOf(const Model& model, const Bifurcation& point, const Switches& along)
{
    const std::optional<HopfNumbers> hopf = hopfNumbersOf(point);
    return {{"type", nameOf(point.type)},
            {"value", point.value},
            {"state", stateJson(model, point.state)},
            {"omega", point.omega},
            {"period", point.cyclePeriod()},
            {"direction", point.direction},
            {"real_part_slope",
             point.direction != 0 && !point.isPeriodic() ? Json(point.velocity.real()) : Json()},
            {"first_lyapunov", point.firstLyapunov},
            {"c1", hopf ? Json(hopf->c1) : Json()},
            {"mu2", hopf ? hopf->mu2 : Json()},
            {"beta2", hopf ? hopf->beta2 : Json()},
            {"T2", hopf ? hopf->t2 : Json()},
            {"multiplicity", point.multiplicity},
            {"equilibrium", equilibriumOf(model, point, along)},
            {"changes_outlook", along.changesRegime(point)},
            {"other_unstable_roots", point.otherUnstable}};
}

std::string textOf(const Model& model, const SwitchTable& list)
{
    std::string text = list.linear.points.empty() ? "There is no switch in this range.\n"
                                                  : tableOf(model, list).toText();
    if (list.attractors) {
        Table table{{"from", "to", "what attracts"}};
        for (const RegimeInterval& each : list.attractors->intervals) {
            table.rows.push_back({each.from, each.to,
                                  labelOf(model, each.linearRegime, each.survivors, each.beyond)});
        }
        text += '\n' + table.toText();
    }
    return text;
}

Table tableOf(const Model& model, const SwitchTable& list)
{
    return tableOf(model, list.parameter, list.linear, false);
}

Json::Object jsonOf(const Model& model, const SwitchTable& list)
{
    const auto points = transformed(list.linear.points, [&](const Bifurcation& point) {
        return jsonOf(model, point, list.linear);
    });
    Json::Object json = {{"parameter", model.parameters[list.parameter].name},
                         {"points", points},
                         {"stretches", intervalsJson(list.linear)}};
    if (list.attractors) {
        const auto intervals =
            transformed(list.attractors->intervals, [&](const RegimeInterval& each) {
                return attractorsJson(each, list.linear);
            });
        Json::Array ofOrbits;
        for (const OrbitBranch& branch : list.attractors->orbits.branches) {
            for (const Bifurcation& point : branch.bifurcations) {
                ofOrbits.emplace_back(Json::Object{{"type", nameForOrbits(point.type)},
                                                   {"value", point.value},
                                                   {"period", point.period}});
            }
        }
        json.insert({{"attractors", intervals}, {"orbit_points", ofOrbits}});
    }
    return json;
}

} // namespace lucilia
