#pragma once

#include "core/import/xppaut/lines.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>

namespace lucilia::ode {

/// What a file defines. XPPAUT's names ignore case, so the keys are in lower case.
struct Names {
    std::map<std::string, std::string> spellings;
    /// These three lists are in the order of the file, along which `shift` counts.
    std::vector<std::string> variables;
    std::vector<std::string> fixedVariables;
    std::vector<std::string> constants;
    /// The constants that are given as numbers.
    std::map<std::string, double> values;
    double startTime = 0;
    bool runsBackwards = false;
    bool usesDelay = false;
    /// The name under which `modDefinition` must be added to the model, or empty if it is unused.
    std::string modName;
    /// The lines that already have a note on precedence, so that an array gets only one.
    std::set<int> surprisingLines;
    std::int64_t nodesLeft = 300'000;

    bool isVariable(const std::string& name) const
    {
        return std::ranges::find(variables, lowerCase(name), lowerCase) != variables.end();
    }
};

/// XPPAUT adds b to a negative remainder of a/b even if b is negative: mod(-5, -3) is -5.
constexpr std::string_view modDefinition =
    "(a, b) = mod(a, abs(b)) + if(b < 0 and a < 0 and mod(a, abs(b)) > 0, 2*b, 0)";

/// Translates an XPPAUT expression into the model language, keeping XPPAUT's precedence and the
/// meaning of its functions. Throws InputError.
std::string translateExpression(const std::string& text, int line,
                                const std::vector<std::string>& arguments, Names& names,
                                const AddNote& note);

} // namespace lucilia::ode
