#pragma once

// Times on the calendar, in seconds since the start of Julian day 0.

#include "core/import/table/inquiry.h"
#include "core/import/table/time/date_form.h"

#include <QDate>

namespace lucilia {

constexpr double secondsPerDay = 86400;

/// Invalid for NaN, and far beyond any calendar.
QDate dateAt(double seconds);
/// As year-month-day, with the time of day unless that is midnight.
QString isoText(double seconds);
/// Since the start of year 0. The first of a month is a whole number.
double monthsAt(double seconds);

bool isOneOf(DateForm form, std::initializer_list<DateForm> forms);

/// All of a column's cells in one form.
struct DateReading {
    DateForm form;
    std::vector<std::optional<DateParts>> parts = {};
    std::vector<double> seconds = {}; ///< NaN for a cell that the form does not fit
    qsizetype failures = 0;           ///< the number of those
    int year = 0;                     ///< that stands for one which is not written

    DateReading(DateForm own, std::vector<std::optional<DateParts>> ofCells);
    /// For the forms that take a cell as one number.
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

    /// Where dates without a year pass the end of February, even steps must show its length, or
    /// that is asked. `name` is the column's.
    void settleFebruary(const QString& name, Inquiry& inquiry);
    double span() const;
    /// Such as: '1/2/24' is 1 February 2024.
    QString meaningOf(const QString& cell, int row) const;

private:
    void place(int unwritten);
};

/// Where a column of years stands beside one of weeks or months, the year may be that of a season,
/// or of another day of the week. Puts such rows into their calendar years, and gives their
/// indices.
std::vector<int> mendYears(std::vector<std::optional<DateParts>>& parts);

} // namespace lucilia
