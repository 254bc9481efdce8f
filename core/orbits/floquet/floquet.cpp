#include "core/orbits/floquet/floquet.h"

#include "core/numerics/linear/linear_algebra.h"
#include "core/orbits/floquet/disturbance_mesh.h"

namespace lucilia {
namespace {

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
