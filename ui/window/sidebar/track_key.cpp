#include "ui/window/sidebar/track_key.h"

#include "ui/plot/painting/fill.h"
#include "ui/plot/text/typeset.h"

#include <QPainter>

namespace lucilia {

void TrackKey::setEntries(const Entries& entries)
{
    if (std::exchange(m_entries, entries) != entries) {
        setFixedHeight(layOut(nullptr));
        update();
    }
}

void TrackKey::resizeEvent(QResizeEvent* /*event*/)
{
    setFixedHeight(layOut(nullptr));
}

void TrackKey::paintEvent(QPaintEvent* /*event*/)
{
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    layOut(&painter);
}

int TrackKey::layOut(QPainter* painter) const
{
    constexpr double row = 17;
    const Theme theme = Theme::current();
    QPointF at(1, 2);
    for (const auto& [fill, label] : m_entries) {
        const Typeset text(sentence(label), 12);
        const double extent = 17 + text.width();
        if (at.x() + extent > width()) {
            at = {1, at.y() + row};
        }
        if (painter != nullptr) {
            const QRectF box(at, QSizeF(12, 12));
            paint(*painter, box, fill, theme);
            if (fill.bands[0].ink == Ink::Undecided || fill.bands[0].ink == Ink::Paper) {
                painter->setPen(theme[Ink::Faint]);
                painter->drawRect(box);
            }
            painter->setPen(theme[Ink::Text]);
            text.draw(*painter, at + QPointF(17, 10.5));
        }
        at.rx() += extent + 14;
    }
    // Room for two rows, so that the table below stays put as the key changes.
    return static_cast<int>(std::max(at.y(), row + 2) + row - 2);
}

} // namespace lucilia
