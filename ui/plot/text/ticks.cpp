#include "ui/plot/text/ticks.h"

#include "ui/plot/figure.h"

namespace lucilia {
namespace {

/// The multiples of a step that lie in a range, or just outside it. There are none if the range
/// is too narrow for doubles to tell them apart.
Vector multiplesIn(const Range& range, double step)
{
    constexpr double mostSteps = 1e15;
    // A safety limit, which no caller's step reaches.
    constexpr double mostTicks = 1000;
    const double first = std::floor(range.min / step);
    const double count = std::ceil(range.max / step) - first;
    Vector values;
    for (int i = 0; std::abs(first) < mostSteps && count < mostTicks && i <= count; ++i) {
        values.push_back((first + i) * step);
    }
    return values;
}

/// Rounds a length to one of `digits` times a power of ten. `borders` separate the choices.
double roundStep(double length, const Vector& borders, const Vector& digits)
{
    const double power = std::pow(10, std::floor(std::log10(length)));
    return power * digits[std::ranges::upper_bound(borders, length / power) - borders.begin()];
}

Range exponentsOf(const Range& range)
{
    return {std::log10(range.min), std::log10(range.max)};
}

double decadesOf(const Range& range)
{
    return range.log ? exponentsOf(range).max - exponentsOf(range).min : 0;
}

/// Each of the `digits` times each power of ten that is near the range.
Vector inEachDecade(const Range& range, const Vector& digits)
{
    Vector values;
    for (const double exponent : multiplesIn(exponentsOf(range), 1)) {
        for (const double digit : digits) {
            values.push_back(digit * std::pow(10, exponent));
        }
    }
    return values;
}

/// About `wanted` powers of ten that span the range.
Vector powersIn(const Range& range, double length, int wanted)
{
    // In pixels.
    constexpr double leastGap = 17;
    const Range exponents = exponentsOf(range);
    const double decades = decadesOf(range);
    double step = std::max(
        1.0, std::floor(roundStep(decades / wanted, {1.5, 2.25, 3.75, 7.5}, {1, 2, 2.5, 5, 10})));
    // If the labels would touch, take a longer step. The exponents are its multiples, so 10⁰ stays.
    if (length * step / decades < leastGap) {
        constexpr std::array steps = {2, 3, 4, 5, 10, 20, 30, 40, 50, 100, 200};
        step =
            *std::ranges::lower_bound(steps.begin(), steps.end() - 1, leastGap * decades / length);
    }
    Vector values = multiplesIn(exponents, step);
    // A single tick would not show the scale.
    if (std::ranges::count_if(values, [&](double each) { return exponents.contains(each); }) < 2) {
        values = {std::ceil(exponents.min), std::floor(exponents.max)};
    }
    std::ranges::transform(values, values.begin(), [](double each) { return std::pow(10, each); });
    return values;
}

} // namespace

std::vector<Tick> ticksOn(const Range& range, double length, bool isVertical)
{
    if (!range.isValid()) {
        return {};
    }
    const int wanted = static_cast<int>(std::clamp(length / (isVertical ? 32 : 70), 3.0, 9.0));
    const bool hasPowers = decadesOf(range) >= 2;
    const double width = range.max - range.min;
    // Steps of 1, 2 or 5 times a power of ten have labels with no stray digit.
    const Vector values =
        hasPowers ? powersIn(range, length, wanted + 2)
        : decadesOf(range) >= 0.8
            ? inEachDecade(range, {1, 2, 5})
            : multiplesIn(range, roundStep(width / wanted, {1.5, 3.2, 7.1}, {1, 2, 5, 10}));
    std::vector<Tick> ticks;
    const double size = std::max(std::abs(range.min), std::abs(range.max));
    const int digits =
        std::clamp(3 + static_cast<int>(std::log10(size / width)), needsPower(size) ? 3 : 6, 14);
    // If one label of the axis needs a power of ten, all get one.
    const bool forcesPower = std::ranges::any_of(values, [&](double value) {
        return range.contains(value) && std::abs(value) > 1e-12 * size && needsPower(value);
    });
    for (const double value : values) {
        if (const double fraction = range.fractionOf(value);
            fraction > -1e-9 && fraction < 1 + 1e-9) {
            ticks.push_back(
                {value, hasPowers ? Formula::raised(words("10"),
                                                    numberFormula(std::round(std::log10(value))))
                                  : numberFormula(std::abs(value) < 1e-12 * size ? 0 : value,
                                                  digits, forcesPower)});
        }
    }
    return ticks;
}

Vector minorTicksOn(const Range& range, double length)
{
    // In a decade of fewer pixels than this, the ticks would merge into a bar.
    constexpr double leastDecade = 12;
    Vector values;
    if (range.log && range.isValid() && decadesOf(range) < std::min(7.0, length / leastDecade)) {
        values = inEachDecade(range, {1, 2, 3, 4, 5, 6, 7, 8, 9});
        std::erase_if(values, [&](double value) { return !range.contains(value); });
    }
    return values;
}

} // namespace lucilia
