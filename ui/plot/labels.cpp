#include "ui/plot/labels.h"

#include "ui/plot/images.h"

#include <QImage>
#include <QPainter>

#include <numbers>
#include <ranges>

namespace lucilia {
namespace {

/// The frame as a coarse grid that knows which area each cell is in, and what crosses it.
class Ground {
public:
    enum Use : std::uint8_t { Free, Faint, Taken, Lettered };

    Ground(const Plot& plot, const Shapes& shapes, const Frame& frame)
        : m_box(frame.box)
        , m_areas(newImage({static_cast<int>(m_box.width() / cell) + 1,
                            static_cast<int>(m_box.height() / cell) + 1},
                           QImage::Format_RGB32))
        , m_uses(static_cast<std::size_t>(m_areas.width()) * m_areas.height())
    {
        m_areas.fill(0);
        QPainter painter(&m_areas);
        painter.scale(1 / cell, 1 / cell);
        painter.translate(-m_box.topLeft());
        painter.setPen(Qt::NoPen);
        for (int area = 0; area < sizeOf(shapes.areas); ++area) {
            painter.setBrush(QColor(0, 0, area + 1));
            std::ranges::for_each(shapes.areas[area],
                                  [&](const QPolygonF& polygon) { painter.drawPolygon(polygon); });
        }
        for (std::size_t i = 0; i < shapes.lines.size(); ++i) {
            const bool isFaint =
                i >= plot.rules.size() && plot.lines[i - plot.rules.size()].stroke.width < 1;
            std::ranges::for_each(shapes.lines[i], [&](const QPolygonF& line) {
                occupy(line, isFaint ? Faint : Taken);
            });
        }
        for (const Marks& marks : plot.marks) {
            for (const Point point : marks.points) {
                takeAround(frame.toPixel(point), 8);
            }
        }
    }

    /// Whether the label covers nothing more used than `most` and, if one is given, only `area`.
    bool admits(const Label& label, Use most, int area = -1) const
    {
        return forCells(label.centre, extentOf(label), label.degrees, [&](int index) {
            return index >= 0 && m_uses[index] <= most && (area < 0 || areaAt(index) == area);
        });
    }

    void occupy(const QPolygonF& line, Use use)
    {
        for (qsizetype i = 1; i < line.size(); ++i) {
            const auto steps =
                static_cast<int>((line[i] - line[i - 1]).manhattanLength() / cell) + 1;
            for (int step = 0; step <= steps; ++step) {
                takeCell(indexAt(line[i - 1] + ((line[i] - line[i - 1]) * step / steps)), use);
            }
        }
    }

    void takeAround(QPointF centre, double size)
    {
        forCells(centre, {size, size}, 0, [&](int index) { return takeCell(index, Taken); });
    }

    void take(const Label& label)
    {
        forCells(label.centre, extentOf(label) + QSizeF(cell, cell), label.degrees,
                 [&](int index) { return takeCell(index, Lettered); });
    }

    /// Points of an area, the furthest from anything else first.
    std::vector<QPointF> roomiestIn(int area, Use most) const
    {
        const int width = m_areas.width();
        const int count = sizeOf(m_uses);
        std::vector<int> depth(count);
        // Text is wide, so a step sideways counts for less.
        for (int i = width; i < count - width; ++i) {
            const bool isInside =
                areaAt(i) == area && m_uses[i] <= most && i % width != 0 && i % width != width - 1;
            depth[i] = isInside ? std::min(depth[i - 1] + 1, depth[i - width] + 2) : 0;
        }
        std::vector<int> cells;
        for (int i = count - width - 1; i >= width; --i) {
            depth[i] = std::min({depth[i], depth[i + 1] + 1, depth[i + width] + 2});
            if (depth[i] > 2) {
                cells.push_back(i);
            }
        }
        const auto centreOf = [&](int i) {
            return m_box.topLeft() +
                   (cell * QPointF((i % width) + 0.5, std::floor(1.0 * i / width) + 0.5));
        };
        const auto tried = std::min<std::ptrdiff_t>(std::ssize(cells), 12);
        std::ranges::partial_sort(cells, cells.begin() + tried, {}, [&](int i) {
            return std::pair(-depth[i], std::abs((i % width) - (width / 2)));
        });
        std::vector<QPointF> points;
        std::transform(cells.begin(), cells.begin() + tried, std::back_inserter(points), centreOf);
        return points;
    }

    bool shows(int area) const
    {
        return std::ranges::any_of(std::views::iota(0, sizeOf(m_uses)),
                                   [&](int i) { return areaAt(i) == area; });
    }

private:
    static constexpr double cell = 3;

    static QSizeF extentOf(const Label& label)
    {
        return {label.text.width() + 2, label.text.height()};
    }
    /// True, so that a visit goes on.
    bool takeCell(int index, Use use)
    {
        if (index >= 0) {
            m_uses[index] = std::max(m_uses[index], use);
        }
        return true;
    }

    int areaAt(int index) const
    {
        return qBlue(reinterpret_cast<const QRgb*>(m_areas.constBits())[index]) - 1;
    }
    int indexAt(QPointF pixel) const
    {
        const QPointF place = (pixel - m_box.topLeft()) / cell;
        const bool isInside = pixel.x() >= m_box.left() && pixel.x() <= m_box.right() &&
                              pixel.y() >= m_box.top() && pixel.y() <= m_box.bottom();
        return isInside
                   ? static_cast<int>(place.x()) + (static_cast<int>(place.y()) * m_areas.width())
                   : -1;
    }

    /// Visits the cells under a turned rectangle. Outside the frame the index is -1. It stops, and
    /// is false, as soon as a visit is.
    template <typename Visit>
    bool forCells(QPointF centre, QSizeF size, double degrees, const Visit& visit) const
    {
        const double angle = degrees * std::numbers::pi / 180;
        const QPointF along(std::cos(angle), std::sin(angle));
        const auto columns = static_cast<int>(size.width() / cell) + 1;
        const auto rows = static_cast<int>(size.height() / cell) + 1;
        for (int row = 0; row <= rows; ++row) {
            for (int column = 0; column <= columns; ++column) {
                const int index = indexAt(
                    centre + (along * size.width() * ((1.0 * column / columns) - 0.5)) +
                    (QPointF(-along.y(), along.x()) * size.height() * ((1.0 * row / rows) - 0.5)));
                if (!visit(index)) {
                    return false;
                }
            }
        }
        return true;
    }

    QRectF m_box;
    QImage m_areas;
    std::vector<Use> m_uses;
};

QPointF pointAlong(const QPolygonF& line, double share)
{
    Vector lengths = {0};
    for (qsizetype i = 1; i < line.size(); ++i) {
        lengths.push_back(lengths.back() + QLineF(line[i - 1], line[i]).length() + 1e-9);
    }
    const double wanted = share * lengths.back();
    const auto i =
        std::ranges::lower_bound(lengths.begin() + 1, lengths.end() - 1, wanted) - lengths.begin();
    return line[i - 1] +
           ((line[i] - line[i - 1]) * (wanted - lengths[i - 1]) / (lengths[i] - lengths[i - 1]));
}

/// Tries each side of each anchor. False if none has room.
bool placeBeside(const std::vector<QPointF>& anchors, Label label, double gap, Ground& ground,
                 Labels& labels, Ground::Use most = Ground::Free)
{
    const QPointF half((label.text.width() / 2) + gap, (label.text.height() / 2) + gap);
    for (const QPointF anchor : anchors) {
        for (const QPointF side : {QPointF(0, -1),
                                   {0.85, -0.85},
                                   {1, 0},
                                   {0, 1},
                                   {-0.85, -0.85},
                                   {-1, 0},
                                   {0.85, 0.85},
                                   {-0.85, 0.85}}) {
            label.centre = anchor + QPointF(side.x() * half.x(), side.y() * half.y());
            if (ground.admits(label, most)) {
                ground.take(labels.placed.emplace_back(std::move(label)));
                return true;
            }
        }
    }
    return false;
}

bool placeInside(int area, const Formula& text, Ground& ground, Labels& labels)
{
    Label label{Typeset(text, figureTextSize), {}};
    for (const Ground::Use most : {Ground::Free, Ground::Faint}) {
        const std::vector<QPointF> centres = ground.roomiestIn(area, most);
        for (const double degrees :
             {0, -6, 6, -12, 12, -18, 18, -25, 25, -33, 33, -42, 42, -55, 55, -70, 70, -90}) {
            for (const QPointF centre : centres) {
                label.centre = centre;
                label.degrees = degrees;
                if (ground.admits(label, most, area)) {
                    ground.take(labels.placed.emplace_back(std::move(label)));
                    return true;
                }
            }
        }
    }
    return false;
}

} // namespace

Labels placeLabels(const Plot& plot, const Shapes& shapes, const Frame& frame,
                   std::optional<Point> handle)
{
    Labels labels;
    const auto hasTag = [](const auto& item) { return !item.tag.isEmpty(); };
    if (frame.box.isEmpty() ||
        (std::ranges::all_of(plot.areas, &Formula::isEmpty, &Area::name) &&
         std::ranges::none_of(plot.lines, hasTag) && std::ranges::none_of(plot.marks, hasTag))) {
        return labels;
    }
    Ground ground(plot, shapes, frame);
    if (handle && std::isnan(handle->y)) {
        const double x = frame.toPixel({handle->x, frame.y.min}).x();
        ground.occupy(QList<QPointF>{{x, frame.box.top()}, {x, frame.box.bottom()}}, Ground::Taken);
    } else if (handle) {
        ground.takeAround(frame.toPixel(*handle), 14);
    }
    for (int i = 0; i < sizeOf(plot.areas); ++i) {
        const Area& area = plot.areas[i];
        const bool hasSymbol = !area.symbol.isEmpty();
        // No text can be read on so dark a ground.
        if (area.fill.bands[0].ink == Ink::Chaotic && !area.name.isEmpty()) {
            labels.unnamed.push_back(&area);
            continue;
        }
        if (!area.name.isEmpty() &&
            !placeInside(i, hasSymbol ? area.symbol + words("  ") + area.name : area.name, ground,
                         labels)) {
            if ((hasSymbol && placeInside(i, area.symbol, ground, labels)) || ground.shows(i)) {
                labels.unnamed.push_back(&area);
            }
        }
    }
    for (const Marks& marks : plot.marks) {
        for (std::size_t i = 0; hasTag(marks) && i < marks.points.size(); ++i) {
            const Label label{Typeset(marks.tag, figureTextSize - 1), {}};
            const QPointF anchor = frame.toPixel(marks.points[i]);
            // What has a meaning is known by its tag, which may then lie over a curve.
            if (!placeBeside({anchor}, label, 9, ground, labels) && !marks.meaning.isEmpty()) {
                placeBeside({anchor}, label, 5, ground, labels, Ground::Taken);
            }
        }
    }
    for (std::size_t i = 0; i < plot.lines.size(); ++i) {
        const std::vector<QPolygonF>& stretches = shapes.lines[plot.rules.size() + i];
        if (hasTag(plot.lines[i]) && plot.lines[i].showsTag && !stretches.empty()) {
            const QPolygonF longest = std::ranges::max(stretches, {}, [](const QPolygonF& line) {
                return line.boundingRect().width() + line.boundingRect().height();
            });
            std::vector<QPointF> anchors;
            for (const double share : {0.3, 0.2, 0.4, 0.1, 0.5, 0.6, 0.05, 0.7, 0.8, 0.9}) {
                anchors.push_back(pointAlong(
                    longest, longest.front().x() <= longest.back().x() ? share : 1 - share));
            }
            placeBeside(anchors,
                        {Typeset(plot.lines[i].tag, figureTextSize),
                         {},
                         0,
                         std::ranges::all_of(plot.areas, &Formula::isEmpty, &Area::name)
                             ? plot.lines[i].stroke.ink
                             : Ink::Text},
                        4, ground, labels);
        }
    }
    return labels;
}

} // namespace lucilia
