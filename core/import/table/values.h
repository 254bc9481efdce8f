#pragma once

// Reads a column of cells as numbers.

#include "core/import/table/column.h"

namespace lucilia {

struct ColumnValues {
    std::vector<double> numbers; ///< for each chosen row; NaN where it has no usable value
    QString unit = {};           ///< the unit that all of the cells carry
    QString treatment = {};      ///< what was done with values beyond a limit, in a few words
};

/// Reads a column's values. `limits` holds the limits of detection, or flags the values below them.
/// It notes each gap, and asks about any cell that is not a number.
ColumnValues valuesOf(const TableColumn& column, const std::optional<TableColumn>& limits,
                      Inquiry& inquiry);

} // namespace lucilia
