#include "core/orbits/floquet/floquet.h"

#include "core/numerics/linear/linear_algebra.h"
#include "core/orbits/collocation/cycle_equations.h"

namespace lucilia {
namespace {

using Couplings = std::vector<CycleEquations::Coupling>;

/// How fast a disturbance that does not die away can change, were the coefficients frozen. With d
/// their diagonal in the present and R the moduli of all others, a frequency ω needs
///   ρ(R / √(ω² + min(d, 0)²)) ≥ 1.
/// Any positive vector bounds that radius, and the power method finds a good one.
double fastestRateOf(const Couplings& couplings, const std::vector<bool>& block, bool withDecay)
{
    constexpr int powers = 8;
    const int n = sizeOf(block);
    const auto isOwn = [](const CycleEquations::Coupling& each) {
        return each.isPresent && each.row == each.variable;
    };
    Vector diagonal(n);
    std::ranges::for_each(
        couplings, [&](const auto& each) { diagonal[each.row] += isOwn(each) ? each.value : 0; });
    Vector vector(n, 1);
    double omega = INFINITY;
    for (int power = 0; power < (n > 1 ? powers : 1); ++power) {
        Vector image(n);
        for (const CycleEquations::Coupling& each : couplings) {
            const bool counts =
                block[each.row] && block[each.variable] && !isOwn(each) && !each.isNeutral;
            image[each.row] += counts ? std::abs(each.value) * vector[each.variable] : 0;
        }
        double square = 0;
        for (int i = 0; i < n; ++i) {
            square = std::fmax(square, std::pow(image[i] / vector[i], 2) -
                                           std::pow(std::min(diagonal[i], 0.0), 2));
        }
        omega = std::min(omega, std::sqrt(square));
        for (int i = 0; i < n && omega > 0; ++i) {
            // The vector moves only half the way, or the powers of a loop would cycle for ever.
            vector[i] = image[i] > 0 ? std::sqrt(vector[i] * image[i] /
                                                 std::hypot(omega, std::min(diagonal[i], 0.0)))
                                     : vector[i] / 2;
        }
    }
    // What dies away faster than the slowest variable does not matter.
    double slowest = -std::numeric_limits<double>::infinity();
    for (int i = 0; i < n; ++i) {
        slowest = block[i] ? std::fmax(slowest, diagonal[i]) : slowest;
    }
    return std::fmax(omega, withDecay ? std::abs(slowest) : slowest);
}

/// How many pieces each interval needs: by the pace of the disturbances, and in a periodic model by
/// how far their coefficients are from a polynomial.
std::vector<int> piecesFor(CycleEquations& equations, const Cycle& cycle,
                           const std::vector<bool>& block, bool withDecay)
{
    // A piece may hold so many e-folds or radians. At the usual degree the smaller number leaves
    // ten digits. The larger leaves five, and is used where the trivial multiplier would show any
    // worse error.
    const double perPiece = withDecay ? 2 : 4;
    // The work is bounded by a number of unknowns, unless that would leave too few pieces.
    const double mostPieces = std::max(1e4 / cycle.profile.degree / cycle.profile.dimension, 300.0);
    // The last term of the coefficients' polynomial may add so many e-folds. The rule's error is
    // about its square.
    constexpr double greatestTerm = 1e-6;
    constexpr double mostForRoughness = 8;

    const Profile& profile = cycle.profile;
    const Vector& points = LagrangeBasis::ofDegree(profile.degree).points();
    const bool isForced = equations.problem().forcing.has_value();
    Vector turns(profile.intervals());
    Vector lastTerms(profile.intervals());
    for (int interval = 0; interval < profile.intervals(); ++interval) {
        const double duration = cycle.period() * profile.length(interval);
        for (int point = 0; point < profile.degree && !profile.isJump(interval); ++point) {
            const bool isSample = point % 3 == 0;
            if (!isSample && !isForced) {
                continue;
            }
            equations.evaluate(cycle, interval, point);
            if (isSample) {
                turns[interval] =
                    std::fmax(turns[interval],
                              fastestRateOf(equations.couplings(), block, withDecay) * duration);
            }
            double sum = 0;
            for (const CycleEquations::Coupling& each : equations.couplings()) {
                sum += block[each.row] && block[each.variable]
                           ? each.value * duration / (1 + each.row)
                           : 0;
            }
            // The divided difference, as a coefficient of Chebyshev's.
            for (const double other : points) {
                sum /= other == points[point] ? 0.5 : 4 * (points[point] - other);
            }
            lastTerms[interval] += isForced ? sum : 0;
        }
    }
    const double each =
        std::max(perPiece, std::accumulate(turns.begin(), turns.end(), 0.0) / mostPieces);
    std::vector<int> pieces;
    for (int interval = 0; interval < profile.intervals(); ++interval) {
        const double rough =
            std::pow(std::abs(lastTerms[interval]) / greatestTerm, 1.0 / profile.degree);
        pieces.push_back(1 + static_cast<int>(std::fmax(turns[interval] / each,
                                                        std::fmin(rough, mostForRoughness))));
    }
    return pieces;
}

void remesh(Profile& profile, const Vector& mesh)
{
    if (mesh != profile.mesh) {
        profile = Profile::sampled(std::cref(profile), profile.degree, mesh);
    }
}

void divide(Profile& profile, const std::vector<int>& pieces)
{
    Vector finer = {0};
    for (int interval = 0; const int count : pieces) {
        for (int k = 1; k <= count; ++k) {
            finer.push_back(
                std::lerp(profile.mesh[interval], profile.mesh[interval + 1], 1.0 * k / count));
        }
        ++interval;
    }
    remesh(profile, finer);
}

/// The same cycle on a mesh that resolves the disturbances of the variables in `block`. They may
/// oscillate or grow far faster than the cycle changes, as beside a slow season, and on a long
/// interval the method would damp them. With `withDecay`, how fast they die away is resolved too.
Cycle resolved(CycleEquations& equations, Cycle cycle, const std::vector<bool>& block,
               bool withDecay)
{
    // The mild discontinuities may have moved since the mesh was made.
    Vector mesh = cycle.profile.mesh;
    for (const double discontinuity : equations.discontinuities().all) {
        constexpr double leastGap = 1e-7;
        if (const auto next = std::ranges::lower_bound(mesh, discontinuity - leastGap);
            *next > discontinuity + leastGap) {
            mesh.insert(next, discontinuity);
        }
    }
    remesh(cycle.profile, mesh);
    divide(cycle.profile, piecesFor(equations, cycle, block, withDecay));
    return cycle;
}

/// The same cycle with each interval halved, but for those of events.
Cycle halved(Cycle cycle)
{
    std::vector<int> pieces(cycle.profile.intervals());
    for (int interval = 0; interval < sizeOf(pieces); ++interval) {
        pieces[interval] = cycle.profile.length(interval) > 4 * Profile::sameDiscontinuity ? 2 : 1;
    }
    divide(cycle.profile, pieces);
    return cycle;
}

/// How far the moduli that matter differ: relative to each, or near zero to the unit circle's.
double gapBetween(const Floquet& a, const Floquet& b)
{
    constexpr double smallModulus = 0.01;
    // A multiplier below this share of the largest has lost digits to rounding.
    constexpr double leastShare = 1e-6;
    double gap = a.multipliers.empty() || b.multipliers.empty() ? INFINITY : 0;
    for (std::size_t i = 0; i < std::min(a.multipliers.size(), b.multipliers.size()); ++i) {
        const auto [less, more] =
            std::minmax({std::abs(a.multipliers[i]), std::abs(b.multipliers[i])});
        if (i == 0 || more > std::max(0.5, leastShare * std::abs(a.multipliers[0]))) {
            gap = std::max(gap, (more - less) / std::max(more, smallModulus));
        }
    }
    return gap;
}

/// The multipliers of a block, on a mesh that has been `resolved`.
Floquet multipliersOn(CycleEquations& equations, Cycle cycle, const std::vector<bool>& block,
                      const FloquetRequest& request, const Progress& progress, double& work)
{
    // The first gap is the aim. The second may be all that a corner in the equations allows.
    constexpr double wantedGap = 1e-5;
    constexpr double greatestGap = 1e-3;
    constexpr int mostHalvings = 3;
    const auto compute = [&] {
        const Monodromy monodromy(equations, cycle, block);
        Floquet found = monodromy.multipliers(request.trivial, request.fewest, progress);
        work += monodromy.work();
        return found;
    };
    Floquet found = compute();
    double gap = request.isConfirmed ? INFINITY : 0;
    for (int count = 0; count < mostHalvings && gap > wantedGap; ++count) {
        cycle = halved(std::move(cycle));
        Floquet finer = compute();
        gap = gapBetween(found, finer);
        // An orbit's own mesh suits its trivial multiplier best.
        if (gap > wantedGap || finer.error <= found.error) {
            found = std::move(finer);
        }
    }
    found.error = std::max(found.error, gap);
    return gap < greatestGap ? found : Floquet();
}

/// For those absent variables whose disturbance feels only its own present value, v′ = a(t) v, the
/// multiplier is exp ∫ a dt. Those variables are removed from `isAbsent`.
ComplexVector ownMultipliers(CycleEquations& equations, const Cycle& cycle,
                             std::vector<bool>& isAbsent)
{
    const Profile& profile = cycle.profile;
    const LagrangeBasis& basis = LagrangeBasis::ofDegree(profile.degree);
    std::vector<bool> isAlone = isAbsent;
    Vector exponents(profile.dimension);
    for (int interval = 0; interval < profile.intervals(); ++interval) {
        for (int point = 0; point < profile.degree; ++point) {
            equations.evaluate(cycle, interval, point);
            for (const auto& [row, variable, read, turn, weights, value, isPresent, isNeutral] :
                 equations.couplings()) {
                if (isPresent && variable == row) {
                    exponents[row] += value * basis.quadratureWeights()[point] *
                                      profile.length(interval) * cycle.period();
                } else if (value != 0) {
                    isAlone[row] = false;
                }
            }
        }
    }
    ComplexVector multipliers;
    for (int i = 0; i < profile.dimension; ++i) {
        if (isAlone[i]) {
            multipliers.emplace_back(std::min(std::exp(exponents[i]), hugeMultiplier));
            isAbsent[i] = false;
        }
    }
    return multipliers;
}

} // namespace

Floquet invasionOf(CycleEquations& equations, const Cycle& cycle, std::vector<bool> isAbsent,
                   const FloquetRequest& request, const Progress& progress, double& work)
{
    equations.moveTo(cycle);
    const bool isForced = equations.problem().forcing.has_value();
    bool arePopulations = true;
    for (int i = 0; i < sizeOf(isAbsent); ++i) {
        arePopulations =
            arePopulations && (!isAbsent[i] || equations.problem().barriers.staysPositive(i));
    }
    const Cycle forForcing = isForced ? resolved(equations, cycle, isAbsent, true) : cycle;
    Floquet found{request.trivial > 0 ? ComplexVector()
                                      : ownMultipliers(equations, forForcing, isAbsent),
                  leastMultiplierError};
    if (std::ranges::count(isAbsent, true) > 0) {
        Floquet rest = multipliersOn(
            equations, isForced ? forForcing : resolved(equations, cycle, isAbsent, true), isAbsent,
            request, progress, work);
        // A population can only invade once: further multipliers lead to negative states.
        if (isForced && arePopulations && !rest.multipliers.empty() &&
            rest.multipliers[0].real() > 0 && rest.multipliers[0].imag() == 0) {
            std::erase_if(rest.multipliers, [first = rest.multipliers[0]](Complex mu) {
                return mu != first && std::abs(mu) > 1;
            });
            rest.error = rest.unstable() > 0 ? std::min(rest.error, found.error) : rest.error;
        }
        found.multipliers.insert(found.multipliers.end(), rest.multipliers.begin(),
                                 rest.multipliers.end());
        found.error = rest.error;
    }
    std::ranges::stable_sort(found.multipliers, std::greater(),
                             [](Complex mu) { return std::abs(mu); });
    found.isInvaded = arePopulations && found.unstable() > 0;
    return found;
}

Floquet floquetOf(CycleEquations& equations, const Cycle& cycle, const FloquetRequest& request,
                  const Progress& progress, double& work)
{
    std::vector<bool> isAbsent(cycle.profile.dimension);
    for (int i = 0; i < cycle.profile.dimension; ++i) {
        isAbsent[i] = cycle.profile.isZero(i);
    }
    equations.moveTo(cycle);
    const auto ofPresent = [&](const std::vector<bool>& block) {
        return multipliersOn(
            equations, resolved(equations, cycle, block, equations.problem().forcing.has_value()),
            block, request, progress, work);
    };
    if (std::ranges::count(isAbsent, true) == 0) {
        return ofPresent(std::vector(isAbsent.size(), true));
    }
    // A variable that merely happens to be zero, as by a symmetry, may feel the others.
    for (int pass = 0; pass < cycle.profile.dimension; ++pass) {
        equations.evaluate(cycle, pass % cycle.profile.intervals(), 0);
        for (const CycleEquations::Coupling& each : equations.couplings()) {
            isAbsent[each.row] = isAbsent[each.row] && (isAbsent[each.variable] || each.value == 0);
        }
    }
    std::vector<bool> isPresent = isAbsent;
    isPresent.flip();
    const bool hasAny = std::ranges::count(isPresent, true) > 0;
    Floquet all = hasAny ? ofPresent(isPresent) : Floquet{{}, 0};
    if (hasAny && all.multipliers.empty()) {
        return all;
    }
    if (const Floquet invaders = invasionOf(
            equations, cycle, isAbsent,
            {hasAny ? 0 : request.trivial, request.fewest, request.isConfirmed}, progress, work);
        std::ranges::count(isAbsent, true) > 0) {
        std::ranges::copy(invaders.multipliers, std::back_inserter(all.multipliers));
        all.error = std::max(all.error, invaders.error);
        all.isInvaded = invaders.isInvaded;
    }
    std::ranges::stable_sort(all.multipliers, std::greater(),
                             [](Complex mu) { return std::abs(mu); });
    return all;
}

} // namespace lucilia
