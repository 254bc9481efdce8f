#pragma once

// Splits a text into rows of cells.

#include "core/import/table/inquiry.h"

#include <QStringList>

namespace lucilia {

/// This limits the memory used, as a cell takes far more room there than in the file.
constexpr qsizetype mostCells = 5'000'000;
/// A sample of this many rows gets past any title, and is enough to judge the rest by.
constexpr std::size_t sampledRows = 300;
/// Fewer values than this do not make a series.
constexpr int shortestSeries = 3;
/// Fewer values than this are often in order, or evenly spaced, by chance.
constexpr int shortestPattern = 5;

struct TableRow {
    int number = 0; ///< its line in the text
    QStringList cells = {};
    int separators = 0; ///< includes the separators before empty cells at its end
};

/// The number of cells that are numbers or dates, among the first of a row.
qsizetype valuesIn(const TableRow& row);
/// The first cell of a row that is not empty.
const QString& leadOf(const TableRow& row);
bool isComment(const TableRow& row);
/// Whether the row is a line of dashes, or the fence of a block of code.
bool isRule(const TableRow& row);
/// Whether the row has neither a number nor a date.
bool isWordy(const TableRow& row);
/// Whether the row could hold a time and a value.
bool isData(const TableRow& row);

/// The character that separates the cells. A space stands for any run of spaces and tabs.
QChar separatorOf(const QString& text, Inquiry& inquiry);
/// The rows that are not empty, without empty cells at their ends. Quoting follows RFC 4180.
std::vector<TableRow> rowsOf(const QString& text, QChar separator, Inquiry& inquiry);

/// Whether a text begins as rows of numbers do, and not as a model or a paper.
bool looksLikeData(const QString& text);

} // namespace lucilia
