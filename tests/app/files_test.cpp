#include "core/study/disk/file_name.h"
#include "core/study/disk/text_file.h"
#include "tests/support/support.h"

#include <QProcess>
#include <QTemporaryDir>

#include <filesystem>

using namespace lucilia;

/// How the program reads and writes files, seen from a shell. The causes expected are the C
/// library's words for the errors that POSIX prescribes.
class FilesTest : public QObject {
    Q_OBJECT

    struct Result {
        int status;
        QByteArray out;
        QByteArray error;
    };

    std::optional<QTemporaryDir> m_folder;

    Result shell(const QString& script)
    {
        QProcess process;
        process.setWorkingDirectory(m_folder->path());
        process.start(
            "sh", {"-c", "lucilia() { timeout 100 \"$0\" \"$@\"; }\n" + script, LUCILIA_PROGRAM});
        process.waitForFinished(-1);
        return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1,
                process.readAllStandardOutput(), process.readAllStandardError()};
    }

    QByteArray contentsOf(const QString& name) { return shell("cat " + name).out; }

    /// The names and the contents of all files.
    QByteArray everything() { return shell("find . -type f -exec cksum {} + | sort").out; }

    void writeModel() { shell("printf \"x' = -a*x\\na = 1\\n\" >m.dde"); }

    /// Whether the command is refused with the way on, and leaves all as it was.
    bool isRefused(const QString& command)
    {
        const QByteArray before = everything();
        const Result result = shell(command);
        return result.status == 2 && result.error.contains("--force") && everything() == before;
    }

    static bool canLimitMemory()
    {
#if defined(__SANITIZE_ADDRESS__) || !defined(Q_OS_LINUX)
        return false;
#else
        return true;
#endif
    }

private slots:
    void init() { m_folder.emplace(); }

    void cleanup() { std::filesystem::remove_all(bytesOfPath(m_folder->path())); }

    void aFailedWriteGivesItsCauseAndLeavesTheOldFileAlone_data()
    {
        QTest::addColumn<QString>("script");
        QTest::addColumn<QByteArray>("cause");
        const QString figure = "lucilia figure ricker --panel roots --out ";
        QTest::newRow("a figure too long")
            << "ulimit -f 1; " + figure + "old.svg" << QByteArray("File too large");
        QTest::newRow("a study too long") << "ulimit -f 1; lucilia convert ricker --out old.lucilia"
                                          << QByteArray("File too large");
        QTest::newRow("a report too long")
            << "ulimit -f 1; lucilia report new-logistic --out a/b" << QByteArray("File too large");
        QTest::newRow("no folder")
            << figure + "missing/old.svg" << QByteArray("No such file or directory");
        QTest::newRow("a folder") << figure + ". --format svg" << QByteArray("Is a directory");
        QTest::newRow("a file for a folder")
            << "lucilia gallery --out old.svg/all" << QByteArray("Not a directory");
    }

    void aFailedWriteGivesItsCauseAndLeavesTheOldFileAlone()
    {
        QFETCH(const QString, script);
        QFETCH(const QByteArray, cause);
        const Result result = shell("printf old | tee old.svg >old.lucilia\n" + script);
        QCOMPARE(result.status, 1);
        QVERIFY2(result.error.contains(cause), result.error.constData());
        QCOMPARE(shell("ls -A; cat *").out, "old.lucilia\nold.svg\noldold");
    }

    void aCommandReplacesOnlyWhatItWroteAndNobodyChanged_data()
    {
        QTest::addColumn<QString>("command");
        for (const char* name : {"a.svg", "a.png", "a.pdf", "a.csv"}) {
            QTest::newRow(name) << "figure m.dde --panel series --out " + QString(name);
        }
        for (const char* name : {"a.dde", "a.lucilia"}) {
            QTest::newRow(name) << "convert m.dde --out " + QString(name);
        }
        for (const char* name :
             {"r/report.tex", "r/report.html", "r/study.lucilia", "r/runs.svg"}) {
            QTest::newRow(name) << "report m.dde --out r";
        }
    }

    void aCommandReplacesOnlyWhatItWroteAndNobodyChanged()
    {
        QFETCH(QString, command);
        command.prepend("lucilia ");
        const QString name = QTest::currentDataTag();
        writeModel();
        QCOMPARE(shell(command).status, 0);
        const QByteArray first = contentsOf(name);
        QCOMPARE(shell(command + " --set a=2").status, 0);
        QVERIFY(contentsOf(name) != first);
        // One byte in the middle.
        QByteArray edited = contentsOf(name);
        ++edited[edited.size() / 2];
        writeFile(m_folder->filePath(name), edited);
        QVERIFY(isRefused(command));
        QCOMPARE(shell(command + " --force").status, 0);
        QVERIFY(contentsOf(name) != edited);
    }

    void whatIsKnownToHoldNoWorkIsReplacedWithoutASeal()
    {
        writeModel();
        const QString figure = "lucilia figure m.dde --panel series --out ";
        QCOMPARE(shell("set -e; touch empty.svg; " + figure + "empty.svg\n" +
                       "grep -v seal empty.svg >same.svg; " + figure + "same.svg\n" + figure +
                       "a.csv; XDG_DATA_HOME=$PWD/elsewhere; " + figure + "a.csv")
                     .status,
                 0);
        // An editor may drop the seal.
        QCOMPARE(shell("grep -v seal empty.svg | tee named.svg >runs.svg").status, 0);
        QVERIFY(isRefused(figure + "named.svg --set a=2"));
        QCOMPARE(contentsOf("named.svg"), contentsOf("runs.svg"));
        QVERIFY(isRefused("lucilia report m.dde --out ."));
    }

    void aLineOfNumbersIsNoPlaceholder()
    {
        writeModel();
        QCOMPARE(shell("echo 12 15 9 >counts.csv; echo to come >empty.csv").status, 0);
        QVERIFY(isRefused("lucilia figure m.dde --panel series --out counts.csv"));
        QCOMPARE(shell("lucilia figure m.dde --panel series --out empty.csv").status, 0);
    }

    void anInputOrAnotherCommandsFileIsNotReplaced()
    {
        writeModel();
        QCOMPARE(shell("set -e; lucilia convert m.dde --out study.lucilia; ln -s m.dde link.dde\n"
                       "lucilia figure m.dde --panel series --out a.svg; echo mine >li-1.svg\n"
                       "printf 't,x\\n0,4\\n1,2\\n2,1\\n' | tee data.csv >data.lucilia\n"
                       "mkdir p; printf '%s' '$\\dot x = -2x$' >p/report.tex")
                     .status,
                 0);
        for (const char* command :
             {"convert m.dde --set a=2 --out ./m.dde", "convert m.dde --set a=2 --out link.dde",
              "convert study.lucilia --set a=2 --out study.lucilia", "figure a.svg --out a.svg",
              "figure m.dde --panel series --out data.csv", "report p/report.tex --out p",
              "fit m.dde --data data.lucilia --free a --out data.lucilia",
              "fit m.dde --data data.csv --free a --out study.lucilia",
              "report m.dde --set a=2 --out .", "gallery --out ."}) {
            QVERIFY2(isRefused(QString("lucilia ") + command), command);
        }
    }

    void aReportsFolderIsWrittenWholeOrNotAtAll()
    {
        writeModel();
        QCOMPARE(shell("lucilia report new-logistic --out r; echo mine >r/notes.txt").status, 0);
        const QByteArray before = everything();
        // The text fits into 10 kB, and the figures do not.
        QCOMPARE(shell("ulimit -f 20; lucilia report m.dde --out r").status, 1);
        QCOMPARE(everything(), before);
        // A copy is known as well, and a figure that the new report lacks goes.
        QCOMPARE(shell("set -e; cp -r r s; test -f s/chart.pdf; lucilia report m.dde --out s\n"
                       "test ! -f s/chart.pdf; test -f s/notes.txt\n"
                       "lucilia report s/study.lucilia --out s")
                     .status,
                 0);
    }

    void aModelIsWrittenWithTheValuesInForce()
    {
        writeModel();
        const Result result =
            shell("lucilia convert m.dde --set a=0.9 --history x=2 --max-step 0.1 --out o.dde");
        QCOMPARE(contentsOf("o.dde"), "x' = -a*x\na = 0.9\nhistory x = 2\n");
        QVERIFY2(result.error.contains("cannot hold the longest step"), result.error.constData());
    }

    void aProtectedFileIsReplacedOnlyByWhoeverMayWriteIt()
    {
        const bool mayWrite =
            shell("printf old >a.dde; chmod 440 a.dde; test -w a.dde").status == 0;
        QCOMPARE(shell("lucilia convert ricker --out a.dde").status, mayWrite ? 0 : 1);
        QCOMPARE(contentsOf("a.dde") != "old", mayWrite);
        QVERIFY(shell("ls -l a.dde").out.startsWith("-r--r-----"));
    }

    void aPipeIsWrittenInto()
    {
        const Result result = shell("mkfifo pipe.dde; timeout 100 cat pipe.dde >got &\n"
                                    "lucilia convert ricker --out pipe.dde && wait && "
                                    "test -p pipe.dde");
        QCOMPARE(result.status, 0);
        QCOMPARE(contentsOf("got"),
                 readFile(LUCILIA_SOURCE "/resources/models/ricker.dde", 100'000));
    }

    void aReaderThatLeavesIsAFailure()
    {
        // A pipe holds 64 kB, and this picture is larger.
        const Result result =
            shell("mkfifo pipe.png; timeout 100 head -c 1 pipe.png &\n"
                  "lucilia figure ricker --panel series --dpi 600 --out pipe.png");
        QCOMPARE(result.status, 1);
        QVERIFY2(result.error.contains("Broken pipe"), result.error.constData());
    }

    void standardOutputGetsTheFileAndNothingElse()
    {
        // Through a link of our own, so that a fault could replace nothing in /dev.
        const QString figure = "lucilia figure ricker --panel roots --format svg --out ";
        QCOMPARE(shell(figure + "plain; ln -s /dev/fd/1 out").out, "plain\n");
        QVERIFY(!contentsOf("plain").isEmpty());
        QCOMPARE(shell(figure + "out").out, contentsOf("plain"));
        QCOMPARE(shell("printf old >log; " + figure + "out >>log; cat log").out,
                 "old" + contentsOf("plain"));
    }

    void aLinkIsFollowedAndStaysALink()
    {
        const Result result =
            shell("set -e; mkdir in; printf old >old; ln -s ../old in/a.dde; ln -s in/a.dde b.dde\n"
                  "ln -s new c.dde; ln -s loop.dde loop.dde\n"
                  "lucilia convert ricker --out b.dde\n"
                  "lucilia convert ricker --out c.dde\n"
                  "test -L in/a.dde; test -L b.dde; test -L c.dde");
        QCOMPARE(result.status, 0);
        QVERIFY(contentsOf("old").contains("N' =") && contentsOf("new") == contentsOf("old"));
        QCOMPARE(shell("lucilia convert ricker --out loop.dde").status, 1);
    }

    void aNameInLatin1IsOpenedAndWritten()
    {
        const Result result =
            shell("set -e; e=$(printf 'caf\\351'); mkdir $e; cd $e; echo \"x' = 2\" >$e\n"
                  "lucilia convert $e --out $e.lucilia\n"
                  "lucilia figure ../$e/$e.lucilia --panel series --out $e.svg; test -s $e.svg\n"
                  "lucilia simulate $e.svg --history x=0 --at 1 --csv | cut -c 1-2");
        QVERIFY2(result.status == 0, result.error.constData());
        QCOMPARE(result.out, "caf\xE9.lucilia\ncaf\xE9.svg\nt,\n1,\n");
        QVERIFY(contentsOf("*/*.lucilia").contains("\"café\""));
    }

    void anyBytesSurviveAsAPath()
    {
        // UTF-8 of each length, Latin-1, a cut sequence, a surrogate, and a byte-order mark.
        for (const std::string bytes :
             {"aé€𝜏", "\xE9t\xE9\xFF", "\xF0\x9D\x9C", "𝜏\x80", "\xED\xB3\xA9", "\xEF\xBB\xBF."}) {
            QCOMPARE(bytesOfPath(pathFromBytes(bytes)), bytes);
        }
        QCOMPARE(pathFromBytes("aé€𝜏"), "aé€𝜏");
    }

    void aFigureIsWholeOrRefusedHoweverLittleMemoryThereIs_data()
    {
        QTest::addColumn<int>("unused");
        for (const char* format : {"png", "svg", "pdf"}) {
            QTest::newRow(format) << 0;
        }
    }

    void aFigureIsWholeOrRefusedHoweverLittleMemoryThereIs()
    {
        if (!canLimitMemory()) {
            QSKIP("The address space cannot be limited here.");
        }
        const QString name = QStringLiteral("a.") + QTest::currentDataTag();
        const QString figure = "lucilia figure ricker --panel diagram --option x=1:3 --threads 1 "
                               "--dpi 1200 --height 160 --out " +
                               name;
        QCOMPARE(shell(figure).status, 0);
        const qsizetype wholeSize = contentsOf(name).size();
        QVERIFY(wholeSize > 0);
        int refusals = 0;
        // From too little for the image, up to the first limit that is enough.
        for (int kilobytes = 300'000;; kilobytes += 100'000) {
            const Result result = shell(
                QStringLiteral("printf old >%1; ulimit -v %2; ").arg(name).arg(kilobytes) + figure);
            if (result.status == 0) {
                break;
            }
            QCOMPARE(result.status, 1);
            QVERIFY2(result.error.contains("not enough memory"), result.error.constData());
            QCOMPARE(contentsOf(name), "old");
            QVERIFY(++refusals < 20);
        }
        QVERIFY(refusals > 0);
        QCOMPARE(contentsOf(name).size(), wholeSize);
    }

    void anImpossibleSizeIsRefusedBeforeAnythingIsComputed()
    {
        // This model has no parameter, which would be the complaint if its diagram were tried.
        shell("echo \"x' = -x\" >a.dde");
        const QString figure = "lucilia figure a.dde --panel diagram --out ";
        for (const auto& [script, words] : std::vector<std::pair<QString, const char*>>{
                 {figure + "a.png --width 2000 --dpi 2400", "188976 × 8504 pixels"},
                 {figure + "a.png --width 2000 --height 40 --dpi 600", "DPI to 416"},
                 {figure + "a.pdf --width 10", "too small"},
                 {"lucilia gallery --format png --width 2000 --dpi 2400 --out all", "pixels"}}) {
            const Result result = shell(script);
            QCOMPARE(result.status, 2);
            QVERIFY2(result.error.contains(words), result.error.constData());
        }
        QCOMPARE(shell("ls -A").out, "a.dde\n");
    }
};

LUCILIA_TEST(QCoreApplication, FilesTest)
#include "files_test.moc"
