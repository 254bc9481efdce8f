#pragma once

#include "core/expression/evaluator.h"

namespace lucilia {

/// Bounds on a value, up to rounding. Both are NaN where it is undefined throughout.
struct Interval {
    double low = 0;
    double high = 0;

    bool hasBothSigns() const { return low < 0 && high > 0; }
};

/// Runs a tape on intervals, so that each result encloses every value that its node takes while the
/// inputs range over their intervals (Moore 1966). The bounds are not rounded outward. Returns
/// false if a step function or a comparison may switch within the intervals.
bool enclose(const Tape& tape, std::vector<Interval>& values);

} // namespace lucilia
