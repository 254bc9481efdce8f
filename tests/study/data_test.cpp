#include "core/import/table/series.h"
#include "core/study/disk/text_file.h"
#include "tests/support/support.h"

#include <QStringEncoder>
#include <QTemporaryDir>

#include <random>

using namespace lucilia;

namespace {

DataSet dataIn(const QString& text, const QString& model = "N' = -N")
{
    Inquiry inquiry;
    return guessedDataSet(text, *setUp(model).model, inquiry);
}

/// The times since the first, and the values.
QList<double> numbersOf(const DataSet& data)
{
    QList<double> times(data.series.at(0).times.begin(), data.series[0].times.end());
    std::ranges::for_each(times, [&](double& time) { time -= data.start; });
    return times + QList<double>(data.series[0].values.begin(), data.series[0].values.end());
}

} // namespace

class DataTest : public QObject {
    Q_OBJECT

private slots:
    void aFileAsPeopleSaveItGivesTheCleanResult_data()
    {
        QTest::addColumn<QString>("text");
        const auto add = [](const char* name, const char* text) {
            QTest::newRow(name) << QString(text);
        };
        add("clean", "day,count\n0,1.5\n2,1200\n14,0\n");
        add("semicolons and decimal commas", "day;count\n0;1,5\n2;1200\n14;0");
        add("tabs", "day\tcount\n0\t1,5\n2\t1200\n14\t0\n");
        add("spaces", "  day   count (flies)\n  0  1.5\n  2 1.2e3\n 14    0\n");
        add("no headings", "0 1.5\n2 1200\n14 0\n");
        add("quotes", "\"day\",\"count, all\"\n\"0\",\"1,5\"\n\"2\",\"1200\"\n\"14\",\"0\"\n");
        add("thousands", "day,count\n0,1.5\n2,\"1,200\"\n14,0\n");
        add("thousands with a point", "day;count\n0;1,5\n2;1.200\n14;0\n");
        add("a title", "Cage 3, June 1954\n\nday,count\n0,1.5\n2,1200\n14,0\n");
        add("comments", "# by hand\n# day count\n0 1.5\n2 1200\n# a break\n14 0\n");
        add("units", "day,count\n(d),(flies)\n0,1.5\n2,1200\n14,0\n");
        add("empty rows and columns", "\n,,\n,day,count,\n,0,1.5,\n,,\n\n,2,1200,\n,14,0,\n,,\n");
        add("gaps", "day,count\n0,1.5\n1,NA\n2,1200\n3,\n4,n/a\n5,NaN\n14,0\n");
        add("capitals, the time last", "COUNT,DAY\n1.5,0\n1200,2\n0,14\n");
        add("any order", "day,count\n54,0\n40,1.5\n42,1200\n");
        add("R's row names", "\"day\" \"count\"\n\"1\" 0 1.5\n\"2\" 2 1200\n\"3\" 14 0\n");
        add("pandas' index", ",day,count\n0,0,1.5\n1,2,1200\n2,14,0\n");
        add("a footnote", "day,count\n0,1.5\n2,1200\n14,0\nTotal,1201.5\n");
        add("dates over a leap day", "date,count\n2024-02-28,1.5\n2024-03-01,1200\n2024-03-13,0\n");
        add("the day first", "date;count\n28.02.2024;1,5\n01.03.2024;1200\n13.03.2024;0\n");
        add("the month first", "date,count\n2/28/24,1.5\n3/1/24,1200\n3/13/24,0\n");
        add("months by name",
            "date\tcount\n28 Feb 2024\t1.5\n1 March 2024\t1200\n13-Mar-2024\t0\n");
        add("dates as numbers", "day,count\n20240228,1.5\n20240301,1200\n20240313,0\n");
        add("experiments", "cage,day,count\nA,0,1.5\nB,0,7\na,2,1200\nB,2,8\nA,14,0\nB,14,9\n");
    }

    void aFileAsPeopleSaveItGivesTheCleanResult()
    {
        QFETCH(const QString, text);
        QVERIFY(looksLikeData(text));
        QCOMPARE(numbersOf(dataIn(text)), (QList<double>{0, 2, 14, 1.5, 1200, 0}));
    }

    void everyEncodingGivesTheSameHeadings()
    {
        const QTemporaryDir folder;
        const QString text = "Tag;Größe\r\n0;1,5\r\n2;3\r\n";
        for (const auto encoding : {QStringEncoder::Utf8, QStringEncoder::Utf16LE,
                                    QStringEncoder::Utf16BE, QStringEncoder::Latin1}) {
            writeFile(folder.filePath("a.csv"),
                      QStringEncoder(encoding, QStringEncoder::Flag::WriteBom)(text));
            const DataSet data = dataIn(dataTextIn(folder.filePath("a.csv")));
            QCOMPARE(data.series[0].heading, "Größe");
            QCOMPARE(numbersOf(data), (QList<double>{0, 2, 1.5, 3}));
        }
    }

    void whatIsAmbiguousOrWrongNamesItsRow_data()
    {
        QTest::addColumn<QString>("text");
        const auto add = [](const char* message, const char* text) {
            QTest::newRow(message) << QString(text);
        };
        add("row 3: '12o' in column 'n' is not a number", "day,n\n0,1\n1,12o\n2,3\n");
        add("row 2: '1,200' in column 'n' may have a decimal mark", "day\tn\n0\t1,200\n1\t3\n");
        add("row 3: '01/02/2024' in column 'date' may have the day or the month first",
            "date,n\n01/01/2024,1\n01/02/2024,2\n");
        add("row 3: '2023-02-29' in column 'date' is not a date",
            "date,n\n2023-02-28,1\n2023-02-29,2\n");
        add("row 3: it has 3 cells, but there are 2 headings", "day,n\n0,1\n1,2,5\n2,3\n");
        add("row 3: it has 2 cells, but there are 3 headings", "day x y\n0 1 2\n1 2\n2 3 4\n");
        add("row 3: it has '2' in column 'n', but no time", "day,n\n0,1\nNA,2\n2,3\n");
        add("row 3: '1.150' in column 'n' may have a decimal mark", "day,n\n0,580\n1,1.150\n");
        add("row 2: '3.721' in column 'n' may have a decimal mark", "day;n\n0;3.721\n1;3.373\n");
        add("row 2: '#REF!' in column 'day' is not a number", "day,n\n#REF!,1\n1,2\n2,3\n");
        add("no row has both a time and a number", "just\nwords\n");
    }

    void whatIsAmbiguousOrWrongNamesItsRow()
    {
        QFETCH(const QString, text);
        const QString message = errorOf([&] { dataIn(text); });
        QVERIFY2(message.startsWith(QTest::currentDataTag()), qPrintable(message));
    }

    void columnsAreMatchedToVariablesAndOutputsByName()
    {
        const DataSet data = dataIn("t,Y (mm),sd,total\n0,1,9,\n1,,9,5\n3,2,9,6\n",
                                    "x' = -x\ny' = x\noutput total = x + y");
        QCOMPARE(data.series, (std::vector<DataSeries>{{"Y (mm)", "y", {0, 3}, {1, 2}},
                                                       {"total", "total", {1, 3}, {5, 6}}}));
    }

    void otherHeadingsAreMatchedByTheirInitialsOrInOrder()
    {
        const auto namesIn = [](const QString& headings, const QString& model) {
            QStringList names;
            for (const DataSeries& each : dataIn(headings + "\n0,1,2,3\n1,4,5,6\n", model).series) {
                names << toQt(each.heading + ">" + each.observable);
            }
            return names.join(' ');
        };
        QCOMPARE(namesIn("day,Recovered,infected,sd", "S' = -S\nI' = S\nR' = I"),
                 "Recovered>R infected>I");
        QCOMPARE(namesIn("day,n,mean,sd", "N' = -N"), "mean>N");
        QCOMPARE(namesIn("day,rep1,rep2,warmth", "N' = -N"), "rep1>N rep2>N");
        QCOMPARE(namesIn("t,hunters,x,se", "x' = -x\ny' = x"), "hunters>y x>x");
    }

    void datedFilesAreMergedOnOneCalendar()
    {
        DataSet first = dataIn("date,a\n2023-12-30,1\n2024-01-05,2\n");
        QCOMPARE(timeOfDate(first, "3 Jan 2024"), 4);
        QVERIFY(errorOf([&] { timeOfDate(first, "02/01/2024"); }).contains("no clear date"));
        const DataSet second = dataIn("when,b\n2023-12-28,3\n2024-01-01,4\n");
        QCOMPARE(merged(first, second).value().series[1].times, (SharedVector{-2, 2}));
        QCOMPARE(merged(first, second).value().start, -2);
        first.isHistory = true;
        QVERIFY(merged(first, second).value().isHistory &&
                merged(first, second).value().start == 0);
        QVERIFY(!merged(first, dataIn("day,c\n0,1\n1,2\n")));
    }

    void equationsAreNotTakenForData()
    {
        QVERIFY(!looksLikeData("x' = a*x\n1 2\n3 4"));
        QVERIFY(!looksLikeData("a = 1, 2, 3\nb = 4, 5, 6"));
    }

    void tooManyPointsAreRefusedWithTheLimit()
    {
        QString text;
        for (int row = 0; row <= mostDataPoints; ++row) {
            text += QString::number(row) + ",1\n";
        }
        QVERIFY(errorOf([&] { dataIn(text); }).contains("more than 200000 points"));
    }

    void randomTablesAreReadBackInAnyStyle()
    {
        std::mt19937 random(1);
        for (int round = 0; round < 300; ++round) {
            const QChar separator = QString(",;\t ")[round % 4];
            const bool hasCommas = separator != ',' && round % 3 == 0;
            Vector times;
            Vector values;
            QStringList rows;
            for (int row = 0; row < 3 + (round % 20); ++row) {
                times.push_back(row + (static_cast<double>(random() % 4) / 4));
                values.push_back((static_cast<double>(random() % 2'000'000) - 1'000'000) / 100);
                rows << QString(QString::number(times.back()) + '|' +
                                QString::number(values.back(), 'f', 2))
                            .replace('.', hasCommas ? ',' : '.')
                            .replace('|', separator);
            }
            std::ranges::shuffle(rows, random);
            const QString text =
                "time" + QString(separator) + "N\n" + rows.join(round % 5 == 0 ? "\n\n" : "\n");
            const DataSeries expected{"N", "N", times, values};
            QVERIFY2(dataIn(text).series == std::vector{expected}, qPrintable(text));
        }
    }
};

LUCILIA_TEST(QCoreApplication, DataTest)
#include "data_test.moc"
