#include "core/periodic/floquet.h"

#include "core/numerics/linear_algebra.h"

namespace lucilia {
namespace {

/// How many pieces each interval needs for the disturbances of a `block`: by their e-folds, and by
/// how far its coefficients are from a polynomial. None if that is too many.
std::optional<std::vector<int>> piecesFor(CycleEquations& equations, const Cycle& cycle,
                                          const std::vector<bool>& block)
{
    // In one interval. At the usual degree the first leaves ten digits, and the second two.
    constexpr Range eFoldsPerPiece{2, 8};
    // Bounds the work.
    constexpr double mostPieces = 300;
    // In e-folds, for the last term. The rule's error is about its square.
    constexpr double greatestTerm = 1e-6;
    const Profile& profile = cycle.profile;
    const Vector& points = LagrangeBasis::ofDegree(profile.degree).points();
    Vector eFolds(profile.intervals());
    Vector lastTerms(profile.intervals());
    for (int interval = 0; interval < profile.intervals(); ++interval) {
        const double duration = cycle.period() * profile.length(interval);
        for (int point = 0; point < profile.degree && !profile.isJump(interval); ++point) {
            equations.evaluate(cycle, interval, point);
            double sum = 0;
            for (const CycleEquations::Coupling& each : equations.couplings()) {
                sum += block[each.row] && block[each.variable]
                           ? each.value * duration / (1 + each.row)
                           : 0;
                if (block[each.row] && each.variable == each.row) {
                    eFolds[interval] = std::fmax(eFolds[interval], std::abs(each.value) * duration);
                }
            }
            // The divided difference, as a coefficient of Chebyshev's.
            for (const double other : points) {
                sum /= other == points[point] ? 0.5 : 4 * (points[point] - other);
            }
            lastTerms[interval] += equations.problem().forcing ? sum : 0;
        }
    }
    const double each = std::max(eFoldsPerPiece.min,
                                 std::accumulate(eFolds.begin(), eFolds.end(), 0.0) / mostPieces);
    if (each > eFoldsPerPiece.max) {
        return std::nullopt;
    }
    std::vector<int> pieces;
    for (int interval = 0; interval < profile.intervals(); ++interval) {
        const double rough =
            std::pow(std::abs(lastTerms[interval]) / greatestTerm, 1.0 / profile.degree);
        pieces.push_back(1 + static_cast<int>(std::fmax(eFolds[interval] / each,
                                                        std::fmin(rough, eFoldsPerPiece.max))));
    }
    return pieces;
}

/// The same cycle on a mesh that resolves the disturbances of variables that stand still in it.
/// Their profile asks for no intervals, and on a long one the method would damp them.
std::optional<Cycle> resolved(CycleEquations& equations, Cycle cycle,
                              const std::vector<bool>& block)
{
    const auto remesh = [&](const Vector& mesh) {
        cycle.profile = Profile::sampled(std::cref(cycle.profile), cycle.profile.degree, mesh);
    };
    // The mild pins may have moved since the mesh was made.
    Vector mesh = cycle.profile.mesh;
    for (const double pin : equations.pins().all) {
        constexpr double leastGap = 1e-7;
        if (const auto next = std::ranges::lower_bound(mesh, pin - leastGap);
            *next > pin + leastGap) {
            mesh.insert(next, pin);
        }
    }
    remesh(mesh);
    const std::optional<std::vector<int>> pieces = piecesFor(equations, cycle, block);
    if (!pieces) {
        return std::nullopt;
    }
    Vector finer = {0};
    for (int interval = 0; const int count : *pieces) {
        for (int k = 1; k <= count; ++k) {
            finer.push_back(std::lerp(mesh[interval], mesh[interval + 1], 1.0 * k / count));
        }
        ++interval;
    }
    remesh(finer);
    return cycle;
}

/// For those absent variables whose disturbance feels only its own present value, v′ = a(t) v, the
/// multiplier is exp ∫ a dt. They are taken off the list.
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
            for (const auto& [row, variable, read, turn, weights, value, isPresent] :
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
                   int trivial, int fewest, const Progress& progress, double& work)
{
    equations.moveTo(cycle);
    const bool isForced = equations.problem().forcing.has_value();
    bool arePopulations = true;
    for (int i = 0; i < sizeOf(isAbsent); ++i) {
        arePopulations =
            arePopulations && (!isAbsent[i] || equations.problem().barriers.staysPositive(i));
    }
    const std::optional<Cycle> forForcing =
        isForced ? resolved(equations, cycle, isAbsent) : std::nullopt;
    // The tolerance of Arnoldi's method.
    Floquet found{trivial > 0 ? ComplexVector()
                              : ownMultipliers(equations, forForcing.value_or(cycle), isAbsent),
                  1e-11};
    if (std::ranges::count(isAbsent, true) > 0) {
        const std::optional<Cycle> fine =
            isForced ? forForcing : resolved(equations, cycle, isAbsent);
        Floquet rest;
        if (fine) {
            const Monodromy monodromy(equations, *fine, isAbsent);
            rest = monodromy.multipliers(trivial, fewest, progress);
            work += monodromy.work();
        }
        // A population can only invade once: further multipliers lead to negative states.
        if (isForced && arePopulations && !rest.multipliers.empty() &&
            rest.multipliers[0].real() > 0 && rest.multipliers[0].imag() == 0) {
            std::erase_if(rest.multipliers, [first = rest.multipliers[0]](Complex mu) {
                return mu != first && std::abs(mu) > 1;
            });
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

Floquet floquetOf(CycleEquations& equations, const Cycle& cycle, int trivial, int fewest,
                  const Progress& progress, double& work)
{
    const auto ofBlock = [&](const Cycle& on, const std::vector<bool>& block, int ones) {
        const Monodromy monodromy(equations, on, block);
        Floquet found = monodromy.multipliers(ones, fewest, progress);
        work += monodromy.work();
        return found;
    };
    std::vector<bool> isAbsent;
    bool isStill = equations.problem().forcing.has_value();
    for (int i = 0; i < cycle.profile.dimension; ++i) {
        // Of its size: the error of a solution that is constant.
        constexpr double rounding = 1e-9;
        isAbsent.push_back(cycle.profile.isZero(i));
        const auto [low, high] = isStill ? cycle.profile.extent(i) : std::pair(0.0, 0.0);
        isStill = isStill && high - low <= rounding * (1 + std::abs(high));
    }
    equations.moveTo(cycle);
    const auto fine = [&](const std::vector<bool>& block) {
        return resolved(equations, cycle, block);
    };
    const auto ofPresent = [&](const std::vector<bool>& block) {
        return ofBlock(isStill ? fine(block).value_or(cycle) : cycle, block, trivial);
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
    if (const Floquet invaders =
            invasionOf(equations, cycle, isAbsent, hasAny ? 0 : trivial, fewest, progress, work);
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
