#pragma once

#include "core/model/syntax.h"

#include <map>

namespace lucilia::ode {

/// What a file defines. XPPAUT's names ignore case, so the keys are in lower case.
struct Names {
    std::map<std::string, std::string> spellings;
    /// Variables, fixed variables and parameters, each in their order: `shift` counts along them.
    std::vector<std::vector<std::string>> sequences = {{}, {}, {}};
    double startTime = 0;
    bool usesDelay = false;
    /// Whether XPPAUT's precedence gave some expression another meaning than the usual one.
    bool hasSurprise = false;
    long nodesLeft = 300'000;
};

/// An expression of XPPAUT, with its precedence and its functions, in the model language's terms.
/// Throws InputError.
syntax::Expression translateExpression(const std::string& text, int line,
                                       const std::vector<std::string>& arguments, Names& names);

} // namespace lucilia::ode
