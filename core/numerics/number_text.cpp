#include "core/numerics/number_text.h"

#include <array>
#include <charconv>

namespace lucilia {
namespace {

template <typename... Format> std::string written(double value, Format... format)
{
    std::array<char, 40> buffer{};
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

std::string exactText(double value)
{
    return written(value);
}

} // namespace lucilia
