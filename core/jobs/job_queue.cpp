#include "core/jobs/job_queue.h"

#include "core/base/platform.h"

#include <QThreadPool>

#include <atomic>
#include <chrono>
#include <set>

namespace lucilia {
namespace {

/// The grace period in milliseconds. The usual one is three frames.
constexpr int usualGrace = 50;
constexpr int longestGrace = 1600;
/// The idle time before work at leisure starts, in milliseconds. A drag's pauses are shorter.
constexpr int quietMoment = 200;

/// All job queues. They live in the window's thread.
std::set<JobQueue*>& queues()
{
    static std::set<JobQueue*> all;
    return all;
}

QThreadPool& workers()
{
    static std::once_flag first;
    std::call_once(first, limitFreeMemory);
    static QThreadPool pool;
    // More than the queues can use, so no job waits for a thread. The system shares the cores.
    constexpr int mostThreads = 512;
    pool.setMaxThreadCount(mostThreads);
    return pool;
}

void work(const JobQueue::Job& job, Courier& courier, quint64 ticket, const std::stop_token& stop)
{
    const auto send = [&](std::any result, const QString& error, bool isFinal) {
        emit courier.delivered(
            ticket, {std::move(result), error, isFinal, true, QThread::currentThreadId()});
    };
    std::atomic<int> percent = 0;
    const auto report = [&](double fraction) {
        if (const auto now = static_cast<int>(100 * fraction); percent.exchange(now) != now) {
            emit courier.advanced(ticket, fraction);
        }
    };
    try {
        send(job({stop, report}, [&](std::any coarse) { send(std::move(coarse), {}, false); }), {},
             true);
    } catch (const Stopped&) {
        return;
    } catch (const std::exception& error) {
        send({}, QString::fromUtf8(error.what()), true);
    }
}

void tidyMemory()
{
    using Clock = std::chrono::steady_clock;
    // Memory is returned seldom enough that fetching it again does not slow a drag.
    constexpr std::chrono::seconds pause(3);
    static std::atomic<Clock::time_point> last = Clock::now();
    if (auto before = last.load();
        Clock::now() - before > pause && last.compare_exchange_strong(before, Clock::now())) {
        returnFreeMemory();
    }
}

class Errand : public QRunnable {
public:
    explicit Errand(std::function<void()> task) : m_task(std::move(task)) { Handover::mark(); }
    ~Errand() override
    {
        m_task = {};
        Handover::mark();
    }

    void run() override
    {
        Handover::mark();
        m_task();
        tidyMemory();
    }

private:
    std::function<void()> m_task;
};

} // namespace

bool Courier::post(std::function<void()> task)
{
    constexpr int mostThreads = 2;
    const std::scoped_lock lock(m_mutex);
    std::swap(m_task, task);
    const bool needsThread = m_threads < mostThreads;
    m_threads += needsThread ? 1 : 0;
    return needsThread;
}

std::function<void()> Courier::take()
{
    const std::scoped_lock lock(m_mutex);
    m_threads -= m_task ? 0 : 1;
    return std::exchange(m_task, {});
}

void Handover::mark()
{
    static std::atomic<unsigned> count = 0;
    ++count;
}

JobQueue::JobQueue(QObject* parent)
    : QObject(parent)
    , m_courier(std::make_shared<Courier>())
    , m_grace(usualGrace)
{
    m_courier->moveToThread(nullptr);
    connect(m_courier.get(), &Courier::delivered, this, &JobQueue::receive, Qt::QueuedConnection);
    const auto forward = [this](quint64 ticket, double fraction) {
        if (ticket == m_ticket) {
            emit advanced(fraction);
        }
    };
    connect(m_courier.get(), &Courier::advanced, this, forward, Qt::QueuedConnection);
    queues().insert(this);
    m_leisureTimer.setInterval(quietMoment);
    connect(&m_leisureTimer, &QTimer::timeout, this, &JobQueue::tryLeisure);
    m_graceTimer.setSingleShot(true);
    connect(&m_graceTimer, &QTimer::timeout, this, [this] {
        m_grace = std::min(2 * m_grace, longestGrace);
        start(std::move(m_waiting));
    });
}

JobQueue::~JobQueue()
{
    queues().erase(this);
    m_courier->disconnect(this);
    m_stop.request_stop();
}

void JobQueue::submit(Job job)
{
    m_leisure = {};
    for (JobQueue* queue : queues()) {
        if (queue->m_isAtLeisure) {
            queue->stop();
        }
        if (queue->m_leisure) {
            queue->m_leisureTimer.start();
        }
    }
    m_waiting = std::move(job);
    if (!m_isRunning || m_hasDelivered) {
        start(std::move(m_waiting));
    } else if (!m_graceTimer.isActive()) {
        m_graceTimer.start(static_cast<int>(std::max<qint64>(0, m_grace - m_age.elapsed())));
    }
}

void JobQueue::submitAtLeisure(Job job)
{
    if (m_isAtLeisure) {
        stop();
    }
    m_leisure = std::move(job);
    m_leisureTimer.start();
}

void JobQueue::tryLeisure()
{
    if (!m_leisure) {
        m_leisureTimer.stop();
    } else if (std::ranges::none_of(queues(), &JobQueue::isBusy)) {
        m_leisureTimer.stop();
        start(m_leisure);
        m_isAtLeisure = true;
    }
}

void JobQueue::cancel()
{
    m_leisure = {};
    stop();
}

void JobQueue::stop()
{
    m_stop.request_stop();
    m_graceTimer.stop();
    m_waiting = {};
    m_isRunning = m_isAtLeisure = false;
    ++m_ticket;
}

void JobQueue::start(Job job)
{
    stop();
    m_stop = {};
    m_isRunning = true;
    m_hasDelivered = false;
    m_age.start();
    emit started();

    if (m_courier->post([job = std::move(job), &courier = *m_courier, ticket = m_ticket,
                         stop = m_stop.get_token()] { work(job, courier, ticket, stop); })) {
        workers().start(new Errand([courier = m_courier] {
            while (const std::function<void()> task = courier->take()) {
                task();
            }
        }));
    }
}

void JobQueue::receive(quint64 ticket, const Delivery& sent)
{
    Handover::mark();
    if (ticket != m_ticket) {
        return;
    }
    Delivery delivery = sent;
    if (m_isAtLeisure && delivery.isFinal) {
        m_leisure = {};
        m_isAtLeisure = false;
    } else if (!m_hasDelivered && !m_isAtLeisure) {
        m_grace =
            static_cast<int>(std::clamp<qint64>(2 * m_age.elapsed(), usualGrace, longestGrace));
    }
    m_hasDelivered = true;
    m_isRunning = !delivery.isFinal;
    delivery.isCurrent = !m_waiting;
    if (m_waiting) {
        start(std::move(m_waiting));
    }
    emit delivered(delivery);
}

void JobQueue::waitForAll()
{
    workers().waitForDone();
    Handover::mark();
}

} // namespace lucilia
