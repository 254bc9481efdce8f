#include "core/bifurcation/crossings.h"

#include "core/equilibria/linear_regime.h"
#include "core/numerics/quadrature/univariate.h"
#include "core/spectrum/root_count.h"

namespace lucilia {
namespace {

struct MovingRoot {
    Complex value;
    Complex velocity;
};

struct Station {
    double position = 0;
    std::optional<Characteristic> equation;
    int count = countNotLinearisable;
    ComplexVector guesses = {};
    std::optional<std::vector<MovingRoot>> roots = {};
};

/// One root at both ends of an interval of length `h`.
struct RootArc {
    MovingRoot from;
    MovingRoot to;
    double h = 0;

    /// Hermite's cubic, with d = λ₁ - λ₀:
    ///   λ(s) = λ₀ + s d + s (1 - s) [(1 - s)(h λ₀' - d) - s (h λ₁' - d)].
    Complex at(double s) const
    {
        const Complex rise = to.value - from.value;
        const Complex bulge =
            ((1 - s) * (h * from.velocity - rise)) - (s * (h * to.velocity - rise));
        return from.value + (s * rise) + (s * (1 - s) * bulge);
    }
    /// The error of the trapezoid rule, which is larger than that of the cubic.
    Complex defect() const
    {
        return to.value - from.value - (h * (from.velocity + to.velocity) / 2.0);
    }
};

class CrossingFinder {
public:
    CrossingFinder(const EquationAlong& equationAt, const CrossingOptions& options,
                   const Progress& progress)
        : m_equationAt(equationAt)
        , m_options(options)
        , m_progress(progress)
    {
    }

    Crossings run(const Vector& stations)
    {
        Station last = stationAt(stations.front());
        m_result.counts.emplace_back(last.position, last.count);
        for (std::size_t i = 1; i < stations.size(); ++i) {
            m_progress.advance(static_cast<double>(i) / sizeOf(stations));
            Station next = stationAt(stations[i]);
            m_spareSplits = splitsPerInterval;
            resolve(last, next, 0);
            last = std::move(next);
        }
        return std::move(m_result);
    }

private:
    /// Enough to halve an interval down to rounding: 2⁻⁴⁶ is about 1e-14.
    static constexpr int mostHalvings = 46;
    /// A distance of fewer margins than this may be the rounding of the roots at its two ends.
    static constexpr double noiseMargins = 10;
    /// Bounds the work on roots that stay hard to follow although the count does not change.
    static constexpr int splitsPerInterval = 200;
    /// The edge of an interval without a count is no bifurcation, so half the digits will do.
    static constexpr int mostHalvingsUncounted = mostHalvings / 2;

    Station stationAt(double position) const
    {
        Station station{position, m_equationAt(position)};
        if (station.equation) {
            // The counts on both sides of the last crossings that are sought must be exact.
            constexpr int spareRoots = 4;
            std::optional<RootCount> roots =
                countRoots(*station.equation, station.equation->margin(), m_progress,
                           m_options.mostUnstable + spareRoots);
            station.count = roots ? roots->count : missingCount(*station.equation);
            station.guesses = roots ? std::move(roots->guesses) : ComplexVector();
        }
        return station;
    }

    const std::vector<MovingRoot>& rootsOf(Station& station) const
    {
        if (!station.roots) {
            station.roots.emplace();
            for (const Complex root : rootsNearAxis(*station.equation, station.guesses)) {
                m_progress.spend(station.equation->rootWork());
                station.roots->push_back({root, station.equation->velocity(root)});
            }
        }
        return *station.roots;
    }

    void resolve(Station& a, Station& b, int depth)
    {
        const bool isKnown = a.count >= 0 && b.count >= 0;
        const bool isBeyondInterest = std::min(a.count, b.count) > m_options.mostUnstable &&
                                      (!m_options.followsParity || (a.count - b.count) % 2 == 0);
        double split = 0.5;
        if (isBeyondInterest || (!isKnown && a.count == b.count) ||
            (isKnown && explain(a, b, split))) {
            m_result.counts.emplace_back(b.position, b.count);
            return;
        }
        const double middle = a.position + (split * (b.position - a.position));
        const bool isWorthIt = a.count != b.count || --m_spareSplits > 0;
        if (depth < (isKnown ? mostHalvings : mostHalvingsUncounted) && isWorthIt &&
            middle > a.position && middle < b.position) {
            Station between = stationAt(middle);
            // A single point where the equilibrium is singular tells nothing about its sides.
            if (between.count >= 0 || a.count != b.count) {
                resolve(a, between, depth + 1);
                resolve(between, b, depth + 1);
                return;
            }
        }
        if (a.count != b.count) {
            m_result.crossings.push_back({middle, a.count, b.count});
        }
        m_result.counts.emplace_back(b.position, b.count);
    }

    /// The root at `there` that `root` becomes over a signed distance `h`, if that is beyond doubt.
    static std::optional<RootArc> follow(const MovingRoot& root, Station& there, double h)
    {
        // The defect falls like h³ and the travel like h, so short steps along one root pass, and
        // a jump to another does not.
        constexpr double greatestDefect = 0.1;
        // The place of a root that hardly moves is noisy by so many of the equation's margins.
        constexpr double defectNoise = 1e3;
        // This is in units of 1/τ. Neighbouring roots are about 2π/τ apart.
        constexpr double longestCorrection = 1;
        const Characteristic& equation = *there.equation;
        const Complex guess = root.value + (h * root.velocity);
        const std::optional<Complex> value =
            isFinite(guess) ? equation.rootNear(guess) : std::nullopt;
        if (!value || value->imag() < 0 || (value->imag() == 0) != (root.value.imag() == 0)) {
            return std::nullopt;
        }
        const MovingRoot other{*value, equation.velocity(*value)};
        const RootArc arc = h > 0 ? RootArc{root, other, h} : RootArc{other, root, -h};
        const double travel =
            std::abs(h) * (std::abs(root.velocity) + std::abs(other.velocity)) / 2;
        const bool isSmooth =
            std::abs(arc.defect()) <= (greatestDefect * travel) + (defectNoise * equation.margin());
        const bool isSame = std::abs(*value - guess) * equation.longestDelay() < longestCorrection;
        return isSmooth && isSame ? std::optional(arc) : std::nullopt;
    }

    /// Follows the roots of both ends. Returns false if one that might reach the axis is lost.
    bool followAll(Station& a, Station& b, std::vector<RootArc>& arcs) const
    {
        // Within an interval, a root is taken to move at up to this many times its speed at an end.
        constexpr double greatestSpeedUp = 2;
        const double h = b.position - a.position;
        for (const bool isForward : {true, false}) {
            for (const MovingRoot& root : rootsOf(isForward ? a : b)) {
                const auto isThis = [&](const RootArc& arc) {
                    const Complex known = (isForward ? arc.from : arc.to).value;
                    return std::abs(known - root.value) <=
                           (doubleRootAccuracy * std::abs(known)) +
                               (noiseMargins * a.equation->margin());
                };
                const bool mayCross =
                    !(std::abs(root.value.real()) > greatestSpeedUp * h * std::abs(root.velocity));
                const bool approaches = (root.value.real() * root.velocity.real() < 0) == isForward;
                if ((!mayCross && !approaches) || std::ranges::any_of(arcs, isThis)) {
                    continue;
                }
                m_progress.spend(a.equation->rootWork());
                if (const auto arc = follow(root, isForward ? b : a, isForward ? h : -h)) {
                    arcs.push_back(*arc);
                } else if (mayCross) {
                    return false;
                }
            }
        }
        return true;
    }

    /// Records the crossings of an interval if it is short enough to be sure of them. Otherwise
    /// it may say where to `split` it.
    bool explain(Station& a, Station& b, double& split)
    {
        // If the defect is a larger share of the rise of the real part, the cubic is too far from a
        // parabola, which could cross the axis only once.
        constexpr double greatestError = 0.3;
        // A split stays this far inside the interval, so that both parts shrink.
        constexpr double leastPart = 0.1;
        std::vector<RootArc> arcs;
        if (!followAll(a, b, arcs)) {
            return false;
        }
        const double marginA = a.equation->margin();
        const double marginB = b.equation->margin();
        std::vector<std::pair<RootArc, int>> crossers;
        std::vector<std::pair<double, double>> misses;
        int change = 0;
        for (const RootArc& arc : arcs) {
            const bool startsRight = arc.from.value.real() > marginA;
            const double side = startsRight ? 1 : -1;
            const double error = std::abs(arc.defect().real());
            if (startsRight != (arc.to.value.real() > marginB)) {
                const double rise = std::abs((arc.to.value - arc.from.value).real());
                if (error > (greatestError * rise) + marginA) {
                    return false;
                }
                const int copies = std::max(1, b.equation->multiplicity(arc.to.value));
                crossers.emplace_back(arc, copies * (arc.to.value.imag() == 0 ? 1 : 2) *
                                               (startsRight ? -1 : 1));
                change += crossers.back().second;
                continue;
            }
            const auto [nearest, gap] = closestApproach(arc, side);
            if (nearest > 0 && nearest < 1 && gap > error) {
                misses.emplace_back(a.position + (nearest * arc.h), gap);
            } else if (nearest > 0 && nearest < 1 &&
                       std::max(error, -gap) > noiseMargins * marginA) {
                split = std::clamp(nearest, leastPart, 1 - leastPart);
                return false;
            }
        }
        if (change != b.count - a.count) {
            return false;
        }
        m_result.nearMisses.insert(m_result.nearMisses.end(), misses.begin(), misses.end());
        record(a, crossers);
        return true;
    }

    /// The fraction of the interval at which the root is nearest the axis, and its distance there.
    static std::pair<double, double> closestApproach(const RootArc& arc, double side)
    {
        // The derivative of the cubic is the quadratic p s² + q s + r. Its zero with 2ps + q > 0 is
        // the minimum, written for each sign of q so that nothing cancels.
        const double r = side * arc.h * arc.from.velocity.real();
        const double p = -6 * side * arc.defect().real();
        const double q = (side * arc.h * arc.to.velocity.real()) - r - p;
        const double root = std::sqrt((q * q) - (4 * p * r));
        const double s = q > 0 ? -2 * r / (q + root) : (root - q) / (2 * p);
        return {s, side * arc.at(s).real()};
    }

    void record(const Station& a, const std::vector<std::pair<RootArc, int>>& crossers)
    {
        // A real part below this share of the equation's margin is about one rounding, unless roots
        // were divided out.
        constexpr double onAxis = 1e-3;
        // Twice the linear estimate of the way to the axis leads as far beyond it.
        constexpr double overshoot = 2;
        std::vector<Crossing> found;
        for (const auto& crosser : crossers) {
            const RootArc& arc = crosser.first;
            Crossing crossing{.after = crosser.second};
            const auto realPartAt = [&](double position) {
                const Complex guess = arc.at((position - a.position) / arc.h);
                const std::optional<Characteristic> equation = m_equationAt(position);
                const Complex root = equation ? equation->rootNear(guess).value_or(guess) : guess;
                crossing.root = Complex(0, arc.to.value.imag() == 0 ? 0 : root.imag());
                crossing.velocity = equation ? equation->velocity(root) : arc.to.velocity;
                // Exactly zero ends the search, which rounding would otherwise prolong.
                return std::abs(root.real()) < onAxis * a.equation->margin() ? 0 : root.real();
            };
            crossing.position = bracketedRoot(realPartAt, a.position, a.position + arc.h,
                                              arc.from.value.real(), arc.to.value.real());
            const double left = realPartAt(crossing.position);
            if (left > 0 && arc.from.value.real() * arc.to.value.real() > 0) {
                // The count's margin was crossed. The axis is too, if that is just beyond the
                // interval.
                const Crossing atMargin = crossing;
                const double reach = -overshoot * left / crossing.velocity.real();
                const bool passes =
                    std::abs(reach) < arc.h && realPartAt(crossing.position + reach) < 0;
                crossing = atMargin;
                crossing.isFading = !passes;
            }
            crossing.multiplicity = std::abs(crosser.second) / (arc.to.value.imag() == 0 ? 1 : 2);
            found.push_back(crossing);
        }
        std::ranges::sort(found, {}, &Crossing::position);
        int count = a.count;
        for (Crossing& crossing : found) {
            crossing.before = count;
            crossing.after = count += crossing.after;
            m_result.crossings.push_back(crossing);
        }
    }

    const EquationAlong& m_equationAt;
    CrossingOptions m_options;
    const Progress& m_progress;
    int m_spareSplits = 0;
    Crossings m_result;
};

} // namespace

int Crossings::countAt(double position) const
{
    auto station = std::ranges::upper_bound(counts, position, {}, &std::pair<double, int>::first);
    station -= station == counts.begin() ? 0 : 1;
    const auto next = std::ranges::upper_bound(crossings, position, {}, &Crossing::position);
    return next != crossings.begin() && std::prev(next)->position >= station->first
               ? std::prev(next)->after
               : station->second;
}

Crossings findCrossings(const EquationAlong& equationAt, const Vector& stations,
                        const CrossingOptions& options, const Progress& progress)
{
    return CrossingFinder(equationAt, options, progress).run(stations);
}

} // namespace lucilia
