#pragma once

#include "ui/plot/figure.h"

#include <span>

namespace lucilia {

/// Gives the axes that fit their data their ranges.
void fitAxes(Figure& figure);
/// The same for figures that are to be compared, and so have plots that correspond. Each axis gets
/// one range and one scale in all of them. Only if the greatest values are over `mostRatio` times
/// those of the middle figure does each keep its own, as steadily from one to the next as may be.
void fitAxesAlike(std::span<Figure> figures, double mostRatio);

/// The range that holds all of these; none if that would leave one too small to be read.
std::optional<Range> commonRange(const std::vector<Range>& ranges);

/// How a figure comes to the screen.
struct Arrival {
    bool isCoarse = false; ///< a finer one is to follow
    bool refinesLast = false;
};

/// The range for a new result: the `last` one, as long as that still suits the data. A refinement
/// changes it only at its end, and only to hold data that would be cut off.
Range steadyRange(const Axis& axis, const Axis& last, Arrival arrival = {});

} // namespace lucilia
