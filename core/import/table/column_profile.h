#pragma once

#include "core/import/table/column.h"
#include "core/import/table/headings.h"

#include <span>

namespace lucilia {

/// What the first of a column's chosen rows show of its part in the table.
struct ColumnProfile {
    TimeHeading heading;
    CellKind kind;
    std::vector<double> numbers = {}; ///< NaN for a cell that is none
    bool isConstant = true;           ///< in all chosen rows, of which there are several
    bool isOrdered = false;           ///< but for a few steps, as between experiments
    bool isEven = false;              ///< in most of its steps
    bool isCounter = false;           ///< whether it goes up by one from row to row

    ColumnProfile(const DataTable& table, const RowSelection& chosen, int column);
    /// Whether all of its numbers lie there, or all but a share of them.
    bool isWithin(double least, double most, double share = 0) const;
    bool isWhole() const;
};

/// Whether a column only numbers the rows, beside at least two others that have values.
bool isIndex(const DataTable& table, int column, const ColumnProfile& profile);

RowSelection allRowsOf(const DataTable& table);
/// How many of the rows differ in these columns. An empty cell is like the one above it.
qsizetype differentRows(const DataTable& table, std::span<const int> rows,
                        const std::vector<int>& columns);

} // namespace lucilia
