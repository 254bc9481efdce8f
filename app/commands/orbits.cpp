#include "core/orbits/line/orbits.h"
#include "app/report.h"
#include "app/request.h"
#include "core/analysis/stability/orbit_choice.h"
#include "core/base/number_text.h"

namespace lucilia {
namespace {

QJsonObject toJson(const Model& model, const Orbit& orbit)
{
    const Floquet& floquet = orbit.floquet;
    QJsonArray multipliers;
    for (const Complex mu : floquet.multipliers) {
        multipliers.append(lucilia::toJson(mu));
    }
    return {
        {"value", orbit.cycle.value},
        {"period", orbit.cycle.period()},
        {"min", stateToJson(model, orbit.min)},
        {"max", stateToJson(model, orbit.max)},
        {"stable", orbit.local.isDecided() ? QJsonValue(!orbit.local.isUnstable()) : QJsonValue()},
        {"stability", toQt(orbit.local.plainName())},
        {"multiplier", multipliers.empty() ? QJsonValue() : multipliers.at(0)},
        {"multipliers", multipliers},
        {"multiplier_error", floquet.error},
        {"unstable_multipliers", floquet.unstable()}};
}

Table::Row rowOf(const Table::Cell& branch, const Orbit& orbit)
{
    const ComplexVector& all = orbit.floquet.multipliers;
    Table::Row row = {
        branch, orbit.cycle.value, orbit.cycle.period(), toQt(orbit.local.plainName()), {}, {}, {}};
    if (!all.empty()) {
        std::ranges::copy(Table::Row{std::abs(all[0]), all[0].real(), all[0].imag()},
                          row.end() - 3);
    }
    row.insert(row.end(), orbit.min.begin(), orbit.min.end());
    row.insert(row.end(), orbit.max.begin(), orbit.max.end());
    return row;
}

QString summaryOf(const OrbitBranch& branch, int number)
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
    return toQt(text);
}

QJsonObject toJson(const Model& model, const OrbitBranch& branch)
{
    QJsonArray points;
    for (const Orbit& orbit : branch.orbits) {
        points.append(toJson(model, orbit));
    }
    QJsonArray bifurcations;
    for (const Bifurcation& point : branch.bifurcations) {
        bifurcations.append(QJsonObject{
            {"type", toQt(nameOf(point.type))}, {"value", point.value}, {"period", point.period}});
    }
    return {{"points", points},
            {"bifurcations", bifurcations},
            {"start", toQt(nameOf(branch.ends[0]))},
            {"end", toQt(nameOf(branch.ends[1]))},
            {"doublings", branch.doublings}};
}

Report run(const Request& request)
{
    const Model& model = request.model();
    const Parameters& at = request.setup().values;
    const auto [parameter, range] = request.varied();
    OrbitOptions options = branchOptionsOf(request.panel().saved());
    options.parameter = parameter;
    options.range = range;
    options.fromRun = options.fromRun || request.has("from-run");
    options.threads = request.threads();
    options.depth =
        request.whole("depth", key::doublings.least, key::doublings.most).value_or(options.depth);
    const Vector values = request.numbers("at");
    if (!std::ranges::all_of(values, [&](double value) { return options.range.contains(value); })) {
        throw InputError("--at: each value must lie in the range of --vary");
    }
    const Orbits found = findOrbits(model, at, options, request.progress());
    const QStringList headings =
        QStringList{"branch",  toQt(model.parameters[options.parameter].name),
                    "period",  "stability",
                    "modulus", "re",
                    "im"} +
        variableNames(model, "min ") + variableNames(model, "max ");
    Report report{{headings},
                  {},
                  found.notes,
                  {},
                  found.branches.empty() ? "No branch of periodic orbits starts in this range.\n"
                                         : ""};
    QJsonArray branches;
    for (const OrbitBranch& branch : found.branches) {
        branches.append(toJson(model, branch));
        report.text += summaryOf(branch, static_cast<int>(branches.size()));
        for (const Orbit& orbit : branch.orbits) {
            report.table.rows.push_back(rowOf(static_cast<double>(branches.size()), orbit));
        }
    }
    QJsonArray chosen;
    Table table{headings};
    for (const double value : values) {
        for (const Orbit& orbit : orbitsAt(model, at, options, found, value, request.progress())) {
            chosen.append(toJson(model, orbit));
            table.rows.push_back(rowOf(QStringLiteral("at"), orbit));
            report.table.rows.push_back(table.rows.back());
        }
    }
    report.text += values.empty() ? "" : '\n' + table.toText();
    report.json = {{"branches", branches}, {"at", chosen}};
    return report;
}

} // namespace

Command orbitsCommand()
{
    return {
        .name = "orbits",
        .help = "Follow the branches of periodic orbits, with their Floquet multipliers",
        .flags = {{"vary", Flag::Kind::Value, "NAME=FROM:TO", "The parameter and its range"},
                  {"at", Flag::Kind::Repeated, "V,V,...", "Also list all orbits at these values"},
                  {"depth", Flag::Kind::Value, "N",
                   "How many period doublings to follow (default 2)"},
                  {"from-run", Flag::Kind::Switch, "",
                   "Also start from the cycle that a run settles on"}},
        .run = run,
        .panel = "branches"};
}

} // namespace lucilia
