#pragma once

#include <QTimer>
#include <QWidget>

#include <optional>

namespace lucilia {

class JobQueue;

/// A thin line along the bottom of its parent, which shows how far a long job has come. While the
/// job does not say, a short stroke wanders along it.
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
