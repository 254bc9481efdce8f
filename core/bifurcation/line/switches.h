#pragma once

#include "core/base/progress.h"
#include "core/equilibria/linear_regime.h"
#include <numbers>

namespace lucilia {

/// A value of a parameter at which an equilibrium's roots cross the imaginary axis, or the
/// multipliers of a periodic model's cycle the unit circle.
struct Switch {
    enum class Type : std::uint8_t {
        Hopf,
        Fold,
        Branch,
        /// No bifurcation, but the outlook may change: an equilibrium goes to infinity, turns
        /// negative or meets a jump, or roots cross whose cycles would be negative.
        Other,
        PeriodDoubling,
        Torus,
    };
    /// What a chart needs in order to follow the point in a second parameter.
    struct Origin {
        int face = 0;
        int block = 0;
        Vector state = {};
        /// At the end of a branch: the variable that vanishes or diverges there.
        std::optional<int> limitingVariable = {};
        bool isRoot = false;
        /// The count of unstable roots changed, but none was seen to cross.
        bool isUnexplained = false;
    };

    Type type = Type::Other;
    double value = 0;
    Vector state;
    double omega = 0;
    int multiplicity = 1;
    /// +1 where roots cross to the right as the parameter rises, -1 to the left; 0 at a fold and
    /// where there is no linearisation.
    int direction = 0;
    Complex velocity = 0; ///< dλ/dp, for the parameter p
    std::optional<double> firstLyapunov = {};
    /// Of the normal form, where the first component of the eigenvector that is not zero is 1.
    std::optional<Complex> c1 = {};
    /// The unstable roots of the equilibrium apart from those that cross.
    int otherUnstable = 0;
    Origin origin = {};
    Composition composition = {};
    std::optional<Swing> swing = {};

    /// Of the cycle that it belongs to, or that is born at a Hopf point.
    std::optional<double> period() const
    {
        if (swing) {
            return swing->period;
        }
        return type == Type::Hopf ? std::optional(2 * std::numbers::pi / omega) : std::nullopt;
    }
};

std::string nameOf(Switch::Type type);

/// What papers print of a Hopf point (Hassard, Kazarinoff and Wan 1981), with time unscaled. The
/// cycle x* + 2ε Re(q exp(iωt)) + … exists at p₀ + μ₂ε², has the Floquet exponent β₂ε², and the
/// period (2π/ω)(1 + T₂ε²):
///   μ₂ = −Re c₁ / Re λ′,   β₂ = 2 Re c₁,   T₂ = −(Im c₁ + μ₂ Im λ′) / ω.
struct HopfNumbers {
    Complex c1;
    double mu2 = 0;
    double beta2 = 0;
    double t2 = 0;
};

/// None where there is no normal form, or the roots only touch the axis.
std::optional<HopfNumbers> hopfNumbersOf(const Switch& point);

struct BranchVertex {
    double value = 0;
    Vector state;
    LocalStability local; ///< from here to the next point
    std::optional<Swing> swing = {};
};

/// On the straight line between two neighbours; none if the value does not lie between them.
std::optional<Vector> stateBetween(const BranchVertex& a, const BranchVertex& b, double value);

/// Equilibria that are joined along the parameter, as a line fine enough to draw.
using Branch = std::vector<BranchVertex>;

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
    std::vector<Switch> points; ///< in order of value
    std::vector<Switch> others; ///< those of type Other
    std::vector<Branch> branches;
    std::vector<RegimeInterval> intervals;
    Notes notes;
    /// (value, distance from the axis) where a root turned back: an island may lie beside it.
    std::vector<std::pair<double, double>> nearMisses;

    /// The switches below and above a value between which an equilibrium there keeps its stability.
    /// None where it keeps it to the end of the range, or is on no branch.
    std::array<const Switch*, 2> around(double value, const Vector& state,
                                        const LocalStability& local) const;
    /// Whether one would see the difference: two stretches meet at the point, and it is the cause.
    bool changesRegime(const Switch& point) const;
    /// Of the points at which an equilibrium gains or loses its stability; null if there is none.
    const Switch* nearestChange(double value) const;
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

/// Every point in `range` where characteristic roots cross the imaginary axis, on every branch of
/// equilibria. Throws InputError if the model depends on time.
Switches findSwitches(const Model& model, const Parameters& at, int parameter, const Range& range,
                      const SwitchOptions& options = {}, const Progress& progress = {});

/// The same along any line, whose coordinate is reported on the scale of `range`. `present` is one
/// more fraction of it to seek equilibria at.
Switches findSwitches(SteadyProblem& problem, const ParameterSlice& line, const Range& range,
                      double present, const SwitchOptions& options, const Progress& progress);

} // namespace lucilia
