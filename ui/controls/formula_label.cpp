#include "ui/controls/formula_label.h"

#include "ui/plot/text/typeset.h"

#include <QPainter>

namespace lucilia {

FormulaLabel::FormulaLabel(int size, bool wraps)
    : m_size(size)
    , m_wraps(wraps)
    , m_indents(size >= leastSize)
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
    // A slightly smaller font is better than a second line. All formulas get the same size.
    const auto fitsAt = [&](int tried) {
        return std::ranges::all_of(m_formulas, [&](const Formula& formula) {
            return Typeset(formula, tried).width() <= room;
        });
    };
    int chosen = m_size;
    while (m_wraps && chosen > leastSize && !fitsAt(chosen)) {
        --chosen;
    }
    for (const Formula& formula : m_formulas) {
        const Typeset text =
            m_wraps ? Typeset::wrapped(formula, chosen, room, {m_indents ? 1.0 * chosen : 0})
                    : Typeset(formula, chosen);
        // A formula with no place to break is scaled down.
        const double scale = m_wraps ? std::min(1.0, room / text.width()) : 1;
        if (painter != nullptr) {
            painter->setTransform(QTransform::fromScale(scale, scale) *
                                  QTransform::fromTranslate(1, size.height()));
            text.draw(*painter, {0, text.ascent()});
        }
        size = {std::max(size.width(), (scale * text.width()) + 3),
                size.height() + (scale * text.height()) + (m_wraps ? 0.45 * chosen : 2)};
    }
    return size;
}

void FormulaLabel::setTextSize(int size)
{
    if (std::exchange(m_size, size) != size) {
        updateGeometry();
        update();
    }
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
    painter.setPen(palette().color(foregroundRole()));
    layOut(width(), &painter);
}

std::vector<Formula> firstFormulas(const std::vector<Formula>& all, std::ptrdiff_t most)
{
    return {all.begin(), all.begin() + std::min(most, std::ssize(all))};
}

} // namespace lucilia
