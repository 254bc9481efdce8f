#pragma once

// Times on the calendar, in seconds since the start of Julian day 0.

#include "core/import/table/inquiry.h"
#include "core/import/table/time/date_form.h"

#include <QDate>

namespace lucilia {

constexpr double secondsPerDay = 86400;

/// The date at a time. It is invalid for NaN, and for times far beyond any calendar.
QDate dateAt(double seconds);
/// Writes a time as year-month-day, with the time of day unless that is midnight.
QString isoText(double seconds);
/// The months since the start of year 0. The first of a month gives a whole number.
double monthsAt(double seconds);

bool isOneOf(DateForm form, std::initializer_list<DateForm> forms);

/// All of a column's cells, read as dates of one form.
struct DateReading {
    DateForm form;
    std::vector<std::optional<DateParts>> parts = {};
    std::vector<double> seconds = {}; ///< NaN for a cell that the form does not fit
    int year = 0;                     ///< the year assumed for dates that have none

    DateReading(DateForm own, std::vector<std::optional<DateParts>> ofCells);
    /// Reads the forms that take a cell as one number: `Unix` and `Number`.
    DateReading(DateForm own, const QStringList& cells);

    /// How often a part differs from that of the row before.
    template <typename Part> int changesOf(Part DateParts::* part) const
    {
        int count = 0;
        for (std::size_t i = 1; i < parts.size(); ++i) {
            count += parts[i] && parts[i - 1] && (*parts[i]).*part != (*parts[i - 1]).*part ? 1 : 0;
        }
        return count;
    }

    /// Decides whether dates without a year lie in a leap year, if they pass the end of February.
    /// Even steps may show it, and otherwise the user is asked. `name` is the column's.
    void settleFebruary(const QString& name, Inquiry& inquiry);
    /// The number of cells that the form does not fit.
    qsizetype failures() const;
    double span() const;
    /// Describes how a cell is read, such as: '1/2/24' is 1 February 2024.
    QString meaningOf(const QString& cell, int row) const;

private:
    void place(int unwritten);
};

/// Where a column of years stands beside one of weeks or months, the year may not change with the
/// week or month: it may name a season, or the year of one day of the week. This corrects the years
/// of such rows, and returns their indices.
std::vector<int> mendYears(std::vector<std::optional<DateParts>>& parts);

} // namespace lucilia
