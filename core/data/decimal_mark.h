#pragma once

#include "core/data/column.h"

namespace lucilia {

/// Whether the comma is the decimal mark in those of a column's numbers that could be read both
/// ways. `row` has the first of them.
bool hasDecimalComma(const TableColumn& column, int row, Inquiry& inquiry);

} // namespace lucilia
