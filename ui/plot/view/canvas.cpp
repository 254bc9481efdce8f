#include "ui/plot/view/canvas.h"

#include <QPainter>
#include <utility>

namespace lucilia {

Canvas::Canvas(QWidget* parent) : QWidget(parent)
{
    setAttribute(Qt::WA_TransparentForMouseEvents);
    setAttribute(Qt::WA_OpaquePaintEvent);
}

void Canvas::setFigure(std::shared_ptr<const Figure> figure, const std::vector<Range>& ranges,
                       std::optional<Point> handle)
{
    m_figure = std::move(figure);
    m_ranges = ranges;
    m_readout = {};
    m_conditions.reset();
    setHandle(handle);
}

void Canvas::setHandle(std::optional<Point> place)
{
    m_handle = place;
    update();
}

void Canvas::setReadout(const Readout& readout)
{
    if (const Readout last = std::exchange(m_readout, readout);
        last != readout && (last.pixel || readout.pixel)) {
        update();
    }
}

const Drawing* Canvas::drawing() const
{
    if (const Conditions now(size(), devicePixelRatioF(), Theme::current().kind());
        std::exchange(m_conditions, now) != now) {
        m_isPainted = false;
        m_drawing.reset();
        if (m_figure && !m_figure->plots.empty()) {
            m_drawing.emplace(
                hasRoomForDetail(size()) ? m_figure : withoutDetail(m_figure),
                Drawing::Layout{.size = size(), .ranges = m_ranges, .handle = m_handle},
                Surface{Theme::current(), devicePixelRatioF()});
        }
    }
    return m_drawing ? &*m_drawing : nullptr;
}

void Canvas::paintEvent(QPaintEvent* /*event*/)
{
    const Theme theme = Theme::current();
    const Drawing* laidOut = drawing();
    if (!std::exchange(m_isPainted, true)) {
        const double ratio = devicePixelRatioF();
        if (const QSize pixels(qCeil(width() * ratio), qCeil(height() * ratio));
            m_picture.size() != pixels) {
            m_picture = QImage(pixels, QImage::Format_RGB32);
        }
        m_picture.setDevicePixelRatio(ratio);
        m_picture.fill(theme[Ink::Paper]);
        if (QPainter painter(&m_picture); laidOut != nullptr) {
            laidOut->draw(painter);
        }
    }
    QPainter painter(this);
    painter.drawImage(0, 0, m_picture);
    if (laidOut != nullptr && m_handle) {
        drawHandle(painter, *m_handle, laidOut->frames(), theme);
    }
    if (m_readout.pixel) {
        drawReadout(painter, m_readout, rect(), theme);
    }
}

} // namespace lucilia
