#pragma once

// What one cell is, as people and their spreadsheets write it.

#include <QString>

#include <optional>

namespace lucilia {

/// No number or date has more characters.
constexpr int longestValue = 60;

/// `Date` is also a time of the clock, or one with its unit.
enum class CellKind : std::uint8_t { Missing, Number, Date, Text };

CellKind kindOf(const QString& cell);
bool isMissing(const QString& cell);
bool isText(const QString& cell);
/// Whether it is a number or a date.
bool isValue(const QString& cell);
/// Whether it is the name of a month and no more.
bool isMonth(const QString& cell);
/// Whether it is a number, a date or a month.
bool mayBeTime(const QString& cell);

/// A cell as a number. 1,234 has two values, and only other cells can show which is meant.
struct Numeral {
    enum class Bound : std::uint8_t { None, Below, Above };

    std::optional<double> withPoint = {}; ///< as the decimal mark
    std::optional<double> withComma = {};
    /// Of a value beyond a limit, as in <0.5 or BLQ. The number is then the limit, if there is one.
    Bound bound = Bound::None;
    QString unit = {}; ///< such as % or mg; ± if an error or the mark of a footnote follows

    explicit Numeral(const QString& cell);
    bool hasNumber() const { return withPoint || withComma; }
    bool isAmbiguous() const { return withPoint && withComma && withPoint != withComma; }
    /// NaN if it has no number.
    double value(bool prefersComma = false) const;
};

/// In quotes, and cut short if it is long.
QString quoted(const QString& text);

} // namespace lucilia
