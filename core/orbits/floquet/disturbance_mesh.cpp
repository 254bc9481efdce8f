#include "core/orbits/floquet/disturbance_mesh.h"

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

} // namespace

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

Cycle halved(Cycle cycle)
{
    std::vector<int> pieces(cycle.profile.intervals());
    for (int interval = 0; interval < sizeOf(pieces); ++interval) {
        pieces[interval] = cycle.profile.length(interval) > 4 * Profile::sameDiscontinuity ? 2 : 1;
    }
    divide(cycle.profile, pieces);
    return cycle;
}

} // namespace lucilia
