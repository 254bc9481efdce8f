#pragma once

#include "core/import/printed/printed_import.h"
#include "core/jobs/job_queue.h"

#include <QDialog>

class QFormLayout;
class QLabel;
class QPlainTextEdit;
class QPushButton;

namespace lucilia {

class FormulaLabel;

/// Shows how printed equations are read, and asks about ambiguities. The source can be edited.
class PasteDialog : public QDialog {
    Q_OBJECT

public:
    /// Receives the model's text, which may not compile yet, and whether the user changed the
    /// source or an answer.
    using Use = std::function<void(const QString& text, bool isChanged)>;

    /// Opens the dialog, and returns without waiting for it.
    static void ask(QWidget& parent, const QString& source, const Use& use);

    bool isBusy() const { return m_jobs.isBusy(); }

private:
    PasteDialog(const QString& source, QWidget* parent);

    void read();
    void show(const std::optional<PrintedImport>& found, const QString& error);
    void showQuestions(const std::vector<Question>& questions);
    /// A label in which line numbers link to the source, since the source shows no numbers itself.
    QLabel* sentenceLabel(const QString& name, QPalette::ColorRole role);
    /// Scrolls the source to a line, and marks it.
    void showLine(int line);

    QPlainTextEdit* m_source;
    FormulaLabel* m_equations;
    QFormLayout* m_questions;
    QLabel* m_problem;
    QLabel* m_warnings;
    QLabel* m_notes;
    QPushButton* m_use;
    JobQueue m_jobs;
    Answers m_answers;
    QString m_text;
    bool m_isNew = true;
};

} // namespace lucilia
