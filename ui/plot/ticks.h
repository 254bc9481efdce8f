#pragma once

#include "core/model/formula.h"
#include "core/numerics/range.h"

namespace lucilia {

struct Tick {
    double value = 0;
    Formula label;
};

/// The labelled ticks of an axis of this length. It is defined with the canvas, as QCustomPlot
/// chooses them.
std::vector<Tick> ticksOn(const Range& range, double length, bool isVertical);

} // namespace lucilia
