#include "ui/window/docks/editor.h"

#include "core/import/printed/glyphs/name.h"
#include "core/import/printed/printed_import.h"
#include "core/study/revision.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/formula_label.h"
#include "ui/controls/layout.h"
#include "ui/controls/text_label.h"
#include "ui/editor/code_edit.h"
#include "ui/editor/highlighter.h"
#include "ui/plot/figure.h"

#include <QGridLayout>
#include <QPushButton>
#include <QToolButton>

namespace lucilia {
namespace {

QString withParameters(QString text, const QStringList& names)
{
    for (const QString& name : names) {
        text += (text.endsWith('\n') ? "" : "\n") + name + " = 1\n";
    }
    return text;
}

/// The undefined names in a text, up to its first mistake of another kind.
QStringList undefinedNames(const QString& text)
{
    constexpr int mostNames = 20;
    QStringList names;
    while (names.size() < mostNames) {
        try {
            compileModel(withParameters(text, names).toStdString());
            break;
        } catch (const UndefinedName& error) {
            names << QString::fromUtf8(error.name());
        } catch (const InputError&) {
            break;
        }
    }
    return names;
}

/// Whether `part` of a text that does not compile is better read as printed equations than by
/// making parameters of the unknown names. With `mayFail`, even if they cannot all be read.
bool seemsPrinted(const QString& text, const QString& part, bool mayFail)
{
    const QStringList names = undefinedNames(text);
    bool isLiteral = true;
    try {
        compileModel(withParameters(text, names).toStdString());
    } catch (const InputError& error) {
        isLiteral = false;
        if (!mayFail && !text.section('\n', error.position().line - 1, error.position().line - 1)
                             .contains('=')) {
            return false;
        }
    }
    if (part.size() > briefText) {
        return !isLiteral && mayFail && (looksLikeLatex(part) || !part.contains("' ="));
    }
    try {
        const std::optional<PrintedImport> printed = importPrinted(part);
        const auto isSplit = [&](const QString& name) {
            return part.contains(name) &&
                   !printed->text.contains('\n' + identifierOf(name) + " = ");
        };
        return printed &&
               (printed->problem ? !isLiteral && mayFail && (looksLikeLatex(part) || part == text)
                                 : !isLiteral || std::ranges::any_of(names, isSplit));
    } catch (const InputError&) {
        return mayFail;
    }
}

} // namespace

Editor::Editor(Workspace& workspace)
    : m_workspace(workspace)
    , m_text(new CodeEdit)
    , m_highlighter(new Highlighter(m_text->document()))
    , m_equations(new FormulaLabel(16, true))
    , m_problem(paragraphLabel("problem", QPalette::PlaceholderText))
    , m_offer(new QPushButton)
    , m_pause(this, 350, [this] { takeText(); })
{
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    setFocusProxy(m_text);
    m_problem->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    m_problem->setFixedHeight((2 * fontMetrics().height()) + 2);
    m_offer->setObjectName("offer");
    m_equations->setBackgroundRole(QPalette::Base);
    QScrollArea* page = scrolling(m_equations);
    page->setFrameShape(QFrame::NoFrame);
    page->setFocusPolicy(Qt::NoFocus);
    QToolButton* close = quietButton("✕", "Close the editor");

    auto* layout = new QGridLayout(this);
    layout->setContentsMargins(11, 4, 5, 4);
    layout->setVerticalSpacing(2);
    layout->setHorizontalSpacing(12);
    layout->addWidget(new TextLabel(TextLabel::Style::Heading, "Equations"), 0, 0);
    layout->addWidget(close, 0, 1, Qt::AlignRight);
    layout->addWidget(m_text, 1, 0);
    layout->addWidget(page, 1, 1);
    layout->addLayout(sideBySide({{m_problem, 1}, m_offer}), 2, 0, 1, 2);
    layout->setColumnStretch(0, 5);
    layout->setColumnStretch(1, 3);

    // The timer also fires during steady typing, so that a crash loses no more than a moment of it.
    connect(m_text, &CodeEdit::textChanged, this, [this] { m_pause.ensureRunning(); });
    connect(m_offer, &QPushButton::clicked, this, &Editor::takeOffer);
    connect(m_text, &CodeEdit::pasted, this, [this](const QString& part) {
        const QString before = m_known;
        flush();
        if (m_workspace.study().draft && seemsPrinted(m_known, part, true)) {
            emit foundPrinted(part, before);
        }
    });
    connect(close, &QToolButton::clicked, this, &QWidget::hide);
    connect(&workspace, &Workspace::changed, this, &Editor::showStudy);
    showStudy();
    m_text->document()->clearUndoRedoStacks();
    m_text->moveCursor(QTextCursor::Start);
    if (!m_text->extraSelections().empty()) {
        QTextCursor atMistake = m_text->extraSelections().front().cursor;
        atMistake.clearSelection();
        m_text->setTextCursor(atMistake);
    }
}

void Editor::flush()
{
    m_pause.stop();
    takeText();
}

void Editor::takeText()
{
    const QString text = m_text->toPlainText();
    if (std::exchange(m_known, text) == text) {
        return;
    }
    m_workspace.edit(
        "the typing", [&](Study& study) { study = revised(study, text, &m_formerValues); }, true);
    showProblem();
}

void Editor::showStudy()
{
    const Study& study = m_workspace.study();
    const AnnotatedModel& model = *m_workspace.setup().model;
    if (const QString text = shownTextOf(study); std::exchange(m_known, text) != text) {
        m_formerValues.clear();
        m_text->replaceText(text);
        m_known = m_text->toPlainText();
        showProblem();
    }
    if (std::exchange(m_shownModel, m_workspace.setup().model) != m_workspace.setup().model) {
        m_equations->setFormulas(firstFormulas(model.equations));
        m_highlighter->setModel(model);
    }
}

void Editor::showProblem()
{
    const std::optional<QString>& draft = m_workspace.study().draft;
    QString problem;
    Position position;
    try {
        if (draft) {
            compileModel(draft->toStdString());
        }
    } catch (const InputError& error) {
        problem = capitalised(QString::fromUtf8(error.what()));
        position = error.position();
    }
    m_text->underline(position, problem);
    m_problem->setForegroundRole(draft ? QPalette::BrightText : QPalette::PlaceholderText);
    m_problem->setText(draft ? problem
                             : "The panels follow the text. Write x' = -a*x(t - tau), and give "
                               "each parameter a line: a = 1 in [0, 5]");
    m_newNames = draft ? undefinedNames(*draft) : QStringList();
    m_seemsPrinted = draft && seemsPrinted(*draft, *draft, false);
    m_offer->setVisible(m_seemsPrinted || !m_newNames.empty());
    const QString names = m_newNames.size() > 5
                              ? QStringLiteral("%1 new names").arg(m_newNames.size())
                              : m_newNames.join(", ");
    m_offer->setText(m_seemsPrinted
                         ? "Read as printed equations…"
                         : "Make " + names +
                               (m_newNames.size() == 1 ? " a parameter" : " parameters"));
    m_offer->setToolTip(m_seemsPrinted ? "Products need no sign there (Ctrl+Enter)"
                                       : "Add a line, and so a slider, for each (Ctrl+Enter)");
    m_offer->setShortcut(QKeySequence("Ctrl+Return"));
}

void Editor::takeOffer()
{
    flush();
    if (m_seemsPrinted) {
        emit foundPrinted(m_known, {});
        return;
    }
    m_text->replaceText(withParameters(m_text->toPlainText(), m_newNames));
    flush();
    m_text->moveCursor(QTextCursor::End);
    m_text->setFocus();
}

} // namespace lucilia
