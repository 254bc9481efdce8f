#include "core/study/disk/text_file.h"
#include "tests/support/support.h"

#include <QJsonDocument>
#include <QProcess>
#include <QTemporaryDir>

using namespace lucilia;

/// The flags with which `fit` reads a table.
class FitDataTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;

    /// The points, as time:value, or else the error.
    QString pointsIn(const QByteArray& table, const QString& flags = {})
    {
        writeFile(m_folder.filePath("a.dde"), "N' = -a*N\na = 0.1 in [0, 1]\nhistory N = 9");
        writeFile(m_folder.filePath("a.csv"), table);
        QProcess process;
        process.setWorkingDirectory(m_folder.path());
        process.start(LUCILIA_PROGRAM,
                      QProcess::splitCommand("fit a.dde --data a.csv --free a --json " + flags));
        process.waitForFinished(-1);
        QStringList points;
        for (const auto& each :
             QJsonDocument::fromJson(process.readAllStandardOutput())["residuals"].toArray()) {
            const QJsonObject point = each.toObject();
            points << QString("%1:%2").arg(point["t"].toDouble()).arg(point["data"].toDouble());
        }
        return process.exitCode() == 2 ? process.readAllStandardError() : points.join(' ');
    }

private slots:
    void aRefusalNamesTheFlagThatAnswersIt()
    {
        const QByteArray table = "date,N\n01/02/2023,5\n02/02/2023,-1\n03/02/2023,3\n04/02/2023,2";
        QVERIFY(pointsIn(table).contains(
            "Add --dates dmy ('01/02/2023' is 1 February 2023) or --dates mdy"));
        QVERIFY(pointsIn(table, "--dates dmy")
                    .contains("row 3: '-1' in column 'N' may stand for a gap. Add --gap -1"));
        QCOMPARE(pointsIn(table, "--dates dmy --gap -1"), "0:5 2:3 3:2");
        QCOMPARE(pointsIn(table, "--dates MDY --gap none"), "0:5 31:-1 59:3 90:2");
        QVERIFY(pointsIn(table, "--dates dym").contains("--dates: 'dym' is none of ymd, dmy"));
    }

    void aFlagForAColumnBeatsTheGuessForAnother()
    {
        const QByteArray table = "days,b\n5,0\n4,1\n2,3";
        QCOMPARE(pointsIn(table), "0:3 2:1 3:0");
        QCOMPARE(pointsIn(table, "--observe N=days"), "0:5 1:4 3:2");
    }

    void severalColumnsMayGiveTheTime()
    {
        QCOMPARE(pointsIn("N,b,c\n5,2019,11\n4,2020,1\n2,2020,2", "--time b,c"), "0:5 2:4 3:2");
        QCOMPARE(pointsIn("day,part,N\n1,AM,5\n1,PM,4\n2,AM,2", "--time day,part"),
                 "0:5 0.5:4 1:2");
        const QByteArray blocks = "day,N,,day,N\n0,9,,1,8\n2,7,,5,4\n3,6,,7,2";
        QCOMPARE(pointsIn(blocks, "--time day --observe N=N"), "0:9 1:8 2:7 3:6 5:4 7:2");
        QCOMPARE(pointsIn(blocks, "--time 1"), "0:9 2:7 3:6");
        QCOMPARE(pointsIn(blocks, "--observe N=5"), "0:8 4:4 6:2");
    }

    void blocksUnderTitlesAreExperiments()
    {
        const QByteArray table = "Left cage\nday,N\n0,9\n1,8\n2,7\n\nRight\nday,N\n0,5\n1,4\n2,3";
        QVERIFY(pointsIn(table).contains("--where 'block=Left cage'"));
        QCOMPARE(pointsIn(table, "--where block=Right"), "0:5 1:4 2:3");
    }
};

LUCILIA_TEST(QCoreApplication, FitDataTest)
#include "fit_data_test.moc"
