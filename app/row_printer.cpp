#include "app/row_printer.h"

#include <QDir>
#include <QJsonDocument>

#include <iostream>

namespace lucilia {
namespace {

constexpr qint64 numberSize = sizeof(double);

void print(QByteArrayView bytes)
{
    if (!std::cout.write(bytes.constData(), bytes.size()).flush()) {
        throw std::runtime_error("the output could not be written");
    }
}

/// The items of a JSON array as text, without the brackets.
QByteArray itemsOf(const Json& array)
{
    return QJsonDocument(toQtJson(array).toArray())
        .toJson(QJsonDocument::Compact)
        .sliced(1)
        .chopped(1);
}

/// A column of the rows, where column 0 is the time.
const Vector& columnOf(const Simulation& rows, int column)
{
    return column == 0 ? rows.times : rows.values[column - 1];
}

void requireOf(const QTemporaryFile& file, bool succeeded)
{
    if (!succeeded) {
        throw std::runtime_error(
            "a long run needs a temporary file in " + QDir::tempPath().toStdString() +
            " for --json, but not for --csv: " + file.errorString().toStdString());
    }
}

} // namespace

void RowPrinter::add(Simulation rows)
{
    if (m_format != Format::Json) {
        printTable(rows);
        return;
    }
    if (!m_latest.times.empty()) {
        setAside(m_latest);
    }
    m_latest = std::move(rows);
}

void RowPrinter::printTable(const Simulation& rows)
{
    Table table{m_names};
    table.headings.insert(table.headings.begin(), "t");
    for (std::size_t row = 0; row < rows.times.size(); ++row) {
        Table::Row& cells = table.rows.emplace_back(1, rows.times[row]);
        for (const Vector& variable : rows.values) {
            cells.emplace_back(variable[row]);
        }
    }
    const std::string text = m_format == Format::Csv ? table.toCsv() : table.toText(m_widths);
    print(std::string_view(text).substr(std::exchange(m_hasHeadings, true) ? text.find('\n') + 1
                                                                           : 0));
}

void RowPrinter::setAside(const Simulation& rows)
{
    const qint64 bytes = numberSize * m_blockRows.emplace_back(sizeOf(rows.times));
    requireOf(m_earlier, m_earlier.isOpen() || m_earlier.open());
    for (int column = 0; column <= sizeOf(m_names); ++column) {
        const auto* first = reinterpret_cast<const char*>(columnOf(rows, column).data());
        requireOf(m_earlier, m_earlier.write(first, bytes) == bytes);
    }
    requireOf(m_earlier, m_earlier.flush());
}

void RowPrinter::printColumn(int column)
{
    QByteArray before = "[";
    qint64 start = 0;
    for (const qint64 rows : m_blockRows) {
        Vector values(rows);
        const qint64 bytes = numberSize * rows;
        requireOf(m_earlier,
                  m_earlier.seek(start + (column * bytes)) &&
                      m_earlier.read(reinterpret_cast<char*>(values.data()), bytes) == bytes);
        std::cout << (std::exchange(before, ",") + itemsOf(values)).constData();
        start += (sizeOf(m_names) + 1) * bytes;
    }
    const QByteArray last = itemsOf(columnOf(m_latest, column));
    print((last.isEmpty() && before == "," ? "" : before) + last + "]");
}

void RowPrinter::printJson()
{
    print("\"t\":");
    printColumn(0);
    std::map<std::string, int> sorted;
    for (int column = 0; const std::string& name : m_names) {
        sorted[name] = ++column;
    }
    for (QByteArray before = ",\"values\":{"; const auto& [name, column] : sorted) {
        print(std::exchange(before, ",") + itemsOf(Json::Array{name}) + ":");
        printColumn(column);
    }
    print("}");
}

} // namespace lucilia
