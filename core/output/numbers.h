#pragma once

// Numbers for people to read: with a true minus sign, and with a power of ten where one is needed.

#include <string>

namespace lucilia {

/// Whether the value has too many zeros to be read without a power of ten.
bool needsPower(double value);

struct NumberParts {
    std::string mantissa;
    std::string power; ///< the power of ten; empty if none is needed
};

/// `forcesPower` lets a number match neighbours that need a power of ten.
NumberParts numberParts(double value, int digits, bool forcesPower = false);

/// A number such as −2.5×10⁻⁷, with at most `digits` significant digits.
std::string readableNumber(double value, int digits = 7);
/// The same with its trailing zeros, as in a column of a table.
std::string paddedNumber(double value, int digits);
/// A number with exactly this many decimals.
std::string fixedNumber(double value, int decimals);
/// A value with its error, such as 0.0244 ± 0.0005, rounded to the error's first digit.
std::string estimateText(double value, double error);
/// The place of a switch, with as many digits as the table of switches has.
std::string switchText(double value);

} // namespace lucilia
