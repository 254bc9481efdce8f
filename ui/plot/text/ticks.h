#pragma once

#include "core/base/range.h"
#include "core/language/syntax/formula.h"
#include "core/numerics/linear/matrix.h"

namespace lucilia {

/// In pixels.
constexpr double tickLength = 4;

struct Tick {
    double value = 0;
    Formula label;
};

/// The labelled ticks of an axis of this length in pixels. They are few, whatever the range.
std::vector<Tick> ticksOn(const Range& range, double length, bool isVertical);
/// The unlabelled ticks between the powers of ten, if a logarithmic axis has room for them.
Vector minorTicksOn(const Range& range, double length);

} // namespace lucilia
