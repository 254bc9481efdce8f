#include "core/study/disk/text_file.h"
#include "core/study/library.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"
#include "tests/ui/support/driver.h"
#include "ui/controls/stability_slider.h"
#include "ui/export/formats.h"
#include "ui/panels/sheet_of.h"

#include "core/output/results/fit.h"

#include "ui/window/document/document.h"

#include <QApplication>
#include <QCheckBox>
#include <QClipboard>
#include <QComboBox>
#include <QDropEvent>
#include <QLabel>
#include <QLineEdit>
#include <QMimeData>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QToolButton>

using namespace lucilia;

namespace {

void click(Driver& driver, const QString& name)
{
    auto& button = driver.find<QAbstractButton>(name);
    QTest::mouseClick(&button, Qt::LeftButton, {}, {6, button.height() / 2});
}

void paste(Driver& driver, const QString& text)
{
    QApplication::clipboard()->setText(text);
    driver.choose("Paste printed equations or data");
    driver.settle();
}

void useData(Driver& driver)
{
    driver.settle();
    click(driver, "use data");
    driver.settle();
}

const Figure& figureIn(Driver& driver, const QString& panel)
{
    return *driver.view(panel).figure();
}

const Line* regionIn(Driver& driver)
{
    const std::vector<Line>& lines = figureIn(driver, "chart").plots.at(0).lines;
    const auto found = std::ranges::find_if(
        lines, [](const Line& line) { return plainText(line.name).starts_with("fit"); });
    return found == lines.end() ? nullptr : &*found;
}

} // namespace

class DataWindowTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;
    QString m_counts = csvOf(withNoise(logisticSeries(0.9, 2, 120, 1, 50), 0.1, 1, true), 40);

    QString saved(const QString& name, const QString& text)
    {
        writeFile(m_folder.filePath(name), text.toUtf8());
        return m_folder.filePath(name);
    }

private slots:
    void initTestCase() { Driver::isolate(m_folder); }

    void aDroppedFileIsDrawnAndItsMisfitFollowsTheSliders()
    {
        Driver driver(saved("decay.dde", "N' = -a\na = 1 in [0, 3]\nhistory N = 10"));
        QVERIFY(driver.find<QToolButton>("tab Data").isHidden());
        QMimeData file;
        file.setUrls({QUrl::fromLocalFile(saved("counts.csv", "Day;=<b>n\n5;10\n6;8\n8;4\n"))});
        QDragEnterEvent enter({9, 9}, Qt::CopyAction, &file, Qt::LeftButton, {});
        QDropEvent drop({9, 9}, Qt::CopyAction, &file, Qt::LeftButton, {});
        QCoreApplication::sendEvent(&driver.window(), &enter);
        QCoreApplication::sendEvent(&driver.window(), &drop);
        QVERIFY(driver.settle());
        QCOMPARE(driver.find<QComboBox>("column =<b>n").currentText(), "observes N");
        useData(driver);
        const Marks marks = figureIn(driver, "series").plots.at(0).marks.at(0);
        QVERIFY(marks.points.size() == 3 && marks.points[2].x == 3 && marks.points[2].y == 4);
        QCOMPARE(plainText(figureIn(driver, "series").x.label), "t (Day − 5)");
        // 1² + 3², and then 0.5² + 1.5².
        QVERIFY(plainText(figureIn(driver, "series").title).ends_with("sum of squares 10"));
        driver.type("value a", "1.5");
        QVERIFY(driver.settle());
        QVERIFY(plainText(figureIn(driver, "series").title).ends_with("sum of squares 2.5"));
        QVERIFY(driver.window().isWindowModified());

        const Study study = driver.window().workspace().study();
        const Sheet sheet = sheetOf(study, setupOf(study), {{"series", "series"}}, 0, {});
        const QString csv = toQt(numbersOf(*sheet.items[0].figure).toCsv());
        QVERIFY(csv.startsWith("t,N,'=<b>n (data)\n") && csv.endsWith("\n3,,4\n"));
        writeFile(m_folder.filePath("a.svg"), toBytes(sheet, {}, "svg"));
        QVERIFY(openStudy(m_folder.filePath("a.svg")).data == study.data);

        click(driver, "remove data");
        QVERIFY(driver.settle() && figureIn(driver, "series").plots[0].marks.empty());
        QVERIFY(driver.find<QToolButton>("tab Data").isHidden());
    }

    void thePreviewsGuessesCanBeChanged()
    {
        Driver driver(saved("pair.dde", "x' = -x\ny' = x - y"));
        paste(driver, "day\tcage\tn\n0\tA\t1\n1\tA\t2\n2\tA\t3\n0\tB\t4\n1\tB\t5o\n2\tB\t6\n");
        QCOMPARE(driver.find<QComboBox>("column cage").currentText(), "only rows with A");
        QCOMPARE(driver.find<QLabel>("data summary").text(),
                 "3 points, where 'day' goes from 0 to 2 and 'n' from 1 to 3.");
        QTest::keyClick(&driver.find<QComboBox>("column cage"), Qt::Key_Down);
        QVERIFY(driver.settle() && !driver.find<QPushButton>("use data").isEnabled());
        QVERIFY(driver.find<QLabel>("data summary").text().startsWith("Row 6: '5o'"));
        QTest::keyClick(&driver.find<QComboBox>("column cage"), Qt::Key_Up);
        QTest::keyClick(&driver.find<QComboBox>("column n"), Qt::Key_Down);
        useData(driver);
        paste(driver, "day\tx\n0.5\t7\n4\t8\n");
        click(driver, "keep data");
        useData(driver);
        QCOMPARE(driver.window().workspace().study().data.value().series,
                 (std::vector<DataSeries>{{"n", "y", {0, 1, 2}, {1, 2, 3}},
                                          {"x", "x", {0.5, 4}, {7, 8}}}));
        QCOMPARE(figureIn(driver, "series").plots.size(), 2U);
    }

    void thePreviewAsksWhatIsOpenAndKeepsItsGuessesOutOfTheWay()
    {
        Driver driver(saved("decay.dde", "N' = -N"));
        paste(driver,
              "date\tN\n01/02/2023\t45\n01/03/2023\t1.230\n01/04/2023\t-999\n01/05/2023\t0\n");
        const auto pick = [&](const char* name) {
            QTest::keyClick(&driver.find<QComboBox>(name), Qt::Key_Down);
            return driver.settle();
        };
        QVERIFY(driver.find<QComboBox>("dates").isVisible());
        QVERIFY(!driver.find<QPushButton>("use data").isEnabled());
        QVERIFY(pick("dates") && driver.find<QComboBox>("dates").isVisible());
        QCOMPARE(driver.find<QComboBox>("dates").currentText(), "'01/02/2023' is 1 February 2023");
        QVERIFY(driver.find<QLabel>("data notes")
                    .text()
                    .contains("'1.230' in column 'N' is read as 1230"));
        QVERIFY(!driver.find<QComboBox>("decimal").isVisible());
        click(driver, "reading options");
        QVERIFY(driver.find<QComboBox>("decimal").isVisible());
        QTest::keyClick(&driver.find<QComboBox>("decimal"), Qt::Key_Up);
        QVERIFY(driver.settle() && pick("gap -999"));
        QTest::keyClicks(&driver.find<QLineEdit>("further gaps"), "0");
        useData(driver);
        QCOMPARE(driver.window().workspace().study().data.value().series,
                 (std::vector<DataSeries>{{"N", "N", {0, 28, 59}, {45, 1.23, -999}}}));
    }

    void thePreviewTurnsATableAndJoinsColumnsOfTheTime()
    {
        Driver driver(saved("decay.dde", "N' = -N"));
        paste(driver, "0 1 2 3\n9 5 7 6\n");
        QTest::keyClick(&driver.find<QComboBox>("layout"), Qt::Key_End);
        useData(driver);
        const Workspace& workspace = driver.window().workspace();
        QCOMPARE(workspace.study().data.value().series[0].values, (SharedVector{9, 5, 7, 6}));
        paste(driver, "a,b,N\n2019,11,1\n2020,2,2\n");
        QTest::keyClicks(&driver.find<QComboBox>("column b"), "a");
        useData(driver);
        QCOMPARE(workspace.study().data.value().series[0].times, (SharedVector{0, 3}));
    }

    void aFitMovesTheSlidersShowsItsUncertaintyAndIsOneStep()
    {
        Driver driver(saved("logistic.dde", logisticText));
        paste(driver, m_counts);
        useData(driver);
        QVERIFY(!driver.find<QPushButton>("fit").isEnabled());
        click(driver, "free all parameters");
        QTest::keyClick(&driver.find<QComboBox>("fit scale"), Qt::Key_End);
        Workspace& workspace = driver.window().workspace();
        const Study before = workspace.study();
        int previews = 0;
        const auto counting = connect(&workspace, &Workspace::changed, this,
                                      [&] { previews += workspace.study().fit ? 0 : 1; });
        click(driver, "fit");
        QCOMPARE(driver.find<QPushButton>("fit").text(), "Stop");
        QVERIFY(driver.settle() && previews > 0);
        disconnect(counting);
        CHECK_NEAR(driver.value("tau"), 2, 0.03);
        QVERIFY(driver.slider("r").interval().value().profile.contains(0.9));
        QVERIFY(driver.find<QLabel>("estimate N").text().contains(" ± "));
        QVERIFY(driver.find<QLabel>("fit outlook").text().contains("the data decides"));
        QVERIFY(regionIn(driver) != nullptr &&
                regionIn(driver)->stroke.dash == Stroke::Dash::Solid);
        const Study after = workspace.study();
        driver.choose("Undo");
        QVERIFY(workspace.study() == before && !driver.slider("r").interval());
        QVERIFY(driver.settle() && regionIn(driver) == nullptr);
        driver.choose("Redo");

        driver.type("value K", "300");
        QVERIFY(driver.settle() && regionIn(driver) != nullptr);
        QCOMPARE(regionIn(driver)->stroke.dash, Stroke::Dash::Dotted);
        click(driver, "back to the fit");
        QVERIFY(workspace.study() == after);
        click(driver, "show residuals");
        QVERIFY(driver.settle());
        QCOMPARE(figureIn(driver, "residuals").plots.at(0).lines.at(0).points.size(), 50U);
        driver.window().document().saveTo(m_folder.filePath("fit.lucilia"));
        QVERIFY(openStudy(m_folder.filePath("fit.lucilia")).fit == after.fit);
    }

    void theChartTurnsToTheFittedParameters()
    {
        Driver driver(saved("logistic.dde", logisticText));
        paste(driver, m_counts);
        useData(driver);
        QCOMPARE(plainText(figureIn(driver, "chart").title), "Stability in (τ, r)");
        click(driver, "free tau");
        click(driver, "free K");
        click(driver, "fit");
        QVERIFY(driver.settle());
        QCOMPARE(plainText(figureIn(driver, "chart").title), "Stability in (τ, K)");
    }

    void aFitFillsTheBlanksInOneStep()
    {
        Driver driver(saved("blank.dde", "N' = r*N*(1 - N(t - tau)/K)\nr = ?, tau = ?, K = ?"));
        paste(driver, csvOf(logisticSeries(0.9, 2, 120, 1, 50)));
        useData(driver);
        const Study before = driver.window().workspace().study();
        click(driver, "fit");
        QVERIFY(driver.settle());
        const Study& after = driver.window().workspace().study();
        QVERIFY(after.fit && after.modelText.contains("r = 0.9, tau = 2, K = 120"));
        QVERIFY(driver.slider("K").isEnabled() && regionIn(driver) != nullptr);
        driver.choose("Undo");
        QVERIFY(driver.window().workspace().study() == before);
    }

    void aTableIsPastedPastTheFieldThatHasTheKeyboard()
    {
        Driver driver(saved("logistic.dde", logisticText));
        auto& field = driver.find<QLineEdit>("value K");
        QVERIFY(QTest::qWaitForWindowActive(&driver.window()));
        field.setFocus();
        field.selectAll();
        QApplication::clipboard()->setText("70");
        QTest::keyClick(&field, Qt::Key_V, Qt::ControlModifier);
        QApplication::clipboard()->setText(m_counts);
        QTest::keyClick(&field, Qt::Key_V, Qt::ControlModifier);
        useData(driver);
        QCOMPARE(field.text(), "70");
        QCOMPARE(driver.window().workspace().study().data.value().points(), 50);
    }

    void aTableIsPastedPastTheEditor()
    {
        Driver driver(saved("logistic.dde", logisticText));
        driver.choose("Edit equations");
        auto& editor = driver.find<QPlainTextEdit>();
        QVERIFY(QTest::qWaitForWindowActive(&driver.window()) && editor.hasFocus());
        for (const QString& text : {QString("# 1, 2\n# 3, 4\n"), m_counts}) {
            QApplication::clipboard()->setText(text);
            QTest::keyClick(&editor, Qt::Key_V, Qt::ControlModifier);
        }
        useData(driver);
        QCOMPARE(editor.toPlainText(), QString("# 1, 2\n# 3, 4\n") + logisticText);
        QCOMPARE(driver.window().workspace().study().data.value().points(), 50);
    }

    void aFitOnABoundOffersToGoBeyond()
    {
        Driver driver(saved("narrow.dde", QString(logisticText).replace("10, 1000", "10, 60")));
        paste(driver, m_counts);
        useData(driver);
        click(driver, "free all parameters");
        QVERIFY(driver.find<QToolButton>("fit beyond").isHidden());
        click(driver, "fit");
        QVERIFY(driver.settle() && driver.find<QToolButton>("fit beyond").isVisible());
        QCOMPARE(driver.value("K"), 60);
        click(driver, "fit beyond");
        QVERIFY(driver.settle() && driver.find<QToolButton>("fit beyond").isHidden());
        CHECK_NEAR(driver.value("K"), 120, 10);
        const Range range = driver.window().workspace().study().ranges.at("K");
        QVERIFY(range.min == 10 && range.contains(150));
    }

    void aFitIsStoppedByItsButtonOrByAChange()
    {
        Driver driver(saved("logistic.dde", logisticText));
        paste(driver, m_counts);
        useData(driver);
        click(driver, "free r");
        click(driver, "fit");
        click(driver, "fit");
        QVERIFY(driver.settle() && !driver.window().workspace().study().fit);
        QCOMPARE(driver.find<QLabel>("fit status").text(), "Stopped.");
        click(driver, "fit");
        driver.type("value r", "2.5");
        QVERIFY(driver.settle() && !driver.window().workspace().study().fit);
        QCOMPARE(driver.value("r"), 2.5);
    }

    void theFirstPointsBecomeTheHistory()
    {
        Driver driver(saved("lag.dde", "N' = -N(t - 1)"));
        paste(driver, "9 3\n10 1\n11 0\n12 0\n");
        useData(driver);
        click(driver, "data options");
        click(driver, "data as history");
        QVERIFY(driver.settle());
        QCOMPARE(driver.find<QLineEdit>("data start").text(), "10");
        QCOMPARE(driver.find<QLineEdit>("history N").text(), "the data");
        // The run is −1 at t = 1, and −1 + 1/6 at 2.
        QVERIFY(plainText(figureIn(driver, "series").title).ends_with("1.6944"));
    }

    void anEstimateHasTheDigitsThatItsErrorLeaves()
    {
        QCOMPARE(toQt(estimateText({"h", 4697.69, 342})), "4700 ± 340");
        QCOMPARE(toQt(estimateText({"b", -3.0061e-8, 1.27e-9})), "(−3.01 ± 0.13)×10⁻⁸");
        QCOMPARE(toQt(estimateText({"q", 0.85123})), "0.851 ± ?");
        QCOMPARE(toQt(intervalText({"P", 8.7, 1, 7.015, 10.816})), "7.0 to 10.8");
        QCOMPARE(toQt(intervalText({"a", 0.2, 0.1, 0, 0.5535, true})), "0.00* to 0.55");
    }
};

LUCILIA_TEST(QApplication, DataWindowTest)
#include "data_window_test.moc"
