#pragma once

#include "ui/plot/painting/frame.h"
#include "ui/plot/theme.h"

class QPainter;

namespace lucilia {

/// What is being drawn on.
struct Surface {
    Theme theme;
    /// Pixels for each unit of the layout, for the parts that are images.
    double sharpness = 1;
    /// On screen, speed matters more than clean joints between the segments of a line.
    bool isScreen = true;
};

/// A plot's shapes in pixels, clipped to its frame.
struct Shapes {
    Shapes(const Plot& plot, const Frame& frame, const Surface& surface);

    std::vector<std::vector<QPolygonF>> areas; ///< in the plot's order
    /// The rules and then the lines.
    std::vector<std::vector<QPolygonF>> lines;
};

void drawLayers(QPainter& painter, const Plot& plot, const Shapes& shapes, const Frame& frame,
                const Surface& surface);
void drawMark(QPainter& painter, QPointF centre, Ink ink, Marks::Shape shape, const Theme& theme);
/// Draws the point or line that shows the sliders' values.
void drawHandle(QPainter& painter, Point place, const std::vector<Frame>& frames,
                const Theme& theme);

} // namespace lucilia
