#pragma once

#include "core/base/progress.h"
#include "core/bifurcation/bifurcation.h"
#include "core/equilibria/linear_regime.h"
#include <numbers>

namespace lucilia {

/// On the straight line between two neighbours; none if the value does not lie between them.
std::optional<Vector> stateBetween(const BranchVertex& a, const BranchVertex& b, double value);

/// An interval of the parameter with one outlook.
struct RegimeInterval {
    double from = 0;
    double to = 0;
    LinearRegime linearRegime = LinearRegime::Undecided;
    Composition survivors = {};
    Attractors beyond = {};    ///< none until orbits and runs have been looked at
    bool startsExactly = true; ///< at a bifurcation, and not merely between two runs
};

/// Lengthens the last of the stretches by `next` if they are alike, and otherwise adds it.
void append(std::vector<RegimeInterval>& intervals, const RegimeInterval& next);

/// Where a stretch is sampled: near its middle, but off it, as that is often a round value.
constexpr double nearMiddle = 0.47;

struct Switches {
    std::vector<Bifurcation> points; ///< in order of value
    std::vector<Bifurcation> others; ///< those of type Other
    std::vector<Branch> branches;
    std::vector<RegimeInterval> intervals;
    Notes notes;
    /// (value, distance from the axis) where a root turned back: an island may lie beside it.
    std::vector<std::pair<double, double>> nearMisses;

    /// The switches below and above a value between which an equilibrium there keeps its stability.
    /// None where it keeps it to the end of the range, or is on no branch.
    std::array<const Bifurcation*, 2> around(double value, const Vector& state,
                                             const LocalStability& local) const;
    /// Whether one would see the difference: two stretches meet at the point, and it is the cause.
    bool changesRegime(const Bifurcation& point) const;
    /// Of the points at which an equilibrium gains or loses its stability; null if there is none.
    const Bifurcation* nearestChange(double value) const;
    /// Of the branches at a value.
    std::vector<LocalStability> localStabilitiesAt(double value) const;
    std::vector<Vector> statesAt(double value) const;
    /// The parts of a range in which no outlook can change.
    std::vector<Range> partsOf(const Range& range) const;
};

struct SwitchOptions {
    /// Hopf points are not sought where more roots than this are unstable already.
    int mostUnstable = 2000;
    /// At this many values, and at the present one, equilibria are sought to start from. Each
    /// search can be brief, since a branch need be met by only one.
    int seeds = 9;
    int startsPerVariable = 6;
    bool withCoefficients = true;
    /// Whether runs from the history give starts too, at the present value and in the middle.
    bool withRuns = false;
    /// Whether a range in part of which a delay is negative is refused, rather than undecided
    /// there.
    bool needsDelays = true;
    /// If not, the stretches are a first answer, or only the points are wanted.
    bool isConfirmed = true;
};

/// The fractions of a line at which solutions are sought: first one near the middle, which as a
/// rule meets all the branches, and then the others spread evenly over `inside`.
Vector seedFractions(int count, const Range& inside);

/// Every point in `range` where characteristic roots cross the imaginary axis, on every branch of
/// equilibria. Throws InputError if the model depends on time.
Switches findSwitches(const Model& model, const Parameters& at, int parameter, const Range& range,
                      const SwitchOptions& options = {}, const Progress& progress = {});

/// The same along any line, whose coordinate is reported on the scale of `range`. `present` is one
/// more fraction of it to seek equilibria at.
Switches findSwitches(SteadyProblem& problem, const ParameterSlice& line, const Range& range,
                      double present, const SwitchOptions& options, const Progress& progress);

} // namespace lucilia
