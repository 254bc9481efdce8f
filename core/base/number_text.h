#pragma once

#include <string>

namespace lucilia {

/// `value` to at most `digits` significant digits, whatever the locale.
std::string numberText(double value, int digits = 7);

/// The shortest text that reads back as exactly `value`.
std::string exactText(double value);

/// A positive `value`, moved up or down to the next of 1, 1.5, 2, 2.5, 3, 4, 5, 6 and 8 times a
/// power of ten.
double roundNumber(double value, bool isUpward);

/// `value` with no more decimals than are needed to hit it to within `step`.
double roundedTo(double value, double step);

/// `value` with exactly this many decimals, followed by a power of ten if `isScientific`.
std::string decimalText(double value, int decimals, bool isScientific = false);

} // namespace lucilia
