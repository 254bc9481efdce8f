#include "core/analysis/runs/regime_map.h"

#include "core/model/structure/applicability.h"
#include "core/orbits/states.h"
#include "core/simulation/run_length.h"

namespace lucilia {

namespace {

Notes notesOn(const Model& model, const Plane& plane, const GridOptions& options,
              const RunGrid& map)
{
    RunNotes notes(model, options);
    for (int cell = 0; cell < sizeOf(map.runs); ++cell) {
        const int row = cell / map.columns;
        Note::Place place = placeAt(plane.definition.axes[0].name,
                                    plane.ranges[0].at((cell % map.columns) / (map.columns - 1.0)));
        place.parameters[plane.definition.axes[1].name] = {
            plane.ranges[1].at(row / (map.rows - 1.0))};
        notes.add(map.runs[cell].outcome, place);
    }
    return notes.all();
}

} // namespace

std::optional<double> amplitudeOf(const LongRun& run)
{
    if (run.maxima.empty() || run.minima.empty()) {
        return std::nullopt;
    }
    return std::ranges::max(run.maxima) - std::ranges::min(run.minima);
}

std::optional<double> quantityOf(const LongRun& run, MapView view)
{
    if (view == MapView::Lyapunov) {
        return run.lyapunov ? std::optional(run.lyapunov->value) : std::nullopt;
    }
    return view == MapView::Period ? run.period : amplitudeOf(run);
}

Chart boundariesIn(const Context& context, const Plane& plane)
{
    const Model& model = context.model();
    if (!hasStates(model, {context.setup.values, plane.moved(model)})) {
        return {};
    }
    Chart chart = chartOfStates(model, context.setup.values, plane.definition,
                                {.ranges = plane.ranges,
                                 .mostUnstable = 0,
                                 .lines = allowanceOf(Effort::Screen).lines,
                                 .withRegions = false},
                                context.progress.silent());
    context.note(chart.notes.warnings());
    return chart;
}

RunGrid regimeMapOf(const Context& context, const Plane& plane, const MapOptions& options,
                    const std::function<void(const RunGrid&)>& onPartial)
{
    // Each count is one more than a multiple of 16, so that the coarse levels reach the far edges.
    const int columns = options.columns.value_or(context.width ? 161 : 241);
    const int rows = options.rows.value_or((3 * (columns - 1) / 5) + 1);
    // A map may take the work of this many diagrams.
    constexpr double diagrams = 10;
    const Model& model = context.model();
    const Allowance allowed = context.allowance();
    const ParameterSlice slice =
        ParameterSlice::plane(model, context.setup.values, plane.definition, plane.ranges);
    LongRunOptions run = settlingRun(model, slice, context.effort);
    run.tolerance = allowed.regimeTolerance;
    run.workForAll = allowed.workForRuns;
    const GridOptions runs{.run = options.run.applyTo(run),
                           .withLyapunov = options.view == MapView::Lyapunov,
                           .threads = context.threads,
                           .keepsExtrema = false,
                           .work = options.columns ? INFINITY : diagrams * allowed.workForRuns};
    const auto parametersAt = [&](int column, int row) {
        return slice(std::array{column / (columns - 1.0), row / (rows - 1.0)}).values;
    };
    RunGrid map = runGrid(model, columns, rows, parametersAt, runs, context.progress, onPartial);
    context.note(notesOn(model, plane, runs, map));
    return map;
}

} // namespace lucilia
