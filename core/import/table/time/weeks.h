#pragma once

#include "core/import/table/column.h"
#include "core/import/table/time/date_form.h"

namespace lucilia {

/// The Julian day that starts week 1, which contains 4 January. Weeks start on Monday by ISO 8601,
/// or on Sunday in the United States' disease reports.
qint64 firstWeek(int year, bool startsOnSunday = false);

/// The Julian day of each row that has a year and a week; NaN for the others. Whether a year has 53
/// weeks differs between calendars, so the rows must show it, or it is asked.
std::vector<double> daysOfWeeks(const std::vector<std::optional<DateParts>>& parts,
                                const TableColumn& column, bool isIso, Inquiry& inquiry);

} // namespace lucilia
