#pragma once

#include "core/import/table/cells.h"
#include "core/import/table/layout/rows.h"

namespace lucilia {

constexpr qint64 mostDataBytes = 32'000'000;
constexpr qsizetype mostColumns = 1000;

/// The cells of a file or of the clipboard, under their headings.
struct DataTable {
    QStringList headings;
    std::vector<TableRow> rows = {}; ///< each has a cell for each heading
    QChar separator = ',';
    /// Whether the text was transposed. A row's number is then that of a column of the text.
    bool isTurned = false;
    /// For each column, the kind of most of its cells.
    std::vector<CellKind> kinds = {};

    int width() const { return static_cast<int>(headings.size()); }
    /// Whether the text gave the column no heading, so that it is called by its number.
    bool lacksHeading(int column) const;
    /// Whether the column has neither a heading nor values, like a spacer between blocks.
    bool isParting(int column) const;
    /// The columns with this heading, if need be ignoring case and then the unit. If there are
    /// none, `name` may be a column's number, from 1.
    std::vector<int> columnsNamed(const QString& name) const;
    /// Like `columnsNamed`, but throws InputError if there is none, or if their headings differ.
    std::vector<int> requireColumns(const QString& name) const;

    /// Names the rows with these indices for a message, such as: rows 3 and 7.
    QString placeOf(const std::vector<int>& indices) const;
    /// Names a column for a message, such as: column 'count'.
    QString nameOf(const QString& heading) const;
    QString nameOf(int column) const { return nameOf(headings[column]); }
};

/// Finds the separator, the headings and the rows, and notes what it leaves out. Where several rows
/// could be the headings, one that contains `wanted` wins. Throws InputError, naming the row.
DataTable readTable(const QString& text, Inquiry& inquiry, const QString& wanted = {});

/// The text of a file of data. Throws InputError, naming the file.
QString dataTextIn(const QString& path);
/// Whether a file holds a table, judged by its extension or, for .txt, by its first lines.
bool isDataFile(const QString& path);

} // namespace lucilia
