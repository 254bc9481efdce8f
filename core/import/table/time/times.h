#pragma once

// The columns of the time → the model's time.

#include "core/import/table/time/dates.h"

namespace lucilia {

/// Columns that together give one time, such as a year and a week, from the coarsest on.
using Timeline = std::vector<std::pair<TimePart, int>>;

/// What a column would give of a time. Its cells count for more than its heading.
TimePart partOf(const DataTable& table, int column);

/// A column beside one of years, taken as periods or seasons that each year goes through. Days and
/// their sessions are taken in the same way.
struct YearSteps {
    std::vector<double> places; ///< of each row within its year, from 0; NaN if it has none
    double count = 0;
    /// Whether it mostly goes on by one within a year, and begins again in the next.
    bool goesRound = false;

    YearSteps(const DataTable& table, int year, int column);
    /// Whether there are as many as a year has months or weeks.
    bool isOfCalendar() const { return count == 12 || count == 52 || count == 53; }
};

/// One, unless blocks stand side by side: a further one starts where a part comes again.
std::vector<Timeline> timelinesOf(const DataTable& table, const std::set<int>& columns);
/// Which of them a column of values belongs to, if the first of all those is `firstOfValues`.
std::size_t timelineFor(const std::vector<Timeline>& timelines, int column, int firstOfValues);

/// As one text, for telling times apart. An empty cell of a coarser part is that of the row above.
TableColumn cellsOf(const DataTable& table, const RowSelection& chosen, const Timeline& timeline);

struct ModelTimes {
    QString name; ///< such as: days since 2024-02-28
    /// For each timeline and each chosen row; NaN where its time cannot be read.
    std::vector<std::vector<double>> values = {};
};

ModelTimes timesOf(const DataTable& table, const RowSelection& chosen,
                   const std::vector<Timeline>& timelines, Inquiry& inquiry);

/// The time at a date, where times have that name. Throws InputError, also if they are no dates.
double timeAt(const QString& name, const QString& date);
/// By how much the second's times must be shifted to count as the first's do; none if they cannot.
std::optional<double> shiftBetween(const QString& first, const QString& second);

} // namespace lucilia
