#include "core/asymptotics/sweeps/sweep.h"
#include "app/flags/run_flags.h"
#include "app/report.h"
#include "core/analysis/runs/diagram.h"
#include "core/base/number_text.h"
#include "core/model/structure/applicability.h"

namespace lucilia {
namespace {

SweepChoice optionsOf(const Request& request)
{
    const auto [parameter, range] = request.varied();
    SweepChoice options = SweepChoice::from(request.panel().saved());
    options.along = {parameter, range};
    options.run = runChoiceOf(request);
    options.columns = request.whole("count", 1, 1'000'000).value_or(200);
    options.withLyapunov = options.withLyapunov || request.has("lyapunov");
    options.isStroboscopic = options.isStroboscopic || request.has("stroboscopic");
    if (const std::optional<std::string> start = request.text("start");
        start && start != "history") {
        if (start != "below" && start != "above") {
            throw InputError("--start: " + inQuotes(*start) +
                             " is not among history, below, above");
        }
        options.start = start == "below" ? SweepOptions::Start::Below : SweepOptions::Start::Above;
    }
    return options;
}

QJsonObject toJson(const Model& model, const SweepColumn& column)
{
    const LongRun& found = column.run;
    QJsonObject object = {
        {"value", column.value},
        {"maxima", lucilia::toJson(found.maxima)},
        {"minima", lucilia::toJson(found.minima)},
        {"final", stateToJson(model, found.final)},
        {"regime", toQt(nameOf(found.regime))},
        {"period", lucilia::toJson(found.period)},
        {"until", found.until},
        {"lyapunov", found.lyapunov ? QJsonValue(found.lyapunov->value) : QJsonValue()},
        {"lyapunov_error", found.lyapunov ? QJsonValue(found.lyapunov->error) : QJsonValue()}};
    if (!found.samples.empty()) {
        object["samples"] = lucilia::toJson(found.samples);
    }
    if (!found.outcome.isDone()) {
        object["error"] = toQt(found.outcome.message);
    }
    return object;
}

/// A row for each extremum.
void addExtrema(Table& table, const SweepColumn& column)
{
    const LongRun& found = column.run;
    const auto add = [&](const Table::Cell& kind, const Table::Cell& value) {
        table.rows.push_back({column.value, toQt(nameOf(found.regime)), kind, value,
                              cellOf(found.period),
                              found.lyapunov ? Table::Cell(found.lyapunov->value) : Table::Cell()});
    };
    for (const double value : found.maxima) {
        add(QStringLiteral("maximum"), value);
    }
    for (const double value : found.minima) {
        add(QStringLiteral("minimum"), value);
    }
    for (const double value : found.samples) {
        add(QStringLiteral("sample"), value);
    }
    if (found.maxima.empty() && found.minima.empty()) {
        add({}, {});
    }
}

Table::Row summaryOf(const SweepColumn& column)
{
    const LongRun& found = column.run;
    return {column.value,
            toQt(nameOf(found.regime)),
            found.minima.empty() ? Table::Cell() : std::ranges::min(found.minima),
            found.maxima.empty() ? Table::Cell() : std::ranges::max(found.maxima),
            cellOf(found.period),
            found.lyapunov ? Table::Cell(found.lyapunov->value) : Table::Cell()};
}

Report run(const Request& request)
{
    const Model& model = request.model();
    const SweepChoice options = optionsOf(request);
    Notes notes;
    const Sweep result = sweepOf(request.context(notes), options);
    const QString parameter = toQt(model.parameters[options.along.parameter].name);
    const QString variable = toQt(model.observables()[options.run.variable].name);
    const bool isCsv = request.has("csv");
    Report report{{{parameter, "regime", isCsv ? "extremum" : "least " + variable,
                    isCsv ? variable : "greatest " + variable, "period", "lyapunov"}}};
    QJsonArray columns;

    for (const SweepColumn& column : result) {
        if (request.has("json")) {
            columns.append(toJson(model, column));
        } else if (isCsv) {
            addExtrema(report.table, column);
        } else {
            report.table.rows.push_back(summaryOf(column));
        }
    }
    report.notes = notes;
    if (std::ranges::all_of(result, [](const SweepColumn& column) {
            return column.run.regime == Regime::Failed;
        })) {
        report.failure = "every run failed";
    }
    report.json = {{"parameter", parameter}, {"variable", variable}, {"columns", columns}};
    return report;
}

} // namespace

Command sweepCommand()
{
    std::vector<Flag> flags = {
        {"vary", Flag::Kind::Value, "NAME=FROM:TO",
         "The parameter and its range; add :log to space it so"},
        {"count", Flag::Kind::Value, "N", "How many values, both ends included (default 200)"},
        {"lyapunov", Flag::Kind::Switch, "", "Measure the largest Lyapunov exponent of every run"},
        {"stroboscopic", Flag::Kind::Switch, "",
         "Also sample a periodic model once in each period"},
        {"start", Flag::Kind::Value, "WHERE",
         "history (default); or below or above, to go on from the neighbouring run"}};
    std::ranges::copy(runFlags(), std::back_inserter(flags));
    return {.name = "sweep",
            .help = "Simulate along a parameter: the numbers of a bifurcation diagram",
            .flags = flags,
            .run = run,
            .panel = "diagram"};
}

} // namespace lucilia
