#pragma once

#include <QTimer>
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

} // namespace lucilia
