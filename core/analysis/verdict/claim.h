#pragma once

#include "core/model/model.h"

namespace lucilia {

/// A part of a theorem's conclusion that a computation could contradict.
struct Claim {
    enum class Kind : std::uint8_t {
        DiesOut,
        Persists,
        Settles,
        Bounded,
        AttractsAll,
        Stable,
        Unstable
    };
    /// The equilibria that a claim of stability may mean.
    enum class State : std::uint8_t { Any, Positive, Boundary, Zero };

    Kind kind;
    State state = State::Any;
    /// Those that each die out or persist; none: the solution as a whole.
    std::vector<int> variables = {};

    bool needsRun() const { return kind < Kind::Stable; }
};

/// The conclusion is free text. Only a clause that is one of a few plain forms from end to end is
/// read, and none at all beside a word such as "if" or "or": to miss a claim is harmless, and to
/// invent one is not.
std::vector<Claim> claimsIn(const Model& model, const std::string& conclusion);

/// The variables that are declared nonnegative, or else all.
std::vector<int> populationsOf(const Model& model);

} // namespace lucilia
