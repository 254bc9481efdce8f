#include "core/study/disk/text_file.h"
#include "core/study/library.h"
#include "tests/support/support.h"
#include "tests/ui/support/driver.h"
#include "tests/ui/support/pictures.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/sentence_box.h"
#include "ui/controls/stability_slider.h"
#include "ui/editor/code_edit.h"
#include "ui/export/formats.h"
#include "ui/plot/view/figure_view.h"
#include "ui/window/docks/panel.h"
#include "ui/window/docks/panel_area.h"
#include "ui/window/document/document.h"
#include "ui/window/document/paste_dialog.h"
#include "ui/window/exporting/export_dialog.h"

#include <QApplication>
#include <QClipboard>
#include <QLabel>
#include <QListWidget>
#include <QToolButton>
#include <QTreeWidget>

using namespace lucilia;

namespace {

constexpr int patience = 600'000;

bool hasLine(const FigureView& view, const std::string& name)
{
    return std::ranges::any_of(view.drawing()->figure().plots[0].lines, [&](const Line& line) {
        return plainText(line.name) == name || plainText(line.meaning) == name;
    });
}

void click(Driver& driver, const QString& button, QWidget* within = nullptr)
{
    QTest::mouseClick(
        (within != nullptr ? *within : driver.window()).findChild<QAbstractButton*>(button),
        Qt::LeftButton);
}

} // namespace

class CalmWindowTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;

    QString written(const QString& name, const QByteArray& text)
    {
        writeFile(m_folder.filePath(name), text);
        return m_folder.filePath(name);
    }

    /// Hutchinson's equation, whose steady state loses its stability at τ = π/2.
    QString logistic()
    {
        return written("logistic.dde",
                       "N' = N*(1 - N(t - tau))\ntau = 1 in [0, 3]\nhistory N = 0.5");
    }

private slots:
    void initTestCase() { Driver::isolate(m_folder); }

    void onALaptopEachChartIsTallAndTheVerdictIsWhole()
    {
        Driver driver;
        // What a title bar and a panel of the desktop leave.
        driver.window().resize(1366, 710);
        int charts = 0;
        for (const QString& name : libraryNames()) {
            driver.window().document().open(name);
            QVERIFY(driver.settle());
            QCOMPARE(driver.find<SentenceBox>().leftOut(), 0);
            for (const PanelState& panel : driver.window().workspace().panels()) {
                if (panel.kind == "chart") {
                    QVERIFY2(driver.view(panel.id).frame()->box.height() >= 200, qPrintable(name));
                    ++charts;
                }
            }
        }
        QVERIFY(charts > libraryNames().size());
    }

    void theAxesStayWhereTheyAreWhileResultsArrive()
    {
        Driver driver(LUCILIA_SOURCE "/tests/data/hiv.dde");
        QVERIFY(driver.settle());
        std::map<QString, std::set<QString>> places;
        std::set<std::pair<double, double>> ranges;
        for (Panel* panel : driver.window().findChildren<Panel*>()) {
            connect(panel->findChild<JobQueue*>(), &JobQueue::delivered, panel, [&, panel] {
                if (const std::optional<Frame> frame = panel->view().frame()) {
                    places[panel->objectName()].insert(QDebug::toString(frame->box));
                    if (panel->objectName() == "diagram") {
                        ranges.emplace(frame->y.min, frame->y.max);
                    }
                }
            });
        }
        for (const char* value : {"20", "3000", "0.5", "10"}) {
            ranges.clear();
            driver.type("value s", value);
            QVERIFY(driver.settle());
            QCOMPARE(ranges.size(), 1U);
        }
        QVERIFY(places.size() >= 3);
        for (const auto& [panel, boxes] : places) {
            QVERIFY2(boxes.size() == 1, qPrintable(panel));
        }
    }

    void aChartHasItsDetailWhenItIsLargeOrAtOneClick()
    {
        Driver driver;
        QVERIFY(driver.settle());
        FigureView& chart = driver.view("zheng");
        QVERIFY(QTest::qWaitFor(
            [&] { return chart.figure()->describe({750, 0.5}).contains("chaos"); }, patience));
        const auto hasDetail = [&] {
            return hasLine(chart, "period doubling") || hasLine(chart, "further Hopf");
        };
        const QRectF box = chart.frame()->box;
        QVERIFY(!hasDetail() && hasLine(chart, "Hopf"));
        QCOMPARE(sizeOf(chart.drawing()->figure().plots[0].areas), 3);
        click(driver, "detail", chart.parentWidget());
        QVERIFY(!chart.parentWidget()->findChild<JobQueue*>()->isBusy() &&
                hasLine(chart, "period doubling"));
        QCOMPARE(chart.frame()->box, box);
        click(driver, "detail", chart.parentWidget());
        QVERIFY(!hasDetail());
        driver.window().panels().toggleMaximised("zheng");
        QTRY_VERIFY(hasDetail());
        click(driver, "detail", chart.parentWidget());
        QVERIFY(!hasDetail());
    }

    /// Beyond its homoclinic end, the cycle of this model gives way to extinction.
    void anOutlineStillTellsCollapseFromOscillation()
    {
        Study study = openStudy("predator-prey");
        study.panels = {{{"delay", "chart", {{"chart", "delay"}, {"detail", false}}}}};
        const QString texts = textsIn(toBytes(sheetFor(study), {}, "svg")).join('|');
        QVERIFY2(texts.contains("extinct (in runs)") && texts.contains("homoclinic") &&
                     !texts.contains("cycle"),
                 qPrintable(texts));
    }

    void aSentenceIsShownWholeOrLeftToAClick()
    {
        SentenceBox box;
        const SentenceBox::Sentence line{"Linear analysis says that the state is stable."};
        box.setSentences({line, line, line});
        box.resize(400, 52);
        QCOMPARE(box.leftOut(), 0);
        box.resize(130, 52);
        QCOMPARE(box.leftOut(), 2);
        box.show();
        QTest::mouseClick(&box, Qt::LeftButton);
        QCOMPARE(box.findChild<QLabel*>("all sentences")->text().count("stable."), 3);
    }

    void aPaperIsPastedWhicheverFieldHasTheKeyboard()
    {
        Driver driver;
        auto& field = driver.find<CheckedField>("value tau");
        const auto paste = [&](const QString& text) {
            driver.window().activateWindow();
            QVERIFY(QTest::qWaitForWindowActive(&driver.window()));
            field.setFocus();
            field.selectAll();
            QApplication::clipboard()->setText(text);
            QTest::keyClick(driver.window().windowHandle(), Qt::Key_V, Qt::ControlModifier);
        };
        for (const char* paper :
             {R"(\frac{dx}{dt} = -a x(t-\tau))", "We study\n$$\\dot x = -x$$\nin this paper."}) {
            paste(paper);
            QCOMPARE(field.text(), "6.1");
            driver.find<PasteDialog>().reject();
            QVERIFY(driver.settle());
        }
        paste("2.5\n");
        QTest::keyClick(&field, Qt::Key_Return);
        QCOMPARE(driver.value("tau"), 2.5);
    }

    void enterAndEscapeLeaveAFieldUnlessItHasAMistake()
    {
        Driver driver;
        QVERIFY(QTest::qWaitForWindowActive(&driver.window()));
        auto& field = driver.find<CheckedField>("value tau");
        field.setFocus();
        driver.type("value tau", "2");
        QVERIFY(driver.slider("tau").hasFocus());
        field.setFocus();
        driver.type("value tau", "2 +");
        QVERIFY(field.hasFocus());
        QTest::keyClick(&field, Qt::Key_Escape);
        QVERIFY(!field.hasFocus() && field.text() == "2" && field.problem().isEmpty());
    }

    void onlyAWarningOfAnImportOpensABannerAndNeitherTheEditor()
    {
        Driver driver(written("quiet.ode", "x'=-x\naux x=2*x\ninit x=1\ndone\n"));
        auto& notice = driver.find<QLabel>("notice");
        QVERIFY(driver.window().workspace().study().modelText.startsWith("# Note"));
        QVERIFY(!notice.isVisible());
        driver.window().document().open(written("loud.ode", "x'=-delay(x,1)\ninit x=1\ndone\n"));
        QVERIFY(notice.isVisible() && notice.text().contains("XPPAUT ignores the delays"));
        QCOMPARE(driver.window().findChild<CodeEdit*>(), nullptr);
    }

    void theNumbersOfAColumnHaveTheSameDecimals()
    {
        Driver driver;
        QVERIFY(driver.settle());
        const auto& table = driver.find<QTreeWidget>("switches");
        QCOMPARE(table.topLevelItem(1)->text(0) + " " + table.topLevelItem(1)->text(2),
                 "0.3271976 5.364");
        QCOMPARE(table.topLevelItem(2)->text(0) + " " + table.topLevelItem(2)->text(2),
                 "9.1459114 0.311");
        QCOMPARE(toQt(paddedNumber(2500, 6) + " " + paddedNumber(-2e-7, 3) + " " +
                      paddedNumber(0.0012, 3)),
                 "2500.00 −2.00×10⁻⁷ 0.00120");
    }

    void aDuplicateKeepsItsValueWhileTheSliderMovesOn()
    {
        Driver driver(logistic());
        QVERIFY(driver.settle());
        driver.rightClick(driver.view("series"));
        QVERIFY(Driver::clickEntry("Duplicate"));
        driver.type("value tau", "2");
        QVERIFY(driver.settle());
        QCOMPARE(driver.find<Panel>("series2").windowTitle(), "Time series, τ = 1");
        QVERIFY(driver.view("series2").frame()->y.max < 1.5 &&
                driver.view("series").frame()->y.max > 2.5);
    }

    void aNoteIsPlacedDraggedAndRemoved()
    {
        Driver driver(logistic());
        QVERIFY(driver.settle());
        FigureView& view = driver.view("diagram");
        driver.rightClick(view);
        QVERIFY(Driver::clickEntry("Add a note here…"));
        driver.type("note text", R"($\tau_0$)");
        QVERIFY(driver.settle() && QApplication::activePopupWidget() == nullptr);
        QCOMPARE(plainText(view.figure()->remarks.at(0).text), "τ₀");
        Driver::drag(view,
                     {view.rect().center(), view.frame()->toPixel({0.5, view.frame()->y.at(0.8)})});
        CHECK_NEAR(view.figure()->remarks.at(0).at.x, 0.5, 0.02);
        QCOMPARE(driver.value("tau"), 1.0);
        driver.choose("Undo");
        driver.rightClick(view);
        QVERIFY(Driver::clickEntry("Remove this note") && view.figure()->remarks.empty());
    }

    void theSheetOfBothSidesTakesOneChoiceAndASecondFormatNoComputing()
    {
        Driver driver(logistic());
        QVERIFY(driver.settle());
        click(driver, "Export…");
        auto& dialog = driver.find<ExportDialog>();
        const auto& sheets = driver.find<QListWidget>("Sheet");
        QCOMPARE(sheets.item(1)->text(), "Both sides of τ = 1.571 (Hopf)");
        QTest::mouseClick(sheets.viewport(), Qt::LeftButton, {},
                          sheets.visualItemRect(sheets.item(1)).center());
        QVERIFY(driver.settle() && dialog.isReady());
        dialog.save(m_folder.filePath("sides.svg"));
        const Sheet sheet = sheetFor(openStudy(m_folder.filePath("sides.svg")));
        QCOMPARE(sizeOf(sheet.items), 4);
        const auto meaningIn = [&](int panel) {
            return plainText(sheet.items[panel].figure->plots[0].rules.at(0).meaning);
        };
        QCOMPARE(meaningIn(0) + ", " + meaningIn(1), "stable equilibrium, unstable equilibrium");
        click(driver, "Copy as LaTeX");
        QVERIFY(QApplication::clipboard()->text().startsWith("\\caption{"));

        dialog.reject();
        click(driver, "Export…");
        QVERIFY(dialog.isReady());
        dialog.save(m_folder.filePath("sides.tif"));
        QCOMPARE(QImage(m_folder.filePath("sides.tif")).width(), 2067);
    }

    void theDialogDuplicatesOrdersAndSavesOnceItHasComputed()
    {
        Driver driver(logistic());
        QVERIFY(driver.settle());
        driver.choose("Export panel");
        click(driver, "Duplicate");
        driver.type("Values", "q = 1");
        QVERIFY(!driver.find<CheckedField>("Values").problem().isEmpty());
        driver.type("Values", "2");
        click(driver, "↑ Earlier");
        auto& dialog = driver.find<ExportDialog>();
        dialog.save(m_folder.filePath("later.svg"));
        QVERIFY(driver.settle());
        const QString texts =
            textsIn(readFile(m_folder.filePath("later.svg"), 10'000'000)).join("").remove(' ');
        QVERIFY2(texts.contains("(a)Timeseries,τ=2") && texts.contains("(b)Timeseries,τ=1"),
                 qPrintable(texts));
        // The arrangement outlasts a change of the study.
        dialog.reject();
        driver.type("value tau", "1.2");
        click(driver, "Export…");
        QVERIFY(driver.settle());
        QCOMPARE(driver.find<QListWidget>("Panels").item(0)->text(), "(a) Time series, τ = 2");
        dialog.save(m_folder.filePath("play.gif"));
        QVERIFY(driver.settle());
        QVERIFY(readFile(m_folder.filePath("play.gif"), 10'000'000).startsWith("GIF89a"));
    }

    void controlAndPlusMakeEverythingLarger()
    {
        Driver driver(logistic());
        driver.window().resize(780, 560);
        QVERIFY(QTest::qWaitForWindowActive(&driver.window()) && driver.settle());
        const QSize pixels = driver.window().grab().size();
        QTest::keyClick(driver.window().windowHandle(), Qt::Key_Plus, Qt::ControlModifier);
        QVERIFY(driver.settle());
        QCOMPARE(driver.view("series").devicePixelRatioF(), 1.125);
        QVERIFY(std::abs(driver.window().grab().width() - pixels.width()) <= 1);
        // Qt cannot paint at less than one.
        for (int time = 0; time < 2; ++time) {
            QTest::keyClick(driver.window().windowHandle(), Qt::Key_Minus, Qt::ControlModifier);
            QCOMPARE(driver.view("series").devicePixelRatioF(), 1.0);
        }
    }
};

LUCILIA_TEST(QApplication, CalmWindowTest)
#include "calm_window_test.moc"
