#include "core/asymptotics/sweeps/sweep.h"

namespace lucilia {
namespace {

Sweep warmStartedSweep(const Model& model, const SweepOptions& options,
                       const std::function<Parameters(int, int)>& parametersAt,
                       const Progress& progress, const std::function<void(const Sweep&)>& onPartial)
{
    // Enough to watch the diagram grow; each copies all the columns so far.
    constexpr int partials = 8;
    const bool isUpward = options.start == SweepOptions::Start::Below;
    const Dynamics dynamics(model, options.withLyapunov ? 1 : 0);
    const Progress stopOnly = progress.silent();
    WarmStart warmStart;
    Sweep columns;
    const auto inOrder = [&] {
        return isUpward ? columns : Sweep(columns.rbegin(), columns.rend());
    };
    for (int i = 0; i < options.count; ++i) {
        const Parameters at = parametersAt(isUpward ? i : options.count - 1 - i, 0);
        // Several times an even share, so that a hopeless run leaves the others theirs.
        const double share = std::min(1.0, 8.0 / (options.count - i));
        const auto run = [&] {
            columns.push_back({at[options.parameter],
                               longRunOf(dynamics, at, options.run, stopOnly, &warmStart)});
        };
        progress.attempt(run, share);
        progress.advance(1.0 * i / options.count);
        if (onPartial && i % ((options.count / partials) + 1) == 0) {
            onPartial(inOrder());
        }
    }
    return inOrder();
}

} // namespace

Sweep sweep(const Model& model, const Parameters& at, const SweepOptions& options,
            const Progress& progress, const std::function<void(const Sweep&)>& onPartial)
{
    const auto valueAt = [&](int column) {
        return options.range.at(column / std::max(1.0, options.count - 1.0));
    };
    const auto parametersAt = [&](int column, int /*row*/) {
        Parameters moved = at;
        moved[options.parameter] = valueAt(column);
        return moved;
    };
    if (options.start != SweepOptions::Start::History) {
        return warmStartedSweep(model, options, parametersAt, progress, onPartial);
    }
    std::vector<int> open;
    const int knownGaps = sizeOf(options.known) - 1;
    for (int column = 0; column < options.count; ++column) {
        if (knownGaps < 1 || column * knownGaps % (options.count - 1) != 0) {
            open.push_back(column);
        }
    }
    const auto columnsOf = [&](RunGrid grid) {
        Sweep columns = options.known;
        for (int k = 0; k < sizeOf(open); k += grid.stride) {
            columns.push_back({valueAt(open[k]), std::move(grid.runs[k])});
        }
        std::ranges::inplace_merge(columns, columns.begin() + sizeOf(options.known), {},
                                   &SweepColumn::value);
        return columns;
    };
    const auto publish = [&](const RunGrid& partial) { onPartial(columnsOf(partial)); };
    return columnsOf(runGrid(
        model, sizeOf(open), 1, [&](int k, int row) { return parametersAt(open[k], row); }, options,
        progress, onPartial ? std::function(publish) : nullptr));
}

Notes notesOn(const Model& model, const SweepOptions& options, const Sweep& columns)
{
    RunNotes notes(model, options);
    for (const SweepColumn& column : columns) {
        notes.add(column.attractor.outcome,
                  placeAt(model.parameters[options.parameter].name, column.value));
    }
    return notes.all();
}

double usualSweepDuration(const Model& model, Parameters at, int parameter, const Range& range)
{

    // Transients are slow near a bifurcation. Longer leaves fewer runs unsettled, at a cost in
    // proportion.
    constexpr double usualDurations = 8;
    return usualDurations * usualDurationAlong(model, [&](double fraction) {
               at[parameter] = range.at(fraction);
               return at;
           });
}

} // namespace lucilia
