#include "core/output/results/stability.h"

#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/orbits/floquet/floquet.h"

namespace lucilia {
namespace {

constexpr int digits = 10;

std::string complexText(Complex z)
{
    return numberText(z.real(), digits) +
           (z.imag() != 0 ? " ± " + numberText(std::abs(z.imag()), digits) + "i" : "");
}

std::string equilibriumText(const Model& model, const Solution& equilibrium, bool withAllRoots)
{
    constexpr int fewRoots = 5;
    std::vector<std::string> state(model.variables.size());
    for (int i = 0; i < model.dimension(); ++i) {
        state[i] = model.variables[i].name + " = " + numberText(equilibrium.state[i], digits);
    }
    const LocalStability& local = equilibrium.local;
    std::string text =
        joined(state) + ": " +
        (local.isUnstable()
             ? "unstable, with " + std::to_string(local.unstableRoots) +
                   (local.unstableRoots == 1 ? " root" : " roots") + " to the right of the axis"
             : nameOf(local.stability)) +
        (equilibrium.isReachable ? "\n" : "; it cannot be reached\n");
    for (int shown = 0; const Complex root : equilibrium.roots.values) {
        if (root.imag() >= 0 && (withAllRoots || shown++ < fewRoots)) {
            text += "    " + complexText(root) + "\n";
        }
    }
    return text;
}

std::string cycleText(const Model& model, const Solution& cycle, const std::vector<Solution>& all)
{
    std::string text = plainText(nameOf(model, cycle, all)) + ", period " +
                       numberText(cycle.period, digits) + ": " + cycle.local.plainName() + "\n";
    for (int i = 0; i < model.dimension(); ++i) {
        text += "    " + model.variables[i].name + " from " + numberText(cycle.min[i], digits) +
                " to " + numberText(cycle.max[i], digits) + "\n";
    }
    if (const ComplexVector& multipliers = cycle.floquet.multipliers; !multipliers.empty()) {
        text += "    greatest multiplier " +
                std::string(std::abs(multipliers[0]) < hugeMultiplier ? "" : "above ") +
                complexText(multipliers[0]) + "\n";
    }
    return text;
}

Table tableOfCycles(const Model& model, const std::vector<Solution>& cycles)
{
    Table table;
    addVariables(table, model, "least ");
    addVariables(table, model, "greatest ");
    table.headings.insert(table.headings.end(),
                          {"period", "stability", "unstable multipliers", "re", "im"});
    for (const Solution& cycle : cycles) {
        const Complex greatest =
            cycle.floquet.multipliers.empty() ? NAN : cycle.floquet.multipliers[0];
        Table::Row& row = table.rows.emplace_back(cycle.min.begin(), cycle.min.end());
        row.insert(row.end(), cycle.max.begin(), cycle.max.end());
        row.insert(row.end(), {cycle.period, nameOf(cycle.local.stability),
                               1.0 * cycle.local.unstableRoots, greatest.real(), greatest.imag()});
    }
    return table;
}

Json::Object solutionJson(const Model& model, const Solution& solution, const StabilityList& list)
{
    const LocalStability& local = solution.local;
    Json::Object json = {{"name", solution.isReachable
                                      ? plainText(nameOf(model, solution, list.found.all))
                                      : Json()},
                         {"state", stateJson(model, solution.state)},
                         {"stable", local.isDecided() ? !local.isUnstable() : Json()},
                         {"kind", nameOf(local.stability)}};
    const bool isCounted = local.isDecided() || local.stability == Stability::Marginal;
    const ComplexVector& multipliers = solution.floquet.multipliers;
    if (list.areCycles) {
        json.insert({{"period", solution.period},
                     {"forcing_periods", solution.forcingPeriods},
                     {"min", stateJson(model, solution.min)},
                     {"max", stateJson(model, solution.max)},
                     {"unstable_multipliers", local.unstableRoots},
                     {"multiplier", multipliers.empty() ? Json() : multipliers[0]},
                     {"multipliers", multipliers}});
    } else {
        json.insert({{"isolated", solution.isIsolated},
                     {"reachable", solution.isReachable},
                     {"unstable_roots", isCounted ? local.unstableRoots : Json()},
                     {"roots", solution.roots.values},
                     {"roots_right_of", solution.roots.line},
                     {"roots_complete", isCounted && solution.roots.isComplete}});
    }
    return json;
}

} // namespace

std::string textOf(const Model& model, const StabilityList& list)
{
    std::string text;
    for (const Solution& each : list.areCycles ? list.found.all : list.withUnreachable) {
        text += list.areCycles ? cycleText(model, each, list.found.all)
                               : equilibriumText(model, each, list.hasAllRoots);
    }
    return !text.empty()    ? text
           : list.areCycles ? "No cycle with the period of the forcing was found.\n"
                            : "No equilibrium was found.\n";
}

Table tableOf(const Model& model, const StabilityList& list)
{
    if (list.areCycles) {
        return tableOfCycles(model, list.found.all);
    }
    Table table;
    addVariables(table, model);
    table.headings.insert(table.headings.end(),
                          {"stability", "unstable roots", "re", "im", "reachable"});
    for (const Solution& equilibrium : list.withUnreachable) {
        const auto add = [&](const Table::Cell& unstable, const Table::Cell& re,
                             const Table::Cell& im) {
            Table::Row& row =
                table.rows.emplace_back(equilibrium.state.begin(), equilibrium.state.end());
            row.insert(row.end(), {nameOf(equilibrium.local.stability), unstable, re, im,
                                   equilibrium.isReachable ? "yes" : "no"});
        };
        if (equilibrium.roots.values.empty()) {
            add({}, {}, {});
        }
        for (const Complex root : equilibrium.roots.values) {
            add(1.0 * equilibrium.local.unstableRoots, root.real(), root.imag());
        }
    }
    return table;
}

Json::Object jsonOf(const Model& model, const StabilityList& list)
{
    Json::Array all;
    for (const Solution& each : list.areCycles ? list.found.all : list.withUnreachable) {
        all.emplace_back(solutionJson(model, each, list));
    }
    Json::Object json = {{"equilibria", Json::Array()},
                         {"outlook", list.areCycles ? list.found.linearRegimeName()
                                                    : nameOf(list.found.linearRegime())}};
    json[list.areCycles ? "cycles" : "equilibria"] = all;
    return json;
}

} // namespace lucilia
