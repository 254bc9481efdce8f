#pragma once

#include "core/import/table/column.h"
#include "core/import/table/time/date_form.h"

namespace lucilia {

/// The Julian day on which week 1 of a year starts by ISO 8601.
qint64 firstIsoWeek(int year);

/// The Julian day of each row that has a year and a week; NaN for the others. Whether a year has 53
/// weeks differs between calendars, so the rows must show it, or it is asked.
std::vector<double> daysOfWeeks(const std::vector<std::optional<DateParts>>& parts,
                                const TableColumn& column, bool isIso, Inquiry& inquiry);

} // namespace lucilia
