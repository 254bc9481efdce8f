#include "core/analysis/data/comparison.h"

#include "core/base/number_text.h"
#include "core/fit/misfit.h"
#include "core/integration/right_hand_side.h"
#include "core/simulation/simulation.h"

namespace lucilia {
namespace {

void checkScale(const DataSet& data, const DataSeries& series, std::size_t point)
{
    const double value = series.values[point];
    const bool isLog = data.scale == FitScale::Log;
    if (data.scale != FitScale::Plain && (value < 0 || (isLog && value == 0))) {
        throw InputError(
            inQuotes(series.heading) + " is " + numberText(value) + " at " + data.timeName + " = " +
                numberText(series.times[point]) + ", and so has no " +
                (isLog ? "logarithm" : "square root"),
            {}, value == 0 ? "The sqrt scale takes zeros." : "The plain scale takes any value.");
    }
}

/// The longest delay at the start of a run.
double longestDelay(const Dynamics& dynamics, const Parameters& at)
{
    const Trajectory nothingYet(dynamics.model.dimension());
    RightHandSide rates(dynamics, at, nothingYet);
    rates.readPast(0, rates.initialState());
    double longest = 0;
    for (int delay = 0; delay < sizeOf(dynamics.model.delays); ++delay) {
        longest = std::fmax(longest, rates.delay(delay));
    }
    return longest;
}

} // namespace

std::vector<Measurement> measurementsOf(const Setup& setup)
{
    if (!setup.data) {
        throw InputError("there is no data", {},
                         "Drop a CSV file on the window, or paste cells from a spreadsheet.");
    }
    const DataSet& data = *setup.data;
    std::vector<Measurement> all;
    bool isObserved = false;
    for (const DataSeries& series : data.series) {
        const std::optional<int> observable = series.observableIn(*setup.model);
        isObserved = isObserved || observable;
        for (std::size_t i = 0; observable && i < series.times.size(); ++i) {
            if (data.isFitted(series.times[i])) {
                checkScale(data, series, i);
                all.push_back({series.times[i] - data.start, *observable, series.values[i]});
            }
        }
    }
    if (all.empty()) {
        throw InputError(isObserved ? "all of the data lies before t = 0"
                                    : "the data observes nothing that the model has");
    }
    std::ranges::sort(all, {}, [](const Measurement& each) {
        return std::tie(each.time, each.observable, each.value);
    });
    return all;
}

Comparison comparisonOf(const Context& context)
{
    // This is about a second of work.
    constexpr std::int64_t stepLimit = 2'000'000;
    Comparison found{measurementsOf(context.setup)};
    const Model& model = context.model();
    SampledRun run = sampleRuns(Dynamics(model), {&context.setup.values, 1}, found.measurements,
                                {SimulationOptions().tolerance, stepLimit}, context.progress)[0];
    if (run.values.size() < found.measurements.size()) {
        throw InputError("the run does not reach the end of the data: " + run.outcome.message);
    }
    context.note(run.outcome.notes);
    found.fitted = std::move(run.values);
    const FitScale scale = context.setup.data.value().scale;
    for (std::size_t i = 0; i < found.fitted.size(); ++i) {
        const auto& [time, observable, value] = found.measurements[i];
        if (!std::isfinite(found.fitted[i]) || (scale == FitScale::Log && found.fitted[i] <= 0)) {
            throw InputError(context.model().observables()[observable].name + " is " +
                             (std::isfinite(found.fitted[i]) ? "not positive" : "undefined") +
                             " at t = " + numberText(time) + ", where the data has a point");
        }
        found.residuals.push_back(onScale(scale, value) - onScale(scale, found.fitted[i]));
    }
    found.sum = dot(found.residuals, found.residuals);
    return found;
}

Range timeSpanOf(const Setup& setup)
{
    // The margin keeps the points off a figure's frame.
    constexpr double margin = 0.01;
    const DataSet& data = setup.data.value();
    Range span{0, 0};
    for (const DataSeries& each : data.series) {
        if (each.observableIn(*setup.model)) {
            span.cover({each.times.front() - data.start, each.times.back() - data.start});
        }
    }
    return {span.at(-margin), span.at(1 + margin)};
}

Notes notesOnData(const Setup& setup)
{
    Notes notes;
    if (!setup.data) {
        return notes;
    }
    const DataSet& data = *setup.data;
    for (const DataSeries& series : data.series) {
        if (!series.observable.empty() && !series.observableIn(*setup.model)) {
            notes.add({Note::Kind::Reading, "the model has no " + series.observable +
                                                ", so the data on that is not used"});
        }
    }
    if (!data.isHistory) {
        return notes;
    }
    const auto isGiven = [&](const Variable& variable) {
        return data.givesHistoryOf(variable.name);
    };
    if (std::ranges::none_of(setup.model->variables, isGiven)) {
        notes.add({Note::Kind::Reading,
                   "no variable is observed up to t = 0, so the data gives no history"});
    } else if (longestDelay(Dynamics(*setup.model), setup.values) > data.start - data.span().min) {
        notes.add({Note::Kind::Assumption,
                   "a delay reaches back beyond the data, where the history is level"});
    }
    return notes;
}

double startAfterHistory(const DataSet& data, const std::set<std::string>& free, const Setup& setup)
{
    // The history takes at most this share of the data's span, so that the rest can be fitted.
    constexpr double mostShare = 1.0 / 3;

    const Dynamics dynamics(*setup.model);
    Parameters far = setup.values;
    for (const int parameter : setup.model->delayParameters()) {
        if (free.contains(setup.model->parameters[parameter].name)) {
            far[parameter] = setup.ranges[parameter].max;
        }
    }
    const Range span = data.span();
    const double wanted = std::min(
        span.min + std::max(longestDelay(dynamics, setup.values), longestDelay(dynamics, far)),
        span.at(mostShare));
    double start = span.max;
    for (const DataSeries& series : data.series) {
        const auto next = std::ranges::lower_bound(series.times, wanted);
        start = next != series.times.end() ? std::min(start, *next) : start;
    }
    return start;
}

} // namespace lucilia
