#pragma once

#include "ui/plot/painting/layers.h"

#include <QImage>

namespace lucilia {

/// A rectangle rotated about its centre, such as the space that a label takes.
struct Plate {
    QPointF centre;
    QSizeF size;
    double degrees = 0;

    /// The rectangle without its rotation.
    QRectF box() const { return {centre - QPointF(size.width(), size.height()) / 2, size}; }
    Plate grownBy(double margin) const;
    /// The least distance to any of the lines; zero if one crosses it.
    double gapTo(const std::vector<QPolygonF>& lines) const;
};

/// A label may interrupt a thin line.
inline bool isThin(const Stroke& stroke)
{
    return stroke.width < 1;
}

/// A coarse grid over a plot's frame, used to place labels. Each cell records which area it is in,
/// and what is drawn over it.
class Ground {
public:
    enum Use : std::uint8_t { Free, Faint, Drawn, Lettered };
    static constexpr int none = -1;

    struct Cell {
        Use use = Free;
        /// The area's index. An unnamed area counts as the first named one with the same fill.
        int area = none;
        /// The number of the curve that crosses the cell, or `several` if more than one does.
        int curve = none;
    };
    static constexpr int several = -2;
    using Test = std::function<bool(const Cell&)>;

    /// `curves` gives a number to each of `Shapes::lines`. The pieces of one curve share a number.
    Ground(const Plot& plot, const Shapes& shapes, const Frame& frame,
           const std::vector<int>& curves);

    /// Whether the plate lies inside the frame, and every cell under it passes the test.
    bool admits(const Plate& plate, const Test& test) const;
    /// Whether every cell under the plate passes the test. The plate may reach outside the frame.
    bool isClear(const Plate& plate, const Test& test) const;
    void take(const Plate& plate, Use use);

    /// The points of an area that have the most free room around them, best first.
    std::vector<QPointF> roomiestIn(int area, Use most) const;
    /// Whether any of an area is left uncovered.
    bool shows(int area) const;

private:
    void addAreas(const Plot& plot, const Shapes& shapes);
    void addLine(const QPolygonF& line, Use use, int curve);
    void takeCell(int index, Use use, int curve);
    /// The index of the cell under a pixel, or `none` outside the frame.
    int indexAt(QPointF pixel) const;
    /// Visits the cells under a plate. Stops and returns false as soon as a visit returns false.
    bool forCells(const Plate& plate, const std::function<bool(int index)>& visit) const;

    QRectF m_box;
    QSize m_size;
    std::vector<Cell> m_cells;
};

} // namespace lucilia
