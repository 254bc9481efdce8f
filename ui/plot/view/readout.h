#pragma once

#include "ui/plot/painting/drawing.h"

namespace lucilia {

/// What is under the pointer.
struct Readout {
    QString text;
    /// The point on a curve or mark that the text describes; none for a mere position.
    std::optional<QPointF> pixel = {};

    bool operator==(const Readout&) const = default;
};

/// Describes a mark near the pixel, or else a curve, or else the position itself. In a plot along
/// time, it gives the values of the curves at that time. Outside the axes the text is empty.
Readout readoutAt(const Drawing& drawing, QPointF pixel);

/// The coordinates of a pixel in the first plot; in three dimensions, at the depth of the nearest
/// curve. Empty outside the axes.
Vector valuesAt(const Drawing& drawing, QPointF pixel);

/// Draws a ring around the point, and the text beside it, inside `room`.
void drawReadout(QPainter& painter, const Readout& readout, const QRectF& room, const Theme& theme);

} // namespace lucilia
