#include "ui/controls/formula_label.h"

#include "ui/plot/typeset.h"

#include <QPainter>

namespace lucilia {

FormulaLabel::FormulaLabel(int size, bool wraps, QWidget* parent)
    : QWidget(parent)
    , m_size(size)
    , m_wraps(wraps)
{
    QSizePolicy policy(wraps ? QSizePolicy::Ignored : QSizePolicy::Fixed,
                       wraps ? QSizePolicy::Preferred : QSizePolicy::Fixed);
    policy.setHeightForWidth(wraps);
    setSizePolicy(policy);
}

void FormulaLabel::setFormulas(std::vector<Formula> formulas)
{
    m_formulas = std::move(formulas);
    QStringList lines;
    for (const Formula& formula : m_formulas) {
        lines << QString::fromStdString(plainText(formula));
    }
    setAccessibleName(lines.join('\n'));
    updateGeometry();
    update();
}

QSizeF FormulaLabel::layOut(int width, QPainter* painter) const
{
    const double room = std::max(width - 2, 1);
    QSizeF size(0, 2);
    for (const Formula& formula : m_formulas) {
        Typeset text(formula, m_size);
        // A little smaller is better than a second line.
        for (int smaller = m_size - 1; m_wraps && text.width() > room && smaller >= m_size - 2;
             --smaller) {
            text = Typeset(formula, smaller);
        }
        if (m_wraps && text.width() > room) {
            text = Typeset::wrapped(formula, m_size - 2, room, m_size);
        }
        // What has no place to break shrinks.
        const double scale = m_wraps ? std::min(1.0, room / text.width()) : 1;
        if (painter != nullptr) {
            painter->setTransform(QTransform::fromScale(scale, scale) *
                                  QTransform::fromTranslate(1, size.height()));
            text.draw(*painter, {0, text.ascent()});
        }
        size = {std::max(size.width(), (scale * text.width()) + 3),
                size.height() + (scale * text.height()) + (m_wraps ? 0.45 * m_size : 2)};
    }
    return size;
}

QSize FormulaLabel::sizeHint() const
{
    return layOut(width(), nullptr).toSize();
}

int FormulaLabel::heightForWidth(int width) const
{
    return layOut(width, nullptr).toSize().height();
}

void FormulaLabel::paintEvent(QPaintEvent* /*event*/)
{
    QPainter painter(this);
    painter.setPen(palette().color(QPalette::Text));
    layOut(width(), &painter);
}

} // namespace lucilia
