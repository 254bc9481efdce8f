#pragma once

#include "ui/plot/painting/layers.h"

#include <QImage>

namespace lucilia {

/// A rectangle that is turned about its centre.
struct Plate {
    QPointF centre;
    QSizeF size;
    double degrees = 0;

    /// As if it were not turned.
    QRectF box() const { return {centre - QPointF(size.width(), size.height()) / 2, size}; }
    Plate grownBy(double margin) const;
    /// The least distance to any of the lines; zero if one crosses it.
    double gapTo(const std::vector<QPolygonF>& lines) const;
};

/// Text may interrupt such a line.
inline bool isThin(const Stroke& stroke)
{
    return stroke.width < 1;
}

/// A plot's frame as a coarse grid that knows which area each cell is in, and what crosses it.
class Ground {
public:
    enum Use : std::uint8_t { Free, Faint, Drawn, Lettered };
    static constexpr int none = -1;

    struct Cell {
        Use use = Free;
        /// An area without a name counts as the first that is painted alike and has one.
        int area = none;
        /// Of all that is drawn here, as in `Shapes::lines`; `several` unless that is one curve.
        int curve = none;
    };
    static constexpr int several = -2;
    using Test = std::function<bool(const Cell&)>;

    /// `curves` has a number for each of the shapes' lines. Pieces of one curve have the same.
    Ground(const Plot& plot, const Shapes& shapes, const Frame& frame,
           const std::vector<int>& curves);

    /// Whether it lies in the frame, and every cell under it passes.
    bool admits(const Plate& plate, const Test& test) const;
    /// The same for the part of it that lies in the frame.
    bool isClear(const Plate& plate, const Test& test) const;
    void take(const Plate& plate, Use use);

    /// Points of an area, the furthest from anything else first.
    std::vector<QPointF> roomiestIn(int area, Use most) const;
    /// Whether enough of an area is left uncovered to be seen.
    bool shows(int area) const;

private:
    void addAreas(const Plot& plot, const Shapes& shapes);
    void addLine(const QPolygonF& line, Use use, int curve);
    void takeCell(int index, Use use, int curve);
    /// `none` outside the frame.
    int indexAt(QPointF pixel) const;
    /// Stops, and is false, as soon as a visit is.
    bool forCells(const Plate& plate, const std::function<bool(int index)>& visit) const;

    QRectF m_box;
    QSize m_size;
    std::vector<Cell> m_cells;
};

} // namespace lucilia
