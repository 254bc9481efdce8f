#pragma once

#include "core/import/table/data_table.h"

namespace lucilia {

/// The columns that give the time, alone, together, or each for a block of its own. None of `taken`
/// is among them. Asks if neither the headings nor the cells show which they are.
std::set<int> guessTime(const DataTable& table, const std::set<int>& taken, Inquiry& inquiry);

/// The same columns, and those that are to blocks beside theirs what they are to their own.
std::set<int> withTwins(const DataTable& table, std::set<int> columns);

} // namespace lucilia
