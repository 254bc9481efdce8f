#pragma once

#include "ui/plot/text/labels.h"

namespace lucilia {

/// A figure's rows of text, or its message, laid out in a given width.
class TextRows {
public:
    TextRows(const Figure& figure, double width);

    double height() const { return m_height; }
    /// The index of the row at a height, or the number of rows if that is below the last.
    int rowAt(double y) const
    {
        return static_cast<int>(std::ranges::lower_bound(m_rowEnds, y) - m_rowEnds.begin());
    }
    void draw(QPainter& painter, QPointF topLeft, const Theme& theme) const;

private:
    struct Cell {
        Typeset text;
        QPointF origin;
        Ink ink;
    };

    std::vector<Cell> m_cells;
    Vector m_rowEnds;
    double m_height = 0;
};

} // namespace lucilia
