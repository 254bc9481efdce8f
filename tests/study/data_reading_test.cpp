#include "core/data/series.h"
#include "tests/support/support.h"

using namespace lucilia;

namespace {

using Numbers = QList<double>;

/// What comes of a table, with answers such as "dates=dmy gap=-9".
struct Outcome {
    DataSet data;
    Numbers times; ///< since the first, of the series that observe N
    Numbers values;
    QString notes;
    QString problem;
    QString asked; ///< the flag of the open question, and its answers

    explicit Outcome(const QString& text, const QString& given = {}, const char* model = "N' = -N")
    {
        TableAnswers answers;
        for (const QString& each : given.split(' ', Qt::SkipEmptyParts)) {
            const QString flag = each.section('=', 0, 0);
            const QString word = each.section('=', 1);
            const auto* const name = std::ranges::find(
                topicNames, flag, [](const TopicName& topic) { return QString(topic.flag); });
            const auto topic = static_cast<Topic>(name - topicNames.begin());
            answers[{topic, topic == Topic::Gap && word != "none" ? word : QString()}] = word;
        }
        Inquiry inquiry(answers);
        try {
            data = guessedDataSet(text, *setUp(model).model, inquiry);
        } catch (const InputError& error) {
            problem = error.what();
        }
        notes = QString::fromStdString(inquiry.notes().text());
        if (const TableQuestion* open = inquiry.openQuestion()) {
            asked = nameOf(open->topic).flag;
            std::ranges::for_each(open->options,
                                  [&](const auto& each) { asked += " " + each.word; });
        }
        for (const DataSeries& series : data.series) {
            for (qsizetype i = 0; series.observable == "N" && i < series.times.size(); ++i) {
                times << std::round(1e9 * (series.times[i] - data.start)) / 1e9;
                values << series.values[i];
            }
        }
    }
};

const Numbers counts = {12, 45, 130, 260, 410};

/// Rows parted by bars, each of which gains its count.
QString withCounts(const QString& rows, const QString& separator = ",")
{
    QStringList lines = rows.split('|');
    lines[0] += separator + "N";
    for (qsizetype i = 1; i < lines.size(); ++i) {
        lines[i] += separator + QString::number(counts[i - 1]);
    }
    return lines.join('\n');
}

/// Values parted by bars, each under its day.
QString withDays(const QString& cells, const QString& separator = ",")
{
    QString text = "day" + separator + "N";
    for (int day = 0; const QString& cell : cells.split('|')) {
        text += "\n" + QString::number(day++) + separator + cell;
    }
    return text;
}

void addStepColumns()
{
    QTest::addColumn<double>("step");
    QTest::addColumn<QString>("name");
}

/// Tables whose times all go on by this step, and have this name.
void addSteps(double step, const char* name, std::initializer_list<const char*> all)
{
    std::ranges::for_each(all,
                          [&](const char* rows) { QTest::newRow(rows) << step << QString(name); });
}

void checkSteps()
{
    QFETCH(const double, step);
    QFETCH(const QString, name);
    const Outcome found(withCounts(QString::fromUtf8(QTest::currentDataTag())));
    QCOMPARE(found.problem, "");
    QCOMPARE(found.times, (Numbers{0, step, 2 * step, 3 * step, 4 * step}));
    QCOMPARE(found.values, counts);
    QCOMPARE(found.data.timeName, name);
}

} // namespace

class DataReadingTest : public QObject {
    Q_OBJECT

private slots:
    void timesAsPeopleWriteThemGiveEvenSteps_data()
    {
        addStepColumns();
        const auto add = addSteps;
        add(7, "days since 2024-02-16",
            {"year,month,day|2024,2,16|2024,2,23|2024,3,1|2024,3,8|2024,3,15",
             "Tag,Monat,Jahr|16,Februar,2024|23,Februar,2024|1,März,2024|8,März,2024|15,März,2024",
             "Year,Date|2024,16-Feb|2024,23-Feb|2024,1-Mar|2024,8-Mar|2024,15-Mar",
             "Year,Month,Date|2024,2,16|2024,2,23|2024,3,1|2024,3,8|2024,3,15",
             "month,day|2024-02,16|2024-02,23|2024-03,1|2024-03,8|2024-03,15",
             "a,b,c|16,2,2024|23,2,2024|1,3,2024|8,3,2024|15,3,2024",
             "a,b,c|2024,2,16|2024,2,23|2024,3,1|2024,3,8|2024,3,15",
             "Datum|16 Februar 2024|23 Februar 2024|1 März 2024|8 März 2024|15 März 2024",
             "Datum|16. Feb 24|23. Feb 24|1. Mrz 24|8. Mrz 24|15. Mrz 24",
             ("jour|ven. 16 févr. 2024|ven. 23 févr. 2024|ven. 1 mars 2024|ven. 8 mars 2024|ven. "
              "15 "
              "mars 2024"),
             ("x|16 de febrero de 2024|23 de febrero de 2024|1 de marzo de 2024|8 de marzo de "
              "2024|15 de marzo de 2024"),
             "x|16 февраля 2024|23 февраля 2024|1 марта 2024|8 марта 2024|15 марта 2024",
             "x|2024年2月16日|2024年2月23日|2024年3月1日|2024年3月8日|2024年3月15日",
             "date|24/02/16|24/02/23|24/03/01|24/03/08|24/03/15",
             ("week|2024-02-16/2024-02-22|2024-02-23/2024-02-29|2024-03-01/2024-03-07|2024-03-08/"
              "2024-03-14|2024-03-15/2024-03-21")});
        add(1, "days since 2024-03-13",
            {"date|13/03/24|14/03/24|15/03/24|16/03/24|17/03/24",
             "timestamp|1710288000|1710374400|1710460800|1710547200|1710633600"});
        add(7, "days",
            {"date|18-Dec|25-Dec|1-Jan|8-Jan|15-Jan", "date|19.02.|26.02.|04.03.|11.03.|18.03.",
             "month,day|3,11|3,18|3,25|4,1|4,8", "when|Day 0|Day 7|Day 14|Day 21|Day 28",
             "visit|Baseline|Day 7|Day 14|Day 21|Day 28"});
        add(1, "weeks since 2020-12-14",
            {"year,week|2020,51|2020,52|2020,53|2021,1|2021,2",
             "week,year|51,2020|52,2020|53,2021|1,2021|2,2021",

             "onset_week,onset_year|51,2020|52,2020|53,2020|1,2021|2,2021",
             "week|2051|2052|2053|2101|2102", "epiweek|202051|202052|202053|202101|202102",
             "x|2020-W51|2020-W52|2020-W53|2021-W01|2021-W02",
             "x|KW 51/2020|KW 52/2020|KW 53/2020|KW 1/2021|KW 2/2021"});
        add(1, "weeks since 2014-12-14", {"year,week|2014,51|2014,52|2014,53|2015,1|2015,2"});
        add(1, "weeks since 2021-01-04", {"year_week|2021-01|2021-02|2021-03|2021-04|2021-05"});
        add(1, "week", {"week|51|52|1|2|3", "year,week|2019,1|2019,2|2019,3|2020,4|2020,5"});
        add(1, "months since 1999-11",
            {"year,month|1999,11|1999,12|2000,1|2000,2|2000,3",
             "year,month|1999,Nov|,Dec|2000,Jan|,Feb|,Mar",
             "a,b|1999,11|1999,12|2000,1|2000,2|2000,3", "x|199911|199912|200001|200002|200003",
             "x|Nov-99|Dec-99|Jan-00|Feb-00|Mar-00", "x|1999-11|1999-12|2000-01|2000-02|2000-03",
             "Monat|11.1999|12.1999|01.2000|02.2000|03.2000",
             "x|1999M11|1999M12|2000M01|2000M02|2000M03"});
        add(2, "days since 2019-12-28", {"year,doy|2019,362|2019,364|2020,1|2020,3|2020,5"});
        add(1, "year", {"year|98|99|00|01|02", "year|2001|2002*|2003|2004|2005*"});
        add(2, "weeks since 1950-11-20", {"year,biweek|1950,24|1950,25|1950,26|1951,1|1951,2"});
        add(1, "months", {"month|Nov|Dec|Jan|Feb|Mar"});
        add(0.25, "years since 2019-07",
            {"x|2019Q3|2019Q4|2020Q1|2020Q2|2020Q3",
             "year,quarter|2019,Q3|2019,Q4|2020,Q1|2020,Q2|2020,Q3"});
        add(0.25, "year", {"year|2019.50|2019.75|2020.00|2020.25|2020.50"});
        add(1, "years",
            {"year|2001-02|2002-03|2003-04|2004-05|2005-06",
             "winter|1998/99|1999/00|2000/01|2001/02|2002/03"});
    }
    void timesAsPeopleWriteThemGiveEvenSteps() { checkSteps(); }

    void clocksAndLabelsGiveEvenSteps_data()
    {
        addStepColumns();
        const auto add = addSteps;
        add(0.25, "days since 2020-12-31 12:00",
            {"date,time|2020-12-31,12:00|2020-12-31,18:00|2021-01-01,00:00|2021-01-01,06:00|2021-"
             "01-01,12:00",
             "date,time|2020-12-31,12:00|,18:00|,00:00|,06:00|2021-01-01,12:00",
             "x|31DEC2020:12:00|31DEC2020:18:00|01JAN2021:00:00|01JAN2021:06:00|01JAN2021:12:00",
             "date|2020123112|2020123118|2021010100|2021010106|2021010112",
             "year,day,time|2020,366,1200|2020,366,1800|2021,1,0|2021,1,600|2021,1,1200",
             "x|12/31/20 12:00 PM|12/31/20 6:00 PM|1/1/21 12:00 AM|1/1/21 6:00 AM|1/1/21 12:00 PM",
             "x|2020-12-31T13:00+01:00|2020-12-31T18:00Z|2020-12-31T19:00-0500|20210101T0600|2021-"
             "01-01 12:00:00.0"});
        add(0.125, "days",
            {"time|18:00|21:00|00:00|03:00|06:00", "time|21:00|24:00|27:00|30:00|33:00"});
        add(0.5, "day",
            {"day,hour|0,0|0,12|1,0|1,12|2,0", "day,time|1,08:00|1,20:00|2,08:00|2,20:00|3,08:00"});
        add(60, "time", {"time|1710288000|1710288060|1710288120|1710288180|1710288240"});
        add(0.25, "days",
            {"time|12:00:00|18:00:00|1.00:00:00|1.06:00:00|1.12:00:00",
             "time|12:00:00|18:00:00|01/01/1900 00:00|01/01/1900 06:00|01/01/1900 12:00"});
        add(0.25, "days since 2023-03-20",
            {"x|20.3.2023 0.00|20.3.2023 6.00|20.3.2023 12.00|20.3.2023 18.00|21.3.2023 0.00"});
        add(7, "days",
            {"week|1-7 Mar|8-14 Mar|15-21 Mar|22-28 Mar|29 Mar-4 Apr",
             "Datum|20.3|27.3|3.4|10.4|17.4"});
        add(7, "days since 1998-04-15",
            {"x|15.IV.1998|22.IV.1998|29.IV.1998|6.V.1998|13.V.1998",
             "x|15 iv 1998|22 iv 1998|29 iv 1998|6 v 1998|13 v 1998"});
        add(0.25, "days", {"time|6am|12 PM|6pm|12am|6 am"});
        add(30, "minutes", {"time|Pre-dose|30 min|1h|1h30|2h"});
        add(100, "years BP", {"years BP|500|400|300|200|100"});
        add(2, "day", {"timepoint,day|1,0|2,2|3,4|4,6|5,8"});
        add(1, "weeks", {"week|EW51|EW52|EW01|EW02|EW03"});
        add(1, "year", {"year|2019|2020|2021|2022|2023 (provisional)"});
        add(6, "time", {"time|T0|T6|T12|T18|T24", "time|t=0|t=6|t=12|t=18|t=24"});
        add(5, "period",
            {"period|1985-1989|1990-1994|1995-1999|2000-2004|2005-2009",
             "period|1985–90|1990–95|1995–00|2000–05|2005–10"});
        add(2, "day", {"day|0-2|2-4|4-6|6-8|8-10"});
        add(10, "days", {"month,dekad|4,1|4,2|4,3|5,1|5,2"});
        add(5, "days since 2021-06-21",
            {"year,month,pentad|2021,6,5|2021,6,6|2021,7,1|2021,7,2|2021,7,3"});
        add(12, "hour", {"day,hour|0,0|0,12|1,24|1,36|2,48"});
        add(30, "minutes", {"time|0 min|30 min|1 h|1.5 h|2h"});
    }

    void clocksAndLabelsGiveEvenSteps() { checkSteps(); }

    void theOrderOfTheRowsDecidesCenturiesAndSwappedDays()
    {
        const Outcome sixties(withCounts("date|06/15/67|06/15/68|06/15/69|06/15/70"));
        QCOMPARE(sixties.data.timeName, "days since 1967-06-15");
        QCOMPARE(sixties.times, (Numbers{0, 366, 731, 1096}));
        const Outcome swapped(withCounts("date|01/03/2020|08/03/2020|01/04/2020|08/04/2020"));
        QCOMPARE(swapped.times, (Numbers{0, 7, 31, 38}));
        QVERIFY(swapped.notes.contains("'01/03/2020' is 1 March 2020"));
    }

    void aSeasonsYearChangesAtNewYear()
    {
        const Outcome found(withCounts("year,week|2018,51|2018,52|2018,1|2019,51|2019,52"));
        QCOMPARE(found.times, (Numbers{0, 1, 2, 52, 53}));
    }

    void monthsAreEvenStepsButHaveTheirTrueDays()
    {
        const QString text = withCounts("month|2024-01|2024-02|2024-03");
        QCOMPARE(Outcome(text, "time-unit=days").times, (Numbers{0, 31, 60}));
        QCOMPARE(timeOfDate(Outcome(text).data, "2024-03-01"), 2);
        const DataSet later = Outcome(withCounts("month|2025-02|2025-03")).data;
        QCOMPARE(merged(Outcome(text).data, later).value().series[1].times, (Numbers{13, 14}));
        QCOMPARE(Outcome(withCounts("hours|0|12|48"), "time-unit=days").times,
                 (Numbers{0, 0.5, 2}));
    }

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
        const Outcome found(text);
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
        const Outcome found(withDays(QString::fromUtf8(QTest::currentDataTag()), separator));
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
        QCOMPARE(Outcome(text).asked, QTest::currentDataTag());
        const Outcome found(text, answer);
        QCOMPARE(found.problem, "");
        QCOMPARE(found.times + found.values, expected);
    }

    void aHeadingThatOnlySpeaksOfTimeIsAskedAbout()
    {
        QCOMPARE(Outcome("eggs,age (days)\n1,0\n3,2\n4,4\n8,8\n9,12").asked, "time 1 2");
        QCOMPARE(
            Outcome("census,days to flowering,N\n1,30,9\n2,31,5\n3,29,7\n4,33,6\n5,28,8").asked,
            "time 1 2");
    }

    void tenthsOfASecondShowThatAClockHasNoHours()
    {
        QCOMPARE(Outcome(withCounts("time|00:00.0|00:30.5|01:01.0"), "time-unit=seconds").times,
                 (Numbers{0, 30.5, 61}));
    }

    void wholeHoursWithAPointAreNoMinutes()
    {
        QCOMPARE(Outcome(withCounts("time|08.00|10.00|12.00"), "dates=hm time-unit=hours").times,
                 (Numbers{0, 2, 4}));
    }

    void anInitialByChanceDoesNotChooseTheVariable()
    {
        const auto first = [](const QString& headings, const char* model) {
            return Outcome(headings + "\n0,1,5\n1,2,4\n2,3,6", {}, model)
                .data.series.at(0)
                .observable;
        };
        QCOMPARE(first("day,Prey,Predator", "N' = -N\nP' = -P"), "N");
        QCOMPARE(first("day,Lynx,Hare", "H' = -H\nL' = -L"), "L");
        QCOMPARE(first("day,Reported cases,Rainfall", "S' = -S\nI' = -I\nR' = I"), "I");
    }

    void aDashIsAGapUnlessItIsSaidToBeZero()
    {
        QCOMPARE(Outcome(withDays("-|4|9")).values, (Numbers{4, 9}));
        QVERIFY(Outcome(withDays("-|4|9")).notes.contains("'-' in column 'N' is taken for a gap"));
        QCOMPARE(Outcome(withDays("-|4|9"), "gap=none").values, (Numbers{0, 4, 9}));
    }

    void anAnswerBeatsAGuess()
    {
        QCOMPARE(Outcome(withDays("45|1.230", "\t"), "decimal=point").values, (Numbers{45, 1.23}));
        QCOMPARE(Outcome(withDays("0|-999|4"), "gap=none gap=0").values, (Numbers{-999, 4}));
        QCOMPARE(Outcome(withDays("5%|20%"), "percent=fraction").values, (Numbers{0.05, 0.2}));
        QCOMPARE(Outcome(withCounts("week|202052|202053|202101"), "dates=number").times,
                 (Numbers{0, 1, 49}));
        QCOMPARE(Outcome(withCounts("time|23:00|01:00"), "restart=same").values, (Numbers{45, 12}));
        QCOMPARE(Outcome("a,b\nday,N\n0,1\n1,2\nt,N\n5,3\n6,4", "header-row=5").values,
                 (Numbers{3, 4}));
        QCOMPARE(Outcome(withCounts("date|13/01/2024|14/01/2024"), "dates=mdy").problem,
                 "row 2: '13/01/2024' in column 'date' does not have the form mdy");
    }

    void aValueBelowALimitIsNeverAMeasurementUnawares()
    {
        const QString marked = withDays("30|<10|20");
        QVERIFY(
            Outcome(marked).notes.contains("Row 3: column 'N' is below its limit of detection"));
        QVERIFY(Outcome(marked).data.source.contains("1 below a limit left out"));
        QCOMPARE(Outcome(marked, "below-limit=half").values, (Numbers{30, 5, 20}));
        QCOMPARE(Outcome(withDays("30|<LOD"), "below-limit=0.5").values, (Numbers{30, 0.5}));
        QVERIFY(Outcome(withDays("30|<LOD"), "below-limit=half")
                    .problem.contains("does not say what the limit is"));
        QCOMPARE(Outcome("day,conc,BLQ\n0,3,0\n1,0.5,1\n2,2,0", "below-limit=half").values,
                 (Numbers{3, 0.25, 2}));
        QCOMPARE(Outcome("day,sign,conc\n0,,3\n1,<,0.5\n2,,2", "below-limit=omit").values,
                 (Numbers{3, 2}));
        const QString listed = "hour,load,LOD\n0,0,0.5\n1,3,0.5\n2,0.25,0.5";
        QCOMPARE(Outcome(listed).values, (Numbers{0, 3, 0.25}));
        QVERIFY(Outcome(listed).notes.contains("Rows 2 and 4: column 'load' is below its limit"));
        QCOMPARE(Outcome(listed, "below-limit=omit").values, Numbers{3});
        QCOMPARE(Outcome(listed, "below-limit=limit").values, (Numbers{0.5, 3, 0.5}));
    }

    void allThatIsLeftOutIsListed()
    {
        const Outcome found("Pond 3\nday,cage,N,by\n0,A,1,Al\n1,A,NA,Al\n2,A,-999,Al,sic\n# rain\n"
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
        QCOMPARE(Outcome("day\tcases\n0\t6.062\n1\t35.417").asked, "decimal point comma");
        QCOMPARE(Outcome("Jahr\tN\n2001\t6.062\n2002\t35.417").asked, "decimal point comma");
        QCOMPARE(Outcome("year\tN\n2001\t6.062\n2002\t35.417").values, (Numbers{6.062, 35.417}));
    }

    void aDateProvesNoDecimalMark()
    {
        QCOMPARE(Outcome("Monat;N\n11.1987;980\n12.1987;6.255\n01.1988;7.944").values,
                 (Numbers{980, 6255, 7944}));
    }

    void aSingleStepBackIsNamed()
    {
        const Outcome found("day,N\n10,1\n11,2\n12,3\n3,4\n14,5\n15,6");
        QVERIFY(found.notes.contains("Row 5: '3' in column 'day' is earlier than the time before"));
    }

    void aSecondPassOverAnExperimentsTimesIsAReplicate()
    {
        QCOMPARE(Outcome(withCounts("day|0|14|28|0|14")).times, (Numbers{0, 0, 14, 14, 28}));
        QCOMPARE(Outcome("week,N\n0,1\n12,2\n24,4\n52,3\n0,1\n12,3\n24,5\n52,2").times,
                 (Numbers{0, 0, 12, 12, 24, 24, 52, 52}));
    }

    void blocksWithOneHeadingAreNoRivals()
    {
        const Outcome found("P,,N,\nX,Y,X,Y\n0,1,0,9\n5,7,1,4\n7,3,2,6\n8,2,3,5\n12,4,4,8");
        QCOMPARE(found.times + found.values, (Numbers{0, 1, 2, 3, 4, 9, 4, 6, 5, 8}));
    }

    void hoursFollowADateThatHasNoHeadings()
    {
        const Outcome found("2020 3 31 12 9\n2020 3 31 18 4\n2020 4 1 0 6\n2020 4 1 6 5");
        QCOMPARE(found.times + found.values, (Numbers{0, 0.25, 0.5, 0.75, 9, 4, 6, 5}));
    }

    void aNamedTimeSettlesTheLayout()
    {
        const QString text = "x,2019,2020,2021\n0,9,5,7\n1,4,8,6";
        QCOMPARE(Outcome(text).asked, "layout columns rows");
        Inquiry inquiry;
        QCOMPARE(readTable(text, inquiry, "x").headings,
                 (QStringList{"x", "2019", "2020", "2021"}));
    }

    void aMissingTimeIsNoEarlyOne()
    {
        QCOMPARE(Outcome(withCounts("day|0|-999|2")).problem,
                 "row 3: it has '45' in column 'N', but no time");
    }

    void logarithmsAreNotTakenForValuesUnawares()
    {
        QVERIFY(Outcome("day,log10 N\n0,1\n1,3").notes.contains("seems to have logarithms"));
    }

    void aDateInAnUnknownLanguageIsNotCutAtItsSpaces()
    {
        QVERIFY(!Outcome("x,N\n1 Zzz 2024,10\n2 Zzz 2024,20\n3 Zzz 2024,30").problem.isEmpty());
    }
};

LUCILIA_TEST(QCoreApplication, DataReadingTest)
#include "data_reading_test.moc"
