#pragma once

#include "core/base/note.h"
#include "core/numerics/linear/matrix.h"

#include <array>

namespace lucilia {

/// What is taken of the data and of the model before they are compared.
enum class FitScale : std::uint8_t { Plain, Sqrt, Log };
/// As files and flags have them.
inline constexpr std::array<const char*, 3> fitScaleNames = {"plain", "sqrt", "log"};

/// Of every interval and region.
constexpr double confidence = 0.95;

struct FittedParameter {
    std::string name; ///< of a parameter, or of the variable whose constant history it is
    double value = 0;
    std::optional<double> error = {}; ///< standard; none if the data does not fix the value
    /// The profile interval.
    double low = 0;
    double high = 0;
    /// Whether that end is only the end of the range.
    bool isLowOpen = false;
    bool isHighOpen = false;
    /// Its value in each of some sets that are drawn from the fit's uncertainty.
    Vector draws = {};

    bool operator==(const FittedParameter&) const = default;
};

struct Fit {
    std::vector<FittedParameter> parameters;
    std::map<std::string, double> fixed = {}; ///< the values of the others
    int points = 0;
    double sum = 0; ///< of the squared residuals
    /// About how many times too small the errors are, as the residuals are correlated. The draws
    /// are spread so much wider.
    double widening = 1;
    /// How many of the draws have each outlook, by its name.
    std::map<std::string, int> linearRegimes = {};
    Notes notes = {};
    /// Whether the draws may miss what the data allows: the fit is poor or rough, on a bound, or
    /// not the only one.
    bool isDoubtful = false;

    bool operator==(const Fit&) const = default;
    /// Null if it was not free.
    const FittedParameter* find(const std::string& name) const
    {
        const auto found = std::ranges::find(parameters, name, &FittedParameter::name);
        return found == parameters.end() ? nullptr : &*found;
    }
};

} // namespace lucilia
