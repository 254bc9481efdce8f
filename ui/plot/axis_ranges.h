#pragma once

#include "ui/plot/figure.h"

#include <span>

namespace lucilia {

/// Sets the range of each axis that is marked to fit its data.
void fitAxes(Figure& figure);
/// Fits the axes of figures that are to be compared, whose plots must correspond. Each axis gets
/// the same range and scale in all figures. If its largest values exceed `mostRatio` times those of
/// the median figure, each figure gets its own range, but reuses the previous figure's if that
/// suits.
void fitAxesAlike(std::span<Figure> figures, double mostRatio);

/// The union of the ranges, or none if one of them would be too small a part of it to read.
std::optional<Range> commonRange(const std::vector<Range>& ranges);

/// Whether a figure that is about to be shown is a step in refining a result.
struct Arrival {
    bool isCoarse = false; ///< a finer one is to follow
    bool refinesLast = false;
};

/// The range for a new result, which is the `last` axis's as long as that still suits the data.
/// While a result is refined, the range changes only at the final step, and only if data would be
/// cut off.
Range steadyRange(const Axis& axis, const Axis& last, Arrival arrival = {});

} // namespace lucilia
