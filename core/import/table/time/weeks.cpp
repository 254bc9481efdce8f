#include "core/import/table/time/weeks.h"

#include <QDate>

#include <cmath>

namespace lucilia {

qint64 firstWeek(int year, bool startsOnSunday)
{
    const QDate fourth(year, 1, 4);
    return fourth.toJulianDay() -
           (startsOnSunday ? fourth.dayOfWeek() % 7 : fourth.dayOfWeek() - 1);
}

std::vector<double> daysOfWeeks(const std::vector<std::optional<DateParts>>& parts,
                                const TableColumn& column, bool isIso, Inquiry& inquiry)
{

    std::map<int, int> lastWeeks;
    bool hasWeekZero = false;
    for (const std::optional<DateParts>& each : parts) {
        if (each) {
            int& last = lastWeeks.try_emplace(each->year.value_or(0), 52).first->second;
            last = std::max(last, each->week);
            hasWeekZero = hasWeekZero || each->week == 0;
        }
    }
    const int first = lastWeeks.begin()->first;
    const int last = lastWeeks.rbegin()->first;
    const auto listedIn = [&](int year) { return lastWeeks.contains(year) ? lastWeeks[year] : 52; };
    TableQuestion question{Topic::Weeks, {}};
    for (const bool isUs : {false, true}) {
        bool isPossible = true;
        std::optional<int> unlisted;
        for (int year = last; year >= first; --year) {
            const qint64 weeks = (firstWeek(year + 1, isUs) - firstWeek(year, isUs)) / 7;
            isPossible = isPossible && listedIn(year) <= weeks;
            unlisted = listedIn(year) < weeks && year < last ? year : unlisted;
        }
        if (!isPossible || hasWeekZero) {
            continue;
        }
        question.options.push_back(
            {isUs ? "us" : "iso", isUs ? "from Sunday, as in the MMWR" : "by ISO 8601"});
        if (question.guess.isEmpty() && (!unlisted || (isIso && !isUs))) {
            question.guess = question.options.back().word;
        } else if (unlisted && question.doubt.isEmpty()) {
            question.doubt = QStringLiteral("%1 has no week 53 in %2, which may be missing or may "
                                            "not be counted")
                                 .arg(column.name(), QString::number(*unlisted));
        }
    }
    question.guess = question.options.empty() ? "listed" : question.guess;
    question.options.push_back({"listed", "52 a year, unless a row has week 53"});
    const QString calendar = inquiry.settle(question);
    std::map<int, qint64> starts;
    for (int year = first; year <= last; ++year) {
        starts[year] = calendar == "listed" && year > first
                           ? starts[year - 1] + (qint64{7} * listedIn(year - 1))
                           : firstWeek(year, calendar == "us");
    }
    std::vector<double> days;
    for (const std::optional<DateParts>& each : parts) {
        days.push_back(each ? static_cast<double>(starts[each->year.value_or(0)]) +
                                  (7 * (each->week - 1)) + each->daysOn
                            : NAN);
    }
    return days;
}

} // namespace lucilia
