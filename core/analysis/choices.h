#pragma once

// What the requests of several analyses, and the options that a study saves, have in common.

#include "core/base/range.h"

#include <cstdint>
#include <optional>

namespace lucilia {

/// What the user has chosen for an axis.
struct Zoom {
    std::optional<Range> range = {};
    std::optional<bool> isLogarithmic = {};

    /// The `usual` range with these choices applied.
    Range of(const Range& usual) const;
};

struct ParameterRange {
    int parameter = 0;
    Range range;
};

enum class MapView : std::uint8_t { Regime, Lyapunov, Period, Amplitude };
enum class BranchView : std::uint8_t { Period, PeriodInDelays, Multiplier };
enum class Construction : std::uint8_t {
    BerettaKuang,
    Phase,
    Frequency,
    Coefficient,
    Zheng,
    Pontryagin
};
enum class SweepStarts : std::uint8_t { History, Neighbours, None };
enum class Stacking : std::uint8_t { Automatic, Stacked, Together };
enum class Extrema : std::uint8_t { Maxima, Minima };
enum class Target : std::uint8_t { Automatic, Switch, Reproduction, Equilibrium };
enum class Measure : std::uint8_t { Elasticity, RankCorrelation };

} // namespace lucilia
