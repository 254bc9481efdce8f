// Drags sliders in the real window, and reports how long results take to be painted.
#include "tests/support/support.h"
#include "tests/support/term_examples.h"
#include "tests/ui/support/driver.h"
#include "ui/controls/stability_slider.h"
#include "ui/window/docks/panel.h"
#include "ui/window/docks/panel_area.h"

#include <QApplication>
#include <QThread>

#include <ctime>

namespace lucilia {
namespace {

double millisecondsOf(const QElapsedTimer& timer)
{
    return static_cast<double>(timer.nsecsElapsed()) / 1e6;
}

/// Times each turn of the event loop that has work to do.
class TimedApplication : public QApplication {
public:
    using QApplication::QApplication;

    Vector stalls;

    bool notify(QObject* receiver, QEvent* event) override
    {
        QElapsedTimer timer;
        timer.start();
        ++m_depth;
        const bool result = QApplication::notify(receiver, event);
        if (--m_depth == 0 && millisecondsOf(timer) > 0.2) {
            stalls.push_back(millisecondsOf(timer));
        }
        return result;
    }

private:
    int m_depth = 0;
};

void report(const QString& what, Vector times)
{
    std::ranges::sort(times);
    std::printf("%-52s median %6.1f   95%% %6.1f   most %6.1f ms\n", qPrintable(what),
                times[times.size() / 2], times[times.size() * 95 / 100], times.back());
}

QString nameOf(const JobQueue& queue)
{
    return queue.parent()->objectName().isEmpty()
               ? QString(queue.parent()->metaObject()->className()).section(':', -1)
               : queue.parent()->objectName();
}

/// Moves a slider at 60 Hz, or as soon after as all results but the `slow` one are painted.
void dragAndTime(TimedApplication& application, Driver& driver, const QString& title,
                 const QString& parameter, const Range& range, const QString& slow = "map")
{
    constexpr int moves = 100;
    std::map<QString, Vector> latencies;
    QStringList arrived;
    QObject context;
    const QList<JobQueue*> queues = driver.window().findChildren<JobQueue*>();
    for (const JobQueue* queue : queues) {
        QObject::connect(queue, &JobQueue::delivered, &context,
                         [&, name = nameOf(*queue)](const Delivery& delivery) {
                             arrived << (delivery.isCurrent ? name : QString());
                         });
    }
    StabilitySlider& slider = driver.slider(parameter);
    QTest::mousePress(&slider, Qt::LeftButton, {}, slider.pixelOf(range.min).toPoint());

    application.stalls.clear();
    for (int move = 1; move <= moves; ++move) {
        const double before = driver.value(parameter.toStdString());
        QElapsedTimer timer;
        timer.start();
        arrived.clear();
        QTest::mouseMove(&slider, slider.pixelOf(range.at(1.0 * move / moves)).toPoint());
        QSet<QString> awaited;
        for (const JobQueue* queue : queues) {
            if (queue->isBusy() && nameOf(*queue) != slow &&
                driver.value(parameter.toStdString()) != before) {
                awaited << nameOf(*queue);
            }
        }
        while (!awaited.empty() || timer.elapsed() < 16) {
            QCoreApplication::processEvents(awaited.empty() ? QEventLoop::AllEvents
                                                            : QEventLoop::WaitForMoreEvents);
            const QStringList now = std::exchange(arrived, {});
            QCoreApplication::sendPostedEvents(nullptr, QEvent::UpdateRequest);
            for (const QString& name : now) {
                if (awaited.remove(name)) {
                    latencies[name].push_back(millisecondsOf(timer));
                }
            }
            QThread::usleep(awaited.empty() ? 500 : 0);
        }
    }
    QTest::mouseRelease(&slider, Qt::LeftButton);
    for (const auto& [name, times] : latencies) {
        report(title + ": " + name, times);
    }
    report(title + ": stalls of the window", application.stalls);
    std::fflush(stdout);
}

void measure(TimedApplication& application, const QElapsedTimer& sinceLaunch)
{
    Driver driver;
    const auto panels = driver.window().findChildren<Panel*>();
    const bool isDrawn = QTest::qWaitFor([&] {
        return std::ranges::all_of(panels,
                                   [](Panel* panel) { return panel->view().figure() != nullptr; });
    });
    std::printf("first full window after %.0f ms\n", isDrawn ? millisecondsOf(sinceLaunch) : NAN);
    const bool isRefined = QTest::qWaitFor(
        [&] {
            return !driver.isBusy() &&
                   std::ranges::none_of(driver.window().findChildren<JobQueue*>(),
                                        &JobQueue::hasLeisureWork);
        },
        600'000);
    std::printf("all tracks and charts refined after %.0f ms\n",
                isRefined ? millisecondsOf(sinceLaunch) : NAN);
    const std::clock_t idle = std::clock();
    QEventLoop waiting;
    QTimer::singleShot(2000, &waiting, &QEventLoop::quit);
    waiting.exec();
    std::printf("CPU time in two idle seconds: %.1f ms\n",
                1e3 * static_cast<double>(std::clock() - idle) / CLOCKS_PER_SEC);

    dragAndTime(application, driver, "ricker, τ", "tau", {0, 15});
    driver.type("value tau", "6.1");
    driver.settle();
    dragAndTime(application, driver, "ricker, b", "b", {10, 5000, true});
    driver.settle();
    driver.window().panels().add("map", {{"count", 600}});
    dragAndTime(application, driver, "ricker, τ, during a map", "tau", {0, 15});
    driver.choose("Predator and prey");
    driver.settle();
    dragAndTime(application, driver, "predator-prey, τ", "tau", {0, 2});
}

/// A model that gives only its equations and values.
void measureStranger(TimedApplication& application)
{
    QElapsedTimer timer;
    timer.start();
    Driver driver(LUCILIA_SOURCE "/tests/data/immune-response.dde");
    std::printf("immune-response: window after %.0f ms\n", millisecondsOf(timer));
    for (const char* id : {"series", "chart", "diagram"}) {
        const bool isDrawn = QTest::qWaitFor([&] { return driver.view(id).figure() != nullptr; });
        std::printf("immune-response: first %s after %.0f ms\n", id,
                    isDrawn ? millisecondsOf(timer) : NAN);
    }
    driver.settle();
    std::printf("immune-response: all settled after %.0f ms\n", millisecondsOf(timer));
    dragAndTime(application, driver, "immune-response, τ", "tau", {0, 4.5});
}

/// A scalar model with each kind of term beyond a point delay.
void measureTerms(TimedApplication& application, const QTemporaryDir& folder)
{
    for (const auto& [name, text, parameter, range] : termExamples()) {
        QFile file(folder.filePath(name + ".dde"));
        if (file.open(QIODevice::WriteOnly) && file.write(text.toUtf8()) > 0 && file.flush()) {
            Driver driver(file.fileName());
            // For the ranges to be inferred.
            QTest::qWait(2000);
            dragAndTime(application, driver, name + ", " + parameter, parameter, range, "diagram");
        }
    }
}

} // namespace
} // namespace lucilia

int main(int count, char** words)
{
    QElapsedTimer sinceLaunch;
    sinceLaunch.start();
    lucilia::TimedApplication application(count, words);
    const QTemporaryDir folder;
    lucilia::Driver::isolate(folder);
    if (!QCoreApplication::arguments().contains("--terms")) {
        lucilia::measure(application, sinceLaunch);
        lucilia::measureStranger(application);
    }
    lucilia::measureTerms(application, folder);
}
