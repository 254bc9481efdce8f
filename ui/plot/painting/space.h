#pragma once

#include "ui/plot/text/labels.h"
#include "ui/plot/text/ticks.h"

namespace lucilia {

/// A figure with three axes, seen in parallel projection: x and y on the floor, and z upward.
class Space {
public:
    using Place = std::array<double, 3>;

    Space(const Figure& figure, const QRectF& box);

    /// NaN outside the axes.
    QPointF toPixel(const Place& values) const;
    /// What lies under a pixel, as far from the eye as `near` is, and moved into the axes.
    Place valuesAt(QPointF pixel, const Place& near) const;

    /// The one in which `flattened` is drawn.
    Frame frame() const;
    /// The walls, the ticks and the figure's lines and marks, as a plain plot.
    Plot flattened(const Plot& plot) const;
    std::vector<Label> labels(Ink tickInk) const;

private:
    /// An edge of the box that carries an axis.
    struct Edge {
        Place start;
        QPointF outward; ///< of length one
        std::vector<Tick> ticks;
    };

    QPointF pixelOf(const Place& fractions) const;
    QPointF pixelOn(int axis, double fraction) const;
    Edge edgeOf(int axis) const;
    Place fractionsOf(const Place& values) const;

    std::array<Axis, 3> m_axes;
    QRectF m_box;
    /// Of length one, in fractions of the axes: to the right, upward, and away from the eye.
    std::array<Place, 3> m_view = {};
    QPointF m_scale;
    QPointF m_centre;
    std::array<Edge, 3> m_edges;
};

} // namespace lucilia
