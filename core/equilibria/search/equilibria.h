#pragma once

#include "core/base/effort.h"
#include "core/base/progress.h"
#include "core/equilibria/equilibrium_curve.h"
#include "core/numerics/precision.h"

namespace lucilia {

struct SteadyState {
    const Face* face = nullptr;
    Vector state;
    /// False for one member of a continuum that no conserved total explains.
    bool isIsolated = true;
    /// Whether it is the member of a continuum at which the history starts, apart from the
    /// populations that are absent.
    bool isOfHistory = false;
};

/// No face reports more equilibria than this; x' = sin x has any number.
constexpr int mostEquilibriaPerFace = 40;

struct EquilibriumSearch {
    /// Trades the chance of missing an equilibrium against time.
    int startsPerVariable = allowanceOf(Effort::Thorough).starts;
    /// Whether to start from where a run from the history gets to, too.
    bool withRun = false;
    std::vector<Vector> hints = {}; ///< further states to start from
    /// Whether to return those found so far if the budget runs out, instead of throwing `Spent`.
    bool mayFallShort = false;
};

struct FoundEquilibria {
    std::vector<SteadyState> all;
    Notes notes;
    bool isCutShort = false;
};

/// The equilibria at one set of parameters, with no negative population, face by face. With one
/// free variable they are bracketed on a grid. With more, `DeflatedNewton` runs from one sequence
/// of starts. While their indices show that one is missing the sequence goes on, and at last a note
/// says so.
FoundEquilibria findEquilibria(SteadyProblem& problem, const Parameters& at,
                               const EquilibriumSearch& search, const Progress& progress);

/// Whether each variable agrees to a relative tolerance.
bool isSameState(const Vector& a, const Vector& b, double tolerance = samePoint);

/// Σ |a − b|/(|a| + |b|), a distance that does not depend on the units.
double relativeDistance(const Vector& a, const Vector& b);

} // namespace lucilia
