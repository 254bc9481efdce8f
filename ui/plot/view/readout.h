#pragma once

#include "ui/plot/painting/drawing.h"

namespace lucilia {

/// What is under the pointer.
struct Readout {
    QString text;
    /// The point of a curve or a mark that the text is about; none if it is only about a place.
    std::optional<QPointF> pixel = {};

    bool operator==(const Readout&) const = default;
};

/// A mark if one is near, or else a curve, or else the pointer's place. Over a time axis, the
/// values of the curves at that time. Outside the axes the text is empty.
Readout readoutAt(const Drawing& drawing, QPointF pixel);

/// The coordinates of a pixel in the first plot; in three dimensions, at the depth of the nearest
/// curve. Empty outside the axes.
Vector valuesAt(const Drawing& drawing, QPointF pixel);

/// Rings the point, and writes the text beside it, inside `room`.
void drawReadout(QPainter& painter, const Readout& readout, const QRectF& room, const Theme& theme);

} // namespace lucilia
