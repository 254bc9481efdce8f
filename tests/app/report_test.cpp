#include "core/study/disk/text_file.h"
#include "core/study/library.h"
#include "tests/support/support.h"

#include <QDir>
#include <QJsonDocument>
#include <QProcess>
#include <QTemporaryDir>

#include <numbers>

using namespace lucilia;

class ReportTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;
    QString m_errors;

    QByteArray run(const QString& program, const QString& arguments, int status = 0,
                   const QString& folder = {})
    {
        QProcess process;
        process.setWorkingDirectory(m_folder.filePath(folder));
        process.start(program, QProcess::splitCommand(arguments));
        const bool isDone = process.waitForFinished(-1);
        m_errors = process.readAllStandardError();
        if (!isDone || process.exitCode() != status) {
            QTest::qFail(qPrintable(program + " " + arguments + ": " + m_errors +
                                    process.readAll().right(600)),
                         __FILE__, __LINE__);
        }
        return process.readAllStandardOutput();
    }

    QJsonDocument json(const QString& arguments)
    {
        return QJsonDocument::fromJson(run(LUCILIA_PROGRAM, arguments + " --json"));
    }

    /// The text of the report, once pdfLaTeX has set it.
    QString printed(const QString& folder)
    {
        run("pdflatex", "-interaction=nonstopmode -halt-on-error -no-shell-escape report.tex", 0,
            folder);
        return QString(run("pdftotext", "report.pdf -", 0, folder)).simplified();
    }

private slots:
    /// R₀ = b exp(−d₁τ)/d, and the switches are those of tests/data/papers.json.
    void theJsonHasTheRegimeR0AndTheNearestSwitch()
    {
        const QJsonDocument report = json("report ricker --set tau=1 --vary tau=0:15");
        QCOMPARE(report["regime"], "periodic");
        CHECK_DIGITS(report["period"].toDouble(), 3.953336939, 1e-6);
        CHECK_DIGITS(report["R0"]["value"].toDouble(), 750 * std::exp(-0.5), 1e-12);
        CHECK_NEAR(report["R0"]["elasticities"]["d1"].toDouble(), -0.5, 1e-12);
        QVERIFY(report["R0"]["prcc"]["b"]["low"].toDouble() > 0);
        QCOMPARE(report["switch"]["type"], "hopf");
        CHECK_DIGITS(report["switch"]["value"].toDouble(), 0.327197570392834, 1e-10);
        QCOMPARE(report["switch"]["elasticities"]["a"], 0);
        QCOMPARE(json("report ricker --set tau=13 --vary tau=0:15")["switch"]["type"], "branch");
    }

    void whatIsNotThereIsNullAndListedWithItsReason()
    {
        writeFile(m_folder.filePath("forced.dde"), "x' = -a*x(t - 1) + cos(t) + exp(-t)\na = 0.5");
        const QJsonDocument report = json("report forced.dde --out forced");
        QVERIFY(report["R0"].isNull() && report["switch"].isNull());
        CHECK_DIGITS(report["period"].toDouble(), 2 * std::numbers::pi, 1e-6);
        QVERIFY(report["omitted"][0]["why"].toString().contains("depends on the time"));
        QVERIFY(printed("forced").contains("What could not be done"));
    }

    void theFolderHasAReportThatCompilesItsFiguresAPageAndTheStudy()
    {
        const QString summary =
            run(LUCILIA_PROGRAM,
                "report " LUCILIA_SOURCE "/tests/data/paper.tex --vary tau=0:4 --out a/b");
        QVERIFY(summary.contains("[Run] ") && summary.contains("[Local] R₀ = ") &&
                summary.contains("agrees with"));
        const QString text = printed("a/b");
        const QString page = readFile(m_folder.filePath("a/b/report.html"), 1'000'000);
        for (const char* part : {"Equilibria", "Characteristic equation", "Switches of stability",
                                 "supercritical", "Latin hypercube"}) {
            QVERIFY2(text.contains(part) && page.contains(part), part);
        }
        for (const QString figure :
             {"runs", "portrait", "diagram", "chart", "elasticities", "correlations"}) {
            QVERIFY(QFile::exists(m_folder.filePath("a/b/" + figure + ".pdf")) &&
                    page.contains("src=\"" + figure + ".svg\""));
            QCOMPARE(openStudy(m_folder.filePath("a/b/" + figure + ".svg")).focus, "tau");
        }
        QCOMPARE(openStudy(m_folder.filePath("a/b/study.lucilia")).ranges.at("tau").max, 4);
        // The branch point, at which R₀ = 20 exp(−τ)/1.1 is 1.
        QVERIFY(text.contains("2.900422") && text.contains("R0 = 1"));
    }

    /// The cycle that is born at τ = 0.796 is gone by 0.932.
    void theRunBeyondAHopfPointShowsItsCycle()
    {
        run(LUCILIA_PROGRAM, "report predator-prey --out cycle");
        const QString page = readFile(m_folder.filePath("cycle/report.html"), 1'000'000);
        QVERIFY(page.contains(QRegularExpression("Figure 1.*steady level.*persist and cycle")));
    }

    void aChartLabelsTheCurveOnWhichR0IsOne()
    {
        QVERIFY(
            run(LUCILIA_PROGRAM, "figure nicholson --panel chart --format csv --out /dev/stdout")
                .contains("R₀ = 1"));
    }

    void usersTextStaysText()
    {
        writeFile(m_folder.filePath("odd.dde"),
                  QString("title \"\\input{none} $5 & 50% <b>é</b> 中 😀\"\nsource "
                          "\"\\end{document} #1 ~^_\"\n"
                          "ж' = a_1 - ж\na_1 = 1 \"[x] </td><script> @ $tau$\"")
                      .toUtf8());
        run(LUCILIA_PROGRAM, "report odd.dde --out odd");
        const QString text = printed("odd");
        for (const char* part : {"\\input{none} $5 & 50% <b>", "[U+1F600]", "\\end{document} #1",
                                 "[x] </td><script> @ $tau$"}) {
            QVERIFY2(text.contains(part), qPrintable(part + (" in " + text)));
        }
        const QString page = readFile(m_folder.filePath("odd/report.html"), 1'000'000);
        QVERIFY(page.contains("&lt;b&gt;é&lt;/b&gt; 中 😀") && !page.contains("<script"));
    }

    void controlCharactersDoNotReachTheMarkup()
    {
        writeFile(
            m_folder.filePath("control.dde"),
            "title \"a\x01 b\x1b c\x7f\"\nx' = -k*x \"d\x0c e\x08\"\nk = 1 \"f\x02 \u0090\uFFFF\"");
        run(LUCILIA_PROGRAM, "report control.dde --out control");
        QVERIFY(printed("control").contains("a[U+0001] b[U+001B]"));
        const QString page = readFile(m_folder.filePath("control/report.html"), 1'000'000);
        QVERIFY(page.contains("<h1>a  b  c </h1>") && !page.contains(QChar(0xFFFF)) &&
                !page.contains(QChar(0x90)));
    }

    void aCommandAsksForWhatAPaperLeavesOpen()
    {
        writeFile(m_folder.filePath("open.tex"), "$\\dot x = -bc x(t-\\tau)$");
        run(LUCILIA_PROGRAM, "switches open.tex", 2);
        QVERIFY2(m_errors.contains("no value for b, c, tau") && m_errors.contains("--answer bc=2"),
                 qPrintable(m_errors));
        const QJsonDocument found =
            json("switches open.tex --answer bc=2 --set bc=2 --vary tau=0:1");
        CHECK_DIGITS(found["points"][0]["value"].toDouble(), std::numbers::pi / 4, 1e-10);
        QCOMPARE(found["points"][0]["mu2"], 0);
        run(LUCILIA_PROGRAM, "convert open.tex --answer bc=3", 2);
        QVERIFY(m_errors.contains("from 1 to 2"));
        run(LUCILIA_PROGRAM, "convert open.tex --answer cb=1", 2);
        QVERIFY(m_errors.contains("no question 'cb'"));
    }
};

LUCILIA_TEST(QCoreApplication, ReportTest)
#include "report_test.moc"
