#pragma once

#include "core/import/table/column.h"

namespace lucilia {

/// Whether a column may have points for thousands, from which a spreadsheet has dropped the last
/// zeros, as in 980, 1.52 and 2.875.
bool mayLackZeros(const TableColumn& column);

/// Whether the comma is the decimal mark in those of a column's numbers that could be read both
/// ways. `row` has the first of them.
bool hasDecimalComma(const TableColumn& column, int row, Inquiry& inquiry);

/// A cell of a column of which those two have been answered.
double valueWith(const Numeral& numeral, bool isComma, bool lacksZeros);

} // namespace lucilia
