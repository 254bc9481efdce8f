#pragma once

#include <QLineEdit>

#include <functional>

namespace lucilia {

/// This many characters can be read as printed equations within a frame or two. No typed history
/// is longer.
constexpr qsizetype briefText = 5000;

/// A field whose text is checked and applied when editing ends. Enter and Escape leave the field. A
/// mistake is shown at the field, and the text stays there to be corrected.
class CheckedField : public QLineEdit {
    Q_OBJECT

public:
    /// `take` throws InputError to refuse a text.
    CheckedField(const QString& name, std::function<void(const QString&)> take);

    /// Shows the accepted text, unless the user is typing.
    void setShown(const QString& text);
    /// Frames the field as for a mistake, to show that it needs a value.
    void setMarked(bool isOn) { m_isMarked = isOn; }
    QString problem() const { return m_problem; }

signals:
    /// The user has left the field by Enter or Escape, and it no longer has the keyboard focus.
    void left();

protected:
    bool event(QEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    void finish();
    void setProblem(const QString& problem);

    std::function<void(const QString&)> m_take;
    QString m_shown;
    QString m_problem;
    bool m_isMarked = false;
};

/// Whether the event is the paste shortcut with a table on the clipboard. A field ignores it, so
/// that the table goes to the window, whichever widget has the focus.
bool wouldPasteTable(const QEvent& event);

/// Parses a number as people type it: `0,5`, `1e-3`, `3/exp(1)`. Throws InputError.
double parseTyped(const QString& text);

/// Escapes a text for a tooltip, which would otherwise read it as markup.
QString plainTip(const QString& text);

} // namespace lucilia
