#pragma once

#include "ui/plot/legend.h"
#include "ui/plot/space.h"

namespace lucilia {

/// A figure laid out at one size: its frames, shapes and all its text. The axes' lines are drawn
/// by the canvas.
class Drawing {
public:
    /// `x` and `y` replace the ranges of the figure's first plot. Labels keep clear of `handle`.
    Drawing(const Figure& figure, QSizeF size, const Range& x, const Range& y,
            const Surface& surface, std::optional<Point> handle = {});

    const Figure& figure() const { return m_figure; }
    /// Of a figure in three dimensions, whose one frame is only that of the pixels.
    const std::optional<Space>& space() const { return m_space; }
    const std::vector<Frame>& frames() const { return m_frames; }
    const std::vector<Tick>& xTicks() const { return m_xTicks; }
    const std::vector<Tick>& yTicks(int plot) const { return m_yTicks[plot]; }
    void draw(QPainter& painter) const;

private:
    void layOut(const std::vector<const Area*>& inLegend);
    void layOutSpace();
    /// Makes the legend, and returns the height that it takes.
    double addLegend(const std::vector<const Area*>& areas);
    void addAxisText();

    const Figure& m_figure;
    QSizeF m_size;
    Surface m_surface;
    std::optional<Point> m_handle;
    std::vector<Frame> m_frames;
    std::vector<Tick> m_xTicks;
    std::vector<std::vector<Tick>> m_yTicks;
    std::vector<Shapes> m_shapes;
    std::vector<Label> m_labels;
    std::vector<const Area*> m_unnamed;
    std::optional<Space> m_space;
    Plot m_flattened;
    Legend m_legend;
    double m_legendLeft = 0;
    double m_tickRoom = 0;
};

} // namespace lucilia
