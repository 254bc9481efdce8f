#pragma once

// A column of cells → numbers.

#include "core/import/table/column.h"

namespace lucilia {

struct ColumnValues {
    std::vector<double> numbers; ///< for each chosen row; NaN where it has none to be used
    QString unit = {};           ///< that all of the cells carry
    QString treatment = {};      ///< of values beyond a limit, in a few words
};

/// `limits` has the limits of detection, or marks the values below them. Notes each gap, and asks
/// about any cell that is no number.
ColumnValues valuesOf(const TableColumn& column, const std::optional<TableColumn>& limits,
                      Inquiry& inquiry);

} // namespace lucilia
