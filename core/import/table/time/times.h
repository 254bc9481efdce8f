#pragma once

// Converts a table's time columns into the model's time.

#include "core/import/table/time/dates.h"

namespace lucilia {

/// Columns that together give one time, such as a year and a week, from the coarsest on.
using Timeline = std::vector<std::pair<TimePart, int>>;

/// The part of a time that a column would give. Its cells count for more than its heading.
TimePart partOf(const DataTable& table, int column);

/// A column beside one of years, read as the periods or seasons that each year goes through. It
/// also serves for other units, such as days and their sessions.
struct YearSteps {
    std::vector<double> places; ///< each row's step within its year, from 0; NaN if it has none
    double count = 0;
    /// Whether the column mostly rises by one within a year, and begins again in the next.
    bool goesRound = false;

    YearSteps(const DataTable& table, int year, int column);
    /// Whether there are as many steps as a year has months or weeks.
    bool isOfCalendar() const { return count == 12 || count == 52 || count == 53; }
};

/// Groups time columns into timelines. There is one unless blocks stand side by side: a new one
/// starts where a part of the time is repeated.
std::vector<Timeline> timelinesOf(const DataTable& table, const std::set<int>& columns);
/// The index of the timeline for a column of values. `firstOfValues` is the first such column.
std::size_t timelineFor(const std::vector<Timeline>& timelines, int column, int firstOfValues);

/// Joins a timeline's cells into one text for each row, by which times can be told apart. An empty
/// cell of a coarser part takes the text of the row above.
TableColumn cellsOf(const DataTable& table, const RowSelection& chosen, const Timeline& timeline);

struct ModelTimes {
    QString name; ///< such as: days since 2024-02-28
    /// For each timeline and each chosen row; NaN where its time cannot be read.
    std::vector<std::vector<double>> values = {};
};

ModelTimes timesOf(const DataTable& table, const RowSelection& chosen,
                   const std::vector<Timeline>& timelines, Inquiry& inquiry);

/// The model's time at a date, given the `name` of a `ModelTimes`. Throws InputError, also if the
/// times are not dates.
double timeAt(const QString& name, const QString& date);
/// The shift that converts times named `second` into times named `first`, if there is one.
std::optional<double> shiftBetween(const QString& first, const QString& second);

} // namespace lucilia
