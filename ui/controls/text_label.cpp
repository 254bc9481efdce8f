#include "ui/controls/text_label.h"

#include "ui/controls/checked_field.h"
#include "ui/plot/figure.h"
#include "ui/plot/typeset.h"

#include <QHelpEvent>
#include <QPainter>
#include <QToolButton>
#include <QToolTip>

namespace lucilia {
namespace {

QFont smaller(QFont font)
{
    font.setPixelSize(font.pixelSize() - 1);
    return font;
}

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

std::pair<QString, QString> inTwoLines(const QString& text, const QFontMetrics& metrics, int width)
{
    const auto fitted = [&](const QString& part) {
        return metrics.elidedText(part, Qt::ElideRight, width);
    };
    const auto broken = [&](const QString& part) {
        const qsizetype end = std::max<qsizetype>(0, fitted(part + ' ').lastIndexOf(' '));
        return std::pair(part.left(end), part.mid(end).trimmed());
    };
    for (QString kept = text; !kept.isEmpty(); kept.truncate(kept.lastIndexOf(". ") + 1)) {
        auto lines = broken(kept == text ? text : kept + " …");
        if (fitted(lines.second) == lines.second) {
            return lines;
        }
    }
    const auto [first, second] = broken(text);
    return {first, fitted(second)};
}

TextLabel::TextLabel(Style style, const QString& text, QWidget* parent) : QLabel(parent)
{
    setTextFormat(Qt::PlainText);
    setText(text);
    setForegroundRole(style == Style::Muted ? QPalette::PlaceholderText : QPalette::Text);
    QFont chosen = font();
    chosen.setBold(style == Style::Heading || style == Style::Headline);
    constexpr std::array sizes = {13, 12, 13, 18};
    chosen.setPixelSize(sizes.at(static_cast<std::size_t>(style)));
    setFont(chosen);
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
    const QString shown = fontMetrics().elidedText(text(), Qt::ElideRight, width() + 1);
    if (const QFontMetrics small(smaller(font()));
        shown != text() && height() >= 2 * small.ascent() + small.descent()) {
        // Where there is room, a second line in smaller type.
        const auto [first, second] = inTwoLines(text(), small, width());
        painter.setFont(smaller(font()));
        painter.drawText(rect(), (alignment() & Qt::AlignHorizontal_Mask) | Qt::AlignTop, first);
        painter.drawText(rect(), (alignment() & Qt::AlignHorizontal_Mask) | Qt::AlignBottom,
                         second);
    } else if (m_hasSymbols && shown.contains('_')) {
        Typeset(sentence(shown), font().pixelSize(), font().bold())
            .draw(painter,
                  {0, ((height() - fontMetrics().height()) / 2.0) + fontMetrics().ascent()});
    } else {
        painter.drawText(rect(), alignment(), shown);
    }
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

QPalette::ColorRole roleOf(const Notes& notes)
{
    return notes.warnings().empty() ? QPalette::PlaceholderText : QPalette::BrightText;
}

QToolButton* quietButton(const QString& text, const QString& tip, QPalette::ColorRole role)
{
    auto* button = new QuietButton;
    button->setForegroundRole(role);
    QFont font = button->font();
    font.setPixelSize(12);
    button->setFont(font);
    button->setText(text);
    button->setToolTip(plainTip(tip));
    button->setAccessibleName(tip);
    button->setFocusPolicy(Qt::TabFocus);
    return button;
}

} // namespace lucilia
