#pragma once

#include "core/import/table/layout/rows.h"

namespace lucilia {

/// Under a heading of the time, puts numbers in the place of labels such as T0 and T6, and of
/// stretches that follow each other, such as 1950–1954 and 1955–1959. Elsewhere the same cells
/// would name treatments or ages.
void numberTimeLabels(std::vector<TableRow>& rows, Inquiry& inquiry);

} // namespace lucilia
