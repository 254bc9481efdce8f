#pragma once

#include "core/jobs/job_queue.h"
#include "core/study/disk/safekeeping.h"
#include "ui/report/article.h"

#include <QDialog>

class QLabel;
class QPushButton;
class QTextBrowser;

namespace lucilia {

/// Shows a study's report as soon as its text is ready, and saves it with its figures.
class ReportDialog : public QDialog {
    Q_OBJECT

public:
    /// `origin` is the file that is open, which saving the report does not replace without asking.
    ReportDialog(const Study& study, const Setup& setup, const QString& origin,
                 QWidget* parent = nullptr);

    bool isReady() const { return m_article.has_value(); }
    /// Throws as `Article::writeInto` does.
    void save(const QString& folder, const Writer& writer = {});

signals:
    void saved(const QString& news);

private:
    void show(const Article& article);

    QTextBrowser* m_page;
    QLabel* m_state;
    QPushButton* m_save;
    std::optional<Article> m_article;
    JobQueue m_jobs;
};

} // namespace lucilia
