#include "ui/plot/view/figure_view.h"

#include "core/study/option_keys.h"
#include "ui/plot/text/text_rows.h"

#include <QMouseEvent>
#include <QPainter>
#include <QScrollArea>

namespace lucilia {

/// Shows a figure that has only text.
class FigureView::Page : public QWidget {
public:
    std::shared_ptr<const Figure> figure;

    bool hasHeightForWidth() const override { return true; }
    int heightForWidth(int width) const override
    {
        return figure ? static_cast<int>(TextRows(*figure, width).height()) : 0;
    }
    void fit() { setMinimumHeight(heightForWidth(width())); }

protected:
    void resizeEvent(QResizeEvent* /*event*/) override { fit(); }
    void paintEvent(QPaintEvent* /*event*/) override
    {
        QPainter painter(this);
        painter.fillRect(rect(), palette().base());
        if (figure) {
            TextRows(*figure, width()).draw(painter, {}, Theme::current());
        }
    }
};

class FigureView::Veil : public QWidget {
public:
    using QWidget::QWidget;

protected:
    void paintEvent(QPaintEvent* /*event*/) override
    {
        QColor colour = palette().color(QPalette::Base);
        colour.setAlphaF(0.5);
        QPainter(this).fillRect(rect(), colour);
    }
};

FigureView::FigureView(QWidget* parent)
    : QWidget(parent)
    , m_canvas(new Canvas(this))
    , m_scroller(new QScrollArea(this))
    , m_page(new Page)
    , m_veil(new Veil(this))
{
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setMinimumSize(140, 90);
    m_scroller->setWidget(m_page);
    m_scroller->setWidgetResizable(true);
    m_scroller->setFrameShape(QFrame::NoFrame);
    m_scroller->hide();
    m_veil->setAttribute(Qt::WA_TransparentForMouseEvents);
    m_veil->hide();
    // A turn of the wheel comes in several clicks; the figure is recomputed once, after the last.
    m_viewTimer.setSingleShot(true);
    m_viewTimer.setInterval(150);
    connect(&m_viewTimer, &QTimer::timeout, this,
            [this] { emit viewChanged(m_view[0], m_view[1]); });
}

void FigureView::setFigure(std::shared_ptr<const Figure> figure, Arrival arrival)
{

    m_figure = std::move(figure);
    if (!m_viewTimer.isActive() && !m_panStart) {
        m_view = {};
    }
    const bool isText = m_figure && m_figure->plots.empty();
    m_scroller->setVisible(isText);
    if (isText) {
        m_page->figure = m_figure;
        m_page->fit();
        m_page->update();
    }
    const bool hasPlots = m_figure && !isText;
    takeAxes(arrival);
    showRanges();
    setCursor(hasPlots && m_figure->z                               ? Qt::OpenHandCursor
              : hasPlots && (m_figure->handle || m_figure->startAt) ? Qt::CrossCursor
                                                                    : Qt::ArrowCursor);
}

void FigureView::takeAxes(Arrival arrival)
{
    std::vector<Axis> axes;
    if (m_figure && !m_figure->plots.empty()) {
        axes.push_back(m_figure->x);
        std::ranges::transform(m_figure->plots, std::back_inserter(axes), &Plot::y);
    }
    const bool areSame = axes.size() == m_axes.size();

    for (std::size_t i = 0; i < axes.size(); ++i) {
        Range& range = axes[i].range;
        if (m_holdsScales && areSame && !m_figure->handle && (i > 0 || movesBothAxes())) {
            range = range.including(m_axes[i].range.min).including(m_axes[i].range.max);
        } else {
            range = steadyRange(axes[i], areSame ? m_axes[i] : Axis(), arrival);
        }
    }
    m_axes = std::move(axes);
}

void FigureView::showRanges()
{
    std::vector<Range> ranges;
    for (std::size_t i = 0; i < m_axes.size(); ++i) {
        ranges.push_back(i < m_view.size() ? m_view[i].value_or(m_axes[i].range) : m_axes[i].range);
    }
    m_canvas->setFigure(m_figure, ranges, handlePlace());
}

void FigureView::setParameters(const Parameters& values)
{
    if (std::exchange(m_values, values) != values && m_figure && m_figure->handle) {
        m_canvas->setHandle(handlePlace());
    }
}

std::optional<Point> FigureView::handlePlace() const
{
    return m_figure && m_figure->handle ? std::optional(m_figure->handle->place(m_values))
                                        : std::nullopt;
}

void FigureView::holdScales(bool isOn)
{
    if (std::exchange(m_holdsScales, isOn) && !isOn && m_figure) {
        m_axes.clear();
        setFigure(m_figure);
    }
}

void FigureView::setStale(bool isStale)
{
    m_veil->setVisible(isStale);
}

std::optional<Frame> FigureView::frame() const
{
    return drawing() == nullptr || drawing()->space() ? std::nullopt
                                                      : std::optional(drawing()->frames().front());
}

void FigureView::resizeEvent(QResizeEvent* /*event*/)
{
    for (QWidget* child : std::initializer_list<QWidget*>{m_canvas, m_scroller, m_veil}) {
        child->setGeometry(rect());
    }
}

void FigureView::moveHandle(QPointF pixel)
{
    const std::optional<Frame> shown = frame();
    if (!shown || !m_figure->handle) {
        return;
    }
    const Point point = shown->toRoundPoint(pixel, 0.5);
    emit handleMoved(
        m_figure->handle->moved(m_values, {std::clamp(point.x, shown->x.min, shown->x.max),
                                           std::clamp(point.y, shown->y.min, shown->y.max)}));
}

bool FigureView::movesBothAxes() const
{
    // In a plot along time or along one parameter, the y axis follows the data.
    return m_figure->handle ? !std::isnan(m_figure->handle->place(m_values).y)
                            : !m_figure->isAlongTime;
}

void FigureView::setView(const Frame& frame, const QRectF& pixels)
{
    const Point low = frame.toPoint(pixels.bottomLeft());
    const Point high = frame.toPoint(pixels.topRight());
    const auto take = [](std::optional<Range>& view, const Range& range) {
        const double size = std::max(std::abs(range.min), std::abs(range.max));
        if (range.isValid() && range.max - range.min > 1e-9 * size && size < 1e100 &&
            size > 1e-100 && (!range.log || range.min > 1e-200)) {
            view = range;
        }
    };
    if (pixels.left() != frame.box.left() || pixels.right() != frame.box.right()) {
        take(m_view[0], {low.x, high.x, frame.x.log});
    }
    if (pixels.top() != frame.box.top() || pixels.bottom() != frame.box.bottom()) {
        take(m_view[1], {low.y, high.y, frame.y.log});
    }
    showRanges();
    m_viewTimer.start();
}

void FigureView::zoom(QPointF pixel, double factor)
{
    const std::optional<Frame> shown = frame();
    if (!shown) {
        return;
    }
    QRectF box = shown->box;
    const bool isOnYAxis = pixel.x() < box.left();
    const bool isOnXAxis = !isOnYAxis && pixel.y() > box.bottom();
    // Only the first plot's y range can be stored.
    if (isOnYAxis && pixel.y() > box.bottom() && m_figure->plots.size() > 1) {
        return;
    }
    if (!isOnYAxis) {
        box = {std::lerp(pixel.x(), box.left(), factor), box.top(), factor * box.width(),
               box.height()};
    }
    if (!m_figure->handle && !movesBothAxes() && shown->x.min >= 0 && !shown->x.log) {
        // Zooming out extends the run forwards. Only panning shows the history before t = 0.
        box.moveLeft(std::max(box.left(), shown->toPixel({0, shown->y.min}).x()));
    }
    if (isOnYAxis || (!isOnXAxis && movesBothAxes())) {
        box = {box.left(), std::lerp(pixel.y(), box.top(), factor), box.width(),
               factor * box.height()};
    }
    setView(*shown, box);
}

void FigureView::choose(QPointF pixel)
{
    StudyEdit edit;
    if (const std::optional<Frame> shown = frame(); shown && m_figure->choose) {
        edit = m_figure->choose(
            [&](Point point) { return QLineF(shown->toPixel(point), pixel).length(); });
    } else if (drawing() != nullptr && m_figure->startAt) {
        const Vector values = valuesAt(*drawing(), pixel);
        edit = values.empty() ? StudyEdit() : m_figure->startAt(values);
    } else if (m_figure) {
        const auto row = m_figure->rowEdits.find(
            TextRows(*m_figure, m_page->width()).rowAt(m_page->mapFrom(this, pixel).y()));
        edit = row == m_figure->rowEdits.end() ? StudyEdit() : row->second;
    }
    if (edit) {
        emit chosen(edit);
    }
}

void FigureView::turnTo(Turn turn)
{
    auto next = std::make_shared<Figure>(*m_figure);
    next->turn = {
        std::round(std::remainder(turn.azimuth, 360)),
        std::round(std::clamp(turn.elevation, key::elevation.least, key::elevation.most))};
    setFigure(next);
}

void FigureView::showReadout(std::optional<QPointF> pixel)
{
    const Readout readout =
        pixel && drawing() != nullptr ? readoutAt(*drawing(), *pixel) : Readout();
    m_canvas->setReadout(m_isDragging || m_panStart ? Readout() : readout);
    emit hovered(readout.text);
}

void FigureView::mousePressEvent(QMouseEvent* event)
{
    m_pressedAt = event->position();
    m_heldRemark = drawing() != nullptr && event->button() == Qt::LeftButton
                       ? drawing()->remarkAt(m_pressedAt)
                       : std::nullopt;
    if (m_heldRemark) {
        return;
    }
    if (m_figure && m_figure->z && event->button() == Qt::LeftButton) {
        m_turnStart = m_figure->turn;
    }
    const std::optional<Frame> shown = frame();
    if (!shown) {
        return;
    }
    const QRectF reach = shown->box.united(drawing()->frames().back().box).adjusted(-6, -6, 6, 6);
    m_isDragging = event->button() == Qt::LeftButton && m_figure->handle &&
                   !event->modifiers().testFlag(Qt::ShiftModifier) &&
                   reach.contains(event->position());
    if (m_isDragging) {
        moveHandle(event->position());
    } else if (event->button() != Qt::RightButton) {
        m_panStart = {event->position(), *shown};
    }
}

void FigureView::mouseMoveEvent(QMouseEvent* event)
{
    if (m_heldRemark && drawing() != nullptr && *m_heldRemark < sizeOf(m_figure->remarks)) {
        auto next = std::make_shared<Figure>(*m_figure);
        Remark& remark = next->remarks[*m_heldRemark];
        const Remark place = drawing()->remarkOn(event->position());
        remark = {remark.text, place.plot, place.at};
        setFigure(next);
        return;
    }
    if (m_turnStart && m_figure && m_figure->z) {
        constexpr double degreesPerPixel = 0.5;
        const QPointF shift = degreesPerPixel * (event->position() - m_pressedAt);
        turnTo({m_turnStart->azimuth - shift.x(), m_turnStart->elevation + shift.y()});
        return;
    }
    if (frame() && m_isDragging) {
        moveHandle(event->position());
    } else if (frame() && m_panStart) {
        const QPointF shift = m_panStart->first - event->position();
        setView(m_panStart->second,
                m_panStart->second.box.translated(shift.x(), movesBothAxes() ? shift.y() : 0));
    }
    showReadout(event->position());
}

void FigureView::mouseReleaseEvent(QMouseEvent* event)
{
    if (const std::optional<int> held = std::exchange(m_heldRemark, std::nullopt)) {
        if (drawing() != nullptr && event->position() != m_pressedAt) {
            emit remarkMoved(*held, drawing()->remarkOn(event->position()));
        }
        return;
    }
    m_panStart.reset();
    if (std::exchange(m_isDragging, false)) {
        emit gestureFinished();
    }
    const bool wasTurning = std::exchange(m_turnStart, std::nullopt).has_value();
    if (event->button() == Qt::LeftButton &&
        (event->position() - m_pressedAt).manhattanLength() < 3) {
        choose(event->position());
    } else if (wasTurning && m_figure && m_figure->z) {
        emit turned(Turn(m_figure->turn));
    }
}

void FigureView::leaveEvent(QEvent* /*event*/)
{
    showReadout({});
}

void FigureView::wheelEvent(QWheelEvent* event)
{
    constexpr double unitsPerClick = 120;
    zoom(event->position(), std::pow(0.8, event->angleDelta().y() / unitsPerClick));
}

void FigureView::keyPressEvent(QKeyEvent* event)
{
    static const std::map<int, QPointF> arrows = {{Qt::Key_Left, {-1, 0}},
                                                  {Qt::Key_Right, {1, 0}},
                                                  {Qt::Key_Up, {0, -1}},
                                                  {Qt::Key_Down, {0, 1}}};
    const std::optional<Frame> shown = frame();
    const int key = event->key();
    if (m_figure && m_figure->z && arrows.contains(key)) {
        constexpr double degrees = 10;
        turnTo({m_figure->turn.azimuth - (degrees * arrows.at(key).x()),
                m_figure->turn.elevation + (degrees * arrows.at(key).y())});
        emit turned(Turn(m_figure->turn));
    } else if (shown && arrows.contains(key) && m_figure->handle &&
               !event->modifiers().testFlag(Qt::ShiftModifier)) {
        const Point place = m_figure->handle->place(m_values);
        moveHandle(shown->toPixel({place.x, std::isnan(place.y) ? shown->y.min : place.y}) +
                   (3 * arrows.at(key)));
    } else if (shown && arrows.contains(key)) {
        setView(*shown, shown->box.translated(20 * arrows.at(key)));
    } else if (shown && (key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_Minus)) {
        zoom(shown->box.center(), key == Qt::Key_Minus ? 1.25 : 0.8);
    } else if (m_figure && key <= Qt::Key_9 && m_figure->rowEdits.contains(key - Qt::Key_0)) {
        emit chosen(StudyEdit(m_figure->rowEdits.at(key - Qt::Key_0)));
    } else if (key == Qt::Key_0) {
        emit viewReset();
    } else {
        QWidget::keyPressEvent(event);
    }
}

} // namespace lucilia
