#include "core/base/number_text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

namespace lucilia {
namespace {

template <typename... Format> std::string written(double value, Format... format)
{
    // The greatest double has 309 digits before its point.
    constexpr std::size_t bufferSize = 360;
    std::array<char, bufferSize> buffer;
    // Adding zero turns -0 into 0.
    const auto result =
        std::to_chars(buffer.data(), buffer.data() + buffer.size(), value + 0.0, format...);
    return {buffer.data(), result.ptr};
}

} // namespace

std::string numberText(double value, int digits)
{
    return written(value, std::chars_format::general, digits);
}

double roundedTo(double value, double step)
{
    const double place = std::floor(std::log10(std::abs(step)));
    if (!std::isfinite(place) || !std::isfinite(value)) {
        return value;
    }
    if (std::abs(value) < std::pow(10, place)) {
        return 0;
    }
    constexpr double mostDigits = std::numeric_limits<double>::max_digits10;
    // Round by way of text, so that the result is the double nearest to the decimal number.
    const auto digits = static_cast<int>(
        std::clamp(std::floor(std::log10(std::abs(value))) - place + 1, 1.0, mostDigits));
    const std::string text = numberText(value, digits);
    std::from_chars(text.data(), text.data() + text.size(), value);
    return value;
}

double roundNumber(double value, bool isUpward)
{
    constexpr std::array steps = {1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0};
    const double power = std::pow(10, std::floor(std::log10(value)));
    const auto* step = isUpward
                           ? std::lower_bound(steps.begin(), steps.end() - 1, value / power)
                           : std::upper_bound(steps.begin() + 1, steps.end(), value / power) - 1;
    return roundedTo(*step * power, power / 10);
}

std::string exactText(double value)
{
    return written(value);
}

std::string decimalText(double value, int decimals, bool isScientific)
{
    return written(value, isScientific ? std::chars_format::scientific : std::chars_format::fixed,
                   decimals);
}

} // namespace lucilia
