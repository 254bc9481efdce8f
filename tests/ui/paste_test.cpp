#include "core/study/disk/text_file.h"
#include "core/study/library.h"
#include "tests/support/support.h"
#include "tests/ui/support/driver.h"
#include "ui/controls/checked_field.h"
#include "ui/editor/code_edit.h"
#include "ui/plot/text/text_rows.h"
#include "ui/window/docks/panel_area.h"
#include "ui/window/document/document.h"
#include "ui/window/document/paste_dialog.h"
#include "ui/window/exporting/report_dialog.h"

#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <QTextBrowser>

using namespace lucilia;

namespace {

/// Once it has read its text.
PasteDialog& dialogOf(Driver& driver)
{
    auto& dialog = driver.find<PasteDialog>();
    if (!QTest::qWaitFor([&] { return !dialog.isBusy(); }, 60'000)) {
        qFatal("The dialog never finished reading");
    }
    return dialog;
}

void useEquations(Driver& driver)
{
    QTest::mouseClick(dialogOf(driver).findChild<QPushButton*>("use equations"), Qt::LeftButton);
    QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
}

void pasteIntoEditor(Driver& driver, const QString& text)
{
    driver.choose("Edit equations");
    QApplication::clipboard()->setText(text);
    QTest::keyClick(&driver.find<CodeEdit>(), Qt::Key_A, Qt::ControlModifier);
    QTest::keyClick(&driver.find<CodeEdit>(), Qt::Key_V, Qt::ControlModifier);
}

} // namespace

class PasteTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;

private slots:
    void initTestCase() { Driver::isolate(m_folder); }

    void pastedLatexIsAskedAboutAndWaitsForItsValues()
    {
        Driver driver;
        pasteIntoEditor(driver,
                        R"(\[ \dot N = bc N(t-\tau)e^{-N(t-\tau)} - N \] with $\tau = 1$.)");
        auto* question = dialogOf(driver).findChild<QComboBox*>("question bc");
        QVERIFY(question != nullptr && question->currentText().contains("b × c"));
        QTest::keyClick(question, Qt::Key_Down);
        useEquations(driver);
        QVERIFY(driver.settle());
        QVERIFY(driver.find<CodeEdit>().toPlainText().contains(
            "N' = bc*N(t - tau)*exp(-N(t - tau)) - N"));
        QVERIFY2(driver.verdict().contains("needs a value"), qPrintable(driver.verdict()));
        QVERIFY(driver.view("series").figure()->plots.empty());
        QVERIFY(driver.find<CheckedField>("value bc").text().isEmpty());

        driver.type("value bc", "3");
        QVERIFY(driver.settle());
        QVERIFY(driver.find<CodeEdit>().toPlainText().contains("bc = 3\n"));
        QVERIFY2(driver.verdict().contains("steady level") && driver.verdict().contains("R₀ = 3"),
                 qPrintable(driver.verdict()));
        while (driver.window().workspace().history().canUndo()) {
            driver.choose("Undo");
        }
        QVERIFY(isLibraryModel(driver.window().workspace().study()));
    }

    void theLineOfANoteLeadsToItsPlaceInTheSource()
    {
        Driver driver;
        pasteIntoEditor(driver, "$\\dot x = -kx(t-1)$\n\nwith $k = 1-3$.");
        const PasteDialog& dialog = dialogOf(driver);
        const auto marked = [&] {
            return dialog.findChild<QPlainTextEdit*>("source")
                       ->extraSelections()
                       .value(0)
                       .cursor.blockNumber() +
                   1;
        };
        QCOMPARE(marked(), 1);
        auto* warning = dialog.findChild<QLabel*>("import warnings");
        QCoreApplication::processEvents();
        const QFontMetrics metrics = warning->fontMetrics();
        QTest::mouseClick(warning, Qt::LeftButton, {},
                          {metrics.horizontalAdvance("Line ") + 3, metrics.height() / 2});
        QCOMPARE(marked(), 3);
    }

    void aPasteInTheModelLanguageIsLeftAlone()
    {
        Driver driver;
        pasteIntoEditor(driver, "x' = -rate*x(t - tau)");
        QVERIFY(driver.window().findChild<PasteDialog*>() == nullptr);
        QCOMPARE(driver.find<QPushButton>("offer").text(), "Make rate, tau parameters");
    }

    void productsTypedFromHabitAreOfferedAReading()
    {
        Driver driver;
        driver.choose("Edit equations");
        auto& text = driver.find<CodeEdit>();
        QTest::keyClick(&text, Qt::Key_A, Qt::ControlModifier);
        QTest::keyClicks(&text, "x' = r x (1 - x(t - 1)), r = 2");
        auto& offer = driver.find<QPushButton>("offer");
        QTRY_VERIFY(offer.isVisible() && offer.text().startsWith("Read as printed"));
        QTest::mouseClick(&offer, Qt::LeftButton);
        useEquations(driver);
        QCOMPARE(driver.value("r"), 2);
    }

    void whatACopyHasLostCanBeMendedInTheDialog()
    {
        Driver driver;
        QApplication::clipboard()->setText("x′ = −f(x(t − 1))");
        driver.choose("Paste printed equations");
        QVERIFY(dialogOf(driver)
                    .findChild<QLabel*>("import problem")
                    ->text()
                    .contains("formula for f"));
        auto& source = driver.find<QPlainTextEdit>("source");
        QTest::keyClick(&source, Qt::Key_End, Qt::ControlModifier);
        QTest::keyClicks(&source, ", f(u) = 3u");
        useEquations(driver);
        QVERIFY(driver.window().workspace().study().modelText.contains("let f(u) = 3*u"));
    }

    void aPaperThatIsOpenedOffersItsSystems()
    {
        Driver driver;
        driver.window().document().open(LUCILIA_SOURCE "/tests/data/paper.tex");
        QCOMPARE(dialogOf(driver).findChild<QComboBox*>("question system")->count(), 3);
        useEquations(driver);
        QCOMPARE(driver.window().workspace().study().modelName, "paper");
        QCOMPARE(driver.value("tau"), 1.5);
    }

    void aClickCountsATermTheOtherWay()
    {
        writeFile(m_folder.filePath("virus.dde"),
                  "T' = 1 - T - b*T*V\nI' = b*T*V - I\nV' = 2*I - V\nb = 8");
        Driver driver(m_folder.filePath("virus.dde"));
        driver.choose("Reproduction numbers");
        QVERIFY(driver.settle());
        QVERIFY2(driver.verdict().contains("R₀ = 16"), qPrintable(driver.verdict()));
        FigureView& view = driver.view("reproduction");
        const TextRows rows(*view.figure(), view.width());
        int y = 0;
        while (y < view.height() && rows.rowAt(y) != view.figure()->rowEdits.begin()->first) {
            ++y;
        }
        QTest::mouseClick(&view, Qt::LeftButton, {}, {30, y + 4});
        QVERIFY(driver.settle());
        QVERIFY2(driver.verdict().contains("R₀ = 4"), qPrintable(driver.verdict()));
    }

    void theBarsFollowTheSliders()
    {
        Driver driver;
        driver.choose("What moves the result");
        driver.type("value tau", "13");
        QVERIFY(driver.settle());
        // The population dies out at ln(b/d)/d₁.
        const Figure& bars = *driver.view("sensitivity").figure();
        QCOMPARE(plainText(bars.plots.at(0).names.back()), "d₁");
        CHECK_NEAR(std::get<double>(bars.numbers.value().rows.at(0).at(1)), 1 / std::log(750),
                   1e-9);
    }

    void theGuessesOfAReadingReachTheReport()
    {
        Driver driver;
        pasteIntoEditor(driver, R"(\[ \dot x = -x(t-\tau) \] with $\tau = 1\cdot2$ and $q = 7$.)");
        useEquations(driver);
        driver.choose("Report");
        auto& dialog = driver.find<ReportDialog>();
        QTRY_VERIFY_WITH_TIMEOUT(dialog.isReady(), 600'000);
        const QString text = dialog.findChild<QTextBrowser*>()->toPlainText();
        QVERIFY2(text.contains("What number is 1·2? Taken: 1.2") && text.contains("q = 7"),
                 qPrintable(text));
    }

    void theReportIsShownAndSaved()
    {
        Driver driver("nicholson");
        driver.choose("Report");
        auto& dialog = driver.find<ReportDialog>();
        QTRY_VERIFY_WITH_TIMEOUT(dialog.isReady(), 600'000);
        QVERIFY(dialog.findChild<QTextBrowser*>()->toPlainText().contains("b/d = 15"));
        dialog.save(m_folder.filePath("report"));
        QVERIFY(QFile::exists(m_folder.filePath("report/chart.pdf")));
    }
};

LUCILIA_TEST(QApplication, PasteTest)
#include "paste_test.moc"
