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
    QSizeF size(0, 2);
    for (const Formula& formula : m_formulas) {
        Typeset text(formula, m_size);
        if (m_wraps && text.width() > width - 2) {
            // A little smaller is better than a second line.
            const Typeset smaller(formula, m_size - 2);
            text = smaller.width() <= width - 2
                       ? smaller
                       : Typeset::wrapped(formula, m_size - 1, width - 2, 1.5 * m_size);
        }
        if (painter != nullptr) {
            text.draw(*painter, {1, size.height() + text.ascent()});
        }
        size = {std::max(size.width(), text.width() + 3),
                size.height() + text.height() + (m_wraps ? 0.45 * m_size : 2)};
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
