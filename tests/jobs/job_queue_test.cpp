#include "core/jobs/job_queue.h"
#include "tests/support/program.h"

#include <QSemaphore>
#include <QTest>
#include <QThread>

#include <atomic>

using namespace lucilia;

namespace {

/// Keeps what a queue delivers.
struct Inbox {
    explicit Inbox(JobQueue& queue)
    {
        QObject::connect(&queue, &JobQueue::delivered, &queue,
                         [this](const Delivery& delivery) { all.push_back(delivery); });
    }

    std::vector<Delivery> all;
};

JobQueue::Job giving(int value, int milliseconds = 0)
{
    return [=](const Progress& progress, const JobQueue::Publish&) {
        for (int i = 0; i < milliseconds; ++i) {
            progress.throwIfStopped();
            QThread::msleep(1);
        }
        return std::any(value);
    };
}

constexpr int endless = 1'000'000'000;
constexpr int patience = 60'000;

} // namespace

class JobQueueTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() { JobQueue::waitForAll(); }

    void jobsThatAreSlowToStopDoNotPileUp()
    {
        JobQueue queue;
        const Inbox inbox(queue);
        std::atomic<int> starts = 0;
        std::atomic<bool> mayFinish = false;
        const auto deaf = [&](const Progress&, const JobQueue::Publish&) {
            ++starts;
            while (!mayFinish) {
                QThread::msleep(1);
            }
            return std::any(0);
        };
        for (int i = 1; i <= 20; ++i) {
            queue.cancel();
            queue.submit(deaf);
            QTRY_COMPARE_WITH_TIMEOUT(starts.load(), std::min(i, 2), patience);
        }
        queue.cancel();
        queue.submit(giving(7));
        mayFinish = true;
        JobQueue::waitForAll();
        QTRY_COMPARE_WITH_TIMEOUT(inbox.all.size(), 1U, patience);
        QCOMPARE(std::any_cast<int>(inbox.all[0].result), 7);
        QCOMPARE(starts.load(), 2);
    }

    void workAtLeisureGivesWayToAnyOtherAndStartsAfresh()
    {
        JobQueue calm;
        JobQueue urgent;
        const Inbox inbox(calm);
        std::atomic<int> starts = 0;
        std::atomic<bool> mayFinish = false;
        const auto waiting = [&](const Progress& progress, const JobQueue::Publish&) {
            while (!mayFinish) {
                progress.throwIfStopped();
                QThread::msleep(1);
            }
            return std::any(1);
        };
        calm.submitAtLeisure([&](const Progress& progress, const JobQueue::Publish& publish) {
            ++starts;
            return waiting(progress, publish);
        });
        QTRY_COMPARE_WITH_TIMEOUT(starts.load(), 1, patience);
        QVERIFY(!calm.isBusy());
        urgent.submit(waiting);
        // Long enough for it to have started again, if it did not wait.
        QTest::qWait(500);
        QCOMPARE(starts.load(), 1);
        mayFinish = true;
        QTRY_COMPARE_WITH_TIMEOUT(inbox.all.size(), 1U, patience);
        QCOMPARE(starts.load(), 2);
        QVERIFY(!calm.hasLeisureWork());

        calm.submitAtLeisure(giving(3));
        calm.submit(giving(4));
        QVERIFY(!calm.hasLeisureWork());
    }

    void theNewestRequestWinsAndRunsOnAnotherThread()
    {
        JobQueue queue;
        const Inbox inbox(queue);
        for (int i = 0; i < 50; ++i) {
            queue.submit(giving(i, i < 49 ? endless : 0));
        }
        QTRY_VERIFY_WITH_TIMEOUT(!queue.isBusy(), patience);
        QCOMPARE(inbox.all.size(), 1U);
        QCOMPARE(std::any_cast<int>(inbox.all[0].result), 49);
        QVERIFY(inbox.all[0].thread != QThread::currentThreadId());
    }

    void aStreamOfRequestsDoesNotStarveASlowJob()
    {
        JobQueue queue;
        const Inbox inbox(queue);
        for (int i = 0; inbox.all.size() < 2 && i < patience / 5; ++i) {
            queue.submit(giving(i, 120));
            QTest::qWait(5);
        }
        QCOMPARE(inbox.all.size(), 2U);
        QVERIFY(!inbox.all[0].isCurrent);
    }

    void aQuickJobDoesNotWaitForLongOnes()
    {
        std::array<JobQueue, 12> slow;
        std::ranges::for_each(slow, [](JobQueue& queue) { queue.submit(giving(0, endless)); });
        JobQueue quick;
        const Inbox inbox(quick);
        quick.submit(giving(7));
        QTRY_COMPARE_WITH_TIMEOUT(inbox.all.size(), 1U, patience);
    }

    void nothingArrivesAfterCancellingAndNothingIsWaitedFor()
    {
        const auto release = std::make_shared<QSemaphore>();
        const auto stubborn = [release](const Progress&, const JobQueue::Publish& publish) {
            release->acquire();
            publish(1);
            return std::any(2);
        };
        JobQueue queue;
        const Inbox inbox(queue);
        queue.submit(stubborn);
        queue.cancel();
        JobQueue().submit(stubborn);
        release->release(2);
        JobQueue::waitForAll();
        QCoreApplication::processEvents();
        QVERIFY(inbox.all.empty());
    }

    void coarseResultsAndErrorsAreDelivered()
    {
        JobQueue queue;
        const Inbox inbox(queue);
        queue.submit([](const Progress&, const JobQueue::Publish& publish) -> std::any {
            publish(1);
            throw std::runtime_error("no luck");
        });
        QTRY_COMPARE_WITH_TIMEOUT(inbox.all.size(), 2U, patience);
        QVERIFY(!inbox.all[0].isFinal);
        QCOMPARE(inbox.all[1].error, "no luck");
    }
};

LUCILIA_TEST(QCoreApplication, JobQueueTest)
#include "job_queue_test.moc"
