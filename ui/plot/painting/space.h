#pragma once

#include "ui/plot/text/labels.h"
#include "ui/plot/text/ticks.h"

namespace lucilia {

/// A figure with three axes, seen in parallel projection: x and y on the floor, and z upward.
class Space {
public:
    using Place = std::array<double, 3>;

    Space(const Figure& figure, const QRectF& box);

    /// Returns NaN for values outside the axes.
    QPointF toPixel(const Place& values) const;
    /// The values under a pixel, at the same depth as `near`, clamped to the axes.
    Place valuesAt(QPointF pixel, const Place& near) const;

    /// The frame in which the result of `flattened` is drawn.
    Frame frame() const;
    /// Projects the walls, the ticks and the plot's lines and marks into a two-dimensional plot.
    Plot flattened(const Plot& plot) const;
    std::vector<Label> labels(Ink tickInk) const;

private:
    /// An edge of the box that carries an axis.
    struct Edge {
        Place start;
        QPointF outward; ///< a unit vector
        std::vector<Tick> ticks;
    };

    QPointF pixelOf(const Place& fractions) const;
    QPointF pixelOn(int axis, double fraction) const;
    Edge edgeOf(int axis) const;
    Place fractionsOf(const Place& values) const;

    std::array<Axis, 3> m_axes;
    QRectF m_box;
    /// Unit vectors to the right, upward and away from the eye, in fractions of the axes.
    std::array<Place, 3> m_view = {};
    QPointF m_scale;
    QPointF m_centre;
    std::array<Edge, 3> m_edges;
};

} // namespace lucilia
