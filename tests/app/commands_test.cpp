#include "core/study/disk/text_file.h"
#include "core/study/format/study_file.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"

#include <QDir>
#include <QJsonArray>
#include <QJsonDocument>
#include <QProcess>
#include <QRegularExpression>
#include <QTemporaryDir>

using namespace lucilia;

class CommandsTest : public QObject {
    Q_OBJECT

    struct Result {
        int status;
        QString out;
        QString error;

        QJsonValue operator[](const QString& key) const
        {
            return QJsonDocument::fromJson(out.toUtf8())[key];
        }
    };

    QTemporaryDir m_folder;

    /// With no display, and in a locale that writes decimal commas.
    Result run(const QString& arguments)
    {
        QProcess process;
        QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
        for (const char* name : {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"}) {
            environment.remove(name);
        }
        environment.insert("LC_ALL", "de_DE.UTF-8");
        process.setProcessEnvironment(environment);
        process.setWorkingDirectory(m_folder.path());
        process.start(LUCILIA_PROGRAM, QProcess::splitCommand(arguments));
        process.waitForFinished(-1);
        return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1,
                process.readAllStandardOutput(), process.readAllStandardError()};
    }

    void write(const QString& name, const QByteArray& text)
    {
        writeFile(m_folder.filePath(name), text);
    }

private slots:
    void aCommandTakesTheWindowsRangeUnlessItIsPlain()
    {
        // Hutchinson's switch at π/2 lies beyond three times the value.
        write("short.dde", "N' = N*(1 - N(t - tau))\ntau = 0.4\nhistory N = 0.5");
        CHECK_DIGITS(run("switches short.dde --json")["points"][0]["value"].toDouble(),
                     std::acos(0), 1e-9);
        const Result plain = run("switches short.dde --plain --json");
        QVERIFY(plain["points"].toArray().isEmpty());
        CHECK_DIGITS(plain["stretches"][0]["to"].toDouble(), 1.2, 1e-12);
        QCOMPARE(run("simulate short.dde --plain --json")["t"].toArray().last(), 50 + (25 * 0.4));
    }

    void aPlainModelKeepsItsReproductionNumber()
    {
        write("flies.dde", "N' = 6*N(t - 1)*exp(-N(t - 1)) - 2*N");
        CHECK_DIGITS(run("verdict flies.dde --plain --json")["R0"].toDouble(), 3, 1e-9);
    }

    void theFlagForOrbitsAddsAttractorsAndCurves()
    {
        // The cycle's fold is r = −s²/4.
        write("bautin.dde",
              "r = -0.1 in [-1, 1]\ns = 1 in [-1, 1]\nlet g = r + s*(x^2 + y^2) - (x^2 + y^2)^2\n"
              "x' = g*x - 2*y\ny' = g*y + 2*x\nhistory x = -0.01\nhistory y = 0");
        QVERIFY(run("switches bautin.dde --json")["attractors"].isUndefined());
        const QJsonValue both = run("switches bautin.dde --orbits --json")["attractors"][1];
        CHECK_NEAR(both["from"].toDouble(), -0.25, 1e-8);
        QCOMPARE(both["kinds"].toArray(), (QJsonArray{"steady", "periodic"}));
        QVERIFY(run("verdict bautin.dde").out.contains("cycle or steady from −0.25 to"));
        const QJsonArray curves =
            run("chart bautin.dde --x r --y s --orbits --json")["curves"].toArray();
        QCOMPARE(curves.size(), 2);
        QCOMPARE(curves[1]["type"].toString(), "orbit-fold");
        CHECK_NEAR(curves[1]["period"][3].toDouble(), std::acos(-1), 1e-8);
    }

    void aLongRunIsTheSameInEveryFormat()
    {
        write("long.dde", "x' = y\ny' = -x\nhistory x = 0\nhistory y = 1\noutput B = 2*x");
        const QString command = "simulate long.dde --until 4000";
        const Result json = run(command + " --json");
        const QJsonObject whole = QJsonDocument::fromJson(json.out.toUtf8()).object();
        // As if it had been written in one piece.
        QVERIFY(QJsonDocument(whole).toJson(QJsonDocument::Compact) + '\n' == json.out);
        const QJsonArray times = whole["t"].toArray();
        const QJsonArray doubled = whole["values"]["B"].toArray();
        const QStringList csv = run(command + " --csv").out.split('\n', Qt::SkipEmptyParts);
        const QStringList text = run(command).out.split('\n', Qt::SkipEmptyParts);
        QVERIFY(times.size() > 100'000 && doubled.size() == times.size());
        QVERIFY(csv.size() == times.size() + 1 && text.size() == csv.size());
        QCOMPARE(csv[0], "t,x,y,B");
        for (qsizetype row = 0; row < times.size(); ++row) {
            const double time = times[row].toDouble();
            CHECK_NEAR(doubled[row].toDouble(), 2 * std::sin(time), 1e-3);
            QVERIFY(csv[row + 1].section(',', 0, 0).toDouble() == time);
            QVERIFY(csv[row + 1].section(',', 3, 3).toDouble() == doubled[row].toDouble());
            CHECK_NEAR(text[row + 1].section(' ', 0, 0).toDouble(), time, 1e-6);
        }
    }

    void aWarningReachesEveryCommandThatBuildsOnIt()
    {
        write("roots.dde",
              "x' = -a*x - 0.99*a*y(t - tau)\ny' = a*x - a*y\na = 1e6\ntau = 1 in [0.5, 2]");
        const QString warning = run("switches roots.dde --json")["notes"][0].toString();
        QVERIFY(warning.contains("too many roots"));
        for (const char* command : {"orbits", "chart", "theory",
                                    "figure --panel diagram --option runs=none --out a.svg"}) {
            const Result result = run(command + QString(" roots.dde --json"));
            QVERIFY2(result["notes"].toArray().contains(warning) &&
                         result.error.count(warning) == 1,
                     command);
        }
        const auto hasFootnote = [&] {
            return readFile(m_folder.filePath("a.svg"), 10'000'000).contains("many");
        };
        QVERIFY(hasFootnote());
        run("figure roots.dde --panel diagram --option runs=none --no-warnings --out a.svg");
        QVERIFY(!hasFootnote());
        QVERIFY(run("figure roots.dde --panel branches --out a.svg").error.contains(warning));
    }

    void theVerdictIsACommandToo()
    {
        // Wright's equation loses its stability at τ = π/2.
        write("wright.dde", "x' = x*(1 - x(t - tau))\ntau = 1\nhistory x = 0.5\nnonnegative x\n"
                            "theorem \"Mine\" if tau > 0: \"every positive solution settles\"");
        const Result calm = run("verdict wright.dde --json");
        QCOMPARE(calm["regime"].toString(), "steady");
        QVERIFY(calm["analysis"].toString().contains("below the switch at 1.5707963"));
        const Result cycling = run("verdict wright.dde --set tau=2");
        QVERIFY(cycling.out.startsWith("The population persists and cycles\n"));
        QVERIFY(cycling.out.contains("but contradicted") &&
                cycling.error.contains("keeps oscillating"));
        write("bare.dde", "x' = -x\ntheorem \"Mine\" if 1 > 0: \"x is nice\"");
        QVERIFY(run("verdict bare.dde").out.contains("not checked: x is nice (Mine)"));
    }

    void aNoteHasAKindAndAPlace()
    {
        QByteArray text = "k = 2.4×10−8\n";
        for (int i = 0; i < 60; ++i) {
            text += "x" + QByteArray::number(i) + "' = -k\n";
        }
        write("sixty.dde", text);
        const Result result = run("simulate sixty.dde --at 1 --json");
        const QJsonArray notes = result["note_details"].toArray();
        QCOMPARE(notes.size(), 2);
        QVERIFY(notes[0]["kind"] == "reading" && notes[0]["lines"] == QJsonArray{1} &&
                notes[0]["text"] == result["notes"][0]);
        QVERIFY(notes[1]["kind"] == "assumption" && notes[1]["variables"].toArray().size() == 60);
        QVERIFY(run("stability ricker --set d1=5×10−1").error.contains("5e-1 was probably meant"));
    }

    void aCommandReadsAStudyAsItsPanelDoes()
    {
        const QJsonObject axis = toJson(Range{1.5, 1.7});
        const Study study{
            .modelText = "N' = r*N*(1 - N(t - tau)/K)\nr = 1\ntau = 0.5\nK = 1\noutput u = 2*N",
            .panels = std::vector<PanelState>{
                {"m", "map", {{"count", 5}, {"across", "K"}, {"up", "r"}}},
                {"d", "diagram", {{"parameter", "r"}, {"x", axis}, {"at", "K = 2"}}}}};
        write("own.lucilia", toJson(study));
        const QJsonValue column = run("sweep own.lucilia --count 3 --json")["columns"][1];
        CHECK_NEAR(column["value"].toDouble(), 1.6, 1e-15);
        CHECK_NEAR(column["final"]["N"].toDouble(), 2, 1e-4);
        const QJsonValue changed =
            run("sweep own.lucilia --count 1 --vary r=1:2 --set K=3 --of u --json")["columns"][0];
        QVERIFY(changed["value"] == 1);
        CHECK_NEAR(changed["maxima"][0].toDouble(), 6, 1e-3);
        QVERIFY(run("map own.lucilia --csv").out.startsWith("K,r,"));
        QCOMPARE(run("map own.lucilia --json")["x"].toArray().size(), 5);
    }

    void theLongestStepHoldsForEveryRunAndIsSaved()
    {
        QVERIFY(run("simulate ricker --until 10 --max-step 0.001 --json")["steps"].toInt() > 9900);
        run("convert ricker --max-step 0.001 --out fine.lucilia");
        QVERIFY(run("simulate fine.lucilia --until 10 --json")["steps"].toInt() > 9900);
        QCOMPARE(run("sweep ricker --max-step 0").status, 2);
        QVERIFY(run("simulate ricker --max-step 1e-9").error.contains("longest step"));
    }

    void jsonHasTheKeysAndTheNumbersPromised()
    {
        const Result simulated =
            run("simulate ricker --set tau=1.5 --until 50 --at 50,1 --rtol 1e-10 --json");
        QCOMPARE(simulated["t"].toArray(), (QJsonArray{50, 1}));
        CHECK_DIGITS(simulated["values"]["N"][0].toDouble(), 1.883019310644, 1e-7);

        const QJsonValue equilibrium = run("stability ricker --json")["equilibria"][1];
        CHECK_DIGITS(equilibrium["state"]["N"].toDouble(), 3.57007320653036, 1e-12);
        QVERIFY(equilibrium["stable"] == false && equilibrium["unstable_roots"] == 4);
        CHECK_DIGITS(equilibrium["roots"][0]["im"].toDouble(), 0.452269426111122, 1e-12);
        QVERIFY(run("stability predator-prey --json")["equilibria"][0]["stable"].isNull());

        const QJsonValue hopf = run("switches ricker --vary τ=0:15 --json")["points"][5];
        QVERIFY(hopf["type"] == "hopf" && hopf["direction"] == -1 && hopf["state"]["N"].isDouble());
        CHECK_DIGITS(hopf["value"].toDouble() * hopf["omega"].toDouble(),
                     9.14591142899184 * 0.310572120649105, 1e-12);
        CHECK_DIGITS(hopf["first_lyapunov"].toDouble(), -0.146028891248146, 1e-11);

        const QJsonValue curve = run("chart ricker --x b=1:5000 --y d1=0:1.5 --json")["curves"][0];
        QCOMPARE(curve["type"].toString(), "branch");
        CHECK_NEAR(std::log(curve["points"][9][0].toDouble()),
                   6.1 * curve["points"][9][1].toDouble(), 1e-10);

        const QJsonValue columns = run("sweep ricker --vary tau=1.5:10 --count 3 --until 1000 "
                                       "--discard 500 --lyapunov --threads 1 --json")["columns"];
        QVERIFY(columns[0]["regime"] == "periodic" && columns[2]["value"] == 10 &&
                columns[2]["lyapunov"].toDouble() < 0);
        CHECK_DIGITS(columns[0]["maxima"][0].toDouble(), 59.00078024206, 1e-4);
        CHECK_DIGITS(columns[2]["final"]["N"].toDouble(), std::log(750) - 5, 1e-4);

        const Result map =
            run("map ricker --x b=10:750 --y tau=0.2:6.1 --count 2 --until 6000 --json");
        QCOMPARE(map["regime"].toArray(),
                 (QJsonArray{QJsonArray{"steady", "steady"}, QJsonArray{"extinct", "chaotic"}}));
        QVERIFY(map["x"][1] == 750 && map["y"][0] == 0.2 && map["lyapunov"][1][1].toDouble() > 0);

        const Result orbits = run("orbits ricker --vary tau=0:6 --at 5 --depth 0 --json");
        QCOMPARE(orbits["branches"][0]["bifurcations"][0]["type"].toString(), "period-doubling");
        QVERIFY(orbits["at"][0]["stable"] == true &&
                orbits["branches"][0]["points"][3]["max"]["N"].isDouble());
        CHECK_DIGITS(orbits["at"][0]["multiplier"]["re"].toDouble(), -0.80386555936, 1e-7);
    }

    void aPeriodicModelHasCyclesInEveryCommand()
    {
        const QJsonValue cycles = run("stability new-seasons --json")["cycles"];
        QCOMPARE(cycles[0]["max"]["N"].toDouble(1), 0);
        QVERIFY(cycles[1]["stable"].toBool() && cycles[1]["period"] == 1);
        CHECK_NEAR(cycles[1]["min"]["N"].toDouble(), 1.058851122, 1e-8);
        CHECK_NEAR(cycles[1]["multiplier"]["re"].toDouble(), -0.3752859061, 1e-8);
        const Result switches = run("switches new-seasons --vary b=1:100 --json");
        QCOMPARE(switches["points"][1]["type"], "torus");
        QCOMPARE(switches["stretches"][1]["outlook"], "periodic");
        const QJsonArray samples =
            run("sweep new-seasons --vary b=20:21 --count 2 --stroboscopic --json")["columns"][0]
                                                                                   ["samples"]
                                                                                       .toArray();
        CHECK_NEAR(samples.last().toDouble(), cycles[1]["state"]["N"].toDouble(), 1e-4);
        CHECK_NEAR(run("report new-seasons --set b=10 --json")["R0"]["value"].toDouble(),
                   2.382045696, 1e-8);
        QVERIFY(run("sweep ricker --stroboscopic").error.contains("periodic in the time"));
    }

    void badInputExitsWithTwoAndNamesItsCause_data()
    {
        QTest::addColumn<QString>("words");
        writeFile(m_folder.filePath("bad.dde"), "x' = -x\ny' = 2x");
        writeFile(m_folder.filePath("forced.dde"), "x' = sin(t^2) - x");
        const std::vector<std::pair<const char*, const char*>> cases = {
            {"simulate riker", "'ricker'"},
            {"simulate bad.dde", "bad.dde, line 2, column 7"},
            {"simulate none.dde", "none.dde"},
            {"simulate ricker --set tua=1", "'tau'"},
            {"simulate ricker --set tau=0,5", "point"},
            {"simulate ricker --set tau=-1", "negative"},
            {"simulate ricker --until 1 --at 2", "--at"},
            {"simulate ricker --bogus", "--bogus"},
            {"stability forced.dde", "depends on the time"},
            {"switches ricker --vary tau=5:1", "empty"},
            {"sweep ricker --count 0", "--count"},
            {"sweep ricker --until 5 --discard 9", "--discard"},
            {"chart ricker --x b=1:2 --y b=1:2", "same"},
            {"figure ricker --out a.bmp", "format"},
            {"figure ricker --panel pie --out a.svg", "pie"},

            {"ricker", "no display to open the window on"},
            {"ricker", "simulate, stability"},
            {"swep ricker", "'sweep'"}};
        for (const auto& [arguments, words] : cases) {
            QTest::newRow(arguments) << words;
        }
    }

    void badInputExitsWithTwoAndNamesItsCause()
    {
        QFETCH(const QString, words);
        const Result result = run(QTest::currentDataTag());
        QCOMPARE(result.status, 2);
        QVERIFY2(result.out.isEmpty() && result.error.contains(words), qPrintable(result.error));
    }

    void aFailedRunExitsWithOneAndKeepsWhatItReached()
    {
        writeFile(m_folder.filePath("blow.dde"), "x' = x^2 + x(t - 1)\nhistory x = 1");
        const Result result = run("simulate blow.dde --at 0,2 --csv");
        QCOMPARE(result.status, 1);
        QCOMPARE(result.out, "t,x\n0,1\n");
        QVERIFY(result.error.contains("0.785398"));
    }

    void aFigureGivesBackItsStudyToEveryCommand()
    {
        QCOMPARE(run("figure ricker --set tau=1.5 --panel series --option x=0:50 --width 3in "
                     "--height 2in --dpi 100 --out \"ma figure é.png\"")
                     .status,
                 0);
        QVERIFY(run("simulate \"ma figure é.png\" --csv")
                    .out.section('\n', -2)
                    .startsWith("50,1.883019"));
    }

    void aFigureWithNoFontFailsAndItsNumbersDoNot()
    {
        write("fonts.conf", "<fontconfig/>");
        qputenv("FONTCONFIG_FILE", m_folder.filePath("fonts.conf").toLocal8Bit());
        const Result picture = run("figure ricker --panel series --out boxes.png");
        const Result numbers = run("figure ricker --panel series --out numbers.csv");
        qunsetenv("FONTCONFIG_FILE");
        QVERIFY(picture.status == 1 && picture.error.contains("no font"));
        QVERIFY(!QFile::exists(m_folder.filePath("boxes.png")));
        QCOMPARE(numbers.status, 0);
    }

    void theStartUpModelsPageIsSmallAndMistakesInAFigureAreNamed()
    {
        const Result page = run("figure ricker --animate tau=0:15 --out page.html --json");
        QVERIFY(page["caption"].toString().contains("b = 750") &&
                !page["caption"].toString().contains("6.1"));
        QVERIFY(QFile(m_folder.filePath("page.html")).size() < 5'000'000);
        for (const auto& [flags, cause] :
             {std::pair("--animate tau=0:1 --out a.png", "cannot move"),
              {"--animate tua=0:1 --out a.gif", "tau"},
              {"--dpi 1000 --out a.gif", "million pixels"},
              {"--option colour=N:rde --out a.svg", "no colour"},
              {"--option colour=M:red --out a.svg", "no curve 'M'"},
              {"--panel roots@tau=1,tua=2 --out a.svg", "tua"},
              {"--option note=here --out a.svg", "X,Y:TEXT"}}) {
            const Result refused = run("figure ricker --panel series " + QString(flags));
            QVERIFY2(refused.status == 2 && refused.error.contains(cause),
                     qPrintable(refused.error));
        }
    }

    void aFitIsACommandAndTheReportGainsIt()
    {
        write("logistic.dde", logisticText);
        write("counts.csv",
              csvOf(withNoise(logisticSeries(0.9, 2, 120, 1, 50), 0.1, 1, true), 40).toUtf8());
        const QString command = "fit logistic.dde --data counts.csv --time DAY --observe N=count ";
        const Result fit =
            run(command + "--free r,tau,K=100:200 --scale log --json --out fit.lucilia");
        QCOMPARE(fit["points"], 50);
        // The noise of each point is 0.1.
        CHECK_NEAR(fit["rss"].toDouble(), 0.47, 0.2);
        const QJsonValue tau = fit["parameters"]["tau"];
        CHECK_NEAR(tau["value"].toDouble(), 2, 3 * tau["error"].toDouble());
        QVERIFY(tau["low"].toDouble() < 2 && tau["high"].toDouble() > 2);
        CHECK_DIGITS(run("fit fit.lucilia --json")["rss"].toDouble(), fit["rss"].toDouble(), 1e-7);

        QCOMPARE(run("fit fit.lucilia --data counts.csv --json")["scale"], "log");
        QVERIFY(run("fit fit.lucilia --free K=50:100").out.contains(" 100*\n"));
        CHECK_DIGITS(
            run("fit fit.lucilia --free r,tau,K=50:100 --beyond-ranges --json")["rss"].toDouble(),
            fit["rss"].toDouble(), 1e-6);
        write("blank.dde", "N' = r*N*(1 - N(t - tau)/K)\nr = ?, tau = ?, K = ?\nN(0) = 20");
        const QString blank = "fit blank.dde --data counts.csv --scale log --json --free r,tau";
        QVERIFY(run(blank).error.contains("the text gives no value for K. Add --set K="));
        CHECK_DIGITS(run(blank + ",K")["rss"].toDouble(), fit["rss"].toDouble(), 1e-6);
        const Result report = run("report fit.lucilia --out fitted --json");
        QCOMPARE(report["fit"]["parameters"], fit["parameters"]);
        const QByteArray page = readFile(m_folder.filePath("fitted/report.html"), 1'000'000);
        QVERIFY(page.contains("profile interval") && page.contains("data.svg"));

        write("two.csv", "set,day,count\n1,0,1\n1,1,2\n1,2,3\n2,0,4\n2,1,5\n2,2,6\n");
        for (const auto& [flags, message] :
             {std::pair("--free q", "'q'"),
              {"--free r --scale cube", "none of plain"},
              {"--free r --observe N=flies", "no column 'flies'"},
              {"", "no parameter is free"},
              {"--free r --out logistic.dde", "must end in .lucilia"},
              {"--free r --data two.csv", "row 5: another experiment begins"}}) {
            const Result refused = run(command + flags);
            QVERIFY2(refused.status == 2 && refused.error.contains(message),
                     qPrintable(refused.error));
        }
        QCOMPARE(run(command + "--free r --data two.csv --where set=2 --json")["points"], 3);
    }

    /// A block of the manual is a model if its fence names a file, and commands if it says sh.
    void everyCommandAndModelOfTheManualWorks()
    {
        static const QRegularExpression block("```(\\S+)\n(.*?)```",
                                              QRegularExpression::DotMatchesEverythingOption);
        // Without the files of the other tests, which a command would not write over.
        m_folder = QTemporaryDir();
        QFileInfoList pages = QDir(LUCILIA_SOURCE "/docs").entryInfoList({"*.md"});
        pages.emplace_back(LUCILIA_SOURCE "/README.md");
        int count = 0;
        for (const QFileInfo& page : pages) {
            for (const QRegularExpressionMatch& match :
                 block.globalMatch(readFile(page.filePath(), 1'000'000))) {
                QStringList commands = match.captured(1) == "sh"
                                           ? match.captured(2).replace("\\\n", "").split('\n')
                                           : QStringList();
                if (match.captured(1).contains('.')) {
                    writeFile(m_folder.filePath(match.captured(1)), match.captured(2).toUtf8());
                    commands << (match.captured(1).endsWith(".csv")
                                     ? "lucilia fit ricker --free b --data "
                                     : "lucilia simulate --until 1 ") +
                                    match.captured(1);
                }
                for (const QString& command :
                     commands.filter(QRegularExpression("^(lucilia|app/run) +[a-z-]"))) {
                    const Result result = run(command.section(' ', 1).section(" #", 0, 0));
                    QVERIFY2(result.status == 0 && !result.out.isEmpty(),
                             qPrintable(page.fileName() + ": " + command + ": " + result.error));
                    ++count;
                }
            }
        }
        QVERIFY(count > 30);
    }
};

LUCILIA_TEST(QCoreApplication, CommandsTest)
#include "commands_test.moc"
