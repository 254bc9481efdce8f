#pragma once

#include "core/import/table/data_table.h"

namespace lucilia {

/// Guesses the columns that give the time: alone, together, or each for its own block. It skips the
/// `taken` columns, and asks if neither the headings nor the cells decide.
std::set<int> guessTime(const DataTable& table, const std::set<int>& taken, Inquiry& inquiry);

/// Adds to the time `columns` their counterparts in any blocks that stand beside theirs.
std::set<int> withTwins(const DataTable& table, std::set<int> columns);

} // namespace lucilia
