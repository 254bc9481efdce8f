#pragma once

#include "ui/plot/painting/space.h"
#include "ui/plot/text/legend.h"

#include <QMarginsF>

namespace lucilia {

/// Whether a figure in so much room shows its detail, and not only its `outline`.
bool hasRoomForDetail(QSizeF size);
std::shared_ptr<const Figure> withoutDetail(const std::shared_ptr<const Figure>& figure);

/// The room that a figure of this size needs around its axes. On screen that is the same for any
/// result, and text that is too long gets smaller.
QMarginsF marginsOf(const Figure& figure, QSizeF size, bool isScreen);

/// A figure laid out at one size: its frames, shapes and all its text.
class Drawing {
public:
    struct Layout {
        QSizeF size;
        /// In place of the figure's: x, and then y for each plot.
        std::vector<Range> ranges = {};
        /// In place of its own, to line it up with other figures.
        std::optional<QMarginsF> margins = {};
        /// Labels keep clear of it.
        std::optional<Point> handle = {};
    };

    Drawing(std::shared_ptr<const Figure> figure, const Layout& layout, const Surface& surface);

    const Figure& figure() const { return *m_figure; }
    /// Of a figure in three dimensions, whose one frame is only that of the pixels.
    const std::optional<Space>& space() const { return m_space; }
    const std::vector<Frame>& frames() const { return m_frames; }

    /// Inside the frames.
    const std::vector<Label>& labels() const { return m_labels; }
    /// What is seen and not labelled, for the legend of a sheet. A screen has its own.
    const Key& key() const { return m_key; }

    /// Of the figure's remarks, the one under a pixel.
    std::optional<int> remarkAt(QPointF pixel) const;
    /// The place of one that is put on a pixel, or else as near to it as the plots allow.
    Remark remarkOn(QPointF pixel) const;

    void draw(QPainter& painter) const;

private:
    void layOutFrames(const Layout& layout, const QRectF& room);
    void addPlot(const Plot& plot, int index, std::optional<Point> handle);
    Frame frameOfRemarks(int plot) const;
    void addXAxis(const QRectF& room);
    void addYAxis(int plot, const QRectF& room);
    void addRuleTags(int plot, const QRectF& room);
    /// Of an axis, on a pixel's middle if this is a screen.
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
