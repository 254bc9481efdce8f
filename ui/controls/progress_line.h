#pragma once

#include "ui/controls/countdown.h"

#include <QWidget>

#include <optional>

namespace lucilia {

class JobQueue;

/// A thin line along the bottom of its parent that shows a long job's progress. If the job reports
/// none, a short stroke moves along the line.
class ProgressLine : public QWidget {
    Q_OBJECT

public:
    ProgressLine(const JobQueue& jobs, QWidget* parent);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    void refresh();

    const JobQueue& m_jobs;
    std::optional<double> m_fraction;
    QTimer m_timer;
};

/// Tells a view when what it shows has been out of date for long enough to be dimmed, and when a
/// result has come. The view calls `ensureRunning` as it submits a job.
class StaleTimer : public Countdown {
public:
    StaleTimer(QObject* owner, const JobQueue& jobs, const std::function<void(bool)>& setStale);
};

} // namespace lucilia
