#include "core/study/disk/text_file.h"
#include "core/study/library.h"
#include "tests/support/support.h"
#include "tests/ui/support/driver.h"
#include "ui/controls/stability_slider.h"
#include "ui/editor/code_edit.h"
#include "ui/window/document/document.h"
#include "ui/window/exporting/export_dialog.h"

#include <QApplication>
#include <QDropEvent>
#include <QLabel>
#include <QMessageBox>
#include <QMimeData>
#include <QProcess>
#include <QPushButton>

#include <numbers>

using namespace lucilia;

namespace {

void typeLines(Driver& driver, const QStringList& lines)
{
    driver.choose("Edit equations");
    auto& text = driver.find<CodeEdit>();
    QTest::keyClick(&text, Qt::Key_A, Qt::ControlModifier);
    for (const QString& line : lines) {
        QTest::keyClicks(&text, line);
        QTest::keyClick(&text, Qt::Key_Return);
    }
}

const QString unfinished = "x' = -a*x(t - 1) + unfinished*(";

} // namespace

class EditorTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;

private slots:
    void initTestCase() { Driver::isolate(m_folder); }

    void aTypedTheoremIsAClaimUntilTheComputationContradictsIt()
    {
        Driver driver;
        typeLines(driver, {"N' = N*(1 - N(t - tau)/5)", "tau = 1",
                           "theorem \"<b>Mine\" if tau > 0: \"N* is stable\""});
        QVERIFY(driver.settle());
        QVERIFY(driver.verdict().contains("Claimed in the model's text: N* is stable (<b>Mine)"));
        QVERIFY(!driver.verdict().contains("contradict", Qt::CaseInsensitive));
        driver.type("value tau", "2");
        QVERIFY(driver.settle());
        QVERIFY(driver.verdict().contains("but contradicted: N* is stable"));
        QVERIFY(driver.verdict().contains("the equilibrium with N = 5 is unstable"));
    }

    void aTypedModelGetsSlidersAChartADiagramAndAFigure()
    {
        Driver driver;
        typeLines(driver, {"x' = -x + a*tanh(y(t - tau))", "y' = -y - 1.5*tanh(x(t - sigma))",
                           "tau = 1 in [0, 4]"});
        QVERIFY(driver.settle());
        QVERIFY(driver.find<QLabel>("problem").text().startsWith(
            "Line 1, column 11: 'a' is not defined"));
        QCOMPARE(driver.find<CodeEdit>().extraSelections().at(0).cursor.selectedText(), "a");
        QVERIFY(driver.verdict().contains("N*"));
        QCOMPARE(driver.find<QPushButton>("offer").text(), "Make a, sigma parameters");
        QTest::mouseClick(&driver.find<QPushButton>("offer"), Qt::LeftButton);
        driver.type("value a", "2");
        driver.type("value sigma", "0.3");
        QVERIFY(driver.settle());
        const double omega = std::sqrt(2);
        CHECK_DIGITS(driver.slider("tau").regimes().at(1).from,
                     ((std::numbers::pi - (2 * std::atan(omega))) / omega) - 0.3, 1e-9);
        QVERIFY(driver.view("chart").figure()->plots.at(0).areas.size() >= 2);
        QVERIFY(driver.view("diagram").figure()->plots.at(0).clouds.at(0).points.size() > 1000);

        QTest::keyClick(&driver.find<CodeEdit>(), Qt::Key_End, Qt::ControlModifier);
        QTest::keyClicks(&driver.find<CodeEdit>(), "history x = 0.5*sig");
        QTest::keyClick(QApplication::activePopupWidget(), Qt::Key_Tab);
        QVERIFY(driver.settle());
        QCOMPARE(driver.window().workspace().setup().model->variables[0].historyText, "0.5*sigma");
        QCOMPARE(driver.value("a"), 2.0);

        driver.choose("Export all");
        QVERIFY(driver.settle());
        const QString path = m_folder.filePath("typed.svg");
        driver.find<ExportDialog>().save(path);
        QCOMPARE(openStudy(path), driver.window().workspace().study());
    }

    void aFileChangedElsewhereReloadsAndKeepsTheSliders()
    {
        const QString path = m_folder.filePath("watched.dde");
        writeFile(path, "x' = -a*x(t - 1)\na = 1");
        Driver driver(path);
        driver.type("value a", "2");
        writeFile(path, "x' = -a*x(t - b)\na = 1\nb = 0.25");
        QTRY_COMPARE_WITH_TIMEOUT(sizeOf(driver.window().workspace().setup().values), 2, 60'000);
        QCOMPARE(driver.value("a"), 2.0);
        writeFile(path, "x' = -a*");
        QTRY_VERIFY_WITH_TIMEOUT(driver.window().workspace().study().draft, 60'000);
        QCOMPARE(driver.value("b"), 0.25);
    }

    void unsavedWorkIsAskedAboutAndABadFileChangesNothing()
    {
        Driver driver;
        typeLines(driver, {"x' = -x"});
        QVERIFY(!driver.window().close());
        QTest::mouseClick(driver.find<QMessageBox>().button(QMessageBox::Cancel), Qt::LeftButton);
        QVERIFY(driver.settle());
        const QString path = m_folder.filePath("future.lucilia");
        writeFile(path, R"({"format": "lucilia-study", "version": 99})");
        QMimeData file;
        file.setUrls({QUrl::fromLocalFile(path)});
        QDragEnterEvent enter({9, 9}, Qt::CopyAction, &file, Qt::LeftButton, {});
        QDropEvent drop({9, 9}, Qt::CopyAction, &file, Qt::LeftButton, {});
        QCoreApplication::sendEvent(&driver.window(), &enter);
        QCoreApplication::sendEvent(&driver.window(), &drop);
        QVERIFY(driver.find<QMessageBox>().text().contains("newer"));
        QCOMPARE(driver.window().workspace().study().modelText, "x' = -x\n");
    }

    /// The part of the next test that is killed.
    void typeAndWait()
    {
        if (!qEnvironmentVariableIsSet("DATA_OF_PARENT")) {
            QSKIP("It only runs as a child process.");
        }
        qputenv("XDG_DATA_HOME", qgetenv("DATA_OF_PARENT"));
        Driver driver;
        typeLines(driver, {unfinished});
        QVERIFY(driver.settle());
        qInfo("typed");
        QTest::qWait(600'000);
    }

    void textSurvivesBeingKilledInTheMiddleOfAnEdit()
    {
        qputenv("DATA_OF_PARENT", qgetenv("XDG_DATA_HOME"));
        QProcess child;
        child.setProcessChannelMode(QProcess::MergedChannels);
        child.start(QCoreApplication::applicationFilePath(), {"editor_test", "typeAndWait"});
        QByteArray said;
        while (!said.contains("typed") && child.waitForReadyRead(600'000)) {
            said += child.readAll();
        }
        child.kill();
        QVERIFY(child.waitForFinished());
        {
            Driver again;
            QCOMPARE(again.find<CodeEdit>().toPlainText(), unfinished + '\n');
            QVERIFY(again.window().isWindowModified());
        }
        Driver afterClosing;
        QVERIFY(!afterClosing.window().workspace().study().draft);
    }
};

LUCILIA_TEST(QApplication, EditorTest)
#include "editor_test.moc"
