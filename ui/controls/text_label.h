#pragma once

#include "core/base/note.h"
#include "core/language/syntax/formula.h"

#include <QLabel>

class QToolButton;

namespace lucilia {

/// One line of plain text that gives way when there is no room, and then has a tooltip.
class TextLabel : public QLabel {
public:
    enum class Style : std::uint8_t { Plain, Muted, Heading, Headline };

    explicit TextLabel(Style style, const QString& text = {}, QWidget* parent = nullptr);

    /// It is typeset in place of the text, smaller if need be. Where even that does not fit, its
    /// plain text gives way.
    void setFormula(const Formula& formula);
    QSize minimumSizeHint() const override { return {0, fontMetrics().height()}; }

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    Formula m_formula;
};

/// Plain text that wraps.
QLabel* paragraphLabel(const QString& name, QPalette::ColorRole role);

/// Notes are quiet, unless one is a warning.
QPalette::ColorRole roleOf(const Notes& notes);

/// A button that is only a word or a sign until the pointer is on it.
QToolButton* quietButton(const QString& text, const QString& tip,
                         QPalette::ColorRole role = QPalette::PlaceholderText);

} // namespace lucilia
