#pragma once

#include "core/base/progress.h"

#include <QElapsedTimer>
#include <QObject>
#include <QTimer>

#include <any>
#include <mutex>

namespace lucilia {

/// Qt's locks order all that passes between two threads, but ThreadSanitizer cannot see them in a
/// Qt that was built without it. This orders the same where it can: by a call, or by being copied
/// last.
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
    bool isFinal = true;         ///< false for a coarse result, which more will follow
    bool isCurrent = true;       ///< false if a newer job has been asked for since
    Qt::HANDLE thread = nullptr; ///< that computed it
    Handover handover = {};
};

class Courier;

/// Runs one kind of job on worker threads; the newest request wins.
///
/// A job that is overtaken may first finish, or deliver a coarse result, within a short grace
/// period. That period doubles each time it is missed, so a steady stream of requests cannot starve
/// the display. Every queue has threads of its own, so none waits for another. It has two at most:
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
    /// For work that only refines what is shown. It starts once no queue has had an ordinary job
    /// for a moment, gives way to any, and then starts afresh. This queue's own next job drops it.
    void submitAtLeisure(Job job);
    /// Nothing that was asked for so far will be delivered.
    void cancel();
    bool isRunning() const { return m_isRunning; }
    /// With an ordinary job.
    bool isBusy() const { return m_isRunning && !m_isAtLeisure; }
    bool hasLeisureWork() const { return m_leisure != nullptr; }
    /// Of the running job, in milliseconds.
    qint64 age() const { return m_age.elapsed(); }

    /// Waits until the jobs of all queues, stopped or not, have left their threads.
    static void waitForAll();

signals:
    void started();
    void delivered(const lucilia::Delivery& delivery);
    void advanced(double fraction);

private:
    void startWaiting();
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

/// Carries the signals of a queue's jobs, which may outlive the queue. It belongs to no thread, so
/// a worker may end its life.
class Courier : public QObject {
    Q_OBJECT

public:
    /// Leaves a task in the place of any that has not been taken. True if it needs a new thread.
    bool post(std::function<void()> task);
    /// For a thread that has nothing to do. If there is no task, it counts as gone.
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
