#include "core/study/format/figure_file.h"
#include "core/study/format/study_file.h"
#include "core/study/library.h"
#include "tests/support/support.h"
#include "tests/ui/support/driver.h"
#include "ui/editor/code_edit.h"
#include "ui/window/docks/panel_area.h"
#include "ui/window/document/document.h"
#include "ui/window/document/paste_dialog.h"
#include "ui/window/exporting/export_dialog.h"
#include "ui/window/exporting/report_dialog.h"

#include <QClipboard>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QPushButton>

using namespace lucilia;

namespace {

const QString decay = "x' = -a*x\na = 1 in [0, 3]\n";
const QString firstPaper = R"(\[ \dot x = -2x \])";
const QString secondPaper = R"(\[ \dot y = -3y \])";

void deliver()
{
    QTest::qWait(1);
    QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
}

const Study& studyIn(Driver& driver)
{
    return driver.window().workspace().study();
}

/// The text of the message or the question that is open, if any.
QString question(Driver& driver)
{
    deliver();
    const auto* box = driver.window().findChild<QMessageBox*>();
    return box == nullptr ? QString() : box->text();
}

void press(QWidget& dialog, const QString& text)
{
    for (QPushButton* button : dialog.findChildren<QPushButton*>()) {
        if (button->text().remove('&') == text) {
            QTest::mouseClick(button, Qt::LeftButton);
            deliver();
            return;
        }
    }
    qFatal("There is no button '%s'", qPrintable(text));
}

void answer(Driver& driver, const QString& text)
{
    deliver();
    press(driver.find<QMessageBox>(), text);
}

void nameFile(Driver& driver, const QString& path)
{
    deliver();
    auto& field = *driver.find<QFileDialog>().findChild<QLineEdit*>("fileNameEdit");
    field.setText(path);
    QTest::keyClick(&field, Qt::Key_Return);
    deliver();
}

void useEquations(Driver& driver)
{
    driver.settle();
    QTest::mouseClick(&driver.find<QPushButton>("use equations"), Qt::LeftButton);
    deliver();
}

void pastePaper(Driver& driver, const QString& paper, bool intoEditor = false)
{
    QApplication::clipboard()->setText(paper);
    driver.choose(intoEditor ? "Edit equations" : "Paste printed");
    if (intoEditor) {
        QTest::keyClick(&driver.find<CodeEdit>(), Qt::Key_A, Qt::ControlModifier);
        QTest::keyClick(&driver.find<CodeEdit>(), Qt::Key_V, Qt::ControlModifier);
    }
    useEquations(driver);
}

void addData(Study& study)
{
    study.data = DataSet{"counts", "day", {{"n", "x", {0, 1, 2}, {4, 2, 1}}}};
}

void change(Driver& driver, const Workspace::Edit& edit)
{
    driver.window().workspace().edit("a change", edit);
}

} // namespace

/// Every way in which the window opens, reloads, pastes, writes or quits, against the loss of work.
class DocumentTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_home;
    std::optional<QTemporaryDir> m_folder;

    QString written(const QString& name, const QByteArray& contents)
    {
        writeFile(m_folder->filePath(name), contents);
        return m_folder->filePath(name);
    }

    /// With one quick panel.
    QString savedStudy(const QString& name = "a.lucilia", double a = 1)
    {
        Study study{"decay", decay, {{"a", a}}};
        study.panels = {PanelState{"run", "series"}};
        return written(name, toJson(study));
    }

    QStringList recoveryFiles()
    {
        return QDir(m_home.filePath("data/lucilia/lucilia/recovery")).entryList({"*.work"});
    }

private slots:
    void initTestCase() { Driver::isolate(m_home); }

    void init() { m_folder.emplace(); }

    void aPastedPaperIsANewUntitledStudy()
    {
        for (const bool intoEditor : {false, true}) {
            const QString path = m_folder->filePath(intoEditor ? "a.lucilia" : "b.lucilia");
            Driver driver(savedStudy("start.lucilia"));
            pastePaper(driver, firstPaper, intoEditor);
            driver.choose("Save study");
            nameFile(driver, path);
            const QByteArray first = presentContentsOf(path);
            QVERIFY(first.contains("x' = -2*x"));
            pastePaper(driver, secondPaper, intoEditor);
            QVERIFY(driver.window().windowTitle().startsWith("untitled"));
            QVERIFY(driver.window().isWindowModified());
            driver.choose("Save study");
            press(driver.find<QFileDialog>(), "Cancel");
            QCOMPARE(presentContentsOf(path), first);
            driver.choose("Undo");
            QCOMPARE(driver.window().document().origin(), path);
        }
    }

    void aPaperThatIsPastedIntoTheEditorIsNotSavedWithTheOldStudy()
    {
        const QString path = savedStudy();
        const QString text = openStudy(path).modelText + "# unsaved\n";
        Driver driver(path);
        driver.type("value a", "2");
        change(driver, [&](Study& study) { study.modelText = text; });
        pastePaper(driver, firstPaper, true);
        answer(driver, "Save");
        QVERIFY(studyIn(driver).modelText.contains("x' = -2*x"));
        const Study saved = openStudy(path);
        QVERIFY(!saved.draft);
        QCOMPARE(saved.modelText, text);
        QCOMPARE(saved.values.at("a"), 2);
    }

    void aPasteAsksAboutUnsavedWorkButKeepsTheData()
    {
        Driver driver(savedStudy());
        change(driver, addData);
        pastePaper(driver, firstPaper);
        QVERIFY(question(driver).isEmpty() && studyIn(driver).data);
        pastePaper(driver, secondPaper);
        QVERIFY(question(driver).startsWith("Save your changes"));
        answer(driver, "Cancel");
        QVERIFY(studyIn(driver).modelText.contains("x' = -2*x"));
    }

    void unsavedWorkIsNotReloadedOrWrittenOverUnasked()
    {
        const QString path = savedStudy();
        Driver a(path);
        Driver b(path);
        change(a, addData);
        b.type("value a", "2");
        b.choose("Save study");
        QTRY_VERIFY_WITH_TIMEOUT(question(a).contains("Reload it"), 60'000);
        answer(a, "Keep mine");
        QVERIFY(a.settle() && studyIn(a).data && a.window().isWindowModified());
        QCOMPARE(recoveryFiles().size(), 1);
        QVERIFY(!a.window().close());
        answer(a, "Save");
        QVERIFY(question(a).contains("changed by another"));
        answer(a, "Cancel");
        QVERIFY(a.window().isVisible() && openStudy(path).values.at("a") == 2);
        a.choose("Save study");
        answer(a, "Replace");
        // The other window has nothing unsaved, and follows.
        QTRY_VERIFY_WITH_TIMEOUT(studyIn(b).data, 60'000);
        QVERIFY(question(b).isEmpty() && !a.window().isWindowModified());
    }

    void aChangeThatHasNotBeenNoticedYetIsNotWrittenOver()
    {
        Driver driver(savedStudy());
        driver.type("value a", "2");
        const QString path = savedStudy("a.lucilia", 3);
        driver.choose("Save study");
        QCOMPARE(openStudy(path).values.at("a"), 3.0);
        QVERIFY(question(driver).contains("changed by another"));
    }

    void aReloadedModelAsksAboutTextButNotAboutData()
    {
        Driver driver(written("a.dde", decay.toUtf8()));
        change(driver, addData);
        written("a.dde", "x' = -2*x");
        QTRY_COMPARE_WITH_TIMEOUT(studyIn(driver).modelText, "x' = -2*x", 60'000);
        QVERIFY(studyIn(driver).data && driver.window().isWindowModified());
        change(driver, [](Study& study) { study.draft = "x' = mine*("; });
        written("a.dde", "x' = -3*x");
        QTRY_VERIFY_WITH_TIMEOUT(question(driver).contains("Reload it"), 60'000);
        answer(driver, "Reload");
        QVERIFY(studyIn(driver).modelText == "x' = -3*x" && !studyIn(driver).draft);
    }

    void aStudyWhoseFileIsGoneOrHalfWrittenIsUnsaved()
    {
        const QString path = savedStudy();
        const QByteArray whole = presentContentsOf(path);
        Driver driver(path);
        for (const qsizetype length : {qsizetype(-1), qsizetype(0), whole.size() / 2}) {
            QFile::remove(path);
            if (length >= 0) {
                writeFile(path, whole.first(length));
            }
            QTRY_VERIFY_WITH_TIMEOUT(driver.window().isWindowModified(), 60'000);
            QVERIFY(!driver.window().close());
            answer(driver, "Cancel");
            writeFile(path, whole);
            QTRY_VERIFY_WITH_TIMEOUT(!driver.window().isWindowModified(), 60'000);
        }
    }

    void openingAsksAboutWorkButNotAboutPlay_data()
    {
        QTest::addColumn<QString>("origin");
        QTest::addColumn<bool>("asks");
        QTest::newRow("value") << "ricker" << false;
        QTest::newRow("panel") << "ricker" << false;
        QTest::newRow("data") << "ricker" << true;
        QTest::newRow("draft") << "ricker" << true;
        QTest::newRow("value in a figure") << "zheng-3" << false;
        QTest::newRow("panel in a figure") << "zheng-3" << true;
    }

    void openingAsksAboutWorkButNotAboutPlay()
    {
        QFETCH(const QString, origin);
        QFETCH(const bool, asks);
        const QString what = QTest::currentDataTag();
        Driver driver(origin);
        if (what.startsWith("value")) {
            driver.type("value tau", "1");
        } else if (what.startsWith("panel")) {
            driver.window().panels().add("theory");
        } else {
            change(driver, what == "data" ? addData : [](Study& study) { study.draft = "x' = ("; });
        }
        const Study before = studyIn(driver);
        driver.window().document().open("new-logistic");
        QCOMPARE(!question(driver).isEmpty(), asks);
        QCOMPARE(studyIn(driver) == before, asks);
        if (what == "panel") {
            driver.window().document().open(origin);
            QVERIFY(driver.window().panels().panel("theory") != nullptr);
        }
    }

    void anUnsavedFitIsAskedAboutBeforeNewDataOrAnotherModel()
    {
        Study study{"decay", decay};
        addData(study);
        Notes notes;
        Driver driver(written("a.svg", withStudy("<svg><defs></defs></svg>", study, notes)));
        change(driver, [](Study& fitted) { fitted.fit.emplace(); });
        driver.window().document().open("ricker");
        answer(driver, "Cancel");
        driver.window().document().open(written("other.csv", "t,x\n0,5\n1,3\n2,2\n"));
        QVERIFY(driver.settle());
        QTest::mouseClick(&driver.find<QPushButton>("use data"), Qt::LeftButton);
        QVERIFY(studyIn(driver).fit);
        answer(driver, "Discard");
        QVERIFY(!studyIn(driver).fit && studyIn(driver).data != study.data);
    }

    void savingBeforeReopeningTheSameFileKeepsWhatWasSaved()
    {
        const QString path = savedStudy();
        Driver driver(path);
        driver.type("value a", "2");
        driver.window().document().open(path);
        answer(driver, "Save");
        QVERIFY(driver.value("a") == 2 && !driver.window().isWindowModified());
    }

    void savingNeverReplacesASourceOrANamesakeUnasked()
    {
        const QString study = savedStudy("a.v2.lucilia", 3);
        const QString path = written("a.ode", "x'=-a*x\npar a=1\n");
        Driver driver(path);
        driver.choose("Save study");
        nameFile(driver, m_folder->filePath("a.v2"));
        QVERIFY(question(driver).contains("“a.v2.lucilia” exists already"));
        answer(driver, "Cancel");
        QCOMPARE(openStudy(study).values.at("a"), 3.0);
        driver.choose("Save model as");
        nameFile(driver, path);
        QCOMPARE(presentContentsOf(path), "x'=-a*x\npar a=1\n");
        QVERIFY(QFile::exists(path + ".dde"));
    }

    void anExportAsksAboutTheNameWithItsEnding()
    {
        const QString path = written("tau0.5.svg", "mine");
        Driver driver(savedStudy());
        driver.choose("Export all");
        QVERIFY(driver.settle());
        press(driver.find<ExportDialog>(), "Save…");
        nameFile(driver, m_folder->filePath("tau0.5"));
        QCOMPARE(presentContentsOf(path), "mine");
        answer(driver, "Replace");
        QCOMPARE(openStudy(path).modelText, decay);
    }

    void aSavedModelHasTheValuesAndSaysWhatItLacks()
    {
        Driver driver(written("a.dde", decay.toUtf8()));
        driver.type("value a", "2");
        change(driver, addData);
        driver.choose("Save model as");
        nameFile(driver, m_folder->filePath("b"));
        QCOMPARE(presentContentsOf(m_folder->filePath("b.dde")), "x' = -a*x\na = 2 in [0, 3]\n");
        QVERIFY(driver.find<QLabel>("notice").text().contains("cannot hold the data"));
        QVERIFY(driver.window().isWindowModified());
    }

    void aReportAsksBeforeItReplacesAnEditedFile()
    {
        const QString folder = m_folder->filePath("report");
        Driver driver(savedStudy());
        const auto save = [&] {
            driver.choose("Report");
            driver.settle();
            press(driver.find<ReportDialog>(), "Save…");
            nameFile(driver, folder);
            return question(driver);
        };
        QCOMPARE(save(), "");
        driver.type("value a", "2");
        QCOMPARE(save(), "");
        const QByteArray edited = presentContentsOf(folder + "/report.tex") + "% mine\n";
        writeFile(folder + "/report.tex", edited);
        driver.type("value a", "3");
        QVERIFY(save().startsWith("“report.tex” may hold"));
        answer(driver, "Cancel");
        QCOMPARE(presentContentsOf(folder + "/report.tex"), edited);
        QCOMPARE(openStudy(folder + "/study.lucilia").values.at("a"), 2.0);
    }

    void recoveredWorkIsNotWrittenOverALaterSave()
    {
        const QString path = savedStudy();
        const QString folder = m_home.filePath("data/lucilia/lucilia/recovery/");
        for (const bool isSavedMeanwhile : {false, true}) {
            {
                Driver crashed(path);
                crashed.type("value a", isSavedMeanwhile ? "0.5" : "2");
                QVERIFY(crashed.settle());
                QVERIFY(QFile::copy(folder + recoveryFiles().value(0), folder + "left.work"));
            }
            if (isSavedMeanwhile) {
                savedStudy("a.lucilia", 3);
            }
            Driver driver(path);
            driver.choose("Save study");
            QCOMPARE(question(driver).contains("changed by another"), isSavedMeanwhile);
            QCOMPARE(openStudy(path).values.at("a"), isSavedMeanwhile ? 3.0 : 2.0);
        }
    }
};

LUCILIA_TEST(QApplication, DocumentTest)
#include "document_test.moc"
