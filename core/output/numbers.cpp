#include "core/output/numbers.h"

#include "core/base/number_text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace lucilia {
namespace {

std::string withMinus(const std::string& number)
{
    return number.starts_with('-') ? "−" + number.substr(1) : number;
}

double valueOf(const std::string& number)
{
    double value = INFINITY;
    std::from_chars(number.data(), number.data() + number.size(), value);
    return value;
}

/// The factor for a power of ten, such as ×10⁻⁷; empty if there is no power.
std::string powerText(const std::string& power)
{
    constexpr std::array raised = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    std::string text = power.empty() ? "" : power.starts_with("−") ? "×10⁻" : "×10";
    for (const char c : power) {
        text += c >= '0' && c <= '9' ? raised.at(c - '0') : "";
    }
    return text;
}

} // namespace

bool needsPower(double value)
{
    return value != 0 && (std::abs(value) >= 1e5 || std::abs(value) < 1e-4);
}

NumberParts numberParts(double value, int digits, bool forcesPower)
{
    const double rounded = valueOf(numberText(value, digits));
    if (!std::isfinite(value) || value == 0 || !(forcesPower || needsPower(rounded))) {
        // 12345 is printed at three digits as 12300, without an exponent.
        const bool isWhole = std::isfinite(value) && std::abs(rounded) >= 1;
        return {withMinus(isWhole ? numberText(rounded, 15) : numberText(value, digits)), {}};
    }
    const std::string text = decimalText(value, digits - 1, true);
    const std::size_t sign = text.find('e');
    return {withMinus(numberText(valueOf(text.substr(0, sign)), digits)),
            withMinus(std::to_string(std::stoi(text.substr(sign + 1))))};
}

std::string readableNumber(double value, int digits)
{
    const auto [mantissa, power] = numberParts(value, digits);
    return mantissa + powerText(power);
}

std::string paddedNumber(double value, int digits)
{
    auto [mantissa, power] = numberParts(value, digits);
    if (std::isnormal(value)) {
        const std::string shown = mantissa.substr(mantissa.find_first_of("123456789"));
        if (const auto lacking = digits - std::ssize(shown) + std::ranges::count(shown, '.');
            lacking > 0) {
            mantissa.append(mantissa.find('.') == std::string::npos ? "." : "")
                .append(lacking, '0');
        }
    }
    return mantissa + powerText(power);
}

std::string fixedNumber(double value, int decimals)
{
    return withMinus(decimalText(value, decimals));
}

std::string estimateText(double value, double error)
{
    // Below this, as with a small unit of time, leading zeros would hide the digits.
    constexpr double tiny = 1e-6;
    if (std::max(std::abs(value), error) < tiny && error > 0) {
        return readableNumber(value, 2) + " ± " + readableNumber(error, 1);
    }
    const int decimals = std::clamp(-static_cast<int>(std::floor(std::log10(error + 1e-12))), 0, 9);
    const bool roundsToZero = std::abs(value) < 0.5 * std::pow(10, -decimals);
    return fixedNumber(roundsToZero ? 0 : value, decimals) + " ± " + fixedNumber(error, decimals);
}

std::string switchText(double value)
{
    // Use seven decimals, as the papers do, wherever that gives from six to ten digits.
    const double size = std::abs(value);
    return size >= 0.01 && size < 1000 ? fixedNumber(value, 7)
                                       : paddedNumber(size < 1e-13 ? 0 : value, 8);
}

} // namespace lucilia
