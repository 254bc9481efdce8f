#include "core/output/results/orbits.h"

#include "core/base/number_text.h"
#include "core/base/transformed.h"

namespace lucilia {
namespace {

Json orbitsJson(const Model& model, const std::vector<Orbit>& orbits)
{
    return transformed(orbits, [&](const Orbit& orbit) {
        const Floquet& floquet = orbit.floquet;
        return Json::Object{
            {"value", orbit.cycle.value},
            {"period", orbit.cycle.period()},
            {"min", stateJson(model, orbit.min)},
            {"max", stateJson(model, orbit.max)},
            {"stable", orbit.local.isDecided() ? !orbit.local.isUnstable() : Json()},
            {"stability", orbit.local.plainName()},
            {"multiplier", floquet.multipliers.empty() ? Json() : floquet.multipliers[0]},
            {"multipliers", floquet.multipliers},
            {"multiplier_error", floquet.error},
            {"unstable_multipliers", floquet.unstable()}};
    });
}

Table::Row rowOf(const Table::Cell& branch, const Orbit& orbit)
{
    const ComplexVector& all = orbit.floquet.multipliers;
    Table::Row row = {
        branch, orbit.cycle.value, orbit.cycle.period(), orbit.local.plainName(), {}, {}, {}};
    if (!all.empty()) {
        std::ranges::copy(Table::Row{std::abs(all[0]), all[0].real(), all[0].imag()},
                          row.end() - 3);
    }
    row.insert(row.end(), orbit.min.begin(), orbit.min.end());
    row.insert(row.end(), orbit.max.begin(), orbit.max.end());
    return row;
}

std::string summaryOf(const OrbitBranch& branch, int number)
{
    const auto endText = [&](int end) {
        return numberText((end == 0 ? branch.orbits.front() : branch.orbits.back()).cycle.value,
                          10) +
               " (" + reasonOf(branch.ends[end]) + ")";
    };
    std::string text = "branch " + std::to_string(number) + ": " +
                       std::to_string(branch.orbits.size()) + " orbits from " + endText(0) +
                       " to " + endText(1) + "\n";
    for (const Bifurcation& point : branch.bifurcations) {
        text += "    " + nameOf(point.type) + " at " + numberText(point.value, 9) + ", period " +
                numberText(point.period, 9) + "\n";
    }
    return text;
}

} // namespace

std::string textOf(const Model& model, const OrbitList& list)
{
    std::string text =
        list.found.branches.empty() ? "No branch of periodic orbits starts in this range.\n" : "";
    for (int number = 0; const OrbitBranch& branch : list.found.branches) {
        text += summaryOf(branch, ++number);
    }
    return list.atValues
               ? text + '\n' + tableOf(model, OrbitList{list.parameter, {}, list.atValues}).toText()
               : text;
}

Table tableOf(const Model& model, const OrbitList& list)
{
    Table table{{"branch", model.parameters[list.parameter].name, "period", "stability", "modulus",
                 "re", "im"}};
    addVariables(table, model, "min ");
    addVariables(table, model, "max ");
    for (int number = 1; const OrbitBranch& branch : list.found.branches) {
        for (const Orbit& orbit : branch.orbits) {
            table.rows.push_back(rowOf(1.0 * number, orbit));
        }
        ++number;
    }
    for (const Orbit& orbit : list.atValues.value_or(std::vector<Orbit>())) {
        table.rows.push_back(rowOf("at", orbit));
    }
    return table;
}

Json::Object jsonOf(const Model& model, const OrbitList& list)
{
    Json::Array branches;
    for (const OrbitBranch& branch : list.found.branches) {
        const auto points = transformed(branch.bifurcations, [](const Bifurcation& point) {
            return Json::Object{
                {"type", nameOf(point.type)}, {"value", point.value}, {"period", point.period}};
        });
        branches.emplace_back(Json::Object{{"points", orbitsJson(model, branch.orbits)},
                                           {"bifurcations", points},
                                           {"start", nameOf(branch.ends[0])},
                                           {"end", nameOf(branch.ends[1])},
                                           {"doublings", branch.doublings}});
    }
    return {{"branches", branches},
            {"at", orbitsJson(model, list.atValues.value_or(std::vector<Orbit>()))}};
}

} // namespace lucilia
