#pragma once

#include "core/numerics/progress.h"
#include "core/stability/rest_states.h"

namespace lucilia {

struct RestState {
    const Face* face = nullptr;
    Vector state;
    /// False for one member of a continuum that no conserved total explains.
    bool isIsolated = true;
};

/// No face reports more equilibria than this; x' = sin x has any number.
constexpr int mostEquilibriaPerFace = 40;

/// The equilibria at one set of parameters, with no negative population. With one free variable
/// they are bracketed on a fine grid; with more, Newton's method runs from `starts` points for
/// each variable, spread over many orders of magnitude, and from what `Balance` finds.
std::vector<RestState> findEquilibria(SteadyProblem& problem, const Parameters& at, int starts,
                                      const Progress& progress);

/// The tolerance is relative; the usual one is the error of a double root.
bool isSameState(const Vector& a, const Vector& b, double tolerance = 1e-6);

} // namespace lucilia
