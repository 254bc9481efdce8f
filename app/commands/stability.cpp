#include "core/equilibria/stability.h"
#include "app/report.h"
#include "app/request.h"
#include "core/base/number_text.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/orbits/floquet/floquet.h"
#include "core/orbits/states.h"

namespace lucilia {
namespace {

QJsonObject toJson(const Model& model, const Solution& equilibrium)
{
    const LocalStability& local = equilibrium.local;
    const bool isCounted = local.isDecided() || local.stability == Stability::Marginal;
    QJsonArray roots;
    for (const Complex root : equilibrium.roots.values) {
        roots.append(lucilia::toJson(root));
    }
    return {{"state", stateToJson(model, equilibrium.state)},
            {"stable", local.isDecided() ? QJsonValue(!local.isUnstable()) : QJsonValue()},
            {"kind", toQt(nameOf(local.stability))},
            {"isolated", equilibrium.isIsolated},
            {"reachable", equilibrium.isReachable},
            {"unstable_roots", isCounted ? QJsonValue(local.unstableRoots) : QJsonValue()},
            {"roots", roots},
            {"roots_right_of", equilibrium.roots.line},
            {"roots_complete", isCounted && equilibrium.roots.isComplete}};
}

QString toText(const Model& model, const Solution& equilibrium, bool withAllRoots)
{
    QStringList state;
    for (int i = 0; i < model.dimension(); ++i) {
        state << toQt(model.variables[i].name + " = " + numberText(equilibrium.state[i], 10));
    }
    const LocalStability& local = equilibrium.local;
    QString text =
        state.join(", ") + ": " +
        (local.isUnstable()
             ? QStringLiteral("unstable, with %1 to the right of the axis")
                   .arg(local.unstableRoots == 1 ? "1 root"
                                                 : QString::number(local.unstableRoots) + " roots")
             : toQt(nameOf(local.stability))) +
        (equilibrium.isReachable ? "\n" : "; it cannot be reached\n");
    constexpr int fewRoots = 5;
    int shown = 0;
    for (const Complex root : equilibrium.roots.values) {
        if (root.imag() >= 0 && (withAllRoots || shown++ < fewRoots)) {
            text += toQt("    " + numberText(root.real(), 10) +
                         (root.imag() > 0 ? " ± " + numberText(root.imag(), 10) + "i\n" : "\n"));
        }
    }
    return text;
}

Report reportOnCycles(const Model& model, const Solutions& found)
{
    constexpr int digits = 10;
    Report report{{variableNames(model, "least ") + variableNames(model, "greatest ") +
                   QStringList{"period", "stability", "unstable multipliers", "re", "im"}},
                  {},
                  found.notes};
    QJsonArray cycles;
    for (const Solution& cycle : found.all) {

        const LocalStability& local = cycle.local;
        const Complex greatest =
            cycle.floquet.multipliers.empty() ? NAN : cycle.floquet.multipliers[0];
        QJsonArray multipliers;
        for (const Complex mu : cycle.floquet.multipliers) {
            multipliers.append(lucilia::toJson(mu));
        }
        const std::string name = plainText(nameOf(model, cycle, found.all));
        cycles.append(QJsonObject{
            {"name", toQt(name)},
            {"period", cycle.period},
            {"forcing_periods", cycle.forcingPeriods},
            {"state", stateToJson(model, cycle.state)},
            {"min", stateToJson(model, cycle.min)},
            {"max", stateToJson(model, cycle.max)},
            {"stable", local.isDecided() ? QJsonValue(!local.isUnstable()) : QJsonValue()},
            {"kind", toQt(nameOf(local.stability))},
            {"unstable_multipliers", local.unstableRoots},
            {"multiplier", multipliers.isEmpty() ? QJsonValue() : multipliers.at(0)},
            {"multipliers", multipliers}});
        Table::Row& row = report.table.rows.emplace_back(cycle.min.begin(), cycle.min.end());
        row.insert(row.end(), cycle.max.begin(), cycle.max.end());
        row.insert(row.end(), {cycle.period, toQt(nameOf(local.stability)),
                               1.0 * local.unstableRoots, greatest.real(), greatest.imag()});
        std::string text =
            name + ", period " + numberText(cycle.period, digits) + ": " + local.plainName() + "\n";
        for (int i = 0; i < model.dimension(); ++i) {
            text += "    " + model.variables[i].name + " from " + numberText(cycle.min[i], digits) +
                    " to " + numberText(cycle.max[i], digits) + "\n";
        }
        if (!multipliers.isEmpty()) {
            text += std::string("    greatest multiplier ") +
                    (std::abs(greatest) < hugeMultiplier ? "" : "above ") +
                    numberText(greatest.real(), digits) +
                    (greatest.imag() != 0
                         ? " ± " + numberText(std::abs(greatest.imag()), digits) + "i\n"
                         : "\n");
        }
        report.text += toQt(text);
    }
    if (cycles.isEmpty()) {
        report.text = "No cycle with the period of the forcing was found.\n";
    }
    report.json = {{"equilibria", QJsonArray()},
                   {"cycles", cycles},
                   {"outlook", toQt(found.linearRegimeName())}};
    return report;
}

Report run(const Request& request)
{
    const Model& model = request.model();
    StabilityOptions options;
    options.roots->rightOf = request.number("right-of", -1e300, 1e300);
    options.roots->most = 4000;
    options.search.mayFallShort = true;
    const Solutions found = statesOf(model, request.setup().values, options, request.progress());
    if (forcingIn(model, {request.setup().values})) {
        return reportOnCycles(model, found);
    }
    Report report{{variableNames(model) +
                   QStringList{"stability", "unstable roots", "re", "im", "reachable"}},
                  {},
                  found.notes};
    QJsonArray equilibria;
    for (const Solution& equilibrium : withUnreachable(found, model, request.setup().values,
                                                       options, request.progress(), report.notes)) {
        QJsonObject entry = toJson(model, equilibrium);
        entry["name"] = equilibrium.isReachable
                            ? toQt(plainText(nameOf(model, equilibrium, found.all)))
                            : QJsonValue();
        equilibria.append(entry);
        report.text += toText(model, equilibrium, request.has("right-of"));
        Table::Row row(equilibrium.state.begin(), equilibrium.state.end());
        row.emplace_back(toQt(nameOf(equilibrium.local.stability)));
        const QString reachable = equilibrium.isReachable ? "yes" : "no";
        if (equilibrium.roots.values.empty()) {
            Table::Row& added = report.table.rows.emplace_back(row);
            added.insert(added.end(), {Table::Cell(), Table::Cell(), Table::Cell(), reachable});
        }
        for (const Complex root : equilibrium.roots.values) {
            Table::Row& added = report.table.rows.emplace_back(row);
            added.insert(added.end(), {1.0 * equilibrium.local.unstableRoots, root.real(),
                                       root.imag(), reachable});
        }
    }
    if (equilibria.empty()) {
        report.text = "No equilibrium was found.\n";
    }
    report.json = {{"equilibria", equilibria}, {"outlook", toQt(nameOf(found.linearRegime()))}};
    return report;
}

} // namespace

Command stabilityCommand()
{
    return {
        .name = "stability",
        .help = "Find the equilibria and their roots, or a periodic model's cycles",
        .flags = {{"right-of", Flag::Kind::Value, "X", "List all roots with a real part above X"}},
        .run = run,
        .panel = "roots"};
}

} // namespace lucilia
