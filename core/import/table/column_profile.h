#pragma once

#include "core/import/table/column.h"
#include "core/import/table/headings.h"

#include <span>

namespace lucilia {

/// Features of a column that hint at its role in the table, mostly from its first chosen rows.
struct ColumnProfile {
    TimeHeading heading;
    CellKind kind;
    std::vector<double> numbers = {}; ///< NaN for a cell that is not a number
    bool isConstant = true;           ///< all chosen rows agree, and there are several
    bool isOrdered = false;           ///< apart from a few steps, as between experiments
    bool isEven = false;              ///< it is ordered, and most of its steps are equal
    bool isCounter = false;           ///< it goes up by one from row to row

    ColumnProfile(const DataTable& table, const RowSelection& chosen, int column);
    /// Whether its numbers lie in [least, most], apart from at most a `share` of them.
    bool isWithin(double least, double most, double share = 0) const;
    bool isWhole() const;
};

/// Whether a column only numbers the rows, beside at least two others that have values.
bool isIndex(const DataTable& table, int column, const ColumnProfile& profile);

RowSelection allRowsOf(const DataTable& table);
/// The number of distinct rows in these columns. An empty cell counts as the one above it.
qsizetype differentRows(const DataTable& table, std::span<const int> rows,
                        const std::vector<int>& columns);

} // namespace lucilia
