#pragma once

#include "core/analysis/regimes/attractor_chart.h"
#include "ui/plot/figure.h"

namespace lucilia {

/// The share of a chart's axis that is about a pixel.
constexpr double shareOfPixel = 0.003;

enum class Detail : std::uint8_t {
    /// Cycles, their doublings, tori and chaos are all one: oscillating.
    Outline,
    Full,
};

/// Adds the regions of a chart, and the bifurcations of stable orbits that bound them.
void addAttractors(const Model& model, const Plane& plane, const AttractorChart& found,
                   Detail detail, Plot& plot);

} // namespace lucilia
