#pragma once

#include <algorithm>
#include <cmath>

namespace lucilia {

/// An interval with a linear or logarithmic scale: a slider's travel, or an axis.
struct Range {
    double min = 0;
    double max = 1;
    bool log = false;

    /// The range that holds no value yet.
    static Range none() { return {INFINITY, -INFINITY}; }

    bool operator==(const Range&) const = default;

    double width() const { return max - min; }
    /// The greatest modulus of its values.
    double magnitude() const { return std::max(std::abs(min), std::abs(max)); }

    bool isValid() const { return std::isfinite(max - min) && min < max && (!log || min > 0); }
    bool contains(double value) const { return value >= min && value <= max; }

    /// The value a given fraction of the way along; exact at both ends.
    double at(double fraction) const
    {
        if (fraction == 1) {
            return max;
        }
        if (!log) {
            return min + fraction * (max - min);
        }
        return std::isnormal(max / min) ? min * std::pow(max / min, fraction)
                                        : std::pow(min, 1 - fraction) * std::pow(max, fraction);
    }

    /// The derivative of `at`.
    double derivativeAt(double fraction) const
    {
        return log ? at(fraction) * eFoldsTo(max) : max - min;
    }

    double fractionOf(double value) const
    {
        return log ? eFoldsTo(value) / eFoldsTo(max) : (value - min) / (max - min);
    }

    /// log(value / min), computed even where that ratio is too large for a double.
    double eFoldsTo(double value) const
    {
        return std::isnormal(value / min) ? std::log(value / min) : std::log(value) - std::log(min);
    }

    /// The smallest range that also holds `value`; linear if a logarithmic one cannot.
    Range including(double value) const
    {
        return {std::fmin(min, value), std::fmax(max, value), log && value > 0};
    }

    /// Widens the range to hold another one, and keeps its scale.
    void cover(const Range& other)
    {
        min = std::min(min, other.min);
        max = std::max(max, other.max);
    }
};

} // namespace lucilia
