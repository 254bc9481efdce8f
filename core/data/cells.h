#pragma once

// Numbers and dates as people and their spreadsheets write them.

#include "core/model/note.h"

#include <QString>

namespace lucilia {

enum class CellKind : std::uint8_t { Missing, Number, Date, Text };

CellKind kindOf(const QString& cell);
/// Such as 20240228, which is a number unless its whole column is so.
bool isCompactDate(const QString& cell);

/// One cell of a column, with its line in the file.
struct Cell {
    int row = 0;
    QString text;
};

/// Which decimal marks some cells prove, as 0,5 and 1.234,5 do, and 1,234 does not.
struct DecimalMarks {
    bool hasPoint = false;
    bool hasComma = false;

    void add(const QString& cell);
};

// These throw InputError, naming the row, for a cell that is something else or is ambiguous. A
// missing value gives NaN.

/// Where the column does not show what 1,234 means, `ofTable` may.
std::vector<double> numbersIn(const std::vector<Cell>& column, const QString& heading,
                              DecimalMarks ofTable, Notes& notes);

struct Dates {
    std::vector<double> seconds; ///< since the earliest
    QString earliest;            ///< empty if they are times of the clock alone
};

Dates datesIn(const std::vector<Cell>& column, const QString& heading);

/// A mistake in a row of a table.
[[noreturn]] void rejectRow(int row, const QString& cause, const QString& fix = {});
/// In quotes, and cut short if it is long.
QString quoted(const QString& text);

} // namespace lucilia
