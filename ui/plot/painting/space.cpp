#include "ui/plot/painting/space.h"

#include <numbers>

namespace lucilia {
namespace {

Point flat(QPointF pixel)
{
    return {pixel.x(), -pixel.y()};
}

/// The distance from the centre of a text to the edge of its box, along a direction.
double reachOf(const Typeset& text, QPointF direction)
{
    return std::min(text.width() / 2 / std::abs(direction.x()),
                    text.height() / 2 / std::abs(direction.y()));
}

} // namespace

Space::Space(const Figure& figure, const QRectF& box)
    : m_axes{figure.x, figure.plots[0].y, *figure.z}
    , m_box(box)
{
    // Room for the text: left, top, right, bottom.
    constexpr QMarginsF margins(66, 8, 34, 26);
    // If the box were stretched more than this, it would no longer look rotated.
    constexpr double mostStretch = 1.5;
    const double a = figure.turn.azimuth * std::numbers::pi / 180;
    const double e = figure.turn.elevation * std::numbers::pi / 180;
    m_view = {{{std::cos(a), std::sin(a), 0},
               {-std::sin(a) * std::sin(e), std::cos(a) * std::sin(e), std::cos(e)},
               {-std::sin(a) * std::cos(e), std::cos(a) * std::cos(e), -std::sin(e)}}};
    // The scale suits the widest view, so that the box keeps its size as it rotates.
    const QRectF room = box.marginsRemoved(margins);
    const double across = std::max(room.width(), 8.0) / std::numbers::sqrt2;
    const double up =
        std::max(room.height(), 8.0) / (std::cos(e) + (std::numbers::sqrt2 * std::sin(e)));
    m_scale = {std::min(across, mostStretch * up), std::min(up, mostStretch * across)};
    m_centre = room.center();
    for (int axis = 0; axis < 3; ++axis) {
        m_edges[axis] = edgeOf(axis);
    }
}

QPointF Space::pixelOf(const Place& fractions) const
{
    const auto along = [&](const Place& direction) {
        return (direction[0] * (fractions[0] - 0.5)) + (direction[1] * (fractions[1] - 0.5)) +
               (direction[2] * (fractions[2] - 0.5));
    };
    return m_centre + QPointF(m_scale.x() * along(m_view[0]), -m_scale.y() * along(m_view[1]));
}

QPointF Space::pixelOn(int axis, double fraction) const
{
    Place place = m_edges[axis].start;
    place[axis] = fraction;
    return pixelOf(place);
}

Space::Edge Space::edgeOf(int axis) const
{
    // The x and y axes lie on the floor's near edges, and the z axis on the leftmost vertical edge.
    const Place& toward = m_view[axis == 2 ? 0 : 2];
    Edge edge{{toward[0] > 0 ? 0.0 : 1.0, toward[1] > 0 ? 0.0 : 1.0, 0}, {-1, 0}, {}};
    edge.start[axis] = 0;
    Place end = edge.start;
    end[axis] = 1;
    const QLineF line(pixelOf(edge.start), pixelOf(end));
    if (axis < 2 && line.length() > 0) {
        const QPointF normal = QPointF(-line.dy(), line.dx()) / line.length();
        edge.outward = QPointF::dotProduct(normal, line.center() - pixelOf({0.5, 0.5, 0})) < 0
                           ? -normal
                           : normal;
    }
    edge.ticks = ticksOn(m_axes[axis].range, line.length(), axis == 2);
    return edge;
}

Space::Place Space::fractionsOf(const Place& values) const
{
    return {m_axes[0].range.fractionOf(values[0]), m_axes[1].range.fractionOf(values[1]),
            m_axes[2].range.fractionOf(values[2])};
}

QPointF Space::toPixel(const Place& values) const
{
    const Place fractions = fractionsOf(values);
    return std::ranges::all_of(fractions, [](double share) { return Range().contains(share); })
               ? pixelOf(fractions)
               : QPointF(NAN, NAN);
}

Space::Place Space::valuesAt(QPointF pixel, const Place& near) const
{
    const Place fractions = fractionsOf(near);
    const QPointF shift = pixel - pixelOf(fractions);
    Place values = {};
    for (int axis = 0; axis < 3; ++axis) {
        const double moved = fractions[axis] + (m_view[0][axis] * shift.x() / m_scale.x()) -
                             (m_view[1][axis] * shift.y() / m_scale.y());
        values[axis] = m_axes[axis].range.at(std::clamp(moved, 0.0, 1.0));
    }
    return values;
}

Frame Space::frame() const
{
    return {m_box, {m_box.left(), m_box.right()}, {-m_box.bottom(), -m_box.top()}};
}

Plot Space::flattened(const Plot& plot) const
{
    Plot result;
    const Stroke ofAxis{Ink::Muted, 0.9};
    // The three walls that lie behind the data.
    for (int axis = 0; axis < 3; ++axis) {
        Polyline wall;
        for (const auto& [u, v] : {std::pair(0, 0), {1, 0}, {1, 1}, {0, 1}, {0, 0}}) {
            Place corner = {};
            corner[axis] = m_view[2][axis] > 0 ? 1 : 0;
            corner[(axis + 1) % 3] = u;
            corner[(axis + 2) % 3] = v;
            wall.push_back(flat(pixelOf(corner)));
        }
        result.areas.push_back({{wall}, Ink::Undecided});
        result.lines.push_back({wall, {Ink::Faint, 0.7}});
    }
    for (int axis = 0; axis < 3; ++axis) {
        result.lines.push_back({{flat(pixelOn(axis, 0)), flat(pixelOn(axis, 1))}, ofAxis});
        for (const Tick& tick : m_edges[axis].ticks) {
            const QPointF foot = pixelOn(axis, m_axes[axis].range.fractionOf(tick.value));
            result.lines.push_back(
                {{flat(foot), flat(foot + (tickLength * m_edges[axis].outward))}, ofAxis});
        }
    }
    const auto projected = [&](auto item) {
        for (std::size_t i = 0; i < item.points.size(); ++i) {
            item.points[i] = flat(toPixel({item.points[i].x, item.points[i].y, item.z[i]}));
        }
        return item;
    };
    std::ranges::transform(plot.lines, std::back_inserter(result.lines), projected);
    std::ranges::transform(plot.marks, std::back_inserter(result.marks), projected);
    return result;
}

std::vector<Label> Space::labels(Ink tickInk) const
{
    constexpr double gap = 3;
    std::vector<Label> all;
    for (const int axis : {2, 0, 1}) {
        const Edge& edge = m_edges[axis];
        double depth = 0;
        for (const Tick& tick : edge.ticks) {
            const Typeset text(tick.label, figureTextSize - 2);
            const double reach = reachOf(text, edge.outward);
            const Label label{text,
                              pixelOn(axis, m_axes[axis].range.fractionOf(tick.value)) +
                                  ((tickLength + gap + reach) * edge.outward),
                              0, tickInk};
            if (std::ranges::none_of(all, [&](const Label& other) {
                    return other.plate().grownBy(0.5).box().intersects(label.plate().box());
                })) {
                all.push_back(label);
                depth = std::max(depth, reach + ((std::abs(edge.outward.x()) * text.width()) +
                                                 (std::abs(edge.outward.y()) * text.height())) /
                                                    2);
            }
        }
        const Typeset name(m_axes[axis].label, figureTextSize + 1);
        const QPointF centre =
            pixelOn(axis, 0.5) +
            ((tickLength + (2 * gap) + depth + reachOf(name, edge.outward)) * edge.outward);
        const QPointF half(name.width() / 2, name.height() / 2);
        all.push_back(
            {name,
             {std::max(m_box.left() + half.x(), std::min(centre.x(), m_box.right() - half.x())),
              std::min(centre.y(), m_box.bottom() - half.y())}});
    }
    return all;
}

} // namespace lucilia
