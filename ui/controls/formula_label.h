#pragma once

#include "core/language/syntax/formula.h"

#include <QWidget>

namespace lucilia {

/// Shows formulas, one below the other, broken to its width if it `wraps`.
class FormulaLabel : public QWidget {
public:
    /// In pixels. Formulas shrink to it before they wrap.
    static constexpr int leastSize = 13;

    FormulaLabel(int size, bool wraps, QWidget* parent = nullptr);

    void setFormulas(std::vector<Formula> formulas);
    void setTextSize(int size);

    QSize sizeHint() const override;
    int heightForWidth(int width) const override;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    /// Draws, if there is a painter, and returns the size.
    QSizeF layOut(int width, QPainter* painter) const;

    int m_size;
    bool m_wraps;
    bool m_indents; ///< the further lines of a formula, but not those of small print
    std::vector<Formula> m_formulas;
};

} // namespace lucilia
