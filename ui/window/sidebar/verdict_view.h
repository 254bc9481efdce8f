#pragma once

#include "core/analysis/verdict/verdict.h"
#include "core/jobs/job_queue.h"
#include "ui/controls/progress_line.h"
#include "ui/window/sidebar/tracks.h"

#include <QWidget>

namespace lucilia {

class SentenceBox;
class TextLabel;

/// The banner that says what happens at the present values, and why.
class VerdictView : public QWidget {
    Q_OBJECT

public:
    VerdictView(Workspace& workspace, Tracks& tracks);

    QString text() const;

signals:
    /// The verdict is null while there is none.
    void arrived(const std::shared_ptr<const lucilia::Verdict>& verdict);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    void refresh();
    void showVerdict();

    Workspace& m_workspace;
    Tracks& m_tracks;
    JobQueue m_jobs;
    StaleTimer m_staleTimer;
    std::optional<Parameters> m_requested;
    std::shared_ptr<Verdict> m_verdict;
    TextLabel* m_headline;
    SentenceBox* m_sentences;
    QString m_error;
};

} // namespace lucilia
