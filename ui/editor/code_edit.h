#pragma once

#include "core/base/input_error.h"

#include <QPlainTextEdit>

class QCompleter;
class QStringListModel;

namespace lucilia {

/// A text field for a model, with completion of its words and a mark under a mistake.
class CodeEdit : public QPlainTextEdit {
    Q_OBJECT

public:
    CodeEdit();

    /// Marks a mistake at a position. Line 0 removes the mark.
    void underline(Position position, const QString& problem);
    /// Replaces the text as one step in the field's undo history, and keeps the cursor's position.
    void replaceText(const QString& text);

signals:
    /// Emitted after the pasted text has been inserted.
    void pasted(const QString& text);

protected:
    bool event(QEvent* event) override;
    void insertFromMimeData(const QMimeData* source) override;
    void keyPressEvent(QKeyEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    bool focusNextPrevChild(bool next) override;

private:
    class Margin;

    QString wordBeforeCursor() const;
    void offerCompletions(bool wasAsked);

    Margin* m_margin;
    QStringListModel* m_words;
    QCompleter* m_completer;
};

} // namespace lucilia
