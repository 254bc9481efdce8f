#pragma once

#include "core/import/table/column.h"

namespace lucilia {

/// Whether a column may have points for thousands, from which a spreadsheet has dropped the last
/// zeros, as in 980, 1.52 and 2.875.
bool mayLackZeros(const TableColumn& column);

/// Decides whether the comma is the decimal mark in those numbers of a column that can be read both
/// ways. `row` is the first row with such a number.
bool hasDecimalComma(const TableColumn& column, int row, Inquiry& inquiry);

/// A cell's value, given the results of `hasDecimalComma` and `mayLackZeros` for its column.
double valueWith(const Numeral& numeral, bool isComma, bool lacksZeros);

} // namespace lucilia
