#pragma once

#include "ui/plot/legend.h"

namespace lucilia {

struct Tick {
    double value = 0;
    Formula label;
};

/// The labelled ticks of an axis of this length.
using TickChooser =
    std::function<std::vector<Tick>(const Range& range, double length, bool isVertical)>;

/// A figure laid out at one size: its frames, shapes and all its text. The axes' lines are drawn
/// by the canvas.
class Drawing {
public:
    /// `x` and `y` replace the ranges of the figure's first plot. Labels keep clear of `handle`.
    Drawing(const Figure& figure, QSizeF size, const Range& x, const Range& y,
            const Surface& surface, const TickChooser& ticksOn, std::optional<Point> handle = {});

    const std::vector<Frame>& frames() const { return m_frames; }
    const std::vector<Tick>& xTicks() const { return m_xTicks; }
    const std::vector<Tick>& yTicks(int plot) const { return m_yTicks[plot]; }
    void draw(QPainter& painter) const;

private:
    void layOut(const std::vector<const Area*>& inLegend, const TickChooser& ticksOn);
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
    Legend m_legend;
    double m_tickRoom = 0;
};

} // namespace lucilia
