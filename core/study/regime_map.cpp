#include "core/study/regime_map.h"

#include "core/simulation/simulation.h"

namespace lucilia {

Survey regimeMap(const Model& model, const Section& plane, int columns, int rows,
                 SurveyOptions options, const Progress& progress,
                 const std::function<void(const Survey&)>& onPartial)
{
    options.keepsExtrema = false;
    const auto parametersAt = [&](int column, int row) {
        return plane(std::array{column / (columns - 1.0), row / (rows - 1.0)}).values;
    };
    return survey(model, columns, rows, parametersAt, options, progress, onPartial);
}

double usualMapDuration(const Model& model, const Section& plane)
{
    return 10 * usualDuration(model, plane(std::array{0.5, 0.5}).values);
}

std::optional<double> amplitudeOf(const Attractor& run)
{
    if (run.maxima.empty() || run.minima.empty()) {
        return std::nullopt;
    }
    return std::ranges::max(run.maxima) - std::ranges::min(run.minima);
}

} // namespace lucilia
