#include "core/study/disk/text_file.h"
#include "tests/support/support.h"
#include "tests/ui/support/driver.h"
#include "ui/controls/progress_line.h"
#include "ui/controls/stability_slider.h"
#include "ui/plot/theme.h"
#include "ui/window/docks/panel_area.h"

#include <QSemaphore>

using namespace lucilia;

namespace {

constexpr int patience = 600'000;

bool hasRuns(const StabilitySlider& slider)
{
    return std::ranges::any_of(slider.regimes(), [](const RegimeInterval& interval) {
        return std::ranges::any_of(interval.beyond, &Attractor::isFromRuns);
    });
}

/// The colours along a short piece of the track's middle.
QSet<QRgb> coloursAt(StabilitySlider& slider, double value)
{
    const QImage image = slider.grab().toImage();
    QSet<QRgb> colours;
    for (int x = -3; x <= 3; ++x) {
        colours << image.pixel(slider.pixelOf(value).toPoint() + QPoint(x, 0));
    }
    return colours;
}

} // namespace

class RefinementTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;

private slots:
    void initTestCase() { Driver::isolate(m_folder); }

    void pageUpReachesTheDoublings()
    {
        Driver driver;
        StabilitySlider& tau = driver.slider("tau");
        QVERIFY(QTest::qWaitFor([&] { return hasRuns(tau); }, patience));
        QTest::keyClick(&tau, Qt::Key_Home);
        QTest::keyClick(&tau, Qt::Key_PageUp);
        QTest::keyClick(&tau, Qt::Key_PageUp);
        // DDE-BIFTOOL's value.
        CHECK_NEAR(driver.value("tau"), 5.065600834, 1e-6);
        driver.type("value tau", "5.5");
        QVERIFY(driver.settle());
        QVERIFY2(driver.verdict().contains("doubled cycle from 5.0656 to 5.821"),
                 qPrintable(driver.verdict()));

        // What was continued is plain, and what runs alone have found is hatched.
        driver.type("value tau", "14");
        QCOMPARE(coloursAt(tau, 3), QSet<QRgb>{Theme::current()[Ink::Oscillating].rgb()});
        QVERIFY(coloursAt(tau, 6.7).size() > 1);
        QVERIFY(coloursAt(tau, 6.7).contains(Theme::current()[Ink::Chaotic].rgb()));
    }

    void anotherSliderBringsBackTheLinearColoursFirst()
    {
        Driver driver("predator-prey");
        StabilitySlider& tau = driver.slider("tau");
        QVERIFY(QTest::qWaitFor([&] { return hasRuns(tau); }, patience));
        driver.type("value tau", "1.2");
        QVERIFY(driver.settle());
        QVERIFY2(driver.verdict().contains("die out") &&
                     driver.verdict().contains("extinct (in runs) from 0.93217 on"),
                 qPrintable(driver.verdict()));
        driver.type("value alpha", "2.1");
        QVERIFY(QTest::qWaitFor([&] { return !hasRuns(tau); }, patience));
        QVERIFY(QTest::qWaitFor([&] { return hasRuns(tau); }, patience));
        QVERIFY(tau.regimes().back().from > 1);
    }

    void theWarningOfACycleGoesOnceCyclesHaveBeenSought()
    {
        const QString path = m_folder.filePath("allee.dde");
        writeFile(path,
                  "x' = x*(1 - x)*(x - 0.2) - x*y\ny' = y*(x(t - tau) - 0.7)\ntau = 3 in [0, 6]\n"
                  "history x = 0.7\nhistory y = 0.16\nnonnegative x, y");
        Driver driver(path);
        QVERIFY(driver.settle());
        QTRY_VERIFY_WITH_TIMEOUT(!driver.verdict().contains("may attract"), patience);
        driver.type("value tau", "2");
        QVERIFY(driver.settle());
        QVERIFY2(driver.verdict().contains("cycle or extinct from 1.3743469 to 2.6701"),
                 qPrintable(driver.verdict()));
    }

    void aChartFillsInAsItsCurvesArrive()
    {
        Driver driver;
        driver.window().panels().add("chart", {{"across", "tau"}, {"up", "b"}});
        const QString id = driver.window().workspace().panels().back().id;
        for (const PanelState& state : driver.window().workspace().panels()) {
            if (state.id != id) {
                driver.window().panels().close(state.id);
            }
        }
        QVERIFY(driver.settle());
        const auto hasDoubling = [&] {
            return std::ranges::any_of(
                driver.view(id).figure()->plots.at(0).lines,
                [](const Line& line) { return plainText(line.name) == "period doubling"; });
        };
        const auto describes = [&](const char* text) {
            return driver.view(id).figure()->describe({6.1, 750}).contains(text);
        };
        QVERIFY(QTest::qWaitFor(hasDoubling, patience));
        QVERIFY(describes("oscillating"));
        QVERIFY(QTest::qWaitFor([&] { return describes("chaos (in runs)"); }, patience));
    }

    void aLongJobShowsALineUntilItEnds()
    {
        QWidget strip;
        strip.resize(200, 20);
        JobQueue jobs;
        auto* line = new ProgressLine(jobs, &strip);
        strip.show();
        const auto steps = std::make_shared<QSemaphore>();
        jobs.submit([steps](const Progress& progress, const JobQueue::Publish&) {
            steps->tryAcquire(1, patience);
            progress.advance(0.5);
            steps->tryAcquire(1, patience);
            return std::any();
        });
        const auto lengthOfStroke = [&] {
            const QImage image = strip.grab().toImage();
            int length = 0;
            for (int x = 0; x < image.width(); ++x) {
                length += image.pixelColor(x, 19) == strip.palette().highlight().color() ? 1 : 0;
            }
            return length;
        };
        QVERIFY(!line->isVisible());
        QVERIFY(QTest::qWaitFor([&] { return lengthOfStroke() > 10; }, patience));
        steps->release();
        QVERIFY(QTest::qWaitFor([&] { return lengthOfStroke() == 100; }, patience));
        steps->release();
        QVERIFY(QTest::qWaitFor([&] { return !line->isVisible(); }, patience));
    }
};

LUCILIA_TEST(QApplication, RefinementTest)
#include "refinement_test.moc"
