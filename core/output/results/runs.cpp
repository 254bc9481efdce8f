#include "core/output/results/runs.h"

#include "core/base/number_text.h"
#include "core/base/transformed.h"

namespace lucilia {
namespace {

Json::Object columnJson(const Model& model, const SweepColumn& column)
{
    const LongRun& found = column.run;
    Json::Object object = {
        {"value", column.value},
        {"maxima", found.maxima},
        {"minima", found.minima},
        {"final", stateJson(model, found.final)},
        {"regime", nameOf(found.regime)},
        {"period", found.period},
        {"until", found.until},
        {"lyapunov", quantityOf(found, MapView::Lyapunov)},
        {"lyapunov_error", found.lyapunov ? Json(found.lyapunov->error) : Json()}};
    if (!found.samples.empty()) {
        object["samples"] = found.samples;
    }
    if (!found.outcome.isDone()) {
        object["error"] = found.outcome.message;
    }
    return object;
}

/// A row for each extremum.
void addExtrema(Table& table, const SweepColumn& column)
{
    const LongRun& found = column.run;
    const auto add = [&](const Table::Cell& kind, const Table::Cell& value) {
        table.rows.push_back({column.value, nameOf(found.regime), kind, value, cellOf(found.period),
                              cellOf(quantityOf(found, MapView::Lyapunov))});
    };
    for (const double value : found.maxima) {
        add("maximum", value);
    }
    for (const double value : found.minima) {
        add("minimum", value);
    }
    for (const double value : found.samples) {
        add("sample", value);
    }
    if (found.maxima.empty() && found.minima.empty()) {
        add({}, {});
    }
}

Table::Row summaryOf(const SweepColumn& column)
{
    const LongRun& found = column.run;
    return {column.value,
            nameOf(found.regime),
            found.minima.empty() ? Table::Cell() : std::ranges::min(found.minima),
            found.maxima.empty() ? Table::Cell() : std::ranges::max(found.maxima),
            cellOf(found.period),
            cellOf(quantityOf(found, MapView::Lyapunov))};
}

/// The values along one axis of a map.
Vector axisOf(const Range& range, int count)
{
    Vector values(count);
    for (int i = 0; i < count; ++i) {
        values[i] = range.at(i / (count - 1.0));
    }
    return values;
}

} // namespace

std::string textOf(const Model& model, const SweepChoice& choice, const Sweep& columns)
{
    const std::string variable = model.observables()[choice.run.variable].name;
    Table table{{model.parameters[choice.along.parameter].name, "regime", "least " + variable,
                 "greatest " + variable, "period", "lyapunov"}};
    std::ranges::transform(columns, std::back_inserter(table.rows), summaryOf);
    return table.toText();
}

Table tableOf(const Model& model, const SweepChoice& choice, const Sweep& columns)
{
    Table table{{model.parameters[choice.along.parameter].name, "regime", "extremum",
                 model.observables()[choice.run.variable].name, "period", "lyapunov"}};
    for (const SweepColumn& column : columns) {
        addExtrema(table, column);
    }
    return table;
}

Json::Object jsonOf(const Model& model, const SweepChoice& choice, const Sweep& columns)
{
    Json::Object json = {{"parameter", model.parameters[choice.along.parameter].name},
                         {"variable", model.observables()[choice.run.variable].name}};
    json["columns"] = transformed(
        columns, [&](const SweepColumn& column) { return Json(columnJson(model, column)); });
    return json;
}

std::string textOf(const Plane& plane, const RunGrid& map)
{
    return tableOf(plane, map).toText();
}

Table tableOf(const Plane& plane, const RunGrid& map)
{
    const Vector x = axisOf(plane.ranges[0], map.columns);
    const Vector y = axisOf(plane.ranges[1], map.rows);
    Table table{{plane.definition.axes[0].name, plane.definition.axes[1].name, "regime", "lyapunov",
                 "period", "amplitude"}};
    for (int cell = 0; const LongRun& run : map.runs) {
        table.rows.push_back({x[cell % map.columns], y[cell / map.columns], nameOf(run.regime),
                              cellOf(quantityOf(run, MapView::Lyapunov)), cellOf(run.period),
                              cellOf(amplitudeOf(run))});
        ++cell;
    }
    return table;
}

Json::Object jsonOf(const Plane& plane, const RunGrid& map)
{
    const auto gridOf = [&](const std::function<Json(const LongRun&)>& valueOf) {
        std::vector<Json::Array> rows(map.rows);
        for (int cell = 0; const LongRun& run : map.runs) {
            rows[cell++ / map.columns].push_back(valueOf(run));
        }
        return rows;
    };
    return {
        {"x", axisOf(plane.ranges[0], map.columns)},
        {"y", axisOf(plane.ranges[1], map.rows)},
        {"regime", gridOf([](const LongRun& run) { return nameOf(run.regime); })},
        {"lyapunov", gridOf([](const LongRun& run) { return quantityOf(run, MapView::Lyapunov); })},
        {"period", gridOf(&LongRun::period)},
        {"amplitude", gridOf(amplitudeOf)}};
}

std::string textOf(const LyapunovSpectrum& spectrum)
{
    return tableOf(spectrum).toText() + "Kaplan–Yorke dimension: " +
           (spectrum.dimension ? numberText(*spectrum.dimension, 3) : "needs more exponents") +
           '\n';
}

Table tableOf(const LyapunovSpectrum& spectrum)
{
    Table table{{"exponent", "standard error"}};
    for (const auto [value, error] : spectrum.exponents) {
        table.rows.push_back({value, error});
    }
    return table;
}

Json::Object jsonOf(const LyapunovSpectrum& spectrum)
{
    const auto exponents = transformed(spectrum.exponents, [](const Estimate& each) {
        return Json::Object{{"value", each.value}, {"error", each.error}};
    });
    return {{"exponents", exponents}, {"kaplan_yorke", spectrum.dimension}};
}

} // namespace lucilia
