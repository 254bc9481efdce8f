#pragma once

// Text → rows of cells.

#include "core/import/table/inquiry.h"

#include <QStringList>

namespace lucilia {

/// It bounds the memory, which a cell takes far more of than it does of the file.
constexpr qsizetype mostCells = 5'000'000;
/// Enough to get past any title, and to judge the rest by.
constexpr std::size_t sampledRows = 300;

struct TableRow {
    int number = 0; ///< its line in the text
    QStringList cells = {};
    int separators = 0; ///< also those before the empty cells that it ended in
};

/// How many of its cells are numbers or dates.
qsizetype valuesIn(const TableRow& row);
/// The first of its cells that is not empty.
const QString& leadOf(const TableRow& row);
bool isComment(const TableRow& row);
/// Whether it is a line of dashes, or the fence of a block of code.
bool isRule(const TableRow& row);
/// Whether it has neither a number nor a date.
bool isWordy(const TableRow& row);
/// Whether it could have a time and a value.
bool isData(const TableRow& row);

/// A space stands for any run of spaces and tabs.
QChar separatorOf(const QString& text, Inquiry& inquiry);
/// Those that are not empty, without empty cells at their ends. Quotes are as RFC 4180 has them.
std::vector<TableRow> rowsOf(const QString& text, QChar separator, Inquiry& inquiry);

/// Whether a text begins as rows of numbers do, and not as a model or a paper.
bool looksLikeData(const QString& text);

} // namespace lucilia
