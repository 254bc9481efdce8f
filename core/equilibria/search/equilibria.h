#pragma once

#include "core/base/progress.h"
#include "core/equilibria/equilibrium_curve.h"

namespace lucilia {

struct SteadyState {
    const Face* face = nullptr;
    Vector state;
    /// False for one member of a continuum that no conserved total explains.
    bool isIsolated = true;
    /// Whether it is the member at which the history starts, but for those who are absent.
    bool isOfHistory = false;
};

/// No face reports more equilibria than this; x' = sin x has any number.
constexpr int mostEquilibriaPerFace = 40;

struct EquilibriumSearch {
    /// Trades the chance of missing an equilibrium against time.
    int startsPerVariable = 30;
    /// Whether to start from where a run from the history gets to, too.
    bool withRun = false;
    std::vector<Vector> hints = {}; ///< further states to start from
    /// Whether a part of them is of use, should the budget run out. If not, that throws `Spent`.
    bool mayFallShort = false;
};

struct FoundEquilibria {
    std::vector<SteadyState> all;
    Notes notes;
    bool isCutShort = false;
};

/// The equilibria at one set of parameters, with no negative population. With one free variable
/// they are bracketed on a fine grid; with more, Newton's method runs from points spread over many
/// orders of magnitude, and from what `GainLossBalance` finds. Where their indices show that one is
/// missing, it searches harder, and failing that says so.
FoundEquilibria findEquilibria(SteadyProblem& problem, const Parameters& at,
                               const EquilibriumSearch& search, const Progress& progress);

/// The tolerance is relative; the usual one is well above the 1e-8 to which a double root is known.
bool isSameState(const Vector& a, const Vector& b, double tolerance = 1e-6);

/// Σ |a − b|/(|a| + |b|), in which no unit shows.
double relativeDistance(const Vector& a, const Vector& b);

} // namespace lucilia
