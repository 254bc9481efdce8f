#pragma once

#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace lucilia {

/// Numbers with headings, as every command prints them and every panel exports them.
struct Table {
    using Cell = std::variant<std::monostate, double, std::string>;
    using Row = std::vector<Cell>;
    using Line = std::vector<std::string>;

    Line headings;
    std::vector<Row> rows = {};

    /// The headings and then each row, with every cell written by one of the two functions.
    std::vector<Line> written(const std::function<std::string(double)>& ofNumber,
                              const std::function<std::string(const std::string&)>& ofText) const;
    /// Aligned columns, to ten digits.
    std::string toText() const;
    /// The same for a table that is printed in parts. No column is narrower than in `widths`, which
    /// grow to fit.
    std::string toText(std::vector<int>& widths) const;
    /// CSV in full precision. Text that a spreadsheet would run as a formula gets a leading quote
    /// mark.
    std::string toCsv() const;
};

/// The bytes of a CSV file. Beyond ASCII they start with a byte-order mark, as Excel would read
/// them in its own code page otherwise.
std::string csvFileOf(const std::string& csv);

inline Table::Cell cellOf(const std::optional<double>& value)
{
    return value ? Table::Cell(*value) : Table::Cell();
}

} // namespace lucilia
