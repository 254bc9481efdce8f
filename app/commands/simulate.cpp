#include "app/request.h"
#include "app/row_printer.h"
#include "core/base/number_text.h"
#include "core/base/platform.h"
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
                : shownDuration(request.model(), request.setup().values, request.progress());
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
    using Format = RowPrinter::Format;
    Table::Line names;
    std::ranges::transform(model.observables(), std::back_inserter(names), &Quantity::name);
    const auto printer = std::make_shared<RowPrinter>(names, request.has("json")  ? Format::Json
                                                             : request.has("csv") ? Format::Csv
                                                                                  : Format::Text);
    SimulationOptions options = optionsOf(request);
    bool showsRows = false;
    options.onRows = [&](Simulation rows) {
        showsRows = !request.has("json") && isTerminal(stdout);
        printer->add(std::move(rows));
    };
    // Show no percentage while rows are printed, as it would fall between them.
    const auto advance = [&](double fraction) {
        if (!showsRows) {
            request.progress().advance(fraction);
        }
    };
    Simulation last = simulate(model, request.setup().values, options,
                               {request.progress().stop, advance, request.progress().budget});
    const Outcome outcome = last.outcome;
    if (outcome.status == Outcome::Status::BadStart) {
        throw InputError(outcome.message);
    }
    printer->add(std::move(last));
    return {.json = {{"steps", static_cast<double>(outcome.steps)}},
            .notes = outcome.notes,
            .failure = outcome.message,

            .printMoreJson = [printer] { printer->printJson(); }};
}

} // namespace

Command simulateCommand()
{
    return {.name = "simulate",
            .help = "Integrate the model from its history",
            .flags = {{"until", "T",
                       "The end of the run (default: after its transient and some cycles)"},
                      {"at", "T,T,...", "Report only at these times", Flag::Repeated},
                      {"rtol", "R", "The relative tolerance of each step (default 1e-8)"}},
            .run = run,
            .panel = "series"};
}

} // namespace lucilia
