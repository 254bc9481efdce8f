#pragma once

#include "ui/plot/axis_ranges.h"
#include "ui/plot/view/canvas.h"

#include <QTimer>

class QScrollArea;

namespace lucilia {

/// An interactive figure on screen. The user can zoom and pan it, read the values under the
/// pointer, and drag its handle, by mouse or keys.
class FigureView : public QWidget {
    Q_OBJECT

public:
    explicit FigureView(QWidget* parent = nullptr);

    void setFigure(std::shared_ptr<const Figure> figure, Arrival arrival = {});
    const Figure* figure() const { return m_figure.get(); }
    void setParameters(const Parameters& values);
    /// While this is on, axes that fit the data only grow, so that sizes can be compared over time.
    void holdScales(bool isOn);
    /// Dims the figure, as a newer one is on its way.
    void setStale(bool isStale);
    /// The first plot's frame; none if there is no plot, or if the figure is three-dimensional.
    std::optional<Frame> frame() const;
    const Drawing* drawing() const { return m_canvas->drawing(); }

signals:
    void handleMoved(const lucilia::Parameters& values);
    void gestureFinished();
    void chosen(const lucilia::StudyEdit& edit);
    /// The user has zoomed or panned. The range of an axis that was not changed is none.
    void viewChanged(std::optional<lucilia::Range> x, std::optional<lucilia::Range> y);
    void viewReset();
    void turned(const lucilia::Turn& turn);
    void remarkMoved(int index, const lucilia::Remark& place);
    void hovered(const QString& text);

protected:
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    class Page;
    class Veil;

    /// Takes the figure's axes, but keeps the previous ranges where they still suit the data.
    void takeAxes(Arrival arrival);
    void showRanges();
    void moveHandle(QPointF pixel);
    void zoom(QPointF pixel, double factor);
    void setView(const Frame& frame, const QRectF& pixels);
    bool movesBothAxes() const;
    std::optional<Point> handlePlace() const;
    void choose(QPointF pixel);
    void turnTo(Turn turn);
    void showReadout(std::optional<QPointF> pixel);

    Canvas* m_canvas;
    QScrollArea* m_scroller;
    Page* m_page;
    Veil* m_veil;
    std::shared_ptr<const Figure> m_figure;
    Parameters m_values;
    std::vector<Axis> m_axes;                   ///< x, and then y for each plot
    std::array<std::optional<Range>, 2> m_view; ///< the user's zoom, until the study has it
    QTimer m_viewTimer{this};
    bool m_holdsScales = false;
    bool m_isDragging = false;
    QPointF m_pressedAt;
    std::optional<Turn> m_turnStart;
    std::optional<int> m_heldRemark;
    std::optional<std::pair<QPointF, Frame>> m_panStart;
};

} // namespace lucilia
