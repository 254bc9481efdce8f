#pragma once

#include "core/base/note.h"
#include "core/language/syntax/formula.h"

#include <QLabel>

class QToolButton;

namespace lucilia {

/// The smallest font to which a text is shrunk, in pixels.
constexpr int leastLegibleSize = 11;

/// One line of plain text. If there is too little room it is elided, and a tooltip shows it whole.
class TextLabel : public QLabel {
public:
    enum class Style : std::uint8_t { Plain, Muted, Heading, Headline };

    explicit TextLabel(Style style, const QString& text = {}, QWidget* parent = nullptr);

    /// Typesets a formula in place of the text, in a smaller font if need be. If it still does not
    /// fit, its plain text is shown, elided.
    void setFormula(const Formula& formula);
    QSize minimumSizeHint() const override { return {0, fontMetrics().height()}; }

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    Formula m_formula;
};

/// A label of plain text that wraps.
QLabel* paragraphLabel(const QString& name, QPalette::ColorRole role);

/// Sets the size of a widget's font, in pixels.
void setFontSize(QWidget& widget, int size);

/// The colour for notes: muted, unless one of them is a warning.
QPalette::ColorRole roleOf(const Notes& notes);

/// A button that shows only its text until the pointer is on it.
QToolButton* quietButton(const QString& text, const QString& tip,
                         QPalette::ColorRole role = QPalette::PlaceholderText);

} // namespace lucilia
