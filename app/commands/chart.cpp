#include "core/stability/chart.h"
#include "app/report.h"
#include "app/request.h"
#include "core/model/names.h"

namespace lucilia {
namespace {

/// The chart that the flags name, or else the one whose axes they name.
ChartDefinition definitionOf(const Request& request)
{
    const Model& model = request.model();
    const std::array given = {request.interval("x"), request.interval("y")};
    std::vector<std::string> names;
    for (const ChartDefinition& chart : model.charts) {
        const auto fits = [&](int axis) {
            return !given[axis] ||
                   canonicalName(given[axis]->name) == canonicalName(chart.axes[axis].name);
        };
        if (request.text("name").value_or(chart.name) == chart.name && fits(0) && fits(1)) {
            return chart;
        }
        names.push_back(chart.name + " (" + chart.axes[0].name + ", " + chart.axes[1].name + ")");
    }
    if (request.has("name")) {
        throw InputError("--name: the model has no chart " + inQuotes(*request.text("name")) +
                             (given[0] || given[1] ? " with these axes" : ""),
                         {}, "It has " + (names.empty() ? "none" : joined(names)) + ".");
    }
    const int focus = request.setup().focus;
    const int x = request.varied("x", focus).first;
    const int y = request.varied("y", x == 0 ? 1 : 0).first;
    if (x == y) {
        throw InputError("--x and --y name the same parameter");
    }
    return chartOf(model, x, y);
}

void add(const Chart& chart, const QJsonObject& tag, QJsonArray& curves, QJsonArray& marks,
         Table& table)
{
    for (const ChartCurve& curve : chart.curves) {
        QJsonArray points;
        QJsonArray omegas;
        QJsonArray coefficients;
        QJsonArray unstable;
        for (const ChartPoint& point : curve.points) {
            points.append(QJsonArray{point.at.x, point.at.y});
            omegas.append(point.omega);
            coefficients.append(toJson(point.firstLyapunov));
            unstable.append(point.otherUnstable);
            table.rows.push_back({curves.size() + 1.0, toQt(nameOf(curve.type)), point.at.x,
                                  point.at.y, point.omega, 1.0 * point.otherUnstable,
                                  tag["for"].toDouble()});
        }
        QJsonObject entry = {{"type", toQt(nameOf(curve.type))},
                             {"points", points},
                             {"omega", omegas},
                             {"first_lyapunov", coefficients},
                             {"other_unstable_roots", unstable}};
        entry["for"] = tag["for"];
        curves.append(entry);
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
    const ChartDefinition definition = definitionOf(request);
    ChartOptions options{.ranges = rangesOf(model, definition, request.setup().ranges),
                         .mostUnstable = request.whole("most-unstable", 0, 1000).value_or(60),
                         .sag = 2e-5,
                         .lines = 6};
    for (int axis = 0; axis < 2; ++axis) {
        if (const auto given = request.interval(axis == 0 ? "x" : "y"); given && given->range) {
            options.ranges[axis] = *given->range;
            // The points are exact on any scale, but are best spread on one that suits the range.
            options.ranges[axis].log =
                given->range->log ||
                (given->range->min > 0 && given->range->max > 100 * given->range->min);
        }
    }
    const QString x = toQt(definition.axes[0].name);
    const QString y = toQt(definition.axes[1].name);
    Report report{{{"curve", "type", x, y, "omega", "other unstable roots"}}};
    QJsonArray curves;
    QJsonArray marks;
    const auto addChart = [&](const Parameters& at, const QJsonObject& tag) {
        const Chart chart = computeChart(model, at, definition, options, request.progress());
        add(chart, tag, curves, marks, report.table);
        report.notes = chart.notes;
        if (chart.hasMoreCurves) {
            report.notes.push_back("Hopf curves are left out where more than " +
                                   std::to_string(options.mostUnstable) + " roots are unstable.");
        }
    };
    if (const auto third = request.text("for")) {
        const auto [parameter, values] = Request::reading("for", [&] {
            const auto [name, list] = splitAssignment(*third);
            return std::pair(model.parameterIndex(name), parseNumbers(list));
        });
        report.table.headings << toQt(model.parameters[parameter].name);
        for (Parameters at = request.setup().values; const double value : values) {
            at[parameter] = value;
            addChart(at, {{"for", value}});
        }
    } else {
        addChart(request.setup().values, {});
    }
    report.json = {{"x", x}, {"y", y}, {"curves", curves}, {"special_points", marks}};
    return report;
}

} // namespace

Command chartCommand()
{
    return {
        "chart",
        "Follow the curves on which stability switches, in two parameters",
        {{"x", Flag::Kind::Value, "NAME=FROM:TO", "The horizontal coordinate and its range"},
         {"y", Flag::Kind::Value, "NAME=FROM:TO", "The vertical coordinate and its range"},
         {"name", Flag::Kind::Value, "CHART", "A chart that the model's file defines"},
         {"for", Flag::Kind::Value, "NAME=V,V,...", "Repeat for these values of a third parameter"},
         {"most-unstable", Flag::Kind::Value, "N",
          "Skip Hopf curves where more roots are unstable (default 60)"}},
        run};
}

} // namespace lucilia
