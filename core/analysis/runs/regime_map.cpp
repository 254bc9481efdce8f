#include "core/analysis/runs/regime_map.h"

#include "core/integration/simulation.h"
#include "core/model/structure/applicability.h"
#include "core/orbits/states.h"

namespace lucilia {

RunGrid regimeMap(const Model& model, const ParameterSlice& plane, int columns, int rows,
                  GridOptions options, const Progress& progress,
                  const std::function<void(const RunGrid&)>& onPartial)
{
    // Some seconds, where nothing settles. A sweep has few enough runs to need no such limit.
    constexpr std::int64_t stepsForAll = 50'000'000;
    options.run.stepsForAll =
        stepsForAll / static_cast<std::int64_t>(std::pow(stepWeight(model), 2));
    options.keepsExtrema = false;
    const auto parametersAt = [&](int column, int row) {
        return plane(std::array{column / (columns - 1.0), row / (rows - 1.0)}).values;
    };
    return runGrid(model, columns, rows, parametersAt, options, progress, onPartial);
}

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

double usualMapDuration(const Model& model, const ParameterSlice& plane)
{
    // Half of it is discarded, and the rest has enough cycles to tell a regime.
    constexpr double usualDurations = 10;
    return usualDurations * usualDurationAlong(model, [&](double fraction) {
               return plane(std::array{fraction, fraction}).values;
           });
}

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

MapOptions MapOptions::from(const SavedOptions& saved)
{
    return {saved[key::mapView], RunChoice::from(saved), saved[key::mapColumns]};
}

Chart boundariesIn(const Context& context, const Plane& plane)
{
    const Model& model = context.model();
    if (!drawsStates(model, {context.setup.values, plane.moved(model)})) {
        return {};
    }
    Chart chart =
        chartOfStates(model, context.setup.values, plane.definition,
                      {.ranges = plane.ranges, .mostUnstable = 0, .lines = 3, .withRegions = false},
                      context.progress.silent());
    context.note(chart.notes.warnings());
    return chart;
}

RunGrid regimeMapOf(const Context& context, const Plane& plane, const MapOptions& options,
                    const std::function<void(const RunGrid&)>& onPartial)
{
    // A colour needs fewer digits than a diagram's extrema.
    constexpr double tolerance = 1e-5;
    // One more than a multiple of 16, so that the coarse levels reach the far edges.
    constexpr int columnsOnScreen = 161;
    constexpr int columnsInPrint = 241;
    constexpr int columnsWithIntegrals = 49;
    const Model& model = context.model();
    const ParameterSlice slice =
        ParameterSlice::plane(model, context.setup.values, plane.definition, plane.ranges);
    GridOptions runs{.run = options.run.settling(model, usualMapDuration(model, slice)),
                     .withLyapunov = options.view == MapView::Lyapunov,
                     .threads = context.threads};
    runs.run.tolerance = tolerance;
    const int columns = options.columns.value_or(stepWeight(model) > 1 ? columnsWithIntegrals
                                                 : context.width       ? columnsOnScreen
                                                                       : columnsInPrint);
    // In the proportions of a plot.
    const int rows = (3 * (columns - 1) / 5) + 1;
    RunGrid map = regimeMap(model, slice, columns, rows, runs, context.progress, onPartial);
    context.note(notesOn(model, plane, runs, map));
    return map;
}

} // namespace lucilia
