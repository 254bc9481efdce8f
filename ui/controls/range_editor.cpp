#include "ui/controls/range_editor.h"

#include "core/base/input_error.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/layout.h"
#include "ui/plot/figure.h"

#include <QCheckBox>
#include <QFrame>
#include <QLabel>
#include <QScreen>

namespace lucilia {

RangeEditor::RangeEditor(const QString& name, const Range& range)
    : m_range(range)
    , m_min(new CheckedField(
          "Lower end of " + name,
          [this](const QString& text) { take({parseTyped(text), m_range.max, m_range.log}); }))
    , m_max(new CheckedField(
          "Upper end of " + name,
          [this](const QString& text) { take({m_range.min, parseTyped(text), m_range.log}); }))
    , m_log(new QCheckBox("log"))
{
    m_log->setToolTip("A logarithmic scale");
    m_log->setAccessibleName("Logarithmic scale of " + name);
    sideBySide({m_min, new QLabel("to"), m_max, m_log}, this)->setContentsMargins({});
    m_min->setMaximumWidth(115);
    m_max->setMaximumWidth(115);
    setFocusProxy(m_min);
    showRange();
    connect(m_log, &QCheckBox::clicked, this, [this](bool isLog) {
        m_range.log = isLog && m_range.max > 0;
        m_range.min = m_range.log && m_range.min <= 0 ? 1e-3 * m_range.max : m_range.min;
        showRange();
        emit scaleChanged(m_range);
    });
}

void RangeEditor::take(const Range& range)
{
    if (!(range.min < range.max)) {
        throw InputError("the lower end must be below the upper");
    }
    m_range = {range.min, range.max, range.log && range.min > 0};
    if (!m_range.isValid()) {
        throw InputError("this range is too wide");
    }
    showRange();
    emit changed(m_range);
}

void RangeEditor::showRange()
{
    m_min->setShown(shownNumber(m_range.min, 6));
    m_max->setShown(shownNumber(m_range.max, 6));
    m_log->setChecked(m_range.log);
}

QWidget* popupAt(QWidget& anchor, QLayout* layout, std::optional<QPoint> pixel)
{
    auto* popup = new QFrame(&anchor, Qt::Popup);
    popup->setAttribute(Qt::WA_DeleteOnClose);
    popup->setFrameShape(QFrame::StyledPanel);
    popup->setFont(anchor.window()->font());
    popup->setLayout(layout);
    popup->adjustSize();
    const QRect screen = anchor.screen()->availableGeometry();
    const QPoint corner = anchor.mapToGlobal(pixel.value_or(anchor.rect().bottomLeft()));
    popup->move(std::max(screen.left(), std::min(corner.x(), screen.right() - popup->width())),
                std::max(screen.top(), std::min(corner.y(), screen.bottom() - popup->height())));
    popup->show();
    for (QWidget* control : popup->findChildren<QWidget*>()) {
        if ((control->focusPolicy() & Qt::TabFocus) != 0) {
            control->setFocus(Qt::TabFocusReason);
            break;
        }
    }
    return popup;
}

} // namespace lucilia
