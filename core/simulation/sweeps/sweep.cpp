#include "core/simulation/sweeps/sweep.h"

#include "core/simulation/regimes/judged_run.h"
#include "core/simulation/settling.h"

namespace lucilia {
namespace {

/// The end of a run as a history. It is a little perturbed, in the direction of `sign`, so that it
/// can leave what has become unstable.
Past pastOf(const std::shared_ptr<const RunEnd>& end, const Dynamics& dynamics, const Vector& sizes,
            double sign)
{
    return [end, &variables = dynamics.model.variables, sizes, sign](int variable, double time) {
        const Trajectory& past = end->checkpoint.past;
        const auto [step, fraction] = past.locate(
            std::max(end->checkpoint.time + std::min(time, 0.0), past.start(0)), past.size() - 1);
        const double value = past.pieces(step)[variable](fraction);
        // A population that has died out returns with this share of its first size. Less takes
        // longer to invade; more would come near the share at which `RunRecord` takes it for
        // vanished.
        constexpr double trace = 1e-8;
        // The perturbation is relative to the value plus this share of the first size, so that it
        // moves a variable at zero too.
        constexpr double leastSize = 0.01;
        // The cosine only makes the variables' perturbations unequal, to break any symmetry.
        const double share = perturbationShare * sign * std::cos(1.0 + variable);
        if (variable >= sizeOf(sizes)) {
            // A gap keeps its sign, and comes back from a trace as a population does.
            return std::copysign(std::max(std::abs(value) * (1 + share), smallestTrace), value);
        }
        return variables[variable].isPopulation() && value >= 0
                   ? std::max(value * (1 + share), trace * sizes[variable])
                   : value + (share * (std::abs(value) + (leastSize * sizes[variable])));
    };
}

/// The size of each variable at the start of a run, or else its natural one.
Vector firstSizes(const Dynamics& dynamics, const Parameters& at)
{
    const Trajectory nothingYet(dynamics.model.dimension());
    Vector sizes = RightHandSide(dynamics, at, nothingYet).initialState();
    sizes.resize(dynamics.ownVariables);
    for (int i = 0; i < sizeOf(sizes); ++i) {
        sizes[i] = std::isnormal(sizes[i]) ? std::abs(sizes[i]) : dynamics.sizes[i];
    }
    return sizes;
}

Sweep warmStartedSweep(const Model& model, const SweepOptions& options,
                       const std::function<Parameters(int, int)>& parametersAt,
                       const Progress& progress, const std::function<void(const Sweep&)>& onPartial)
{
    // This many partial results show the diagram grow. Each copies all the columns so far.
    constexpr int partials = 8;
    const bool isUpward = options.start == SweepOptions::Start::Below;
    const Dynamics dynamics(model, options.withLyapunov ? 1 : 0);
    const Progress stopOnly = progress.silent();
    LongRunOptions each = options.run;
    each.warmStart = {{}, firstSizes(dynamics, parametersAt(isUpward ? 0 : options.count - 1, 0))};
    Sweep columns;
    const auto inOrder = [&] {
        return isUpward ? columns : Sweep(columns.rbegin(), columns.rend());
    };
    for (int i = 0; i < options.count; ++i) {
        const Parameters at = parametersAt(isUpward ? i : options.count - 1 - i, 0);
        // A run gets several times an even share, but no more, so that a hopeless one leaves some
        // over.
        const double share = std::min(1.0, 8.0 / (options.count - i));
        const auto run = [&] {
            LongRun found = runUntilSettled(dynamics, at, each, stopOnly);
            WarmStart& next = each.warmStart.value();
            next.past = found.end ? pastOf(std::exchange(found.end, {}), dynamics, next.sizes,
                                           i % 2 == 0 ? -1 : 1)
                                  : Past();
            columns.push_back({at[options.parameter], std::move(found)});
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
    const auto columnsOf = [&](RunGrid grid) {
        Sweep columns;
        for (int column = 0; column < grid.columns; column += grid.stride) {
            columns.push_back({valueAt(column), std::move(grid.runs[column])});
        }
        return columns;
    };
    const auto publish = [&](const RunGrid& partial) { onPartial(columnsOf(partial)); };
    return columnsOf(runGrid(model, options.count, 1, parametersAt, options, progress,
                             onPartial ? std::function(publish) : nullptr));
}

Notes notesOn(const Model& model, const SweepOptions& options, const Sweep& columns)
{
    RunNotes notes(model, options);
    for (const SweepColumn& column : columns) {
        notes.add(column.run.outcome,
                  placeAt(model.parameters[options.parameter].name, column.value));
    }
    return notes.all();
}

} // namespace lucilia
