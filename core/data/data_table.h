#pragma once

#include "core/data/cells.h"

#include <QStringList>

namespace lucilia {

constexpr qint64 mostDataBytes = 32'000'000;

/// The cells of a file or of the clipboard, under their headings.
struct DataTable {
    struct Row {
        int number = 0; ///< its line in the text
        QStringList cells = {};
    };

    QStringList headings;
    std::vector<Row> rows = {}; ///< each has a cell for each heading
    DecimalMarks marks = {};

    /// What most of its cells are.
    CellKind kindOf(int column) const;
    /// By its heading in any case, with or without its unit, or by its number. Throws InputError.
    int columnNamed(const QString& name) const;
};

/// Finds the separator, the headings and the rows. Where several rows could be the headings, one
/// that has `wanted` is. Throws InputError, naming the row.
DataTable readTable(const QString& text, const QString& wanted = {});

/// The text of a file of data. Throws InputError, naming the file.
QString dataTextIn(const QString& path);

/// Whether a text begins as rows of numbers do, and not as a model or a paper.
bool looksLikeData(const QString& text);
/// By its ending, or else by its beginning.
bool isDataFile(const QString& path);

/// A heading in lower case, and without a unit in brackets.
QString bareHeading(const QString& heading);

} // namespace lucilia
