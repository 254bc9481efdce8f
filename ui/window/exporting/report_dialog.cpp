#include "ui/window/exporting/report_dialog.h"

#include "core/analysis/inference.h"
#include "ui/controls/text_label.h"
#include "ui/plot/figure.h"
#include "ui/report/sections.h"
#include "ui/window/dialogs.h"

#include <QDialogButtonBox>
#include <QDir>
#include <QGridLayout>
#include <QPushButton>
#include <QScrollBar>
#include <QTextBrowser>

namespace lucilia {

ReportDialog::ReportDialog(const Study& study, const Setup& setup, const QString& origin,
                           QWidget* parent)
    : QDialog(parent)
    , m_page(new QTextBrowser)
    , m_state(new TextLabel(TextLabel::Style::Muted, "Computing…"))
    , m_jobs(this)
{
    setWindowTitle("Report");
    m_page->setAccessibleName("The report");
    // The report is white in every theme, since its figures are drawn on white.
    m_page->setStyleSheet("QTextBrowser { background: white; }");
    auto* buttons = new QDialogButtonBox;
    buttons->addButton("Close", QDialogButtonBox::RejectRole);
    m_save = buttons->addButton("Save…", QDialogButtonBox::ActionRole);
    m_save->setToolTip(
        "Write it into a folder as LaTeX and as a page, with its figures and the study");
    m_save->setEnabled(false);
    auto* layout = new QGridLayout(this);
    layout->addWidget(m_page, 0, 0, 1, 2);
    layout->addWidget(m_state, 1, 0);
    layout->addWidget(buttons, 1, 1);
    layout->setColumnStretch(0, 1);
    resize(900, 700);

    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(m_save, &QPushButton::clicked, this, [this, origin, name = study.modelName] {
        chooseReportFolder(*this, name + "-report", {.command = "report", .inputs = {origin}},
                           [this](const QString& folder, const Writer& writer) {
                               save(folder, writer);
                               accept();
                           });
    });
    connect(&m_jobs, &JobQueue::delivered, this, [this](const Delivery& delivery) {
        const auto* article = std::any_cast<Article>(&delivery.result);
        m_state->setText(delivery.isFinal ? capitalised(delivery.error) : "Drawing the figures…");
        if (article != nullptr && attempt(*this, [&] { show(*article); }) && delivery.isFinal) {
            m_article = *article;
            m_save->setEnabled(true);
        }
    });
    m_jobs.submit([study, setup](const Progress& progress, const JobQueue::Publish& publish) {
        const Findings findings = findingsOf(withInference(study, setup, 0, progress), 0, progress);
        publish(articleOf(findings, study, false, 0, progress));
        return std::any(articleOf(findings, study, true, 0, progress));
    });
}

void ReportDialog::show(const Article& article)
{
    const int scroll = m_page->verticalScrollBar()->value();
    for (const Article::Block& block : article.blocks) {
        if (block.kind == Article::Block::Kind::Figure) {

            ExportOptions options = block.options;
            options.dpi = static_cast<int>(
                std::lround(pagePixelsPerMillimetre * millimetresPerInch * devicePixelRatioF()));
            m_page->document()->addResource(QTextDocument::ImageResource, block.file + ".svg",
                                            toImage(block.sheet, options));
        }
    }
    m_page->setHtml(article.toHtml());
    m_page->verticalScrollBar()->setValue(scroll);
}

void ReportDialog::save(const QString& folder, const Writer& writer)
{
    Notes notes;
    m_article.value().writeInto(folder, writer, notes);
    if (!notes.empty()) {
        showProblem(*parentWidget(), shownNotes(notes));
    }
    emit saved("Wrote the report into " + QDir::toNativeSeparators(folder));
}

} // namespace lucilia
