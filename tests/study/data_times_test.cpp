#include "tests/study/tables.h"

using namespace lucilia;

namespace {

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
    const TableOutcome found(withCounts(QString::fromUtf8(QTest::currentDataTag())));
    QCOMPARE(found.problem, "");
    QCOMPARE(found.times, (Numbers{0, step, 2 * step, 3 * step, 4 * step}));
    QCOMPARE(found.values, counts);
    QCOMPARE(toQt(found.data.timeName), name);
}

} // namespace

class DataTimesTest : public QObject {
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
        const TableOutcome sixties(withCounts("date|06/15/67|06/15/68|06/15/69|06/15/70"));
        QCOMPARE(sixties.data.timeName, "days since 1967-06-15");
        QCOMPARE(sixties.times, (Numbers{0, 366, 731, 1096}));
        const TableOutcome swapped(withCounts("date|01/03/2020|08/03/2020|01/04/2020|08/04/2020"));
        QCOMPARE(swapped.times, (Numbers{0, 7, 31, 38}));
        QVERIFY(swapped.notes.contains("'01/03/2020' is 1 March 2020"));
    }

    void aSeasonsYearChangesAtNewYear()
    {
        const TableOutcome found(withCounts("year,week|2018,51|2018,52|2018,1|2019,51|2019,52"));
        QCOMPARE(found.times, (Numbers{0, 1, 2, 52, 53}));
    }

    void monthsAreEvenStepsButHaveTheirTrueDays()
    {
        const QString text = withCounts("month|2024-01|2024-02|2024-03");
        QCOMPARE(TableOutcome(text, "time-unit=days").times, (Numbers{0, 31, 60}));
        QCOMPARE(timeOfDate(TableOutcome(text).data, "2024-03-01"), 2);
        const DataSet later = TableOutcome(withCounts("month|2025-02|2025-03")).data;
        QCOMPARE(merged(TableOutcome(text).data, later).value().series[1].times,
                 (SharedVector{13, 14}));
        QCOMPARE(TableOutcome(withCounts("hours|0|12|48"), "time-unit=days").times,
                 (Numbers{0, 0.5, 2}));
    }
};

LUCILIA_TEST(QCoreApplication, DataTimesTest)
#include "data_times_test.moc"
