#include "core/import/table/data_table.h"

#include "core/base/input_error.h"
#include "core/import/table/headings.h"
#include "core/import/table/layout/layout.h"
#include "core/study/disk/file_name.h"
#include "core/study/disk/text_file.h"

#include <QFileInfo>
#include <QSet>

#include <filesystem>
#include <ranges>

namespace lucilia {
namespace {

QString numberedHeading(int column)
{
    return "column " + QString::number(column + 1);
}

CellKind kindOf(const DataTable& table, int column)
{
    std::map<CellKind, std::size_t> counts;
    std::size_t seen = 0;
    const TimePart part = TimeHeading(table.headings[column]).part;
    bool isOfMonths = part == TimePart::Month || part == TimePart::Quarter;
    bool hasMonths = true;
    QSet<QString> months;
    for (auto row = table.rows.begin(); row != table.rows.end() && seen < sampledRows; ++row) {
        const QString& cell = row->cells[column];
        if (const CellKind kind = lucilia::kindOf(cell); kind != CellKind::Missing) {
            ++counts[kind];
            ++seen;
            hasMonths = hasMonths && kind == CellKind::Text && (isOfMonths || isMonth(cell));
            months += hasMonths ? cell : QString();
        }
    }
    // One or two words may be the names of months in some language by chance.
    isOfMonths = hasMonths && (isOfMonths || months.size() > 2);
    return counts.empty() ? CellKind::Missing
           : isOfMonths
               ? CellKind::Date
               : std::ranges::max_element(counts, {}, &decltype(counts)::value_type::second)->first;
}

/// Drops the rows that MDV or EVID marks as no observation, in a pharmacologist's file.
void dropDoses(DataTable& table, Inquiry& inquiry)
{
    for (int column = 0; column < table.width(); ++column) {
        const QString heading = table.headings[column].toUpper();
        if (heading != "MDV" && heading != "EVID") {
            continue;
        }
        std::vector<int> numbers;
        const auto isDose = [&](const TableRow& row) { return row.cells[column].toInt() > 0; };
        for (const TableRow& row : table.rows | std::views::filter(isDose)) {
            numbers.push_back(row.number);
        }
        if (!numbers.empty() && numbers.size() < table.rows.size()) {
            std::erase_if(table.rows, isDose);
            inquiry.note(Note::Kind::Limit, numbered("row", numbers) + ": " + heading +
                                                " marks no observation, so that is left out");
        }
    }
}

} // namespace

bool DataTable::lacksHeading(int column) const
{
    return headings[column] == numberedHeading(column);
}

bool DataTable::isParting(int column) const
{
    return column >= 0 && lacksHeading(column) && kinds[column] == CellKind::Missing;
}

std::vector<int> DataTable::columnsNamed(const QString& name) const
{
    const std::array<std::function<bool(const QString&)>, 3> tests = {
        [&](const QString& each) { return each == name; },
        [&](const QString& each) { return each.toLower() == name.toLower(); },
        [&](const QString& each) { return bareHeading(each) == name.toLower(); }};
    std::vector<int> columns;
    for (const auto& test : tests) {
        for (int column = 0; column < width(); ++column) {
            if (test(headings[column])) {
                columns.push_back(column);
            }
        }
        if (!columns.empty()) {
            return columns;
        }
    }
    const int number = name.toInt();
    return number >= 1 && number <= width() ? std::vector{number - 1} : columns;
}

std::vector<int> DataTable::requireColumns(const QString& name) const
{
    std::vector<int> columns = columnsNamed(name);
    if (columns.empty()) {
        constexpr int mostListed = 12;
        QStringList first = headings.mid(0, mostListed);
        std::ranges::transform(first, first.begin(), quoted);
        reject("there is no column " + quoted(name),
               "The columns are " + first.join(", ") + (width() > mostListed ? " and more." : "."));
    }
    if (std::ranges::any_of(columns,
                            [&](int each) { return headings[each] != headings[columns[0]]; })) {
        reject("several columns are headed " + quoted(name), "Give the column's number, from 1.");
    }
    return columns;
}

QString DataTable::placeOf(const std::vector<int>& indices) const
{
    std::vector<int> numbers;
    std::ranges::transform(indices, std::back_inserter(numbers),
                           [&](int index) { return rows[index].number; });
    std::ranges::sort(numbers);
    numbers.erase(std::ranges::unique(numbers).begin(), numbers.end());
    return numbered(isTurned ? "column" : "row", numbers);
}

QString DataTable::nameOf(const QString& heading) const
{
    const int column = static_cast<int>(headings.indexOf(heading));
    return column >= 0 && lacksHeading(column) && !isTurned
               ? heading
               : (isTurned ? "row " : "column ") + quoted(heading);
}

DataTable readTable(const QString& text, Inquiry& inquiry, const QString& wanted)
{
    if (text.size() > mostDataBytes) {
        throw InputError("data may have at most " + std::to_string(mostDataBytes / 1'000'000) +
                         " MB");
    }
    const QChar separator = separatorOf(text, inquiry);
    DataTable table = laidOut(rowsOf(text, separator, inquiry), {separator, text, wanted}, inquiry);
    dropDoses(table, inquiry);
    for (int column = 0; column < table.width(); ++column) {
        if (table.headings[column].isEmpty()) {
            table.headings[column] = numberedHeading(column);
        }
        table.kinds.push_back(kindOf(table, column));
    }
    return table;
}

QString dataTextIn(const QString& path)
{
    const QByteArray bytes = readFile(path, mostDataBytes);
    try {
        if (bytes.startsWith("PK\3\4") || bytes.startsWith("\xd0\xcf\x11\xe0")) {
            throw InputError("this is a workbook or an archive", {},
                             "Save the sheet as CSV, or copy its cells and paste them.");
        }
        return decodeText(bytes);
    } catch (const InputError& error) {
        throw error.within(readablePath(path).toStdString());
    }
}

bool isDataFile(const QString& path)
{
    const QString ending = QFileInfo(path).suffix().toLower();
    if (QStringList{"csv", "tsv", "tab", "dat", "prn", "xls", "xlsx", "ods"}.contains(ending)) {
        return true;
    }
    // Only a regular file is inspected, since a pipe can be read only once.
    return ending == "txt" && std::filesystem::is_regular_file(bytesOfPath(path)) &&
           looksLikeData(dataTextIn(path));
}

} // namespace lucilia
