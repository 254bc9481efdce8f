#include "ui/plot/painting/layers.h"

#include "ui/plot/painting/fill.h"
#include "ui/plot/painting/images.h"

#include <QPainter>

namespace lucilia {
namespace {

void drawRaster(QPainter& painter, const Raster& raster, const Frame& frame, const Surface& surface)
{
    // Resampled here, since viewers of vector files would blur the cells or let them spill over.
    const QSize size = (frame.box.size() * std::min(surface.sharpness, 4.0)).toSize();
    const int rows = sizeOf(raster.cells) / raster.columns;
    const auto indexOn = [](const Range& range, double value, int count) {
        const double fraction = range.fractionOf(value);
        return fraction >= 0 && fraction <= 1
                   ? static_cast<int>(std::lround(fraction * (count - 1)))
                   : -1;
    };
    std::vector<int> columns;
    for (int x = 0; x < size.width(); ++x) {
        columns.push_back(
            indexOn(raster.ranges[0], frame.x.at((x + 0.5) / size.width()), raster.columns));
    }
    QImage image = newImage(size, QImage::Format_ARGB32_Premultiplied);
    image.fill(0);
    std::vector<QRgb> colours(raster.columns);
    for (int y = 0, last = -1; y < size.height(); ++y) {
        const int row =
            indexOn(raster.ranges[1], frame.y.at(1 - ((y + 0.5) / size.height())), rows);
        for (int column = 0; row >= 0 && row != last && column < raster.columns; ++column) {
            colours[column] = surface.theme[raster.cells[(row * raster.columns) + column]].rgb();
        }
        last = row;
        auto* pixels = reinterpret_cast<QRgb*>(image.scanLine(y));
        for (int x = 0; row >= 0 && x < size.width(); ++x) {
            pixels[x] = columns[x] >= 0 ? colours[columns[x]] : 0;
        }
    }
    placeImage(painter, frame.box, image);
}

void drawCloud(QPainter& painter, const Cloud& cloud, const Frame& frame, const Surface& surface)
{
    const QSize size = (frame.box.size() * surface.sharpness).toSize();
    if (size.isEmpty()) {
        return;
    }
    // A dot is as wide as a column, so that a branch has no gaps, and is never too fine to print.
    const int height = std::max(
        1, static_cast<int>(std::lround(surface.sharpness * (surface.isScreen ? 1 : 0.7))));
    const int width =
        std::clamp((size.width() + cloud.columns - 1) / cloud.columns, height, 4 * height);
    // A lone dot is pale, and a branch that is hit again and again is solid.
    constexpr int levels = 6;
    QImage hits = newImage(size, QImage::Format_Indexed8);
    hits.fill(0);
    for (int level = 0; level < levels; ++level) {
        QColor colour = surface.theme[cloud.ink];
        colour.setAlphaF(level == levels - 1 ? 1.0F
                                             : static_cast<float>(1 - std::pow(0.55, level)));
        hits.setColorCount(level + 1);
        hits.setColor(level, colour.rgba());
    }
    uchar* const bits = hits.bits();
    for (const Point point : cloud.points) {
        const QPointF pixel = frame.toPixel(point);
        if (!(std::isfinite(pixel.y()) && frame.box.contains(pixel))) {
            continue;
        }
        const QPointF centre = (pixel - frame.box.topLeft()) * surface.sharpness;
        const auto left = static_cast<int>(std::lround(centre.x() - (width / 2.0)));
        const auto top = static_cast<int>(std::lround(centre.y() - (height / 2.0)));
        for (int y = std::max(top, 0); y < std::min(top + height, size.height()); ++y) {
            uchar* const row = bits + (y * hits.bytesPerLine());
            for (int x = std::max(left, 0); x < std::min(left + width, size.width()); ++x) {
                row[x] = std::min(row[x] + 1, levels - 1);
            }
        }
    }
    placeImage(painter, frame.box, hits);
}

void drawStretches(QPainter& painter, const std::vector<QPolygonF>& stretches, const Stroke& stroke,
                   const Surface& surface)
{
    QPen pen = surface.theme.pen(stroke);
    painter.setPen(pen);
    for (const QPolygonF& stretch : stretches) {
        // Qt draws a long, wide polyline fifty times more slowly than it draws its segments.
        constexpr qsizetype longLine = 60;
        if (stretch.size() < longLine ||
            (pen.style() != Qt::SolidLine && stretch.size() < 10 * longLine)) {
            painter.drawPolyline(stretch);
        } else if (surface.isScreen) {
            QList<QLineF> pieces;
            for (qsizetype i = 1; i < stretch.size(); ++i) {
                pieces.emplace_back(stretch[i - 1], stretch[i]);
            }
            painter.drawLines(pieces);
        } else {
            constexpr qsizetype piece = 400;
            for (qsizetype first = 0; first + 1 < stretch.size(); first += piece) {
                painter.drawPolyline(stretch.mid(first, piece + 2));
            }
        }
    }
}

} // namespace

Shapes::Shapes(const Plot& plot, const Frame& frame, const Surface& surface)
{
    const double grain = surface.isScreen ? 0.15 : 0.04;
    for (const Area& area : plot.areas) {
        auto& polygons = areas.emplace_back();
        for (const Polyline& outline : area.outlines) {
            if (const QPolygonF polygon = frame.clipArea(outline); polygon.size() > 2) {
                polygons.push_back(polygon);
            }
        }
    }
    for (const Rule& rule : plot.rules) {
        lines.push_back(frame.clipLine(
            rule.isVertical ? Polyline{{rule.value, frame.y.min}, {rule.value, frame.y.max}}
                            : Polyline{{frame.x.min, rule.value}, {frame.x.max, rule.value}},
            grain));
    }
    for (const Line& line : plot.lines) {
        lines.push_back(frame.clipLine(line.points, grain));
    }
}

void drawMark(QPainter& painter, QPointF centre, Ink ink, Marks::Shape shape, const Theme& theme)
{
    const bool isOpen = shape == Marks::Shape::Ring || shape == Marks::Shape::Cross;
    painter.setPen(isOpen ? QPen(theme[ink], 1.3) : QPen(Qt::NoPen));
    painter.setBrush(theme[isOpen ? Ink::Paper : ink]);
    const auto polygon = [&](const QPolygonF& corners) {
        painter.drawPolygon(corners.translated(centre));
    };
    switch (shape) {
    case Marks::Shape::Speck:
        painter.drawRect(QRectF(centre - QPointF(0.8, 0.8), QSizeF(1.6, 1.6)));
        break;
    case Marks::Shape::Dot:
    case Marks::Shape::Ring:
        painter.drawEllipse(centre, 3, 3);
        break;
    case Marks::Shape::Datum:
        painter.drawEllipse(centre, 1.9, 1.9);
        break;
    case Marks::Shape::Handle:
        painter.setPen(QPen(theme[ink], 1.8));
        painter.setBrush(theme[Ink::Paper]);
        painter.drawEllipse(centre, 5.5, 5.5);
        break;
    case Marks::Shape::Diamond:
        polygon({{0, -5}, {5, 0}, {0, 5}, {-5, 0}});
        break;
    case Marks::Shape::Square:
        polygon({{-3.2, -3.2}, {3.2, -3.2}, {3.2, 3.2}, {-3.2, 3.2}});
        break;
    case Marks::Shape::Triangle:
        polygon({{0, -5}, {4.5, 3}, {-4.5, 3}});
        break;
    case Marks::Shape::Cross:
        painter.drawLine(centre + QPointF(-3, -3), centre + QPointF(3, 3));
        painter.drawLine(centre + QPointF(-3, 3), centre + QPointF(3, -3));
        break;
    }
}

void drawLayers(QPainter& painter, const Plot& plot, const Shapes& shapes, const Frame& frame,
                const Surface& surface)
{
    if (plot.raster) {
        drawRaster(painter, *plot.raster, frame, surface);
    }
    for (std::size_t i = 0; i < plot.areas.size(); ++i) {
        // Antialiasing is skipped on screen, where the curve along an edge hides its jagged pixels.
        painter.setRenderHint(QPainter::Antialiasing, !surface.isScreen);
        paint(painter, shapes.areas[i], plot.areas[i].fill, surface.theme);
        if (plot.areas[i].isOutlined) {
            painter.setRenderHint(QPainter::Antialiasing);
            painter.setPen(surface.theme.pen({plot.areas[i].fill.bands[0].ink, 1}));
            painter.setBrush(Qt::NoBrush);
            std::ranges::for_each(shapes.areas[i],
                                  [&](const QPolygonF& edge) { painter.drawPolygon(edge); });
        }
    }
    for (const Cloud& cloud : plot.clouds) {
        drawCloud(painter, cloud, frame, surface);
    }
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setBrush(Qt::NoBrush);
    for (std::size_t i = 0; i < shapes.lines.size(); ++i) {
        drawStretches(painter, shapes.lines[i],
                      i < plot.rules.size() ? plot.rules[i].stroke
                                            : plot.lines[i - plot.rules.size()].stroke,
                      surface);
    }
    for (const Marks& marks : plot.marks) {
        for (const Point point : marks.points) {
            if (const QPointF pixel = frame.toPixel(point);
                std::isfinite(pixel.x() + pixel.y()) && frame.box.contains(pixel)) {
                drawMark(painter, pixel, marks.ink, marks.shape, surface.theme);
            }
        }
    }
}

void drawHandle(QPainter& painter, Point place, const std::vector<Frame>& frames,
                const Theme& theme)
{
    painter.setRenderHint(QPainter::Antialiasing);
    if (!std::isnan(place.y)) {
        const QPointF pixel = frames.front().toPixel(place);
        if (std::isfinite(pixel.x()) && frames.front().box.adjusted(-1, -1, 1, 1).contains(pixel)) {
            drawMark(painter, pixel, Ink::Text, Marks::Shape::Handle, theme);
        }
        return;
    }
    painter.setPen(QPen(theme[Ink::Text], 1.2));
    for (const Frame& frame : frames) {
        if (frame.x.contains(place.x)) {
            const double x = frame.toPixel({place.x, frame.y.min}).x();
            painter.drawLine(QLineF(x, frame.box.top(), x, frame.box.bottom()));
        }
    }
}

} // namespace lucilia
