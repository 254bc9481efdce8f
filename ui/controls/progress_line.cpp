#include "ui/controls/progress_line.h"

#include "core/jobs/job_queue.h"

#include <QPainter>

#include <cmath>

namespace lucilia {
namespace {

/// In milliseconds. A result that comes sooner than this needs no sign that it is awaited.
constexpr int patience = 250;
constexpr int frame = 50;
constexpr int thickness = 2;

} // namespace

ProgressLine::ProgressLine(const JobQueue& jobs, QWidget* parent) : QWidget(parent), m_jobs(jobs)
{
    hide();
    setAttribute(Qt::WA_TransparentForMouseEvents);
    connect(&m_timer, &QTimer::timeout, this, &ProgressLine::refresh);
    connect(&jobs, &JobQueue::started, this, [this] {
        m_fraction.reset();
        hide();
        m_timer.start(patience);
    });
    connect(&jobs, &JobQueue::advanced, this, [this](double fraction) { m_fraction = fraction; });
    connect(&jobs, &JobQueue::delivered, this, [this] {
        if (!m_jobs.isRunning()) {
            refresh();
        }
    });
}

void ProgressLine::refresh()
{
    if (m_jobs.isRunning()) {
        m_timer.start(frame);
    } else {
        m_timer.stop();
    }
    const QSize room = parentWidget()->size();
    setGeometry(0, room.height() - thickness, room.width(), thickness);
    // Nobody waits for a background refinement, so it is shown only once it reports progress.
    setVisible(m_jobs.isBusy() || (m_jobs.isRunning() && m_fraction));
    update();
}

void ProgressLine::paintEvent(QPaintEvent* /*event*/)
{
    // The stroke's length as a fraction of the width, and the milliseconds that it takes to cross.
    constexpr double stroke = 0.12;
    constexpr double passage = 2000;
    const double from =
        m_fraction ? 0
                   : (std::fmod(static_cast<double>(m_jobs.age()) / passage, 1 + stroke) - stroke);
    QPainter(this).fillRect(
        QRectF(from * width(), 0, m_fraction.value_or(stroke) * width(), thickness),
        palette().highlight());
}

StaleTimer::StaleTimer(QObject* owner, const JobQueue& jobs,
                       const std::function<void(bool)>& setStale)
    : Countdown(owner, patience, [setStale] { setStale(true); })
{
    connect(&jobs, &JobQueue::delivered, this, [this, setStale](const Delivery& delivery) {
        setStale(false);
        if (delivery.isCurrent) {
            stop();
        } else {
            start();
        }
    });
}

} // namespace lucilia
