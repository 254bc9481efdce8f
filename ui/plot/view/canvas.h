#pragma once

#include "ui/plot/painting/drawing.h"
#include "ui/plot/view/readout.h"

#include <QWidget>

namespace lucilia {

/// Draws a figure's plots on screen. It caches their picture, so that the handle and the readout
/// can move without redrawing the rest.
class Canvas : public QWidget {
public:
    explicit Canvas(QWidget* parent = nullptr);

    /// `ranges` are as in `Drawing::Layout`.
    void setFigure(std::shared_ptr<const Figure> figure, const std::vector<Range>& ranges,
                   std::optional<Point> handle);
    void setHandle(std::optional<Point> place);
    /// The readout is cleared when the next figure is set.
    void setReadout(const Readout& readout);
    /// Null if there is no plot to draw.
    const Drawing* drawing() const;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    std::shared_ptr<const Figure> m_figure;
    std::vector<Range> m_ranges;
    std::optional<Point> m_handle;
    Readout m_readout;

    /// All that a drawing depends on, apart from the figure.
    using Conditions = std::tuple<QSize, double, Theme::Kind>;
    mutable std::optional<Conditions> m_conditions;
    mutable std::optional<Drawing> m_drawing;
    mutable bool m_isPainted = false;
    QImage m_picture;
};

} // namespace lucilia
