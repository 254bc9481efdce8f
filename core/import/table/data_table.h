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
    /// Whether its columns were the rows of the text. A row's number is then that of a column.
    bool isTurned = false;
    /// Of each column, what most of its cells are.
    std::vector<CellKind> kinds = {};

    int width() const { return static_cast<int>(headings.size()); }
    /// Whether the text gave it none, so that it is called by its number.
    bool lacksHeading(int column) const;
    /// Whether there is such a column with nothing in it, as between blocks.
    bool isParting(int column) const;
    /// All that have this heading, in any case and with or without its unit, or else the one of
    /// this number.
    std::vector<int> columnsNamed(const QString& name) const;
    /// The same, but throws InputError if there is none, or if their headings differ.
    std::vector<int> requireColumns(const QString& name) const;

    // Places in the text, for messages. Rows are given by their indices.

    /// Such as: rows 3 and 7.
    QString placeOf(const std::vector<int>& indices) const;
    /// Such as: column 'count'.
    QString nameOf(const QString& heading) const;
    QString nameOf(int column) const { return nameOf(headings[column]); }
};

/// Finds the separator, the headings and the rows, and notes what it leaves out. Where several rows
/// could be the headings, one that has `wanted` is. Throws InputError, naming the row.
DataTable readTable(const QString& text, Inquiry& inquiry, const QString& wanted = {});

/// The text of a file of data. Throws InputError, naming the file.
QString dataTextIn(const QString& path);
/// By its ending, or else by its beginning.
bool isDataFile(const QString& path);

} // namespace lucilia
