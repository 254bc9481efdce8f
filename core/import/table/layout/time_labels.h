#pragma once

#include "core/import/table/layout/rows.h"

namespace lucilia {

/// In columns headed as times, replaces labels such as T0 and T6 by their numbers, and consecutive
/// intervals such as 1950–1954 and 1955–1959 by their midpoints. In other columns such cells would
/// name treatments or ages.
void numberTimeLabels(std::vector<TableRow>& rows, Inquiry& inquiry);

} // namespace lucilia
