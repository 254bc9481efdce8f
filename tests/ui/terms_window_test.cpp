// The window with seasons, kernels, thresholds, events and neutral terms.
#include "tests/support/support.h"
#include "tests/ui/support/driver.h"
#include "ui/controls/stability_slider.h"
#include "ui/window/docks/panel_area.h"

using namespace lucilia;

class TermsWindowTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;

private slots:
    void initTestCase() { Driver::isolate(m_folder); }

    void eachTemplateHasAVerdictAndAChart_data()
    {
        QTest::addColumn<QString>("verdict");
        QTest::newRow("new-seasons") << "in step with the forcing";
        QTest::newRow("new-harvest") << "in step with the forcing";
        QTest::newRow("new-kernel") << "persists and cycles";
        QTest::newRow("new-threshold") << "persists and cycles";
        QTest::newRow("new-neutral") << "persists and cycles";
    }

    void eachTemplateHasAVerdictAndAChart()
    {
        QFETCH(const QString, verdict);
        Driver driver(QTest::currentDataTag());
        QTRY_VERIFY_WITH_TIMEOUT(driver.verdict().contains(verdict), 300'000);
        QTRY_VERIFY_WITH_TIMEOUT(driver.view("chart").figure() != nullptr, 300'000);
        QVERIFY(!driver.view("chart").figure()->plots.at(0).lines.empty());
    }

    void aDragPastADoublingLocksThePortraitToTwoPoints()
    {
        Driver driver("new-seasons");
        driver.window().panels().add("phase", {{"stroboscopic", true}});
        driver.type("value tau", "0.75");
        StabilitySlider& slider = driver.slider("b");
        Driver::drag(slider, {slider.pixelOf(20), slider.pixelOf(45)});
        QVERIFY(driver.settle());
        QVERIFY2(driver.verdict().contains("2 forcing periods"), qPrintable(driver.verdict()));
        const std::vector<Point> points =
            driver.view("phase2").figure()->plots.at(0).marks.back().points;
        CHECK_NEAR(points.end()[-1].x, points.end()[-3].x, 1e-3);
        QVERIFY(std::abs(points.end()[-1].x - points.end()[-2].x) > 0.1);
    }
};

LUCILIA_TEST(QApplication, TermsWindowTest)
#include "terms_window_test.moc"
