#include "ui/editor/code_edit.h"

#include "ui/controls/checked_field.h"
#include "ui/editor/highlighter.h"
#include "ui/plot/theme.h"

#include <QAbstractItemView>
#include <QCompleter>
#include <QMimeData>
#include <QPainter>
#include <QRegularExpression>
#include <QScrollBar>
#include <QStringListModel>
#include <QTextBlock>

namespace lucilia {

/// Shows the line numbers, by which mistakes are reported.
class CodeEdit::Margin : public QWidget {
public:
    static constexpr int breadth = 36;

    explicit Margin(CodeEdit& text) : QWidget(&text), m_text(text) {}

protected:
    void paintEvent(QPaintEvent* /*event*/) override
    {
        QPainter painter(this);
        painter.fillRect(rect(), palette().alternateBase());
        painter.setPen(palette().color(QPalette::PlaceholderText));
        for (QTextBlock line = m_text.firstVisibleBlock(); line.isValid(); line = line.next()) {
            const double top =
                m_text.blockBoundingGeometry(line).top() + m_text.contentOffset().y();
            if (top > height()) {
                break;
            }
            painter.drawText(QRectF(0, top, breadth - 5, fontMetrics().height()), Qt::AlignRight,
                             QString::number(line.blockNumber() + 1));
        }
    }

private:
    CodeEdit& m_text;
};

CodeEdit::CodeEdit()
    : m_margin(new Margin(*this))
    , m_words(new QStringListModel(this))
    , m_completer(new QCompleter(m_words, this))
{
    QFont fixed("DejaVu Sans Mono");
    fixed.setStyleHint(QFont::Monospace);
    fixed.setPixelSize(13);
    setFont(fixed);

    setLineWrapMode(NoWrap);
    setTabChangesFocus(true);
    setAccessibleName("The model's text");
    setViewportMargins(Margin::breadth, 0, 0, 0);
    connect(this, &QPlainTextEdit::updateRequest, m_margin, [this] { m_margin->update(); });
    m_completer->setWidget(this);
    connect(m_completer, qOverload<const QString&>(&QCompleter::activated), this,
            [this](const QString& word) { insertPlainText(word.mid(wordBeforeCursor().size())); });
}

void CodeEdit::underline(Position position, const QString& problem)
{
    setToolTip(plainTip(problem.isEmpty() ? "Ctrl+Space completes a word" : problem));
    const QTextBlock block = document()->findBlockByNumber(position.line - 1);
    if (!block.isValid()) {
        setExtraSelections({});
        return;
    }
    // Underline the word or sign at the position, or at the end of a line the last character.
    static const QRegularExpression word(R"(\G(?:[\p{L}\p{N}_.]+|.))");
    const int column = std::clamp(position.column - 1, 0, std::max(0, block.length() - 2));
    QTextEdit::ExtraSelection mark{QTextCursor(block), {}};
    mark.cursor.setPosition(block.position() + column);
    mark.cursor.movePosition(QTextCursor::Right, QTextCursor::KeepAnchor,
                             static_cast<int>(word.match(block.text(), column).capturedLength()));
    mark.format.setUnderlineStyle(QTextCharFormat::WaveUnderline);
    mark.format.setUnderlineColor(Theme::current()[Ink::Unstable]);
    mark.format.setBackground(Theme::current()[Ink::Warm]);
    setExtraSelections({mark});
}

void CodeEdit::replaceText(const QString& text)
{
    const int place = textCursor().position();
    const int scroll = verticalScrollBar()->value();
    QTextCursor cursor(document());
    cursor.select(QTextCursor::Document);
    cursor.insertText(text);
    cursor.setPosition(std::min(place, document()->characterCount() - 1));
    setTextCursor(cursor);
    verticalScrollBar()->setValue(scroll);
}

QString CodeEdit::wordBeforeCursor() const
{
    static const QRegularExpression word(R"([\p{L}_][\p{L}\p{N}_]*$)");
    return word.match(textCursor().block().text().left(textCursor().positionInBlock()).right(60))
        .captured();
}

void CodeEdit::offerCompletions(bool wasAsked)
{
    static const QRegularExpression token(R"(#.*|"[^"\n]*"?|([\p{L}_][\p{L}\p{N}_]*))");
    const QString start = wordBeforeCursor();
    const QString before = textCursor().block().text().left(textCursor().positionInBlock());
    QStringList found;
    if ((wasAsked || start.size() >= 2) && !before.contains('#') && before.count('"') % 2 == 0) {
        found = Highlighter::vocabulary();
        for (const QRegularExpressionMatch& match : token.globalMatch(toPlainText())) {
            found << match.captured(1);
        }
        found.removeIf([&](const QString& word) {
            return word.size() <= start.size() || !word.startsWith(start);
        });
        found.removeDuplicates();
        found.sort();
    }
    m_words->setStringList(found);
    if (found.empty()) {
        m_completer->popup()->hide();
        return;
    }
    QRect place = cursorRect();
    place.setWidth(180);
    m_completer->complete(place);
}

void CodeEdit::keyPressEvent(QKeyEvent* event)
{
    // Tab accepts a completion. Enter does so only if one was selected, so that the user can type
    // without watching the list.
    QAbstractItemView* offers = m_completer->popup();
    const bool isEnter = event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter;
    if (offers->isVisible() &&
        (event->key() == Qt::Key_Tab || (isEnter && offers->currentIndex().isValid()))) {
        insertPlainText(m_words->stringList()
                            .value(std::max(0, offers->currentIndex().row()))
                            .mid(wordBeforeCursor().size()));
        offers->hide();
        return;
    }
    if (event->key() == Qt::Key_Escape && !offers->isVisible()) {
        clearFocus();
        return;
    }
    const bool isAsked =
        event->key() == Qt::Key_Space && event->modifiers().testFlag(Qt::ControlModifier);
    if (!isAsked) {
        QPlainTextEdit::keyPressEvent(event);
    }
    if (isAsked || (!event->text().isEmpty() && event->text().front().isPrint())) {
        offerCompletions(isAsked);
    } else if (event->key() != Qt::Key_Shift && event->key() != Qt::Key_Up &&
               event->key() != Qt::Key_Down) {
        offers->hide();
    }
}

bool CodeEdit::event(QEvent* event)
{
    return !wouldPasteTable(*event) && QPlainTextEdit::event(event);
}

void CodeEdit::insertFromMimeData(const QMimeData* source)
{
    QPlainTextEdit::insertFromMimeData(source);
    emit pasted(source->text());
}

void CodeEdit::resizeEvent(QResizeEvent* event)
{
    QPlainTextEdit::resizeEvent(event);
    m_margin->setGeometry(
        QRect(contentsRect().topLeft(), QSize(Margin::breadth, viewport()->height())));
}

bool CodeEdit::focusNextPrevChild(bool next)
{
    return !m_completer->popup()->isVisible() && QPlainTextEdit::focusNextPrevChild(next);
}

} // namespace lucilia
