#include "ui/controls/checked_field.h"

#include "core/import/printed/printed_import.h"
#include "core/import/table/data_table.h"
#include "core/language/compiler.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QKeyEvent>
#include <QPainter>
#include <QRegularExpression>
#include <QToolTip>

namespace lucilia {

namespace {

/// The clipboard's text if the event offers a field the paste shortcut, and otherwise empty.
QString pastedBy(const QEvent& event)
{
    const bool pastes = event.type() == QEvent::ShortcutOverride &&
                        static_cast<const QKeyEvent&>(event).matches(QKeySequence::Paste);
    return pastes ? QGuiApplication::clipboard()->text() : QString();
}

/// Whether the event would paste several lines, a long text or a differential equation. These are
/// meant for the window, not for a one-line field.
bool wouldPastePaper(const QEvent& event)
try {
    const QString text = pastedBy(event).trimmed();
    if (text.contains('\n') || text.contains('\r') || text.size() > briefText) {
        return true;
    }
    const std::optional<PrintedImport> printed =
        text.contains('=') ? importPrinted(text) : std::nullopt;
    return printed && !printed->text.isEmpty();
} catch (const InputError&) {
    return false;
}

} // namespace

CheckedField::CheckedField(const QString& name, std::function<void(const QString&)> take)
    : m_take(std::move(take))
{
    setAccessibleName(name);
    setToolTip(plainTip(name));
    connect(this, &QLineEdit::editingFinished, this, &CheckedField::finish);
}

void CheckedField::setShown(const QString& text)
{
    if (std::exchange(m_shown, text) != text || (!isModified() && m_problem.isEmpty())) {
        setProblem({});
        setText(text);
        setCursorPosition(0);
    }
}

void CheckedField::finish()
{
    if (!isModified() && m_problem.isEmpty()) {
        return;
    }
    const QString before = std::exchange(m_shown, text());
    try {
        setModified(false);
        setProblem({});
        m_take(text());
    } catch (const InputError& error) {
        m_shown = before;
        setProblem(QString::fromStdString(error.problem()));
        QToolTip::showText(mapToGlobal(rect().bottomLeft()), toolTip(), this);
    }
}

void CheckedField::setProblem(const QString& problem)
{
    if (std::exchange(m_problem, problem) != problem) {
        setToolTip(plainTip(problem.isEmpty() ? accessibleName() : problem));
        setAccessibleDescription(problem);
        update();
    }
}

bool CheckedField::event(QEvent* event)
{
    return !wouldPasteTable(*event) && !wouldPastePaper(*event) && QLineEdit::event(event);
}

void CheckedField::keyPressEvent(QKeyEvent* event)
{
    const bool isEscape = event->key() == Qt::Key_Escape;
    const bool isEnter = event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter;
    // If there is no edit to discard, Escape closes a dialog.
    const bool isInDialog =
        window()->windowType() == Qt::Dialog || window()->windowType() == Qt::Popup;
    if (!isEnter && (!isEscape || (isInDialog && text() == m_shown))) {
        QLineEdit::keyPressEvent(event);
        return;
    }
    if (isEscape) {
        setProblem({});
        setText(m_shown);
    }
    finish();
    if (m_problem.isEmpty() && hasFocus()) {
        clearFocus();
        emit left();
    }
}

void CheckedField::paintEvent(QPaintEvent* event)
{
    QLineEdit::paintEvent(event);
    if (!m_problem.isEmpty() || m_isMarked) {
        QPainter painter(this);
        painter.setPen(QPen(palette().brightText(), 2));
        painter.drawRect(rect().adjusted(1, 1, -1, -1));
    }
}

bool wouldPasteTable(const QEvent& event)
{
    const QString text = pastedBy(event);
    return !text.isEmpty() && looksLikeData(text);
}

double parseTyped(const QString& text)
{
    // 1,000 is a thousand to some and one to others.
    static const QRegularExpression grouped(R"(^\s*[-−+]?[1-9]\d{0,2},\d{3}\s*$)");
    static const QRegularExpression function("[a-zA-Z]\\w*\\(");
    if (text.contains(grouped)) {
        throw InputError(inQuotes(text.trimmed().toStdString()) + " could mean two numbers", {},
                         "Leave out the comma, or write a point.");
    }
    // Accept superscript exponents, since that is how the fields show powers of ten.
    static const QRegularExpression raised("[⁻⁰¹²³⁴-⁹]+");
    QString plain = text.contains(function) ? text : QString(text).replace(',', '.');
    if (const QRegularExpressionMatch power = raised.match(plain); power.hasMatch()) {
        const QString digits =
            power.captured().normalized(QString::NormalizationForm_KC).replace(u'−', '-');
        plain.replace(power.captured(), "^(" + digits + ")")
            .replace("×10^(" + digits + ")", "e" + digits);
    }
    return parseNumber(plain.toStdString());
}

QString plainTip(const QString& text)
{
    return "<qt>" + text.toHtmlEscaped().replace('\n', "<br>") + "</qt>";
}

} // namespace lucilia
