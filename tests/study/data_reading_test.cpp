#include "tests/study/tables.h"

using namespace lucilia;

class DataReadingTest : public QObject {
    Q_OBJECT

private slots:
    void everyLayoutGivesTheSameSeries_data()
    {
        QTest::addColumn<QString>("text");
        const auto add = [](const char* name, const QString& text) { QTest::newRow(name) << text; };
        add("settings above",
            "Reader,M200\nGain,60,70\nFilter,600,10\n\nday,count\n0,12\n1,45\n2,130");
        add("a logger's rows", "TOA5,pond\nTIMESTAMP,RECORD,count\nTS,RN,n\n,,Smp\n2020-03-01,7,"
                               "12\n2020-03-02,8,45\n2020-03-03,9,130");
        add("numbered rows", "No.,day,count\n1,0,12\n2,1,45\n3,2,130");
        add("printed by R", "  day count\n1   0    12\n2   1    45\n3   2   130");
        add("a rate in the heading", "week,cases per day\n0,12\n1,45\n2,130");
        add("constants", "Paper,Figure,Time,Individuals\nx,3.1,0,12\nx,3.1,1,45\nx,3.1,2,130");
        add("a covariate", "day,temp,animals\n0,21,12\n1,23,45\n2,22,130");
        add("degrees", "day,T° 600,A1\n0,37,12\n1,37.1,45\n2,36.9,130");
        add("doses", "ID,TIME,AMT,DV,MDV\n1,0,50,.,1\n1,0,.,12,0\n1,1,50,.,1\n1,1,.,45,0\n1,2,50,.,"
                     "1\n1,2,.,130,0");
        add("numbered treatments and ages",
            "arm,age,day,N\nT1,0-4,0,12\nT2,5-9,1,45\nT3,10-14,2,130");
        add("doses with a value", "TIME,DV,EVID\n0,0,1\n0,12,0\n1,45,0\n2,130,0");
        add("the size of a sample", "day,Mean,SD,N\n0,12,1,5\n1,45,2,6\n2,130,4,5");
        add("wells",
            "t,A2,B2,C12,D1,D2,D3,E1\n0,12,1,1,1,1,1,1\n1,45,3,3,3,3,3,3\n2,130,2,2,2,2,2,2");
        add("an index that pandas names", ",od,od\n,mean,std\ntime,,\n0,12,1\n1,45,3\n2,130,2");
        add("columns that pandas numbers", ",0,1\n0,0,12\n1,1,45\n2,2,130");
        add("wide, under a wide setting",
            "Wavelength,,600,nm\n\nCycle,1,2,3\nTime [s],0,1,2\nA1,12,45,130");
        add("a column for each year's months", "Month,2019,2020\nJan,,45\nFeb,,130\nDec,12,");
        add("a column for each year's weeks", "week,2018,2019\n1,,45\n2,,130\n52,12,");
        add("a row for each season", "Season,Dec,Jan,Feb\n2019/20,12,45,130");
        add("a lone bracket in a heading", "day,a) count\n0,12\n1,45\n2,130");
        add("conditions first", "day,pH,blank,algae\n0,7.1,1,12\n1,7.3,2,45\n2,7.2,1,130");
        add("a counter called n", "n,t,y\n1,0,12\n2,1,45\n3,2,130");
        add("numbered tubes", "tube,day,larvae\n7,0,12\n2,1,45\n5,2,130");
        add("sums beside the table", "day,larvae,,,\n0,12,,Mean,62\n1,45,,Most,130\n2,130,,,");
        add("a column for each year", "x,pop2019,pop2020,pop2021\n0,12,,\n1,,45,\n2,,,130");
        add("joined words", "LogLoad,HoursPI\n12,0\n45,1\n130,2");
        add("a dose as the heading", "strain,time,10 uM\nwt,0,12\nwt,1,45\nwt,2,130");
        add("side by side", "day,P,,day,N\n0,1,,0,12\n5,2,,1,45\n,,,2,130");
        add("side by side, in other units", "day,P,,hour,N\n0,1,,0,12\n5,2,,24,45\n9,3,,48,130");
        add("side by side, named above", "P,,N,\nX,Y,X,Y\n0,1,0,12\n5,2,1,45\n9,3,2,130");
        add("one under the other", "day,P\n0,1\n5,2\n9,3\n\nday,N\n0,12\n1,45\n2,130");
        add("a total under a year and a week",
            "year,week,N\n2019,52,12\n2020,1,45\n2020,2,130\nTotal,55,187");
        add("wide, over New Year", "week,51,52,1\nN,12,45,130");
        add("aligned", "Time (h)  Cell count\n0  12\n1  45\n2  130");
        add("pages", "day,N\n0,12\n1,45\nday,N\n2,130");
        add("labels that name variables",
            "day,kind,count\n0,P,1\n0,N,12\n1,P,2\n1,N,45\n2,P,3\n2,N,130");
        add("wide", "day,0,1,2\nN,12,45,130");
        add("wide, with dates", "Country,Lat,1/22/20,1/23/20,1/24/20\nItaly,41.8,12,45,130");
        add("wide, with cycles", "Cycle,1,3,4\nTime [s],0,1,2\nA1,12,45,130");
        add("wide, under a dated setting",
            "Date:,12.03.2021\n\nCycle,1,2,3\nTime [s],0,1,2\nA1,12,45,130");
        add("a total beside labels",
            "pond,day,N\nA,0,12\nA,1,45\nA,2,130\nTotal,,187\nSource: ours");
        add("wide, with worded years", "site,count_2001,count_2002,count_2003\nA,12,45,130");
        add("wide, with R's dates", "place,X1.22.20,X1.23.20,X1.24.20\nA,12,45,130");
        add("wide, latest first", "kind,2005,2004,2003,2002,2001\nN,NA,NA,130,45,12");
        add("a total under the last column", "N,day\n12,0\n45,1\n130,2\n187,Total");
        add("a row for each year", "Year,Jan,Feb,Nov,Dec,Total\n2019,,,,12,12\n2020,45,130,,,175");
        add("Markdown", "| day | N |\n|---|--:|\n| 0 | 12 |\n| 1 | 45 |\n| 2 | 130 |");
        add("long quotations", "day,N,remark\n0,12,\"" + QString("seen, 1, 2\n").repeated(400) +
                                   "\"\n1,45,\n2,130,\"" + QString("x,").repeated(3000) + "\"");
    }

    void everyLayoutGivesTheSameSeries()
    {
        QFETCH(const QString, text);
        const TableOutcome found(text);
        QCOMPARE(found.problem, "");
        QCOMPARE(found.times + found.values, (Numbers{0, 1, 2, 12, 45, 130}));
    }

    void numbersAsPeopleWriteThemHaveTheirValues_data()
    {
        QTest::addColumn<QString>("separator");
        QTest::addColumn<Numbers>("values");
        const auto add = [](const char* separator, const char* cells, const Numbers& values) {
            QTest::newRow(cells) << QString(separator) << values;
        };
        add("\t", "45|1.230|2.450", {45, 1230, 2450});
        add("\t", "0.950|1.230|2.450", {0.95, 1.23, 2.45});
        add("\t", "1|1.125|1.375", {1, 1.125, 1.375});
        add(",", R"(850|"1,105"|"1,23,456")", {850, 1105, 123456});
        add(";", "950|1'200|12 500,5", {950, 1200, 12500.5});
        add(";", "1,2 %|0|12,5 %", {1.2, 0, 12.5});
        add(",", "1.5×10^3|2 x 10⁴|3.0D+02|１２", {1500, 20000, 300, 12});
        add(",", "12 ± 1.5|45 +/- 3", {12, 45});
        add(",", "12*|45[3]|130 (2.5%)|#DIV/0!", {12, 45, 130});
        add(",", "10^3|10⁴|2·5", {1000, 10000, 2.5});
        add(",", "9|4|1|-1", {9, 4, 1, -1});
        add(",", "12 mg|45 mg", {12, 45});
        add(",", "12|45 e|~130|8 X 10^2|900 [700 - 1 100]", {12, 45, 130, 800, 900});
        add(",", "500|12.5|2.5|1.25", {500, 12.5, 2.5, 1.25});
        add(",", "950|1.5K|2.5M", {950, 1500, 2.5e6});
        add(",", "1.5 million|2 million", {1.5e6, 2e6});
        add(",", "0.5 M|2 M", {0.5, 2});
        add(",", "3|-999|2|-999.0", {3, 2});
        add(",", "3.5|-99.9|-2.5", {3.5, -2.5});
        add(",", "3|-1|-4|-99|-120", {3, -1, -4, -99, -120});
        add(",", "3|<LOD|BLQ|< 0.5|>1000|2", {3, 2});
    }

    void numbersAsPeopleWriteThemHaveTheirValues()
    {
        QFETCH(const QString, separator);
        QFETCH(const Numbers, values);
        const TableOutcome found(withDays(QString::fromUtf8(QTest::currentDataTag()), separator));
        QCOMPARE(found.problem, "");
        QCOMPARE(found.values, values);
    }

    void whatIsOpenIsAskedAndTheAnswerIsTaken_data()
    {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("answer");
        QTest::addColumn<Numbers>("expected");
        const auto add = [](const char* asked, const QString& text, const char* answer,
                            const Numbers& expected) {
            QTest::newRow(asked) << text << QString(answer) << expected;
        };
        add("dates dmy mdy", withCounts("date|01/02/2023|01/03/2023"), "dates=dmy",
            {0, 28, 12, 45});
        add("dates ymd dmy", withCounts("date|14/03/24|15/01/24|16/02/24"), "dates=dmy",
            {0, 32, 59, 45, 130, 12});
        add("dates ym week number", withCounts("x|202001|202003"), "dates=week time-unit=days",
            {0, 14, 12, 45});
        add("weeks iso us listed", withCounts("year,week|2020,52|2021,1"), "weeks=iso",
            {0, 2, 12, 45});
        add("language hr cs", withCounts("x|1 listopad 2020|2 listopad 2020"), "language=cs",
            {0, 1, 12, 45});
        add("restart next same", withCounts("time|6:00|15:00|6:00"), "restart=next",
            {0, 0.375, 1, 12, 45, 130});
        add("restart next same noon", withCounts("time|11:00|12:00|1:00"),
            "restart=noon time-unit=hours", {0, 1, 2, 12, 45, 130});
        add("no-time omit above", withCounts("day|0||1"), "no-time=above", {0, 0, 1, 12, 45, 130});
        add("no-time omit", withCounts("day|0|Subtotal|1"), "no-time=omit", {0, 1, 12, 130});
        add("decimal point comma", withDays("1,200|1,450", "\t"), "decimal=point",
            {0, 1, 1200, 1450});
        add("time 1 1,3", "day,P,time,N\n0,5,0,9\n1,3,4,5\n2,4,9,7", "time=1,3",
            {0, 4, 9, 9, 5, 7});
        add("time 1,2 1", withCounts("year,period|2018,3|2018,4|2019,1|2019,2"), "time=1,2",
            {0, 0.25, 0.5, 0.75, 12, 45, 130, 260});
        add("time 2,1 2", withCounts("season,year|fall,2018|spring,2019|fall,2019|spring,2020"),
            "time=2,1", {0, 0.5, 1, 1.5, 12, 45, 130, 260});
        add("february 28 29", withCounts("date|20 Feb|27 Feb|2 Mar"), "february=29",
            {0, 7, 11, 12, 45, 130});
        add("gap -998 none", withDays("3|-998|5"), "gap=-998", {0, 2, 3, 5});
        add("dates hm number", withCounts("time|830|900|930|1000"), "dates=hm time-unit=hours",
            {0, 0.5, 1, 1.5, 12, 45, 130, 260});
        add("gap 1e30 none", withDays("3|1e30|5"), "gap=1e30", {0, 2, 3, 5});
        add("gap -9 none", withDays("30|50|-9"), "gap=-9", {0, 1, 30, 50});
        add("gap 99 none", withDays("3|99|5"), "gap=99", {0, 2, 3, 5});
        add("gap -888 none", withDays("3|-999|-9999|-888|5"), "gap=-888", {0, 4, 3, 5});
        add("decimal point comma", withDays("980|1.52|2.875"), "decimal=comma",
            {0, 1, 2, 980, 1520, 2875});
        add("gap -1 none", withDays("3|-1|5"), "gap=-1", {0, 2, 3, 5});
        add("gap 9999 none", withDays("3|9999|5"), "gap=none", {0, 1, 2, 3, 9999, 5});
        add("gap 1.2mg", withDays("3|1.2mg|5"), "gap=1.2mg", {0, 2, 3, 5});
        add("layout columns rows", "0 1 2 3\n9 5 7 6", "layout=rows", {0, 1, 2, 3, 9, 5, 7, 6});
        add("time 1 2", "a,b,N\n1,0,9\n2,7,5\n3,14,7\n4,21,6\n5,28,8", "time=2",
            {0, 7, 14, 21, 28, 9, 5, 7, 6, 8});
    }

    void whatIsOpenIsAskedAndTheAnswerIsTaken()
    {
        QFETCH(const QString, text);
        QFETCH(const QString, answer);
        QFETCH(const Numbers, expected);
        QCOMPARE(TableOutcome(text).asked, QTest::currentDataTag());
        const TableOutcome found(text, answer);
        QCOMPARE(found.problem, "");
        QCOMPARE(found.times + found.values, expected);
    }

    void aHeadingThatOnlySpeaksOfTimeIsAskedAbout()
    {
        QCOMPARE(TableOutcome("eggs,age (days)\n1,0\n3,2\n4,4\n8,8\n9,12").asked, "time 1 2");
        QCOMPARE(TableOutcome("census,days to flowering,N\n1,30,9\n2,31,5\n3,29,7\n4,33,6\n5,28,8")
                     .asked,
                 "time 1 2");
    }

    void tenthsOfASecondShowThatAClockHasNoHours()
    {
        QCOMPARE(
            TableOutcome(withCounts("time|00:00.0|00:30.5|01:01.0"), "time-unit=seconds").times,
            (Numbers{0, 30.5, 61}));
    }

    void wholeHoursWithAPointAreNoMinutes()
    {
        QCOMPARE(
            TableOutcome(withCounts("time|08.00|10.00|12.00"), "dates=hm time-unit=hours").times,
            (Numbers{0, 2, 4}));
    }

    void anInitialByChanceDoesNotChooseTheVariable()
    {
        const auto first = [](const QString& headings, const char* model) {
            return TableOutcome(headings + "\n0,1,5\n1,2,4\n2,3,6", {}, model)
                .data.series.at(0)
                .observable;
        };
        QCOMPARE(first("day,Prey,Predator", "N' = -N\nP' = -P"), "N");
        QCOMPARE(first("day,Lynx,Hare", "H' = -H\nL' = -L"), "L");
        QCOMPARE(first("day,Reported cases,Rainfall", "S' = -S\nI' = -I\nR' = I"), "I");
    }

    void aDashIsAGapUnlessItIsSaidToBeZero()
    {
        QCOMPARE(TableOutcome(withDays("-|4|9")).values, (Numbers{4, 9}));
        QVERIFY(
            TableOutcome(withDays("-|4|9")).notes.contains("'-' in column 'N' is taken for a gap"));
        QCOMPARE(TableOutcome(withDays("-|4|9"), "gap=none").values, (Numbers{0, 4, 9}));
    }

    void anAnswerBeatsAGuess()
    {
        QCOMPARE(TableOutcome(withDays("45|1.230", "\t"), "decimal=point").values,
                 (Numbers{45, 1.23}));
        QCOMPARE(TableOutcome(withDays("0|-999|4"), "gap=none gap=0").values, (Numbers{-999, 4}));
        QCOMPARE(TableOutcome(withDays("5%|20%"), "percent=fraction").values, (Numbers{0.05, 0.2}));
        QCOMPARE(TableOutcome(withCounts("week|202052|202053|202101"), "dates=number").times,
                 (Numbers{0, 1, 49}));
        QCOMPARE(TableOutcome(withCounts("time|23:00|01:00"), "restart=same").values,
                 (Numbers{45, 12}));
        QCOMPARE(TableOutcome("a,b\nday,N\n0,1\n1,2\nt,N\n5,3\n6,4", "header-row=5").values,
                 (Numbers{3, 4}));
        QCOMPARE(TableOutcome(withCounts("date|13/01/2024|14/01/2024"), "dates=mdy").problem,
                 "row 2: '13/01/2024' in column 'date' does not have the form mdy");
    }

    void aValueBelowALimitIsNeverAMeasurementUnawares()
    {
        const QString marked = withDays("30|<10|20");
        QVERIFY(TableOutcome(marked).notes.contains(
            "Row 3: column 'N' is below its limit of detection"));
        QVERIFY(toQt(TableOutcome(marked).data.source).contains("1 below a limit left out"));
        QCOMPARE(TableOutcome(marked, "below-limit=half").values, (Numbers{30, 5, 20}));
        QCOMPARE(TableOutcome(withDays("30|<LOD"), "below-limit=0.5").values, (Numbers{30, 0.5}));
        QVERIFY(TableOutcome(withDays("30|<LOD"), "below-limit=half")
                    .problem.contains("does not say what the limit is"));
        QCOMPARE(TableOutcome("day,conc,BLQ\n0,3,0\n1,0.5,1\n2,2,0", "below-limit=half").values,
                 (Numbers{3, 0.25, 2}));
        QCOMPARE(TableOutcome("day,sign,conc\n0,,3\n1,<,0.5\n2,,2", "below-limit=omit").values,
                 (Numbers{3, 2}));
        const QString listed = "hour,load,LOD\n0,0,0.5\n1,3,0.5\n2,0.25,0.5";
        QCOMPARE(TableOutcome(listed).values, (Numbers{0, 3, 0.25}));
        QVERIFY(
            TableOutcome(listed).notes.contains("Rows 2 and 4: column 'load' is below its limit"));
        QCOMPARE(TableOutcome(listed, "below-limit=omit").values, Numbers{3});
        QCOMPARE(TableOutcome(listed, "below-limit=limit").values, (Numbers{0.5, 3, 0.5}));
    }

    void allThatIsLeftOutIsListed()
    {
        const TableOutcome found(
            "Pond 3\nday,cage,N,by\n0,A,1,Al\n1,A,NA,Al\n2,A,-999,Al,sic\n# rain\n"
            "4,A,5,Al\n3,A,4,Al\n0,B,7,Al\n1,B,8,Al\n2,B,9,Al");
        QCOMPARE(found.notes, "Row 5: words beyond the headings are left out.\n"
                              "Rows 1 and 6 are taken for titles or remarks, and left out.\n"
                              "Row 4: column 'N' has no value.\n"
                              "Row 5: '-999' in column 'N' is taken for a gap, and left out.\n"
                              "The times in column 'day' are not in order, and are sorted.\n"
                              "The column 'by' is not used.\n"
                              "3 of the 8 rows have other labels, and are left out.");
    }

    void countsWithThreeDecimalsAreDoubted()
    {
        QCOMPARE(TableOutcome("day\tcases\n0\t6.062\n1\t35.417").asked, "decimal point comma");
        QCOMPARE(TableOutcome("Jahr\tN\n2001\t6.062\n2002\t35.417").asked, "decimal point comma");
        QCOMPARE(TableOutcome("year\tN\n2001\t6.062\n2002\t35.417").values,
                 (Numbers{6.062, 35.417}));
    }

    void aDateProvesNoDecimalMark()
    {
        QCOMPARE(TableOutcome("Monat;N\n11.1987;980\n12.1987;6.255\n01.1988;7.944").values,
                 (Numbers{980, 6255, 7944}));
    }

    void aSingleStepBackIsNamed()
    {
        const TableOutcome found("day,N\n10,1\n11,2\n12,3\n3,4\n14,5\n15,6");
        QVERIFY(found.notes.contains("Row 5: '3' in column 'day' is earlier than the time before"));
    }

    void aSecondPassOverAnExperimentsTimesIsAReplicate()
    {
        QCOMPARE(TableOutcome(withCounts("day|0|14|28|0|14")).times, (Numbers{0, 0, 14, 14, 28}));
        QCOMPARE(TableOutcome("week,N\n0,1\n12,2\n24,4\n52,3\n0,1\n12,3\n24,5\n52,2").times,
                 (Numbers{0, 0, 12, 12, 24, 24, 52, 52}));
    }

    void blocksWithOneHeadingAreNoRivals()
    {
        const TableOutcome found("P,,N,\nX,Y,X,Y\n0,1,0,9\n5,7,1,4\n7,3,2,6\n8,2,3,5\n12,4,4,8");
        QCOMPARE(found.times + found.values, (Numbers{0, 1, 2, 3, 4, 9, 4, 6, 5, 8}));
    }

    void hoursFollowADateThatHasNoHeadings()
    {
        const TableOutcome found("2020 3 31 12 9\n2020 3 31 18 4\n2020 4 1 0 6\n2020 4 1 6 5");
        QCOMPARE(found.times + found.values, (Numbers{0, 0.25, 0.5, 0.75, 9, 4, 6, 5}));
    }

    void aNamedTimeSettlesTheLayout()
    {
        const QString text = "x,2019,2020,2021\n0,9,5,7\n1,4,8,6";
        QCOMPARE(TableOutcome(text).asked, "layout columns rows");
        Inquiry inquiry;
        QCOMPARE(readTable(text, inquiry, "x").headings,
                 (QStringList{"x", "2019", "2020", "2021"}));
    }

    void aMissingTimeIsNoEarlyOne()
    {
        QCOMPARE(TableOutcome(withCounts("day|0|-999|2")).problem,
                 "row 3: it has '45' in column 'N', but no time");
    }

    void logarithmsAreNotTakenForValuesUnawares()
    {
        QVERIFY(TableOutcome("day,log10 N\n0,1\n1,3").notes.contains("seems to have logarithms"));
    }

    void aDateInAnUnknownLanguageIsNotCutAtItsSpaces()
    {
        QVERIFY(
            !TableOutcome("x,N\n1 Zzz 2024,10\n2 Zzz 2024,20\n3 Zzz 2024,30").problem.isEmpty());
    }
};

LUCILIA_TEST(QCoreApplication, DataReadingTest)
#include "data_reading_test.moc"
