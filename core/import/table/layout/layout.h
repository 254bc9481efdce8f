#pragma once

// Rows of cells → a table: what is a title, a heading, a remark or a further block.

#include "core/import/table/layout/table_head.h"

namespace lucilia {

/// Headings may be left empty. Throws InputError, naming the row.
DataTable laidOut(std::vector<TableRow> rows, const LayoutHints& hints, Inquiry& inquiry);

} // namespace lucilia
