#include "core/output/switch_table.h"

#include "core/base/names.h"
#include "core/bifurcation/equilibrium_name.h"

namespace lucilia {
namespace {

QString describeBranchPoint(const Model& model, const Bifurcation& point)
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

} // namespace

QString describe(const Model& model, const Bifurcation& point)
{
    if (point.type == Bifurcation::Type::Fold) {
        return "fold";
    }
    if (point.type == Bifurcation::Type::BranchPoint) {
        return describeBranchPoint(model, point);
    }
    const QString kind = point.type == Bifurcation::Type::Hopf    ? "Hopf"
                         : point.type == Bifurcation::Type::Torus ? "torus"
                                                                  : "period doubling";
    if (point.otherUnstable == 0) {
        return kind + (point.direction > 0 ? ", stability lost" : ", stability regained");
    }
    if (point.isPeriodic()) {
        return kind + ", unstable already";
    }
    return QStringLiteral("Hopf, pair %1 %2")
        .arg((point.otherUnstable / 2) + 1)
        .arg(point.direction > 0 ? "unstable" : "stable");
}

QString equilibriumOf(const Model& model, const Bifurcation& point, const Switches& along)
{
    return toQt(plainText(nameOf(model, point.local.composition, point.state, point.value, along)));
}

QString criticalityOf(const Bifurcation& point)
{
    if (point.firstLyapunov.value_or(0) == 0) {
        return {};
    }
    return *point.firstLyapunov < 0 ? "supercritical" : "subcritical";
}

Table tableOf(const Model& model, int parameter, const Switches& along, bool typeset)
{
    const auto heading = [&](const std::string& name) {
        return toQt(typeset ? symbolText(name) : name);
    };
    Table table{{heading(model.parameters[parameter].name), "type", "direction", heading("omega"),
                 "period", "first Lyapunov"}};
    for (const Variable& variable : model.variables) {
        table.headings << heading(variable.name);
    }
    table.headings << "what happens" << "equilibrium";
    for (const Bifurcation& point : along.points) {
        const bool isHopf = point.type == Bifurcation::Type::Hopf;
        Table::Row row = {point.value,
                          toQt(nameOf(point.type)),
                          point.direction != 0 ? Table::Cell(1.0 * point.direction) : Table::Cell(),
                          isHopf || point.type == Bifurcation::Type::Torus
                              ? Table::Cell(point.omega)
                              : Table::Cell(),
                          cellOf(point.cyclePeriod()),
                          cellOf(point.firstLyapunov)};
        row.insert(row.end(), point.state.begin(), point.state.end());
        const QString criticality = criticalityOf(point);
        row.emplace_back(describe(model, point) +
                         (criticality.isEmpty() ? "" : " (" + criticality + ")"));
        row.emplace_back(equilibriumOf(model, point, along));
        table.rows.push_back(std::move(row));
    }
    return table;
}

} // namespace lucilia
