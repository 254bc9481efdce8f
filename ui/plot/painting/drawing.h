#pragma once

#include "ui/plot/painting/space.h"
#include "ui/plot/text/legend.h"

#include <QMarginsF>

namespace lucilia {

/// Whether a figure of this size shows its detail, rather than only its `outline`.
bool hasRoomForDetail(QSizeF size);
std::shared_ptr<const Figure> withoutDetail(const std::shared_ptr<const Figure>& figure);

/// The margins that a figure of this size needs around its axes. On screen they do not depend on
/// the numbers shown, so that the axes stay in place, and text that is too long shrinks instead.
QMarginsF marginsOf(const Figure& figure, QSizeF size, bool isScreen);

/// A figure laid out at one size: its frames, shapes and all its text.
class Drawing {
public:
    struct Layout {
        QSizeF size;
        /// Overrides the figure's ranges: x, and then y for each plot.
        std::vector<Range> ranges = {};
        /// Overrides the figure's margins, to line it up with other figures.
        std::optional<QMarginsF> margins = {};
        /// The handle's position, which labels avoid.
        std::optional<Point> handle = {};
    };

    Drawing(std::shared_ptr<const Figure> figure, const Layout& layout, const Surface& surface);

    const Figure& figure() const { return *m_figure; }
    /// The projection of a three-dimensional figure. Such a figure has one frame, in pixels.
    const std::optional<Space>& space() const { return m_space; }
    const std::vector<Frame>& frames() const { return m_frames; }

    /// The labels inside the frames.
    const std::vector<Label>& labels() const { return m_labels; }
    /// The legend entries for what is visible but not labelled. Only an exported sheet has these.
    const Key& key() const { return m_key; }

    /// The index of the remark under a pixel, if there is one.
    std::optional<int> remarkAt(QPointF pixel) const;
    /// The position for a remark dropped on a pixel, moved into the nearest plot if need be.
    Remark remarkOn(QPointF pixel) const;

    void draw(QPainter& painter) const;

private:
    void layOutFrames(const Layout& layout, const QRectF& room);
    void addPlot(const Plot& plot, int index, std::optional<Point> handle);
    Frame frameOfRemarks(int plot) const;
    void addXAxis(const QRectF& room);
    void addYAxis(int plot, const QRectF& room);
    void addRuleTags(int plot, const QRectF& room);
    /// Adds a line of an axis. On screen it is snapped to whole pixels, to be sharp.
    void addStroke(QPointF from, QPointF way);

    std::shared_ptr<const Figure> m_figure;
    Surface m_surface;
    std::vector<Frame> m_frames;
    std::vector<Shapes> m_shapes;
    std::vector<Label> m_labels;
    std::map<int, Label> m_remarks;
    std::vector<Label> m_axisText;
    QList<QLineF> m_axisStrokes;
    std::optional<Space> m_space;
    Plot m_flattened;
    Key m_key;
    Legend m_legend;
    QRectF m_legendBox;
    std::shared_ptr<const Drawing> m_beside;
    double m_besideAt = 0;
};

} // namespace lucilia
