#pragma once

#include <QStringList>

#include <optional>
#include <variant>
#include <vector>

namespace lucilia {

/// Numbers with headings, as every command prints them and every panel exports them.
struct Table {
    using Cell = std::variant<std::monostate, double, QString>;
    using Row = std::vector<Cell>;

    QStringList headings;
    std::vector<Row> rows = {};

    /// Aligned columns, to ten digits.
    QString toText() const;
    /// For a table in parts: no column is narrower than in `widths`, which grow to fit.
    QString toText(std::vector<qsizetype>& widths) const;
    /// In full precision. Text that a spreadsheet would run as a formula gets a leading quote mark.
    QString toCsv() const;
    QString toLatex() const;
};

/// The bytes of a CSV file. Beyond ASCII they start with a byte-order mark, as Excel would read
/// them in its own code page otherwise.
QByteArray csvFileOf(const QString& csv);

inline Table::Cell cellOf(const std::optional<double>& value)
{
    return value ? Table::Cell(*value) : Table::Cell();
}

inline QString toQt(const std::string& text)
{
    return QString::fromStdString(text);
}

} // namespace lucilia
