#include "app/row_printer.h"

#include <QDir>
#include <QJsonDocument>

#include <iostream>

namespace lucilia {
namespace {

constexpr qint64 numberSize = sizeof(double);

void print(const QByteArray& bytes)
{
    if (!std::cout.write(bytes.constData(), bytes.size()).flush()) {
        throw std::runtime_error("the output could not be written");
    }
}

/// Without the brackets.
QByteArray itemsOf(const QJsonArray& array)
{
    return QJsonDocument(array).toJson(QJsonDocument::Compact).sliced(1).chopped(1);
}

/// The time is the first.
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
    Table table{QStringList("t") + m_names};
    for (std::size_t row = 0; row < rows.times.size(); ++row) {
        Table::Row& cells = table.rows.emplace_back(1, rows.times[row]);
        for (const Vector& variable : rows.values) {
            cells.emplace_back(variable[row]);
        }
    }
    const QString text = m_format == Format::Csv ? table.toCsv() : table.toText(m_widths);
    print(text.sliced(std::exchange(m_hasHeadings, true) ? text.indexOf('\n') + 1 : 0).toUtf8());
}

void RowPrinter::setAside(const Simulation& rows)
{
    const qint64 bytes = numberSize * m_blockRows.emplace_back(sizeOf(rows.times));
    requireOf(m_earlier, m_earlier.isOpen() || m_earlier.open());
    for (int column = 0; column <= m_names.size(); ++column) {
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
        std::cout << (std::exchange(before, ",") + itemsOf(toJson(values))).constData();
        start += (m_names.size() + 1) * bytes;
    }
    const QByteArray last = itemsOf(toJson(columnOf(m_latest, column)));
    print((last.isEmpty() && before == "," ? "" : before) + last + "]");
}

void RowPrinter::printJson()
{
    print("\"t\":");
    printColumn(0);
    QStringList sorted = m_names;
    sorted.sort();
    for (QByteArray before = ",\"values\":{"; const QString& name : sorted) {
        print(std::exchange(before, ",") + itemsOf({name}) + ":");
        printColumn(1 + static_cast<int>(m_names.indexOf(name)));
    }
    print("}");
}

} // namespace lucilia
