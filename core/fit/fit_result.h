#pragma once

#include "core/base/note.h"
#include "core/numerics/linear/matrix.h"

#include <array>

namespace lucilia {

/// The transformation applied to both the data and the model before they are compared.
enum class FitScale : std::uint8_t { Plain, Sqrt, Log };
/// The names of the scales in files and on the command line.
inline constexpr std::array<const char*, 3> fitScaleNames = {"plain", "sqrt", "log"};

/// The confidence level of every interval and region.
constexpr double confidence = 0.95;

struct FittedParameter {
    std::string name; ///< a parameter, or a variable whose constant history is fitted
    double value = 0;
    std::optional<double> error = {}; ///< standard error; none if the data does not fix the value
    /// The ends of the profile confidence interval.
    double low = 0;
    double high = 0;
    /// Whether the interval stops there only because the parameter's range does.
    bool isLowOpen = false;
    bool isHighOpen = false;
    /// Its value in each of the parameter sets that are drawn from the fit's uncertainty.
    Vector draws = {};

    bool operator==(const FittedParameter&) const = default;
};

struct Fit {
    std::vector<FittedParameter> parameters;
    std::map<std::string, double> fixed = {}; ///< the values of the parameters that were not free
    int points = 0;
    double sum = 0; ///< the sum of the squared residuals
    /// The rough factor by which correlated residuals make the errors too small. The draws are
    /// widened by this factor.
    double widening = 1;
    /// How many of the draws lie in each linear regime, by the regime's name.
    std::map<std::string, int> linearRegimes = {};
    Notes notes = {};
    /// Whether the draws may miss what the data allows, because the fit is poor, its sum is not
    /// smooth, or the minimum is on a bound or may not be the only one.
    bool isDoubtful = false;

    bool operator==(const Fit&) const = default;
    /// The fitted parameter of this name, or null if it was not free.
    const FittedParameter* find(const std::string& name) const
    {
        const auto found = std::ranges::find(parameters, name, &FittedParameter::name);
        return found == parameters.end() ? nullptr : &*found;
    }
};

} // namespace lucilia
