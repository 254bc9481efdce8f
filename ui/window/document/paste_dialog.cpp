#include "ui/window/document/paste_dialog.h"

#include "core/language/syntax/expression_parser.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/formula_label.h"
#include "ui/controls/layout.h"
#include "ui/controls/text_label.h"
#include "ui/plot/figure.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QRegularExpression>
#include <QTextBlock>

namespace lucilia {
namespace {

/// The equations, and then a line of values and one of histories.
std::vector<Formula> formulasOf(const AnnotatedModel& model)
{
    // As many digits as anyone would type.
    constexpr int digits = 10;
    std::vector<Formula> lines = firstFormulas(model.equations);
    std::array<Formula, 2> lists;
    const auto add = [](Formula& list, const std::string& name, const Formula& value) {
        list = list +
               (list.isEmpty() ? Formula()
                               : Formula::upright(",\u2002") + Formula{Formula::Kind::Break}) +
               Formula::symbol(name) + Formula::upright(" = ") + value;
    };
    for (const Parameter& parameter : model.parameters) {
        add(lists[0], parameter.name,
            parameter.blank ? words("?") : numberFormula(parameter.value, digits));
    }
    for (const Variable& variable : model.variables) {
        if (!variable.historyText.empty()) {
            add(lists[1], variable.name, typeset(parseExpression(variable.historyText), true));
        }
    }
    lines.push_back(lists[0]);
    lines.push_back(lists[1].isEmpty() ? lists[1] : words("History: ") + lists[1]);
    std::erase_if(lines, [](const Formula& line) { return line.isEmpty(); });
    return lines;
}

/// Plain sentences as rich text, in which the numbers of a leading "line 3" are links.
QString withLinks(const QString& sentences)
{
    static const QRegularExpression place(R"(^Lines? \d[^:]*)");
    static const QRegularExpression number(R"((\d++)(?! other))");
    QStringList paragraphs;
    for (const QString& line : sentences.split('\n', Qt::SkipEmptyParts)) {
        const QString sentence = capitalised(line).toHtmlEscaped();
        const qsizetype length = place.match(sentence).capturedLength();
        paragraphs << "<p>" + sentence.left(length).replace(number, R"(<a href="\1">\1</a>)") +
                          sentence.mid(length) + "</p>";
    }
    return paragraphs.join("");
}

void setSentences(QLabel& label, const QString& sentences)
{
    label.setText(withLinks(sentences));
    label.setHidden(sentences.isEmpty());
}

} // namespace

void PasteDialog::ask(QWidget& parent, const QString& source, const Use& use)
{
    auto* dialog = new PasteDialog(source, &parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    connect(dialog, &QDialog::accepted, &parent, [dialog, use] {
        use(dialog->m_text,
            !dialog->m_answers.empty() || dialog->m_source->document()->isModified());
    });
    dialog->open();
}

PasteDialog::PasteDialog(const QString& source, QWidget* parent)
    : QDialog(parent)
    , m_source(new QPlainTextEdit(source))
    , m_equations(new FormulaLabel(16, true))
    , m_questions(new QFormLayout)
    , m_problem(sentenceLabel("import problem", QPalette::BrightText))
    , m_warnings(sentenceLabel("import warnings", QPalette::BrightText))
    , m_notes(sentenceLabel("import notes", QPalette::PlaceholderText))
    , m_jobs(this)
{
    setWindowTitle("Printed equations");
    m_source->setObjectName("source");
    m_source->setAccessibleName("The equations as they are printed");
    m_source->setPlaceholderText(
        "Paste LaTeX, or text from a PDF, with the values if you have them.");
    m_source->setTabChangesFocus(true);
    auto* buttons = new QDialogButtonBox;
    buttons->addButton("Cancel", QDialogButtonBox::RejectRole);
    m_use = buttons->addButton("Use these equations", QDialogButtonBox::AcceptRole);
    m_use->setObjectName("use equations");
    m_use->setDefault(true);

    auto* page = new QWidget;
    page->setBackgroundRole(QPalette::Base);
    stacked({m_equations, m_problem, m_warnings, m_questions, m_notes, Spacer()}, page)
        ->setSpacing(10);
    auto* layout = new QGridLayout(this);
    layout->addWidget(new TextLabel(TextLabel::Style::Heading, "As printed"), 0, 0);
    layout->addWidget(new TextLabel(TextLabel::Style::Heading, "As Lucilia reads it: please check"),
                      0, 1);
    layout->addWidget(m_source, 1, 0);
    layout->addWidget(scrolling(page), 1, 1);
    layout->addWidget(buttons, 2, 0, 1, 2);
    layout->setColumnStretch(0, 2);
    layout->setColumnStretch(1, 3);
    resize(1080, 620);

    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(m_source, &QPlainTextEdit::textChanged, this, &PasteDialog::read);
    connect(&m_jobs, &JobQueue::delivered, this, [this](const Delivery& delivery) {
        const auto* found = std::any_cast<std::optional<PrintedImport>>(&delivery.result);
        if (delivery.isCurrent) {
            show(found != nullptr ? *found : std::nullopt, delivery.error);
        }
    });
    read();
}

void PasteDialog::read()
{
    m_use->setEnabled(false);
    m_jobs.submit([source = m_source->toPlainText(),
                   answers = m_answers](const Progress&, const JobQueue::Publish&) {
        return std::any(importPrinted(source, answers));
    });
}

void PasteDialog::show(const std::optional<PrintedImport>& found, const QString& error)
{
    m_text = found ? found->text : QString();
    QString problem = !error.isEmpty() ? error
                      : !found         ? (m_source->document()->isEmpty() ? "" : noEquationFound)
                      : found->problem ? found->problem->what()
                                       : "";
    std::vector<Formula> formulas;
    if (found && !found->problem) {
        const AnnotatedModel model = compileModel(m_text.toStdString());
        formulas = formulasOf(model);
        problem = model.blanks().empty() ? ""
                                         : "No value was read where a ? stands. You can type "
                                           "those beside the sliders.";
    }
    m_equations->setFormulas(formulas);
    setSentences(*m_problem, problem);
    const std::vector<Question> questions = found ? found->questions : std::vector<Question>();
    showQuestions(questions);
    Notes warnings;
    Notes notes;
    for (const Note& note : found ? found->notes : Notes()) {
        if (questionOf(note, questions) == nullptr) {
            (note.isWarning() ? warnings : notes).add(note);
        }
    }
    setSentences(*m_warnings, shownNotes(warnings));
    setSentences(*m_notes, shownNotes(notes));
    m_use->setEnabled(!m_text.isEmpty());
    if (std::exchange(m_isNew, false) && m_use->isEnabled()) {
        m_use->setFocus();
    }
    if (found && !m_source->document()->isModified() && !m_source->hasFocus()) {
        const int ofProblem = found->problem ? found->problem->position().line : 0;
        showLine(ofProblem > 0 ? ofProblem : found->line);
    }
}

QLabel* PasteDialog::sentenceLabel(const QString& name, QPalette::ColorRole role)
{
    QLabel* label = paragraphLabel(name, role);
    label->setTextFormat(Qt::RichText);
    connect(label, &QLabel::linkActivated, this,
            [this](const QString& line) { showLine(line.toInt()); });
    return label;
}

void PasteDialog::showLine(int line)
{
    QTextEdit::ExtraSelection mark{QTextCursor(m_source->document()->findBlockByNumber(line - 1)),
                                   {}};
    m_source->setTextCursor(mark.cursor);
    m_source->centerCursor();
    QColor tint = palette().color(QPalette::Highlight);
    tint.setAlphaF(0.15F);
    mark.format.setBackground(tint);
    mark.cursor.movePosition(QTextCursor::EndOfBlock, QTextCursor::KeepAnchor);
    m_source->setExtraSelections({mark});
}

void PasteDialog::showQuestions(const std::vector<Question>& questions)
{
    // More questions would take long to lay out. Their guesses are listed in the model's text.
    constexpr std::size_t mostShown = 40;
    const QString focused = focusWidget() != nullptr ? focusWidget()->objectName() : QString();
    while (m_questions->rowCount() > 0) {
        m_questions->removeRow(0);
    }
    for (const Question& question :
         std::span(questions).first(std::min(questions.size(), mostShown))) {
        QLabel* label = sentenceLabel("about " + question.id, QPalette::Text);
        label->setText(
            withLinks(QStringLiteral("Line %1: %2").arg(question.line).arg(question.text)));
        auto* choices = new QComboBox;
        choices->setObjectName("question " + question.id);
        choices->setAccessibleName(question.text);
        choices->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
        choices->addItems(question.choices);
        choices->setCurrentIndex(question.chosen);
        choices->setToolTip(plainTip(choices->currentText()));
        connect(choices, &QComboBox::activated, this, [this, id = question.id](int choice) {
            // Answers about one system of equations do not apply to another.
            m_answers = id == "system" ? Answers() : m_answers;
            m_answers[id] = choice;
            read();
        });
        m_questions->addRow(label);
        m_questions->addRow(choices);
        if (choices->objectName() == focused) {
            choices->setFocus();
        }
    }
}

} // namespace lucilia
