#include "ui/controls/text_label.h"

#include "ui/controls/checked_field.h"
#include "ui/plot/figure.h"
#include "ui/plot/text/typeset.h"

#include <QHelpEvent>
#include <QPainter>
#include <QToolButton>
#include <QToolTip>

namespace lucilia {
namespace {

class QuietButton : public QToolButton {
public:
    QuietButton() { setAttribute(Qt::WA_Hover); }

    QSize sizeHint() const override { return fontMetrics().size(0, text()) + QSize(10, 6); }
    QSize minimumSizeHint() const override { return sizeHint(); }

protected:
    void paintEvent(QPaintEvent* /*event*/) override
    {
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        if (underMouse() || hasFocus()) {
            painter.setPen(hasFocus() ? QPen(palette().highlight(), 1) : QPen(Qt::NoPen));
            painter.setBrush(palette().window());
            painter.drawRoundedRect(QRectF(rect()).adjusted(0.5, 0.5, -0.5, -0.5), 3, 3);
        }
        if (isChecked()) {
            painter.fillRect(QRectF(4, height() - 2, width() - 8, 2), palette().highlight());
        }
        painter.setPen(palette().color(isChecked() ? QPalette::Text : foregroundRole()));
        painter.drawText(rect(), Qt::AlignCenter, text());
    }
};

} // namespace

TextLabel::TextLabel(Style style, const QString& text, QWidget* parent) : QLabel(parent)
{
    setTextFormat(Qt::PlainText);
    setText(text);
    setForegroundRole(style == Style::Muted ? QPalette::PlaceholderText : QPalette::Text);
    QFont chosen = font();
    chosen.setBold(style == Style::Heading || style == Style::Headline);
    chosen.setPixelSize(style == Style::Headline ? 18 : style == Style::Muted ? 12 : 13);
    setFont(chosen);
}

void TextLabel::setFormula(const Formula& formula)
{
    m_formula = formula;
    setText(toQt(plainText(formula)));
}

bool TextLabel::event(QEvent* event)
{
    if (event->type() == QEvent::ToolTip && fontMetrics().horizontalAdvance(text()) > width()) {
        QToolTip::showText(static_cast<QHelpEvent*>(event)->globalPos(), plainTip(text()), this);
        return true;
    }
    return QLabel::event(event);
}

void TextLabel::paintEvent(QPaintEvent* /*event*/)
{
    QPainter painter(this);
    painter.setPen(palette().color(foregroundRole()));
    for (int size = font().pixelSize(); !m_formula.isEmpty() && size >= leastLegibleSize; --size) {
        if (const Typeset set(m_formula, size, font().bold()); set.width() <= width()) {
            set.draw(painter,
                     {0, ((height() - fontMetrics().height()) / 2.0) + fontMetrics().ascent()});
            return;
        }
    }
    painter.drawText(rect(), alignment(),
                     fontMetrics().elidedText(text(), Qt::ElideRight, width() + 1));
}

QLabel* paragraphLabel(const QString& name, QPalette::ColorRole role)
{
    auto* label = new QLabel;
    label->setObjectName(name);
    label->setTextFormat(Qt::PlainText);
    label->setWordWrap(true);
    label->setForegroundRole(role);
    return label;
}

void setFontSize(QWidget& widget, int size)
{
    QFont font = widget.font();
    font.setPixelSize(size);
    widget.setFont(font);
}

QPalette::ColorRole roleOf(const Notes& notes)
{
    return notes.warnings().empty() ? QPalette::PlaceholderText : QPalette::BrightText;
}

QToolButton* quietButton(const QString& text, const QString& tip, QPalette::ColorRole role)
{
    auto* button = new QuietButton;
    button->setForegroundRole(role);
    setFontSize(*button, 12);
    button->setText(text);
    button->setToolTip(plainTip(tip));
    button->setAccessibleName(tip);
    button->setFocusPolicy(Qt::TabFocus);
    return button;
}

} // namespace lucilia
