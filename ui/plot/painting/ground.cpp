#include "ui/plot/painting/ground.h"

#include "ui/plot/painting/images.h"

#include <QPainter>
#include <QPainterPath>

namespace lucilia {
namespace {

/// In pixels.
constexpr double cellSize = 3;

QPointF directionOf(double degrees)
{
    return QLineF::fromPolar(1, -degrees).p2();
}

double lengthOf(QPointF offset)
{
    return std::sqrt(QPointF::dotProduct(offset, offset));
}

} // namespace

Plate Plate::grownBy(double margin) const
{
    return {centre, size + QSizeF(2 * margin, 2 * margin), degrees};
}

double Plate::gapTo(const std::vector<QPolygonF>& lines) const
{
    const QPointF along = directionOf(degrees);
    const auto gapAt = [&](QPointF point) {
        const QPointF offset = point - centre;
        const double across = (offset.y() * along.x()) - (offset.x() * along.y());
        return lengthOf(
            {std::max(std::abs(QPointF::dotProduct(offset, along)) - (size.width() / 2), 0.0),
             std::max(std::abs(across) - (size.height() / 2), 0.0)});
    };
    // The gap changes no faster than the point moves, so a step of gap − least skips no minimum.
    constexpr double leastStep = 0.5;
    double least = INFINITY;
    for (const QPolygonF& line : lines) {
        for (qsizetype i = 1; i < line.size() && least > 0; ++i) {
            const QPointF way = line[i] - line[i - 1];
            const double length = lengthOf(way);
            for (double gone = 0; gone < length;) {
                const double gap = gapAt(line[i - 1] + (way * gone / length));
                least = std::min(least, gap);
                gone += std::max(gap - least, leastStep);
            }
        }
    }
    return least;
}

Ground::Ground(const Plot& plot, const Shapes& shapes, const Frame& frame,
               const std::vector<int>& curves)
    : m_box(frame.box)
    , m_size(static_cast<int>(m_box.width() / cellSize) + 1,
             static_cast<int>(m_box.height() / cellSize) + 1)
    , m_cells(static_cast<std::size_t>(m_size.width()) * m_size.height())
{
    addAreas(plot, shapes);
    for (std::size_t i = 0; i < shapes.lines.size(); ++i) {
        const bool isFaint =
            i >= plot.rules.size() && isThin(plot.lines[i - plot.rules.size()].stroke);
        for (const QPolygonF& line : shapes.lines[i]) {
            addLine(line, isFaint ? Faint : Drawn, curves[i]);
        }
    }
    for (const Cloud& cloud : plot.clouds) {
        // A sample of the points is enough to show where the cloud is dense.
        const std::size_t stride = 1 + (cloud.points.size() / m_cells.size());
        for (std::size_t i = 0; i < cloud.points.size(); i += stride) {
            takeCell(indexAt(frame.toPixel(cloud.points[i])), Faint, none);
        }
    }
    for (const Marks& marks : plot.marks) {
        const double size = marks.shape == Marks::Shape::Speck ? 0 : 8;
        for (const Point point : marks.points) {
            take({frame.toPixel(point), {size, size}}, Drawn);
        }
    }
}

void Ground::addAreas(const Plot& plot, const Shapes& shapes)
{
    if (plot.areas.empty()) {
        return;
    }
    QImage image = newImage(m_size, QImage::Format_RGB32);
    image.fill(0);
    QPainter painter(&image);
    painter.scale(1 / cellSize, 1 / cellSize);
    painter.translate(-m_box.topLeft());
    for (int area = 0; area < sizeOf(plot.areas); ++area) {
        const auto named = std::ranges::find_if(plot.areas, [&](const Area& other) {
            return other.fill == plot.areas[area].fill && !other.name.isEmpty();
        });
        const bool isOwn = !plot.areas[area].name.isEmpty() || named == plot.areas.end();
        QPainterPath path;
        path.setFillRule(Qt::WindingFill);
        std::ranges::for_each(shapes.areas[area],
                              [&](const QPolygonF& outline) { path.addPolygon(outline); });
        painter.fillPath(path, QColor::fromRgb(1 + (isOwn ? area : named - plot.areas.begin())));
    }
    const auto* pixels = reinterpret_cast<const QRgb*>(image.constBits());
    for (std::size_t i = 0; i < m_cells.size(); ++i) {
        m_cells[i].area = static_cast<int>(pixels[i] & RGB_MASK) - 1;
    }
}

void Ground::addLine(const QPolygonF& line, Use use, int curve)
{
    for (qsizetype i = 1; i < line.size(); ++i) {
        const auto steps =
            static_cast<int>((line[i] - line[i - 1]).manhattanLength() / cellSize) + 1;
        for (int step = 0; step <= steps; ++step) {
            takeCell(indexAt(line[i - 1] + ((line[i] - line[i - 1]) * step / steps)), use, curve);
        }
    }
}

void Ground::takeCell(int index, Use use, int curve)
{
    if (index != none) {
        Cell& cell = m_cells[index];
        cell.use = std::max(cell.use, use);
        cell.curve = curve == none                               ? cell.curve
                     : cell.curve == none || cell.curve == curve ? curve
                                                                 : several;
    }
}

int Ground::indexAt(QPointF pixel) const
{
    // Rounding can put a line along an edge just outside the frame.
    constexpr double slack = 0.02;
    const QPointF place = pixel - m_box.topLeft();
    const bool isInside = place.x() >= -slack && place.x() <= m_box.width() + slack &&
                          place.y() >= -slack && place.y() <= m_box.height() + slack;
    if (!isInside) {
        return none;
    }
    return std::min(static_cast<int>(place.x() / cellSize), m_size.width() - 1) +
           (std::min(static_cast<int>(place.y() / cellSize), m_size.height() - 1) * m_size.width());
}

bool Ground::forCells(const Plate& plate, const std::function<bool(int)>& visit) const
{
    const QPointF along = directionOf(plate.degrees);
    const QPointF wide = along * plate.size.width();
    const QPointF high = QPointF(-along.y(), along.x()) * plate.size.height();
    const auto columns = static_cast<int>(plate.size.width() / cellSize) + 1;
    const auto rows = static_cast<int>(plate.size.height() / cellSize) + 1;
    for (int row = 0; row <= rows; ++row) {
        for (int column = 0; column <= columns; ++column) {
            if (!visit(indexAt(plate.centre + (wide * ((1.0 * column / columns) - 0.5)) +
                               (high * ((1.0 * row / rows) - 0.5))))) {
                return false;
            }
        }
    }
    return true;
}

bool Ground::admits(const Plate& plate, const Test& test) const
{
    return forCells(plate, [&](int index) { return index != none && test(m_cells[index]); });
}

bool Ground::isClear(const Plate& plate, const Test& test) const
{
    return forCells(plate, [&](int index) { return index == none || test(m_cells[index]); });
}

void Ground::take(const Plate& plate, Use use)
{
    forCells(plate, [&](int index) {
        takeCell(index, use, none);
        return true;
    });
}

std::vector<QPointF> Ground::roomiestIn(int area, Use most) const
{
    const int width = m_size.width();
    const int count = sizeOf(m_cells);
    std::vector<int> depth(count);
    // A distance transform in two passes. Text is wide, so a horizontal step counts half.
    for (int i = width; i < count - width; ++i) {
        const bool isInside = m_cells[i].area == area && m_cells[i].use <= most && i % width != 0 &&
                              i % width != width - 1;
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
               (cellSize * QPointF((i % width) + 0.5, std::floor(1.0 * i / width) + 0.5));
    };
    const auto tried = std::min<std::ptrdiff_t>(std::ssize(cells), 12);
    std::ranges::partial_sort(cells, cells.begin() + tried, {}, [&](int i) {
        return std::pair(-depth[i], std::abs((i % width) - (width / 2)));
    });
    std::vector<QPointF> points;
    std::transform(cells.begin(), cells.begin() + tried, std::back_inserter(points), centreOf);
    return points;
}

bool Ground::shows(int area) const
{
    return std::ranges::any_of(
        m_cells, [&](const Cell& cell) { return cell.area == area && cell.use < Drawn; });
}

} // namespace lucilia
