#pragma once

#include "core/base/effort.h"
#include "core/base/progress.h"
#include "core/bifurcation/bifurcation.h"
#include "core/equilibria/linear_regime.h"
#include <numbers>

namespace lucilia {

/// On the straight line between two neighbours. Returns nothing if the value does not lie between
/// them.
std::optional<Vector> stateBetween(const BranchVertex& a, const BranchVertex& b, double value);

/// An interval of the parameter with one linear regime.
struct RegimeInterval {
    double from = 0;
    double to = 0;
    LinearRegime linearRegime = LinearRegime::Undecided;
    Composition survivors = {};
    Attractors beyond = {}; ///< empty until orbits and runs have been looked at
    /// Whether it starts at a bifurcation, and not merely between two runs.
    bool startsExactly = true;
};

/// Lengthens the last interval by `next` if their regimes are alike, and otherwise adds `next`.
void append(std::vector<RegimeInterval>& intervals, const RegimeInterval& next);

struct Switches {
    std::vector<Bifurcation> points; ///< in order of value
    std::vector<Bifurcation> others; ///< those of type Other
    std::vector<Branch> branches;
    std::vector<RegimeInterval> intervals;
    Notes notes;
    /// The value and the distance from the axis, wherever a root turned back. An island of another
    /// stability may lie beside such a place.
    std::vector<std::pair<double, double>> nearMisses;

    /// The switches below and above a value between which an equilibrium there keeps its stability.
    /// Either is null where it keeps it to the end of the range, or is on no branch.
    std::array<const Bifurcation*, 2> around(double value, const Vector& state,
                                             const LocalStability& local) const;
    /// Whether the linear regime changes at the point, and the point is the cause.
    bool changesRegime(const Bifurcation& point) const;
    /// The nearest point at which an equilibrium gains or loses its stability. Returns null if
    /// there is none.
    const Bifurcation* nearestChange(double value) const;
    /// The stability of each branch that passes a value.
    std::vector<LocalStability> localStabilitiesAt(double value) const;
    std::vector<Vector> statesAt(double value) const;
    /// The parts of a range in which no linear regime can change.
    std::vector<Range> partsOf(const Range& range) const;
};

struct SwitchOptions {
    /// Hopf points are not sought where more roots than this are unstable already.
    int mostUnstable = 2000;
    /// Decides at how many values the equilibria are sought from which branches start, and how
    /// hard.
    Effort effort = Effort::Print;
    bool withCoefficients = true;
    /// Whether runs from the history give starts too, at the present value and in the middle.
    bool withRuns = false;
    /// Whether to refuse a range in part of which a delay is negative. Otherwise that part is
    /// undecided.
    bool needsDelays = true;
    /// Whether the intervals are checked by a second method. A first answer, or a search for only
    /// the points, does without.
    bool isConfirmed = true;
};

/// The search for a first answer, or for one of many samples: only the changes of stability,
/// without their coefficients.
constexpr SwitchOptions briefSearch{.mostUnstable = 0,
                                    .effort = Effort::Drag,
                                    .withCoefficients = false,
                                    .needsDelays = false,
                                    .isConfirmed = false};

/// The fractions of a line at which solutions are sought: first one near the middle, which as a
/// rule meets all the branches, and then the others spread evenly over `inside`.
Vector seedFractions(int count, const Range& inside);

/// Every point in `range` where characteristic roots cross the imaginary axis, on every branch of
/// equilibria. Throws InputError if the model depends on time.
Switches findSwitches(const Model& model, const Parameters& at, int parameter, const Range& range,
                      const SwitchOptions& options = {}, const Progress& progress = {});

/// The same along any line, whose coordinate is reported on the scale of `range`. Equilibria are
/// also sought at the fraction `present`.
Switches findSwitches(SteadyProblem& problem, const ParameterSlice& line, const Range& range,
                      double present, const SwitchOptions& options, const Progress& progress);

} // namespace lucilia
