#pragma once

#include <string>

namespace lucilia {

/// `value` to at most `digits` significant digits, whatever the locale.
std::string numberText(double value, int digits = 7);

/// The shortest text that reads back as exactly `value`.
std::string exactText(double value);

/// `value` with no more decimals than are needed to hit it to within `step`.
double roundedTo(double value, double step);

} // namespace lucilia
