#include "core/bifurcation/plane/chart.h"
#include "app/flags/plane_flags.h"
#include "app/report.h"
#include "core/orbits/plane/curve_search.h"
#include "core/orbits/states.h"

#include <numbers>

namespace lucilia {
namespace {

/// Of an orbit, the others that are unstable are multipliers, and it has a period in place of a
/// coefficient.
void add(const QString& type, const std::vector<ChartPoint>& line, std::optional<int> doublings,
         const QJsonObject& tag, QJsonArray& curves, Table& table)
{
    QJsonArray points;
    QJsonArray omegas;
    QJsonArray numbers;
    QJsonArray unstable;
    for (const ChartPoint& point : line) {
        points.append(QJsonArray{point.at.x, point.at.y});
        omegas.append(point.omega);
        numbers.append(toJson(doublings && point.omega > 0 ? 2 * std::numbers::pi / point.omega
                                                           : point.firstLyapunov));
        unstable.append(point.otherUnstable);
        table.rows.push_back({curves.size() + 1.0, type, point.at.x, point.at.y, point.omega,
                              1.0 * point.otherUnstable, tag["for"].toDouble()});
    }
    QJsonObject entry = {
        {"type", type},
        {"points", points},
        {"omega", omegas},
        {doublings ? "period" : "first_lyapunov", numbers},
        {doublings ? "other_unstable_multipliers" : "other_unstable_roots", unstable}};
    if (doublings) {
        entry["doublings"] = *doublings;
    }
    entry["for"] = tag["for"];
    curves.append(entry);
}

void add(const Chart& chart, const std::vector<BifurcationCurve>& ofOrbits, const QJsonObject& tag,
         QJsonArray& curves, QJsonArray& marks, Table& table)
{
    for (const BifurcationCurve& curve : chart.curves) {
        add(toQt(nameOf(curve.type)), curve.points, std::nullopt, tag, curves, table);
    }
    for (const BifurcationCurve& curve : ofOrbits) {
        add(toQt(nameForOrbits(curve.type)), curve.points, curve.doublings, tag, curves, table);
    }
    for (const ChartMark& mark : chart.marks) {
        QJsonObject entry = {{"type", toQt(nameOf(mark.type))},
                             {"point", QJsonArray{mark.at.x, mark.at.y}},
                             {"omega", toJson(mark.omegas)}};
        entry["for"] = tag["for"];
        marks.append(entry);
        table.rows.push_back(
            {{}, toQt(nameOf(mark.type)), mark.at.x, mark.at.y, {}, {}, tag["for"].toDouble()});
    }
}

Report run(const Request& request)
{
    const Model& model = request.model();
    const auto [plane, ranges] = planeOf(request);
    const ChartDefinition& definition = plane;
    ChartOptions options{.ranges = ranges,
                         .mostUnstable = request.whole("most-unstable", 0, 1000).value_or(60),
                         .sag = 2e-5,
                         .lines = 6};
    // The points are exact on any scale, but are best spread on one that suits the range.
    for (Range& range : options.ranges) {
        range.log = range.log || (range.min > 0 && range.max > 100 * range.min);
    }
    const QString x = toQt(definition.axes[0].name);
    const QString y = toQt(definition.axes[1].name);
    Report report{{{"curve", "type", x, y, "omega", "other unstable roots"}}};
    QJsonArray curves;
    QJsonArray marks;
    QJsonArray crowds;
    const auto addChart = [&](const Parameters& at, const QJsonObject& tag,
                              const Note::Place& place) {
        Chart chart = chartOfStates(model, at, definition, options, request.progress());
        const std::vector<BifurcationCurve> ofOrbits =
            request.has("orbits")
                ? findOrbitCurves(
                      model, ParameterSlice::plane(model, at, definition, options.ranges), chart,
                      thoroughSearch(
                          options,
                          request.whole("depth", key::doublings.least, key::doublings.most)
                              .value_or(2),
                          request.threads()),
                      request.progress())
                : std::vector<BifurcationCurve>();
        add(chart, ofOrbits, tag, curves, marks, report.table);
        for (const auto [across, up] : chart.crowds) {
            crowds.append(QJsonArray{across, up});
        }
        report.notes.add(chart.notes, place);
    };
    if (const auto third = request.text("for")) {
        const auto [parameter, values] = Request::reading("for", [&] {
            const auto [name, list] = splitAssignment(*third);
            return std::pair(model.parameterIndex(name), parseNumbers(list));
        });
        report.table.headings << toQt(model.parameters[parameter].name);
        for (Parameters at = request.setup().values; const double value : values) {
            at[parameter] = value;
            addChart(at, {{"for", value}}, placeAt(model.parameters[parameter].name, value));
        }
    } else {
        addChart(request.setup().values, {}, {});
    }
    report.json = {
        {"x", x}, {"y", y}, {"curves", curves}, {"special_points", marks}, {"crowded", crowds}};
    return report;
}

} // namespace

Command chartCommand()
{
    std::vector<Flag> flags = planeFlags();
    flags.insert(
        flags.end(),
        {{"for", Flag::Kind::Value, "NAME=V,V,...", "Repeat for these values of a third parameter"},
         {"most-unstable", Flag::Kind::Value, "N",
          "Skip Hopf curves where more roots are unstable (default 60)"},
         {"orbits", Flag::Kind::Switch, "",
          "Also follow the doublings, folds and torus points of orbits, and homoclinic orbits"},
         {"depth", Flag::Kind::Value, "N",
          "With --orbits: how many period doublings to pass (default 2)"}});
    return {.name = "chart",
            .help = "Follow the curves on which stability switches, in two parameters",
            .flags = flags,
            .run = run,
            .panel = "chart"};
}

} // namespace lucilia
