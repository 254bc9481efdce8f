#include "core/study/disk/text_file.h"
#include "core/study/library.h"
#include "tests/support/support.h"
#include "tests/ui/support/driver.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/stability_slider.h"
#include "ui/panels/figure_of.h"
#include "ui/panels/registry.h"
#include "ui/window/docks/panel.h"
#include "ui/window/docks/panel_area.h"
#include "ui/window/document/document.h"
#include "ui/window/exporting/export_dialog.h"

#include <QAbstractButton>
#include <QApplication>
#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QListWidget>
#include <QThread>
#include <QTreeWidget>

using namespace lucilia;

namespace {

QString listedSwitches(Driver& driver)
{
    QString text;
    const auto& table = driver.find<QTreeWidget>("switches");
    for (int row = 0; row < table.topLevelItemCount(); ++row) {
        text += table.topLevelItem(row)->text(0) + " " + table.topLevelItem(row)->text(3) + "\n";
    }
    return text;
}

} // namespace

class WindowTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;

private slots:
    void initTestCase() { Driver::isolate(m_folder); }

    void draggingTheDelayPassesThroughEveryRegime()
    {
        Driver driver;
        QVERIFY(driver.settle());
        int deliveries = 0;
        for (const JobQueue* queue : driver.window().findChildren<JobQueue*>()) {
            connect(queue, &JobQueue::delivered, this, [&](const Delivery& delivery) {
                ++deliveries;
                QVERIFY(delivery.thread != nullptr &&
                        delivery.thread != QThread::currentThreadId());
            });
        }
        const Figure* diagram = driver.view("diagram").figure();
        StabilitySlider& tau = driver.slider("tau");
        std::vector<QPointF> path;
        for (const double value : {0.0, 0.15, 1.5, 4.0, 6.5, 7.0, 8.6, 10.0, 12.0, 14.5, 15.0}) {
            path.push_back(tau.pixelOf(value));
        }
        QStringList headlines;
        Driver::drag(tau, path, [&] {
            QVERIFY(driver.settle());
            if (const QString last = driver.verdict().section('\n', 0, 0).section(' ', -1);
                headlines.empty() || headlines.back() != last) {
                headlines << last;
            }
        });
        QCOMPARE(headlines,
                 (QStringList{"level", "cycles", "chaotically", "cycles", "level", "out"}));
        QCOMPARE(driver.value("tau"), 15.0);
        QVERIFY(deliveries > 50);
        QCOMPARE(driver.view("diagram").figure(), diagram);
        for (const char* row : {"0.3271976 Hopf, stability lost",
                                "9.1459114 Hopf, stability regained", "13.2401464 extinction"}) {
            QVERIFY2(listedSwitches(driver).contains(row), qPrintable(listedSwitches(driver)));
        }
        QCOMPARE(sizeOf(tau.regimes()), 4);
        QCOMPARE(tau.regimes()[1].linearRegime, LinearRegime::Oscillating);
        driver.choose("Undo");
        QCOMPARE(driver.value("tau"), 6.1);
        driver.choose("Redo");
        QCOMPARE(driver.value("tau"), 15.0);
    }

    void thePlotsMoveDuringADragWhileADiagramIsComputed()
    {
        Driver driver;
        driver.window().workspace().editOptions(
            "diagram", "a long run", [](QJsonObject& options) { options["until"] = 1e6; });
        StabilitySlider& tau = driver.slider("tau");
        QSet<double> ends;
        QTest::mousePress(&tau, Qt::LeftButton, {}, tau.pixelOf(1).toPoint());
        for (int step = 0; ends.size() < 6 && step < 20'000; ++step) {
            QTest::mouseMove(&tau, tau.pixelOf(1 + (step % 80) * 0.1).toPoint());
            QTest::qWait(2);
            if (const Figure* series = driver.view("series").figure()) {
                ends << series->x.range.max;
            }
        }
        QCOMPARE(ends.size(), 6);
        QVERIFY(driver.find<Panel>("diagram").findChild<JobQueue*>()->isBusy());
        QTest::mouseRelease(&tau, Qt::LeftButton);

        // Neither a new model nor closing waits for that diagram, which would take minutes.
        auto& picker = driver.find<QComboBox>("model picker");
        QTest::keyClick(&picker, Qt::Key_Down);
        QVERIFY(driver.settle());
        QVERIFY2(driver.verdict().contains("1.5860645"), qPrintable(driver.verdict()));
        driver.window().workspace().editOptions(
            "diagram", "a long run", [](QJsonObject& options) { options["until"] = 1e7; });
        QVERIFY(driver.window().close());
    }

    void draggingThePointInEitherChartMovesTheSlidersAndTheOtherChart()
    {
        Driver driver;
        QVERIFY(driver.settle());
        FigureView& zheng = driver.view("zheng");
        FigureView& li = driver.view("li");
        const auto meaningIn = [&](FigureView& view) {
            return view.figure()->describe(
                view.figure()->handle->place(driver.window().workspace().setup().values));
        };
        Driver::drag(zheng,
                     {zheng.frame()->toPixel({750, 0.5}), zheng.frame()->toPixel({100, 0.6})});
        QVERIFY(driver.settle());
        CHECK_DIGITS(driver.value("b"), 100, 0.03);
        CHECK_NEAR(driver.value("d1"), 0.6, 0.015);
        QVERIFY(meaningIn(zheng).startsWith("steady") && meaningIn(li).startsWith("steady"));
        QVERIFY(driver.find<QLabel>("status").text().contains("steady"));

        Driver::drag(li, {li.frame()->toPixel({3, 7})});
        QVERIFY(driver.settle());
        CHECK_NEAR(driver.value("d") / driver.value("d1"), 3, 0.03);
        CHECK_NEAR(std::log(driver.value("b") / driver.value("d")), 7, 0.08);
        QVERIFY(meaningIn(li).startsWith("oscillating"));
        QCOMPARE(meaningIn(zheng), meaningIn(li));
    }

    void fieldsAndKeysSetExactValues()
    {
        Driver driver;
        QVERIFY(driver.settle());
        for (const auto& [text, value] : {std::pair("0,5", 0.5),
                                          {"1e-3", 0.001},
                                          {"3/exp(1)", 3 / std::exp(1)},
                                          {"20", 20.0}}) {
            driver.type("value tau", text);
            QCOMPARE(driver.value("tau"), value);
        }
        driver.type("value tau", "1,000");
        QVERIFY(driver.find<CheckedField>("value tau").problem().contains("two numbers"));
        driver.type("history N", "1 + q");
        QVERIFY(driver.find<CheckedField>("history N").problem().contains("'q' is not defined"));
        QCOMPARE(driver.find<CheckedField>("history N").text(), "1 + q");
        driver.type("history N", "2 + t/100");
        QVERIFY(driver.settle());
        QCOMPARE(driver.view("series").figure()->plots[0].lines[0].points[0].y, 2.0);
        QTest::keyClick(&driver.slider("tau"), Qt::Key_PageDown);
        CHECK_DIGITS(driver.value("tau"), 13.2401464130607, 1e-9);
        QTest::keyClick(&driver.slider("tau"), Qt::Key_PageDown);
        CHECK_DIGITS(driver.value("tau"), 9.14591142899184, 1e-9);
    }

    void zoomingRecomputesAndAStudyKeepsAllOfIt()
    {
        Driver driver;
        QVERIFY(driver.settle());
        FigureView& diagram = driver.view("diagram");
        Driver::turnWheel(diagram, diagram.frame()->toPixel({6, 1}), 10);
        driver.choose("Return map");
        driver.type("value b", "600");
        QVERIFY(driver.settle());
        const Range zoomed = diagram.figure()->x.range;
        QVERIFY(zoomed.contains(6) && zoomed.max - zoomed.min < 2);
        QVERIFY(!diagram.figure()->plots.at(0).clouds.at(0).points.empty());
        QVERIFY(std::ranges::all_of(diagram.figure()->plots[0].clouds[0].points,
                                    [&](Point point) { return zoomed.contains(point.x); }));
        const QString path = m_folder.filePath("my study.lucilia");
        const Study saved = driver.window().workspace().study();
        driver.window().document().saveTo(path);
        driver.choose("Predator and prey");
        driver.window().document().open(path);
        QVERIFY(driver.settle());
        QCOMPARE(driver.window().workspace().study(), saved);
        QCOMPARE(driver.view("diagram").figure()->x.range, zoomed);
        QVERIFY(!driver.view("return-map").figure()->plots.empty());
    }

    void theVerdictAndThePanelsGiveTheSameNote()
    {
        writeFile(m_folder.filePath("rest.dde"), "N' = N*(1 - N(t - tau))\ntau = 2\nnonnegative N");
        Driver driver(m_folder.filePath("rest.dde"));
        QVERIFY(driver.settle());
        const QString note = "sits on an unstable equilibrium, so the start was nudged";
        QVERIFY2(driver.verdict().contains("period 8.805") && driver.verdict().contains(note),
                 qPrintable(driver.verdict()));
        for (const char* id : {"series", "phase", "diagram"}) {
            const auto* button = driver.find<Panel>(id).findChild<QAbstractButton*>("note");
            QVERIFY2(button->isVisible() && button->toolTip().contains(note), id);
        }
    }

    void theLongestStepOfOnePanelHoldsForTheVerdict()
    {
        // The clock s tends to 2, and x gains 1 as it passes 1.3.
        writeFile(m_folder.filePath("pulse.dde"),
                  "x' = (2 - s)*exp(-((s - 1.3)/0.001)^2)/(0.001*sqrt(pi))\ns' = 2 - s");
        Driver driver(m_folder.filePath("pulse.dde"));
        QVERIFY(driver.settle());
        QTest::mouseClick(driver.find<Panel>("series").findChild<QAbstractButton*>("options"),
                          Qt::LeftButton);
        driver.type("option maxStep", "0.002");
        QApplication::activePopupWidget()->close();
        QVERIFY(driver.settle());
        QVERIFY2(driver.verdict().contains("reaches (x, s) = (2, 2)"),
                 qPrintable(driver.verdict()));
        driver.choose("Undo");
        QVERIFY(!driver.window().workspace().study().longestStep);
    }

    void oneCheckboxAddsOrbitsAndAClickStartsFromOne()
    {
        Driver driver;
        QVERIFY(driver.settle());
        Panel& panel = driver.find<Panel>("diagram");
        QTest::mouseClick(panel.findChild<QAbstractButton*>("options"), Qt::LeftButton);
        QTest::keyClick(&driver.find<QCheckBox>("option orbits"), Qt::Key_Space);
        QApplication::activePopupWidget()->close();
        QVERIFY(driver.settle());
        // At τ = 1.5 the cycle's least value is 1.8415.
        QTest::mouseClick(&panel.view(), Qt::LeftButton, {},
                          panel.view().frame()->toPixel({1.5, 1.8415}).toPoint());
        QVERIFY(driver.window().workspace().study().histories.contains("N"));

        driver.type("value tau", "5");
        driver.choose("Coexisting orbits");
        driver.choose("Orbit");
        QVERIFY(driver.settle());
        QCOMPARE(sizeOf(driver.view("coexisting").figure()->rowEdits), 3);
        QTest::keyClick(&driver.view("coexisting"), Qt::Key_1);
        QVERIFY(driver.settle());
        const Polyline& run = driver.view("series").figure()->plots[0].lines[0].points;
        CHECK_DIGITS(std::ranges::max(run, {}, &Point::y).y, 17.339140872, 1e-3);
        QTest::keyClick(&driver.view("coexisting"), Qt::Key_2);
        QVERIFY(driver.settle());
        QVERIFY(driver.find<Panel>("orbit").windowTitle().contains("unstable"));
    }

    void everyPanelHasSomethingToShowOrSaysWhy_data()
    {
        QTest::addColumn<bool>("mustPlot");
        QTest::newRow("ricker") << true;
        QTest::newRow("predator-prey") << true;
        QTest::newRow("x' = sin(t) - x") << false;
        QTest::newRow("x' = a + x^2 + x(t - 1 - x^2)^2\na = 1\nb = 0") << false;
    }

    void everyPanelHasSomethingToShowOrSaysWhy()
    {
        QFETCH(const bool, mustPlot);
        const Setup setup = setUp(QTest::currentDataTag());
        QVERIFY(!panelKinds().empty());
        for (const PanelKind& kind : panelKinds()) {
            const QJsonObject options = {
                {"count", 5},
                {"curves", kind.id == "curves" ? QJsonValue("y = x^2") : QJsonValue()},
                {"depth", 0}};
            const Figure figure =
                figureOf(kind, {.setup = setup, .options = options, .width = 100});
            QVERIFY2(!figure.plots.empty() || !figure.rows.empty() ||
                         ((!mustPlot || kind.id == "residuals") && !figure.message.isEmpty()),
                     qPrintable(kind.id + ": " + figure.message));
        }
    }

    void everyControlHasATooltipAndAnAccessibleName()
    {
        Driver driver("predator-prey");
        driver.choose("Edit equations");
        driver.find<Panel>("diagram").showOptions();
        int controls = 0;
        for (const QWidget* widget : driver.window().findChildren<QWidget*>()) {
            const bool isControl = widget->inherits("QAbstractButton") ||
                                   widget->inherits("QLineEdit") || widget->inherits("QSlider") ||
                                   widget->inherits("QComboBox") ||
                                   widget->inherits("QPlainTextEdit");
            if (isControl && widget->isVisible()) {
                const auto* button = qobject_cast<const QAbstractButton*>(widget);
                QVERIFY2(!widget->toolTip().isEmpty() &&
                             (!widget->accessibleName().isEmpty() ||
                              (button != nullptr && !button->text().isEmpty())),
                         qPrintable(widget->metaObject()->className() + widget->objectName()));
                ++controls;
            }
        }
        // A slider and a field for each of ten parameters, at least.
        QVERIFY(controls > 20);
    }

    void theLayoutMayChangeWhileThePointerIsOnASeparator()
    {
        Driver driver;
        QVERIFY(driver.settle());
        PanelArea& area = driver.window().panels();
        QTest::mouseMove(
            driver.window().windowHandle(),
            area.mapTo(&driver.window(),
                       driver.find<Panel>("roots").geometry().topRight() + QPoint(3, 40)));
        QCOMPARE(area.cursor().shape(), Qt::SplitHCursor);
        driver.window().document().open("zheng-1");
        QCOMPARE(area.cursor().shape(), Qt::ArrowCursor);
        QTest::mouseMove(driver.window().windowHandle(), {700, 300});
    }

    void theExportFollowsTheTicks()
    {
        Driver driver("nicholson");
        driver.choose("Export all");
        auto& dialog = driver.find<ExportDialog>();
        const auto& list = driver.find<QListWidget>("Panels");
        const auto toggle = [&](int row) {
            const QRect box = list.visualItemRect(list.item(row));
            QTest::mouseClick(list.viewport(), Qt::LeftButton, {},
                              {box.left() + 9, box.center().y()});
        };
        const auto exported = [&] {
            dialog.save(m_folder.filePath("ticked.csv"), {.isForced = true});
            return readFile(m_folder.filePath("ticked.csv"), 100'000'000);
        };
        // The first is being computed.
        toggle(0);
        QVERIFY(driver.settle() && dialog.isReady());
        const QByteArray withoutFirst = exported();
        toggle(0);
        QVERIFY(!dialog.isReady() && driver.settle());
        const QByteArray whole = exported();
        QVERIFY(whole.size() > withoutFirst.size());
        for (const QByteArray& expected : {withoutFirst, whole}) {
            toggle(0);
            QVERIFY(driver.settle() && exported() == expected);
        }
    }

    void underACaptionTheLettersFollowThePanels()
    {
        Driver driver("thesis-4-3");
        const auto titles = [&] {
            QStringList lettered;
            for (const QLabel* label : driver.window().findChildren<QLabel*>()) {
                if (label->isVisible() && label->text().contains("along τ")) {
                    lettered << label->text();
                }
            }
            return lettered;
        };
        QVERIFY(driver.settle());
        driver.choose("Time series");
        QVERIFY(driver.settle() && titles().contains("(a) Frequencies along τ"));
        driver.choose("Undo");
        QVERIFY(driver.settle() && titles().contains("Frequencies along τ"));
    }

    void aPanelMaximisesFloatsAndCloses()
    {
        Driver driver;
        QVERIFY(driver.settle());
        Panel& roots = driver.find<Panel>("roots");
        const QRect docked = roots.geometry();
        QTest::mouseDClick(roots.titleBarWidget(), Qt::LeftButton, {}, {3, 3});
        QTRY_COMPARE(roots.size(), driver.window().panels().size());
        QTest::mouseDClick(roots.titleBarWidget(), Qt::LeftButton, {}, {3, 3});
        QTRY_VERIFY((roots.geometry().bottomLeft() - docked.bottomLeft()).manhattanLength() < 8);
        roots.setFloating(true);
        QVERIFY(!driver.window().panels().arranged().layout.isEmpty());
        QTest::mouseClick(roots.findChild<QAbstractButton*>("✕"), Qt::LeftButton);
        QVERIFY(driver.window().panels().panel("roots") == nullptr);
        driver.choose("Undo");
        QVERIFY(driver.window().panels().panel("roots") != nullptr);
    }
};

LUCILIA_TEST(QApplication, WindowTest)
#include "window_test.moc"
