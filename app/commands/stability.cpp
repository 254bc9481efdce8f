#include "core/stability/stability.h"
#include "app/report.h"
#include "app/request.h"
#include "core/numerics/number_text.h"
#include "core/stability/equilibrium_name.h"

namespace lucilia {
namespace {

QJsonObject toJson(const Model& model, const Equilibrium& equilibrium)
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

QString toText(const Model& model, const Equilibrium& equilibrium, bool withAllRoots)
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

Report run(const Request& request)
{
    const Model& model = request.model();
    StabilityOptions options;
    options.roots->rightOf = request.number("right-of", -1e300, 1e300);
    options.roots->most = 4000;
    const Equilibria found =
        analyseStability(model, request.setup().values, options, request.progress());
    Report report{{variableNames(model) +
                   QStringList{"stability", "unstable roots", "re", "im", "reachable"}},
                  {},
                  found.notes};
    QJsonArray equilibria;
    for (const Equilibrium& equilibrium :
         withUnreachable(found, model, request.setup().values, options, request.progress())) {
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
    report.json = {{"equilibria", equilibria}, {"outlook", toQt(nameOf(found.outlook()))}};
    return report;
}

} // namespace

Command stabilityCommand()
{
    return {
        .name = "stability",
        .help = "Find the equilibria and their characteristic roots",
        .flags = {{"right-of", Flag::Kind::Value, "X", "List all roots with a real part above X"}},
        .run = run,
        .panel = "roots"};
}

} // namespace lucilia
