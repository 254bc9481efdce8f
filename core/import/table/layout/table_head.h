#pragma once

// The top of a table: where its titles end, which row has its headings, and where its numbers
// start.

#include "core/import/table/data_table.h"

namespace lucilia {

struct LayoutHints {
    QChar separator;
    QString text;        ///< from which the rows were cut
    QString wanted = {}; ///< a heading that the table should have

    bool isSpaced() const { return separator == ' '; }
};

/// By the indices of the rows.
struct TableHead {
    std::size_t first = 0;                 ///< the first row of numbers
    std::optional<std::size_t> row = {};   ///< of the headings
    std::optional<std::size_t> units = {}; ///< the row of their units
    QStringList headings = {};
};

TableHead headOf(const std::vector<TableRow>& rows, const LayoutHints& hints, Inquiry& inquiry);

/// Without the mark of a comment. Between spaces, a unit in brackets belongs to the word before it.
QStringList headingsIn(const TableRow& row, QChar separator);

} // namespace lucilia
