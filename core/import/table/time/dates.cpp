#include "core/import/table/time/dates.h"

#include "core/import/table/time/months.h"
#include "core/import/table/time/weeks.h"

#include <QRegularExpression>

#include <cmath>
#include <ranges>

namespace lucilia {
namespace {

using enum DateForm;

class DateReader {
public:
    DateReader(const TableColumn& column, CellKind kind, Inquiry& inquiry)
        : m_column(column)
        , m_inquiry(inquiry)
        , m_heading(column.heading)
        , m_isNumeric(kind == CellKind::Number)
    {
    }

    std::optional<ColumnTimes> times(std::optional<DateForm> joined)
    {
        const QString given = m_inquiry.given(Topic::Dates);
        if (m_isNumeric && !joined && given.isEmpty() && !mayBeDates()) {
            return std::nullopt;
        }
        scan();
        for (int i = 0; i <= static_cast<int>(Number); ++i) {
            const auto form = static_cast<DateForm>(i);
            if (joined ? form == joined : wordOf(form) == given || isWorthTrying(form)) {
                m_readings.push_back(readingOf(form, joined.has_value()));
            }
        }
        const DateForm form = joined ? *joined : chosenForm();
        if (form == Number) {
            return std::nullopt;
        }
        return timesOf(*std::ranges::find(m_readings, form, &DateReading::form));
    }

private:
    /// A quick test of the first cells, which rules out most columns of numbers.
    bool mayBeDates() const
    {
        static const QRegularExpression form(R"(^(\d{5,}(\.\d+)?|\d{4}\.\d\d?|\d\d?\.\d{4})$)");
        static const QRegularExpression dayAndMonth(R"(^\d\d?\.\d\d?$)");
        const auto fits = [&](const QString& cell) {
            return kindOf(cell) != CellKind::Number || cell.contains(form) ||
                   (m_heading.part == TimePart::Week && cell.size() == 4) ||
                   (m_heading.part == TimePart::Date && cell.contains(dayAndMonth));
        };
        return m_heading.part < TimePart::Hour &&
               std::ranges::all_of(m_column.cells | std::views::take(sampledRows), fits);
    }

    void scan()
    {
        // As a number, 2020.10 loses its zero, and 202010 may gain one.
        const bool hasHundredths =
            m_isNumeric && std::ranges::any_of(m_column.cells, [](const QString& cell) {
                return cell.size() == 7 && cell[4] == '.' && cell[5] == '0';
            });
        QStringList words;
        constexpr qsizetype mostWords = 60;
        m_stamps.reserve(m_column.cells.size());
        for (QString cell : m_column.cells) {
            cell.chop(m_isNumeric && cell.endsWith(u".0") ? 2 : 0);
            if (hasHundredths && cell.size() == 6) {
                cell += '0';
            }
            const std::optional<Stamp>& stamp = m_stamps.emplace_back(Stamp::of(cell));
            if (stamp && !stamp->month.isEmpty() && words.size() < mostWords &&
                !words.contains(stamp->month)) {
                words << stamp->month;
            }
            if (stamp && m_sample.size() < sampledRows) {
                m_sample.push_back(*stamp);
            }
            m_isYearFirst = m_isYearFirst && (!stamp || stamp->fields[0].digits == 4);
        }
        m_months = monthsNamed(words, m_inquiry);
    }

    bool isWorthTrying(DateForm form) const
    {
        if (form == Number || form == Unix) {
            return m_isNumeric;
        }
        const auto fitting = std::ranges::count_if(m_sample, [&](const Stamp& stamp) {
            return partsOf(stamp, m_months.value(stamp.month), form).has_value();
        });
        return !(m_isYearFirst && isOneOf(form, {DayMonthYear, MonthDayYear})) && fitting > 0 &&
               (!m_isNumeric || fitting == std::ssize(m_sample));
    }

    DateReading readingOf(DateForm form, bool isJoined) const
    {
        if (form == Number || form == Unix) {
            return {form, m_column.cells};
        }
        std::vector<std::optional<DateParts>> parts;
        parts.reserve(m_stamps.size());
        for (const std::optional<Stamp>& stamp : m_stamps) {
            parts.push_back(stamp ? partsOf(*stamp, m_months.value(stamp->month), form)
                                  : std::nullopt);
        }
        const bool mayStray = isJoined && (form == Week || form == YearMonth);
        if (const std::vector<int> moved = mayStray ? mendYears(parts) : std::vector<int>();
            !moved.empty()) {
            m_inquiry.note(
                Note::Kind::Reading,
                m_column.table.placeOf(moved) +
                    ": the year is taken to change at New Year, though its cells do not");
        }
        return {form, std::move(parts)};
    }

    /// Whether plain numbers could be meant in this form.
    bool suitsNumbers(const DateReading& reading) const
    {
        const Stamp first = m_sample.empty() ? Stamp() : m_sample[0];
        if (reading.form == Unix) {
            return hasWord(m_column.heading, "time timestamp date datetime epoch unix") &&
                   first.fields[0].digits >= 9 && !first.clock;
        }
        const bool isDotted = first.count == 2;
        const bool isNamed = m_heading.part == TimePart::Date || isHinted(reading.form);
        if (isDotted ? !isOneOf(reading.form, {YearMonth, MonthYear}) &&
                           !(isNamed && isOneOf(reading.form, {DayMonth, Week}))
                     : first.fields[0].digits == 5 && !isNamed) {
            return reading.form == Number;
        }
        for (std::size_t i = 0; i < reading.parts.size(); ++i) {
            const std::optional<DateParts>& each = reading.parts[i];
            const bool isPadded = !each || !isDotted || isOneOf(reading.form, {DayMonth, Week}) ||
                                  m_stamps[i]->fields[1].digits >= 2;
            if (!isPadded ||
                (each && each->year &&
                 (each->year < 1800 || each->year > 2099 || (isDotted && each->lacksCentury)))) {
                return false;
            }
        }
        return true;
    }

    bool isHinted(DateForm form) const
    {
        static const QRegularExpression pattern(
            R"((?:^|[^a-z])(?:(dd|tt|jj)[./-]?mm|(mm)[./-]?dd|(yy)[./-]?mm[./-]?dd))",
            QRegularExpression::CaseInsensitiveOption);
        if (const int order =
                pattern.match(QString(m_column.heading).replace("yyyy", "yy", Qt::CaseInsensitive))
                    .lastCapturedIndex();
            order > 0) {
            return order == 1   ? isOneOf(form, {DayMonthYear, DayMonth})
                   : order == 2 ? isOneOf(form, {MonthDayYear, MonthDay})
                                : form == YearMonthDay;
        }
        const bool isOfMinutes =
            (m_heading.part == TimePart::Minute || m_column.heading.contains("mm:ss")) &&
            !m_column.heading.contains("h:m");
        switch (m_heading.part) {
        case TimePart::Time:
            // Unix times under "time" stay plain numbers, which have the same steps.
            return form == Number ? has(Unix) : form == MinuteSecond && isOfMinutes;
        case TimePart::Quarter:
            return form == Quarter;
        case TimePart::Month:
            return isOneOf(form, {YearMonth, MonthYear});
        case TimePart::Week:
            return form == Week;
        case TimePart::DayOfYear:
            return form == DayOfYear;
        default:
            return form == MinuteSecond && isOfMinutes;
        }
    }

    bool has(DateForm form) const
    {
        return std::ranges::count(m_readings, form, &DateReading::form) > 0;
    }

    /// Whether a reading is a customary way to write dates, judged by the cells' separators and by
    /// how often each field changes.
    bool isUsual(const DateReading& reading) const
    {
        const Stamp first = m_sample.empty() ? Stamp() : m_sample[0];
        const bool isNamed = !first.month.isEmpty();
        const bool isCompact = first.count == 1;
        const bool hasCentury =
            isCompact || first.fields[0].digits == 4 || first.fields[1].digits == 4;
        const bool spansYears = reading.changesOf(&DateParts::year) > 0;
        const int months = reading.changesOf(&DateParts::month);
        const bool isMarked = first.mark != TimePart::None;
        switch (reading.form) {
        case YearMonthDay:
            return hasCentury || (!isNamed && std::ranges::all_of(m_sample, [](const Stamp& each) {
                       return each.fields[1].digits == 2;
                   }));
        case DayMonthYear:
            return !(isCompact && first.fields[0].digits == 8 && has(YearMonthDay));
        case MonthDayYear:
            return isNamed || (first.separator != '.' && !(isCompact && has(YearMonthDay)));
        case DayMonth:
            return isNamed || first.separator == '.' ||
                   reading.changesOf(&DateParts::day) >= months;
        case MonthDay:
            return first.separator != '.' && reading.changesOf(&DateParts::day) >= months;
        case YearMonth:
        case MonthYear:
            // Excel shows a month as Jan-20.
            return hasCentury || (isNamed && reading.form == MonthYear && first.separator == '-') ||
                   (first.separator != '.' && months > reading.changesOf(&DateParts::year));
        case Week: {
            const bool mayBeMonths = has(YearMonth) || has(MonthYear);
            return isMarked || (hasCentury && (!mayBeMonths || (isCompact && !spansYears)));
        }
        case Quarter:
            return isMarked || (hasCentury && spansYears && months > 0);
        case DayOfYear:
            return isMarked || isCompact || first.fields[1].digits == 3;
        case Season:
            return false;
        case HourMinute:
        case MinuteSecond:
            // Excel shows minutes and seconds as 01:30.5.
            return (first.hasFraction && !first.hasSeconds) == (reading.form == MinuteSecond);
        case Number:
            // Numbers that jump where a year would end, as 202012 to 202101, are not plain.
            return m_heading.part <= TimePart::Time && !has(Unix) && first.fields[0].digits < 8 &&
                   std::ranges::none_of(
                       m_readings,
                       [&](const DateReading& each) {
                           return isCompact && m_sample.size() > 3 &&
                                  each.changesOf(&DateParts::year) > 0 &&
                                  2 * each.changesOf(&DateParts::year) < std::ssize(each.parts) &&
                                  isOneOf(each.form, {YearMonth, Week});
                       });
        default:
            return true;
        }
    }

    std::vector<double> chosenOf(const std::vector<double>& all) const
    {
        std::vector<double> own;
        own.reserve(m_column.chosen.rows.size());
        std::ranges::for_each(m_column.chosen.rows, [&](int row) { own.push_back(all[row]); });
        return own;
    }

    bool isOrdered(const DateReading& reading) const
    {
        std::vector<double> times = chosenOf(reading.seconds);
        // Without a year, January may follow December.
        for (std::size_t i = 1; isOneOf(reading.form, {DayMonth, MonthDay}) && i < times.size();
             ++i) {
            const double year = secondsIn(TimeUnit::Years);
            times[i] +=
                std::isnan(times[i - 1]) ? 0 : year * std::round((times[i - 1] - times[i]) / year);
        }
        return TimeOrder(times, m_column.chosen.groups).isOrdered();
    }

    using Choice = std::vector<const DateReading*>;

    /// Keeps only the readings that pass a test, unless none does.
    template <typename Test> static void prefer(Choice& choice, const Test& test)
    {
        Choice kept;
        std::ranges::copy_if(choice, std::back_inserter(kept),
                             [&](const DateReading* each) { return test(*each); });
        choice = kept.empty() ? choice : kept;
    }

    Choice likeliest(Choice choice) const
    {
        // 2001/02, 2002/03 are seasons. As months they would always step by 13.
        prefer(choice, [](const DateReading& each) {
            return each.form == Season && each.changesOf(&DateParts::year) > 0;
        });
        prefer(choice, [&](const DateReading& each) { return isHinted(each.form); });
        if (choice.size() < 2) {
            return choice;
        }
        Choice usual = choice;
        prefer(usual, [&](const DateReading& each) { return isUsual(each); });
        const auto spanOf = [](const DateReading* each) {
            return each->form == Number ? INFINITY : each->span();
        };
        const double shortest = spanOf(*std::ranges::min_element(usual, {}, spanOf));
        // 13/03/24, 14/03/24 are consecutive days, and not 24 March of consecutive years.
        const auto isCompact = [&](const DateReading& each) {
            constexpr double farLonger = 10;
            return each.form != YearMonthDay || each.span() <= farLonger * shortest;
        };
        Choice ordered = usual;
        prefer(ordered, [&](const DateReading& each) { return isOrdered(each); });
        if (!isOrdered(*ordered[0])) {
            prefer(usual, isCompact);
            std::ranges::copy_if(choice, std::back_inserter(usual),
                                 [&](const DateReading* each) { return isOrdered(*each); });
            return usual;
        }
        // If the readings in order span far longer, the rows may just have been sorted as text.
        if (spanOf(*std::ranges::min_element(ordered, {}, spanOf)) > 2 * shortest) {
            return usual;
        }
        prefer(ordered, isCompact);
        return ordered;
    }

    /// The first row on which two readings disagree, if there is one.
    std::optional<int> firstDifference(const DateReading& a, const DateReading& b) const
    {
        const std::vector<int>& rows = m_column.chosen.rows;
        const auto found = std::ranges::find_if(
            rows, [&](int row) { return std::abs(a.seconds[row] - b.seconds[row]) > 0; });
        return found == rows.end() ? std::nullopt : std::optional(*found);
    }

    Choice withoutRepeats(const Choice& choice) const
    {
        Choice kept;
        std::ranges::copy_if(choice, std::back_inserter(kept), [&](const DateReading* each) {
            return std::ranges::all_of(kept, [&](const DateReading* other) {
                return firstDifference(*each, *other).has_value();
            });
        });
        return kept;
    }

    DateForm chosenForm()
    {
        const QString given = m_inquiry.given(Topic::Dates);
        const auto isGiven = [&](const DateReading& each) { return wordOf(each.form) == given; };
        std::erase_if(m_readings, [&](const DateReading& each) {
            return m_isNumeric && !isGiven(each) && !suitsNumbers(each);
        });
        if (m_readings.empty()) {
            return Number;
        }
        const qsizetype fewest =
            std::ranges::min_element(m_readings, {}, &DateReading::failures)->failures();
        std::erase_if(m_readings, [&](const DateReading& each) {
            return each.failures() > fewest && !isGiven(each);
        });
        Choice possible;
        std::ranges::for_each(m_readings,
                              [&](const DateReading& each) { possible.push_back(&each); });
        const Choice likely = withoutRepeats(likeliest(possible));
        Choice offered = likely;
        if (likely.size() == 1) {
            offered.insert(offered.end(), possible.begin(), possible.end());
            offered = withoutRepeats(offered);
        }
        const auto answered = std::ranges::find_if(m_readings, isGiven);
        if (offered.size() == 1) {
            return answered == m_readings.end() ? offered[0]->form : answered->form;
        }
        const int row = firstDifference(*offered[0], *offered[1]).value_or(0);
        const bool isSwap = std::ranges::all_of(offered, [](const DateReading* each) {
            return isOneOf(each->form, {DayMonthYear, MonthDayYear, DayMonth, MonthDay});
        });
        TableQuestion question{
            Topic::Dates,
            {},
            likely.size() == 1 ? wordOf(likely[0]->form) : "",
            m_column.cellText(row) +
                (isSwap ? " may have the day or the month first" : " can be read in several ways") +
                ", and no other date shows which"};
        for (const DateReading* each : offered) {
            question.options.push_back(
                {wordOf(each->form), each->meaningOf(m_column.cells[row], row)});
        }
        m_inquiry.settle(question);
        if (given.isEmpty() && likely[0]->form != Number) {
            m_inquiry.note(Note::Kind::Assumption, "in " + m_column.name() + ", it is taken that " +
                                                       question.options[0].meaning);
        }
        return answered == m_readings.end() ? likely[0]->form : answered->form;
    }

    void requireOneZone() const
    {
        std::optional<QString> zone;
        for (const int row : m_column.chosen.rows) {
            if (m_stamps[row] && !m_stamps[row]->zone.isEmpty() &&
                std::exchange(zone, m_stamps[row]->zone).value_or(m_stamps[row]->zone) != zone) {
                reject(m_column.cellText(row) + " is in another time zone than the rows before it",
                       "Write the offsets, such as +02:00.");
            }
        }
    }

    ColumnTimes timesOf(DateReading& reading) const
    {
        requireOneZone();
        if (isOneOf(reading.form, {DayMonth, MonthDay})) {
            reading.settleFebruary(m_column.name(), m_inquiry);
        }
        ColumnTimes times{chosenOf(reading.seconds), ColumnTimes::Kind::Calendar, TimeUnit::Days};
        const auto count = [&](TimeUnit unit, const auto& valueOf) {
            times = {times.values, ColumnTimes::Kind::Count, unit};
            for (double& each : times.values) {
                each = std::isnan(each) ? each : valueOf(dateAt(each));
            }
        };
        const bool lacksYear = std::ranges::none_of(
            reading.parts, [](const auto& each) { return each && each->year; });
        if (reading.form == Week && !lacksYear) {
            const bool isIso = m_column.heading.contains("iso", Qt::CaseInsensitive) ||
                               (m_column.table.headings.contains(m_column.heading) &&
                                m_column.cells[0].contains("-W"));
            times.values = chosenOf(daysOfWeeks(reading.parts, m_column, isIso, m_inquiry));
            std::ranges::for_each(times.values, [](double& each) { each *= secondsPerDay; });
            times.unit = m_sample[0].count == 3 ? TimeUnit::Days : TimeUnit::Weeks;
        } else if (reading.form == Season) {
            count(TimeUnit::Years, [](QDate date) { return date.year(); });
        } else if (reading.form == MonthYear && lacksYear) {
            count(TimeUnit::Months, [](QDate date) { return date.month(); });
            times.period = 12;
        } else if (isOneOf(reading.form, {YearMonth, MonthYear, Quarter})) {
            times.unit = reading.form == Quarter ? TimeUnit::Years : TimeUnit::Months;
        } else if (isOneOf(reading.form, {DayMonth, MonthDay})) {
            times.kind = ColumnTimes::Kind::Yearless;
            times.period = secondsPerDay * QDate(reading.year, 1, 1).daysInYear();
        } else if (isOneOf(reading.form, {HourMinute, MinuteSecond})) {
            times.kind = ColumnTimes::Kind::Clock;
            times.period = reading.form == HourMinute ? secondsPerDay : 3600;
        }
        return times;
    }

    const TableColumn& m_column;
    Inquiry& m_inquiry;
    TimeHeading m_heading;
    bool m_isNumeric;
    std::vector<std::optional<Stamp>> m_stamps; ///< for each row of the table
    std::vector<Stamp> m_sample;                ///< the first valid stamps
    bool m_isYearFirst = true;
    QHash<QString, int> m_months;
    std::vector<DateReading> m_readings;
};

} // namespace

std::optional<ColumnTimes> datesOf(const TableColumn& column, CellKind kind,
                                   std::optional<DateForm> form, Inquiry& inquiry)
{
    return DateReader(column, kind, inquiry).times(form);
}

} // namespace lucilia
