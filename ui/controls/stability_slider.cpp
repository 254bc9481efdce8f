#include "ui/controls/stability_slider.h"

#include "core/base/number_text.h"
#include "ui/plot/painting/fill.h"

#include <QMouseEvent>
#include <QPainter>
#include <QToolTip>

namespace lucilia {
namespace {

constexpr double knobRadius = 7.5;
/// The number of integer steps that screen readers see and set.
constexpr int positions = 1000;

} // namespace

StabilitySlider::StabilitySlider(std::shared_ptr<const Model> model)
    : QSlider(Qt::Horizontal)
    , m_model(std::move(model))
{
    setRange(0, positions);
    setFocusPolicy(Qt::StrongFocus);
    setToolTip("Arrows step, with Shift finely. Page Up and Page Down jump to the next tick.");
    connect(this, &QSlider::valueChanged, this,
            [this](int position) { moveTo(1.0 * position / positions, 1.0 / positions); });
}

void StabilitySlider::setPosition(double value, const Range& range)
{
    if (value == m_value && range == m_range) {
        return;
    }
    m_value = value;
    m_range = range;
    const QSignalBlocker blocker(this);
    setValue(static_cast<int>(std::lround(positions * range.fractionOf(value))));
    update();
}

void StabilitySlider::setRegimes(std::vector<RegimeInterval> regimes)
{
    m_regimes = std::move(regimes);
    update();
}

void StabilitySlider::setInterval(const std::optional<Interval>& interval)
{
    if (std::exchange(m_interval, interval) != interval) {
        update();
    }
}

void StabilitySlider::setLabels(bool ofSwitches, bool ofEnds)
{
    m_isLabelled = ofSwitches;
    m_showsEnds = ofEnds;
    update();
    updateGeometry();
}

QRectF StabilitySlider::track() const
{
    return {knobRadius + 1, 4.5, width() - (2 * knobRadius) - 2, 10};
}

QPointF StabilitySlider::pixelOf(double value) const
{
    const double fraction = m_range.fractionOf(std::clamp(value, m_range.min, m_range.max));
    return {track().left() + (track().width() * fraction), track().center().y()};
}

bool StabilitySlider::event(QEvent* event)
{
    if (event->type() != QEvent::ToolTip) {
        return QSlider::event(event);
    }
    const auto* help = static_cast<QHelpEvent*>(event);
    const double value = m_range.at((help->x() - track().left()) / track().width());
    QString text;
    for (const RegimeInterval& part : m_regimes) {
        if (value >= part.from && value <= part.to) {
            const auto endText = [](double end, bool isExact) {
                return isExact ? shownNumber(end, 8) : "about " + shownNumber(end, 4);
            };
            text = toQt(labelOf(*m_model, part.linearRegime, part.survivors, part.beyond)) +
                   " from " + endText(part.from, part.startsExactly) + " to " +
                   endText(part.to, &part == &m_regimes.back() || (&part + 1)->startsExactly) +
                   "\n";
        }
    }
    if (m_interval) {
        const auto spanText = [](const Range& range) {
            return shownNumber(range.min, 4) + " to " + shownNumber(range.max, 4);
        };
        text += "The bar is the fit's 95% interval, " + spanText(m_interval->profile) + ".\n";
        if (m_interval->widened != m_interval->profile) {
            text +=
                "The whiskers allow for correlated residuals: " + spanText(m_interval->widened) +
                ".\n";
        }
    }
    QToolTip::showText(help->globalPos(),
                       text + "The range is " + shownNumber(m_range.min) + " to " +
                           shownNumber(m_range.max) + (m_range.log ? ", logarithmic.\n" : ".\n") +
                           toolTip(),
                       this);
    return true;
}

void StabilitySlider::paintEvent(QPaintEvent* /*event*/)
{
    const Theme theme = Theme::current();
    QPainter painter(this);
    painter.fillRect(track(), theme[Ink::Undecided]);
    QFont small = font();
    small.setPixelSize(10);
    painter.setFont(small);
    for (const RegimeInterval& part : m_regimes) {
        paint(painter,
              QRectF(QPointF(pixelOf(part.from).x(), track().top()),
                     QPointF(pixelOf(part.to).x(), track().bottom())),
              fillOf(part.linearRegime, part.survivors, part.beyond), theme);
    }
    std::vector<QRectF> written;
    const auto write = [&](double value) {
        const QString text = shownNumber(value, 3);
        const double extent = painter.fontMetrics().horizontalAdvance(text);
        const QRectF box(
            std::clamp(pixelOf(value).x() - (extent / 2), 0.0, std::max(0.0, width() - extent)), 0,
            extent + 5, 1);
        if (m_isLabelled && std::ranges::none_of(written, [&](const QRectF& other) {
                return other.intersects(box);
            })) {
            painter.setPen(theme[Ink::Muted]);
            painter.drawText(QPointF(box.left(), height() - 3), text);
            written.push_back(box);
        }
    };
    // Where labels would overlap, bifurcations of equilibria have priority, and then those of the
    // cycles with the fewest doublings.
    std::multimap<int, double> ticks;
    for (std::size_t i = 1; i < m_regimes.size(); ++i) {
        const RegimeInterval& part = m_regimes[i];
        const RegimeInterval& before = m_regimes[i - 1];
        const auto doublingsIn = [](const RegimeInterval& each) {
            return each.beyond.empty()         ? 0
                   : each.beyond[0].isFromRuns ? std::numeric_limits<int>::max()
                                               : each.beyond[0].doublings;
        };
        if (m_range.contains(part.from) && part.startsExactly) {
            ticks.emplace(part.linearRegime != before.linearRegime
                              ? -1
                              : std::min(doublingsIn(part), doublingsIn(before)),
                          part.from);
        }
    }
    for (const auto& [rank, value] : ticks) {
        const double x = pixelOf(value).x();
        painter.setPen(theme[Ink::Text]);
        painter.drawLine(QLineF(x, track().top(), x, track().bottom()));
        write(value);
    }
    if (m_showsEnds) {
        write(m_range.min);
        write(m_range.max);
    }
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(theme[hasFocus() ? Ink::Stable : Ink::Text], hasFocus() ? 2.4 : 1.6));
    painter.setBrush(theme[Ink::Paper]);
    painter.drawEllipse(pixelOf(m_value), knobRadius, knobRadius);
    paintInterval(painter);
}

/// The interval is painted over the knob, which would hide a narrow one.
void StabilitySlider::paintInterval(QPainter& painter) const
{
    if (!m_interval) {
        return;
    }
    const QColor ink = Theme::current()[Ink::Text];
    const QPointF half(0, 3.5);
    const QPointF from = pixelOf(m_interval->widened.min);
    const QPointF to = pixelOf(m_interval->widened.max);
    painter.setPen(QPen(ink, 1));
    painter.drawLines({QLineF(from, to), {from - half, from + half}, {to - half, to + half}});
    painter.fillRect(QRectF(pixelOf(m_interval->profile.min) - (half / 2),
                            pixelOf(m_interval->profile.max) + (half / 2)),
                     ink);
}

void StabilitySlider::moveTo(double fraction, double grain)
{
    fraction = std::clamp(fraction, 0.0, 1.0);
    const double value = m_range.at(fraction);
    const bool isAtEnd = fraction == 0 || fraction == 1;
    emit moved(isAtEnd ? value
                       : std::clamp(roundedTo(value, grain * m_range.derivativeAt(fraction)),
                                    m_range.min, m_range.max));
}

void StabilitySlider::jump(int direction)
{
    double target = direction > 0 ? m_range.max : m_range.min;
    for (const RegimeInterval& part : m_regimes) {
        const double ahead =
            direction * (m_range.fractionOf(part.from) - m_range.fractionOf(m_value));
        if (part.startsExactly && ahead > 1e-8 && direction * (target - part.from) > 0) {
            target = part.from;
        }
    }
    emit moved(target);
}

void StabilitySlider::mousePressEvent(QMouseEvent* event)
{
    // A click on the knob grabs it without moving it, so that an exact value survives.
    setSliderDown(event->button() == Qt::LeftButton);
    if (std::abs(event->position().x() - pixelOf(m_value).x()) > knobRadius) {
        mouseMoveEvent(event);
    }
}

void StabilitySlider::mouseMoveEvent(QMouseEvent* event)
{
    if (isSliderDown()) {
        moveTo((event->position().x() - track().left()) / track().width(), 1 / track().width());
    }
}

void StabilitySlider::mouseReleaseEvent(QMouseEvent* /*event*/)
{
    setSliderDown(false);
    emit gestureFinished();
}

void StabilitySlider::keyPressEvent(QKeyEvent* event)
{
    const double step = event->modifiers().testFlag(Qt::ShiftModifier) ? 0.0005 : 0.005;
    switch (event->key()) {
    case Qt::Key_Left:
    case Qt::Key_Down:
        moveTo(m_range.fractionOf(m_value) - step, step / 2);
        break;
    case Qt::Key_Right:
    case Qt::Key_Up:
        moveTo(m_range.fractionOf(m_value) + step, step / 2);
        break;
    case Qt::Key_PageUp:
    case Qt::Key_PageDown:
        jump(event->key() == Qt::Key_PageUp ? 1 : -1);
        break;
    case Qt::Key_Home:
    case Qt::Key_End:
        moveTo(event->key() == Qt::Key_End ? 1 : 0, step);
        break;
    default:
        event->ignore();
    }
}

void StabilitySlider::keyReleaseEvent(QKeyEvent* event)
{
    if (!event->isAutoRepeat()) {
        emit gestureFinished();
    }
}

void StabilitySlider::wheelEvent(QWheelEvent* event)
{
    // The wheel scrolls the sidebar; it must not change whatever slider passes under the pointer.
    event->ignore();
}

} // namespace lucilia
