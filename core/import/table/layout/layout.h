#pragma once

// Makes a table from rows of cells, by telling titles, headings, remarks and blocks apart.

#include "core/import/table/layout/table_head.h"

namespace lucilia {

/// The table may have empty headings. Throws InputError, naming the row.
DataTable laidOut(std::vector<TableRow> rows, const LayoutHints& hints, Inquiry& inquiry);

} // namespace lucilia
