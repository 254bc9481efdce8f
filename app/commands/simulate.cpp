#include "app/report.h"
#include "app/request.h"
#include "core/numerics/number_text.h"
#include "core/simulation/run_length.h"

namespace lucilia {
namespace {

SimulationOptions optionsOf(const Request& request)
{
    SimulationOptions options;
    options.times = request.numbers("at");
    options.tolerance = request.number("rtol", 1e-14, 0.1).value_or(options.tolerance);
    const std::optional<Range> shown = request.panel().saved()[key::x].range;
    const double latest = options.times.empty() ? 0 : std::ranges::max(options.times);
    if (request.has("until") || latest > 0) {
        options.until = request.number("until", 0, 1e15).value_or(latest);
    } else {
        options.until =
            shown && shown->max > 0
                ? shown->max
                : ampleDuration(request.model(), request.setup().values, request.progress());
    }
    if (latest > options.until) {
        throw InputError("--at: " + numberText(latest) + " is after the end of the run, " +
                         numberText(options.until));
    }
    if (options.times.empty() && options.until == 0) {
        options.times = {0};
    }
    return options;
}

Report run(const Request& request)
{
    const Model& model = request.model();
    const Simulation result =
        simulate(model, request.setup().values, optionsOf(request), request.progress());
    if (result.outcome.status == Outcome::Status::BadStart) {
        throw InputError(result.outcome.message);
    }
    Report report{{QStringList("t") + variableNames(model)},
                  {},
                  result.outcome.notes,
                  result.outcome.message};
    QJsonObject values;
    for (int i = 0; i < model.dimension(); ++i) {
        values[toQt(model.variables[i].name)] = toJson(result.values[i]);
    }
    for (int i = model.dimension(); const Quantity& output : model.outputs) {
        report.table.headings << toQt(output.name);

        values[toQt(output.name)] = toJson(result.values[i++]);
    }
    report.json = {{"t", toJson(result.times)},
                   {"values", values},
                   {"steps", static_cast<qint64>(result.outcome.steps)}};
    for (std::size_t row = 0; row < result.times.size() && !request.has("json"); ++row) {
        Table::Row& cells = report.table.rows.emplace_back(1, result.times[row]);
        for (const Vector& variable : result.values) {
            cells.emplace_back(variable[row]);
        }
    }
    return report;
}

} // namespace

Command simulateCommand()
{
    return {.name = "simulate",
            .help = "Integrate the model from its history",
            .flags = {{"until", Flag::Kind::Value, "T",
                       "The end of the run (default: after its transient and some cycles)"},
                      {"at", Flag::Kind::Repeated, "T,T,...", "Report only at these times"},
                      {"rtol", Flag::Kind::Value, "R",
                       "The relative tolerance of each step (default 1e-8)"}},
            .run = run,
            .panel = "series"};
}

} // namespace lucilia
