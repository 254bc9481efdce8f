#pragma once

#include "core/language/syntax/formula.h"

#include <QWidget>

namespace lucilia {

/// Shows formulas, one below the other. If it `wraps`, they are broken to fit its width.
class FormulaLabel : public QWidget {
public:
    /// The font size, in pixels, to which formulas shrink before they wrap.
    static constexpr int leastSize = 13;

    FormulaLabel(int size, bool wraps);

    void setFormulas(std::vector<Formula> formulas);
    void setTextSize(int size);

    QSize sizeHint() const override;
    int heightForWidth(int width) const override;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    /// Lays out the formulas and returns their size. With a painter, it also draws them.
    QSizeF layOut(int width, QPainter* painter) const;

    int m_size;
    bool m_wraps;
    bool m_indents; ///< whether wrapped lines are indented, which they are not in small print
    std::vector<Formula> m_formulas;
};

/// The first of the formulas. By default, as many as can be laid out without a noticeable wait.
std::vector<Formula> firstFormulas(const std::vector<Formula>& all, std::ptrdiff_t most = 60);

} // namespace lucilia
