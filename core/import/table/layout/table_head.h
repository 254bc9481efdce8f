#pragma once

// The top of a table: where its titles end, which row has its headings, and where its numbers
// start.

#include "core/import/table/data_table.h"

namespace lucilia {

struct LayoutHints {
    QChar separator;
    QString text;        ///< the text from which the rows were cut
    QString wanted = {}; ///< a heading that the table should have

    bool isSpaced() const { return separator == ' '; }
};

/// Where the parts of a table's top lie, as indices into its rows.
struct TableHead {
    std::size_t first = 0;                 ///< the first row of numbers
    std::optional<std::size_t> row = {};   ///< the row of the headings
    std::optional<std::size_t> units = {}; ///< the row of their units
    QStringList headings = {};
};

TableHead headOf(const std::vector<TableRow>& rows, const LayoutHints& hints, Inquiry& inquiry);

/// A row's cells as headings, without a leading comment mark. If spaces separate the cells, a unit
/// in brackets is joined to the word before it.
QStringList headingsIn(const TableRow& row, QChar separator);

} // namespace lucilia
