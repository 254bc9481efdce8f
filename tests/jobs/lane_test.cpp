#include "core/jobs/lane.h"

#include <QSemaphore>
#include <QTest>
#include <QThread>

using namespace lucilia;

namespace {

/// Keeps what a lane delivers.
struct Inbox {
    explicit Inbox(Lane& lane)
    {
        QObject::connect(&lane, &Lane::delivered, &lane,
                         [this](const Delivery& delivery) { all.push_back(delivery); });
    }

    std::vector<Delivery> all;
};

Lane::Job giving(int value, int milliseconds = 0)
{
    return [=](const Progress& progress, const Lane::Publish&) {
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

class LaneTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() { Lane::waitForAll(); }

    void theNewestRequestWinsAndRunsOnAnotherThread()
    {
        Lane lane;
        const Inbox inbox(lane);
        for (int i = 0; i < 50; ++i) {
            lane.submit(giving(i, i < 49 ? endless : 0));
        }
        QTRY_VERIFY_WITH_TIMEOUT(!lane.isBusy(), patience);
        QCOMPARE(inbox.all.size(), 1U);
        QCOMPARE(std::any_cast<int>(inbox.all[0].result), 49);
        QVERIFY(inbox.all[0].thread != QThread::currentThreadId());
    }

    void aStreamOfRequestsDoesNotStarveASlowJob()
    {
        Lane lane;
        const Inbox inbox(lane);
        for (int i = 0; inbox.all.size() < 2 && i < patience / 5; ++i) {
            lane.submit(giving(i, 120));
            QTest::qWait(5);
        }
        QCOMPARE(inbox.all.size(), 2U);
        QVERIFY(!inbox.all[0].isCurrent);
    }

    void aQuickJobDoesNotWaitForLongOnes()
    {
        std::array<Lane, 12> slow;
        std::ranges::for_each(slow, [](Lane& lane) { lane.submit(giving(0, endless)); });
        Lane quick;
        const Inbox inbox(quick);
        quick.submit(giving(7));
        QTRY_COMPARE_WITH_TIMEOUT(inbox.all.size(), 1U, patience);
    }

    void nothingArrivesAfterCancellingAndNothingIsWaitedFor()
    {
        const auto release = std::make_shared<QSemaphore>();
        const auto stubborn = [release](const Progress&, const Lane::Publish& publish) {
            release->acquire();
            publish(1);
            return std::any(2);
        };
        Lane lane;
        const Inbox inbox(lane);
        lane.submit(stubborn);
        lane.cancel();
        Lane().submit(stubborn);
        release->release(2);
        Lane::waitForAll();
        QCoreApplication::processEvents();
        QVERIFY(inbox.all.empty());
    }

    void coarseResultsAndErrorsAreDelivered()
    {
        Lane lane;
        const Inbox inbox(lane);
        lane.submit([](const Progress&, const Lane::Publish& publish) -> std::any {
            publish(1);
            throw std::runtime_error("no luck");
        });
        QTRY_COMPARE_WITH_TIMEOUT(inbox.all.size(), 2U, patience);
        QVERIFY(!inbox.all[0].isFinal);
        QCOMPARE(inbox.all[1].error, "no luck");
    }
};

QTEST_GUILESS_MAIN(LaneTest)
#include "lane_test.moc"
