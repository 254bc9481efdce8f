#pragma once

#include "core/base/progress.h"

#include <QElapsedTimer>
#include <QObject>
#include <QTimer>

#include <any>
#include <mutex>

namespace lucilia {

/// Shows ThreadSanitizer a handover between threads. Qt's locks already order these, but the
/// sanitizer cannot see the locks of a Qt that was built without it. So both threads touch one
/// atomic, either by calling `mark` or by copying a struct whose last member is a `Handover`.
struct Handover {
    Handover() = default;
    Handover(const Handover& /*other*/) { mark(); }
    Handover& operator=(const Handover&) = default;
    static void mark();
};

/// What a job sends to the thread that asked for it.
struct Delivery {
    std::any result;
    QString error;               ///< if the job threw
    bool isFinal = true;         ///< false for a coarse result that others will follow
    bool isCurrent = true;       ///< false if a newer job has been asked for since
    Qt::HANDLE thread = nullptr; ///< the thread that computed the result
    Handover handover = {};
};

class Courier;

/// Runs one kind of job on worker threads; the newest request wins.
///
/// A job that is overtaken may first finish, or deliver a coarse result, within a short grace
/// period. That period doubles each time it is missed, so a steady stream of requests cannot starve
/// the display. Every queue has its own threads, so no queue waits for another. It has two at most:
/// one for its job, and one for a stopped job that has not yet noticed.
class JobQueue : public QObject {
    Q_OBJECT

public:
    using Publish = std::function<void(std::any coarse)>;
    using Job = std::function<std::any(const Progress&, const Publish&)>;

    explicit JobQueue(QObject* parent = nullptr);
    /// Asks the job to stop, and does not wait for it.
    ~JobQueue() override;

    void submit(Job job);
    /// Submits a job that only refines what is shown. It starts once all queues have been free of
    /// ordinary jobs for a moment. An ordinary job on another queue stops it, and it later starts
    /// afresh. The next job on this queue drops it.
    void submitAtLeisure(Job job);
    /// Stops and drops all jobs submitted so far. None of their results will be delivered.
    void cancel();
    bool isRunning() const { return m_isRunning; }
    /// Whether an ordinary job is running, rather than one at leisure.
    bool isBusy() const { return m_isRunning && !m_isAtLeisure; }
    bool hasLeisureWork() const { return m_leisure != nullptr; }
    /// The milliseconds since the running job started.
    qint64 age() const { return m_age.elapsed(); }

    /// Waits until the jobs of all queues, stopped or not, have left their threads.
    static void waitForAll();

signals:
    void started();
    void delivered(const lucilia::Delivery& delivery);
    void advanced(double fraction);

private:
    void start(Job job);
    void stop();
    void tryLeisure();
    void receive(quint64 ticket, const Delivery& sent);

    std::shared_ptr<Courier> m_courier;
    Job m_waiting;
    Job m_leisure;
    bool m_isAtLeisure = false;
    std::stop_source m_stop;
    quint64 m_ticket = 0;
    bool m_isRunning = false;
    bool m_hasDelivered = false;
    int m_grace;
    QElapsedTimer m_age;
    QTimer m_graceTimer;
    QTimer m_leisureTimer;
};

/// Passes a queue's jobs to its workers and carries their signals back, since jobs may outlive the
/// queue. It belongs to no thread, so that a worker may destroy it.
class Courier : public QObject {
    Q_OBJECT

public:
    /// Posts a task, replacing any that no thread has taken yet. Returns true if the caller must
    /// start a new thread.
    bool post(std::function<void()> task);
    /// Gives an idle thread the waiting task. If there is none, the thread must end, and is no
    /// longer counted.
    std::function<void()> take();

signals:
    void delivered(quint64 ticket, const lucilia::Delivery& delivery);
    void advanced(quint64 ticket, double fraction);

private:
    std::mutex m_mutex;
    std::function<void()> m_task;
    int m_threads = 0;
};

} // namespace lucilia
