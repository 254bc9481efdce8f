#pragma once

// Classifies and reads single cells, as people and their spreadsheets write them.

#include <QString>

#include <optional>

namespace lucilia {

/// A cell with more characters than this is neither a number nor a date.
constexpr int longestValue = 60;

/// `Date` also covers a time of day, and a time with its unit, such as 36 h.
enum class CellKind : std::uint8_t { Missing, Number, Date, Text };

CellKind kindOf(const QString& cell);
bool isMissing(const QString& cell);
bool isText(const QString& cell);
/// Whether the cell is a number or a date.
bool isValue(const QString& cell);
/// Whether the cell holds only the name of a month.
bool isMonth(const QString& cell);
/// Whether the cell is a number, a date or a month.
bool mayBeTime(const QString& cell);

/// A cell read as a number. 1,234 has two readings, and only other cells can show which is meant.
struct Numeral {
    enum class Bound : std::uint8_t { None, Below, Above };

    std::optional<double> withPoint = {}; ///< the value if the point is the decimal mark
    std::optional<double> withComma = {};
    /// Whether the value is only known to lie beyond a limit, as in <0.5 or BLQ. The number, if
    /// there is one, is then that limit.
    Bound bound = Bound::None;
    QString unit = {}; ///< such as % or mg; ± if an error or a footnote's mark follows

    explicit Numeral(const QString& cell);
    bool hasNumber() const { return withPoint || withComma; }
    bool isAmbiguous() const { return withPoint && withComma && withPoint != withComma; }
    /// The value with the preferred decimal mark, or else with the other. NaN if there is none.
    double value(bool prefersComma = false) const;
};

/// The text in quotes, for a message. A long one is cut short.
QString quoted(const QString& text);

} // namespace lucilia
