#pragma once

#include <QLineEdit>

#include <optional>

namespace lucilia {

/// A field whose text is taken when it is finished. Enter and Escape leave it. A mistake is shown
/// at the field, and the text stays there to be mended.
class CheckedField : public QLineEdit {
    Q_OBJECT

public:
    /// `take` throws InputError to refuse a text.
    CheckedField(const QString& name, std::function<void(const QString&)> take,
                 QWidget* parent = nullptr);

    /// Shows the accepted text, unless the user is typing.
    void setShown(const QString& text);
    /// Frames it as a mistake is, for a value that is wanted.
    void setMarked(bool isOn) { m_isMarked = isOn; }
    QString problem() const { return m_problem; }

signals:
    /// By Enter or Escape. It has given up the keyboard.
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

/// A field ignores such an event: a table is meant for the window, whatever has the keyboard.
bool wouldPasteTable(const QEvent& event);

/// A number as people type it: `0,5`, `1e-3`, `3/exp(1)`. Throws InputError.
double parseTyped(const QString& text);

/// Any text, for a tooltip, which would otherwise read it as markup.
QString plainTip(const QString& text);

} // namespace lucilia
