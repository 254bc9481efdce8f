#include "core/orbits/first_orbit.h"

#include "core/bifurcation/normal_form.h"
#include "core/continuation/tolerances.h"
#include "core/simulation/simulation.h"
#include "core/spectrum/roots.h"

#include <numbers>

namespace lucilia {
namespace {

struct SampledCycle {
    Profile profile;
    Coordinates coordinates;
};

Vector inProfile(Vector state, const Coordinates& coordinates)
{
    for (std::size_t i = 0; i < state.size(); ++i) {
        state[i] = coordinates[i].coordinateOf(state[i]);
    }
    return state;
}

/// Makes a cycle from a run that was sampled at the nodes of `profile`, and one period after the
/// first node.
SampledCycle cycleFromRun(Profile profile, const OrbitProblem& problem, const Simulation& run)
{
    // A population that is dying out is no part of the cycle: it halves within the period, which
    // one on the cycle does not, and is negligible throughout, beside its natural size.
    constexpr double dyingShare = 0.5;
    constexpr double negligible = 1e-6;
    Vector least;
    Vector greatest;
    for (int i = 0; i < profile.dimension; ++i) {
        const Vector& values = run.values[i];
        const bool isDying = std::abs(values.back()) < dyingShare * std::abs(values.front()) &&
                             maxNorm(values) < negligible * problem.barriers.sizes()[i];
        least.push_back(isDying ? 0 : std::ranges::min(values));
        greatest.push_back(isDying ? 0 : std::ranges::max(values));
    }
    const Coordinates coordinates = problem.barriers.around(least, greatest);
    const auto stateAt = [&](int node) {
        Vector state;
        for (int i = 0; i < profile.dimension; ++i) {
            state.push_back(std::clamp(run.values[i][node], least[i], greatest[i]));
        }
        return inProfile(state, coordinates);
    };
    // The small gap between the ends is spread over the whole period.
    const Vector gap = plus(stateAt(0), -1, stateAt(profile.nodes()));
    for (int node = 0; node < profile.nodes(); ++node) {
        std::ranges::copy(plus(stateAt(node), profile.timeOf(node), gap),
                          std::back_inserter(profile.values));
    }
    return {std::move(profile), coordinates};
}

/// A mesh for a sampled cycle, which is finer where the cycle has sudden outbreaks.
Vector meshFor(const Profile& profile, const Vector& discontinuities)
{
    // A variable that hardly moves is measured by this share of its size, so that its noise draws
    // no points.
    constexpr double leastShare = 0.1;
    // These are generous, as a sample costs little and a missed outbreak spoils the guess.
    constexpr int fewestIntervals = 60;
    constexpr int mostIntervals = 300;
    Vector units;
    for (int i = 0; i < profile.dimension; ++i) {
        const auto [low, high] = profile.extent(i);
        units.push_back(std::max({high - low, leastShare * std::abs(high), nearUnderflow}));
    }
    return profile
        .estimateMesh(units, Accuracy().tolerance, fewestIntervals, mostIntervals, discontinuities)
        .mesh;
}

/// One period of the run from the history, from the time `start`, on a mesh that suits it.
std::optional<SampledCycle> sampleCycle(const OrbitProblem& problem, const Parameters& at,
                                        double start, double period, int degree,
                                        const Progress& progress)
{
    // Each mesh costs a run. The first is uniform and may barely see an outbreak, the second finds
    // it, and the third is fitted to it.
    constexpr int meshes = 3;
    constexpr int firstIntervals = 120;
    const Model& model = problem.model;
    // A sample is moved by this share of the period, to keep it on its side of a jump.
    constexpr double aside = 1e-8;
    const Vector discontinuities =
        problem.forcing ? DiscontinuityFinder(model)(at, period).all : Vector();
    const Profile flat =
        Profile::sampled([](double) { return Vector{0}; }, degree, Profile::uniformMesh(1));
    std::optional<SampledCycle> cycle;
    for (int count = 0; count < meshes; ++count) {
        const Profile shape{
            model.dimension(), degree,
            cycle ? meshFor(cycle->profile, discontinuities)
            : discontinuities.empty()
                ? Profile::uniformMesh(firstIntervals)
                : flat.estimateMesh({1}, 1, firstIntervals, firstIntervals, discontinuities).mesh};
        // The tolerance is tight, since the mesh is chosen from high differences of the samples.
        SimulationOptions options{
            .until = start + period, .tolerance = Accuracy().fineTolerance, .mayPerturb = true};
        for (int node = 0; node <= shape.nodes(); ++node) {
            const bool endsJump = node > 0 && shape.isJump((node - 1) / degree);
            const double shift = discontinuities.empty() ? 0 : endsJump ? aside : -aside;
            options.times.push_back(
                start + (period * (shift + (node < shape.nodes() ? shape.timeOf(node) : 1))));
        }
        const Simulation run = simulate(model, at, options, progress);
        if (!run.outcome.isDone()) {
            return std::nullopt;
        }
        cycle = cycleFromRun(shape, problem, run);
    }
    return cycle;
}

} // namespace

Orbit orbitAtHopf(const OrbitProblem& problem, const Bifurcation& point, int degree,
                  const Progress& progress)
{
    SteadyEquations equations(problem.model, problem.slice.generic(), progress);
    equations.prepareLinearisation(point.state, problem.parametersAt(point.value));
    const Characteristic linear = equations.characteristic();
    ComplexVector q = eigenvectorOf(linear, {0, point.omega});
    // The inverse iteration leaves a trace of a population that stays absent.
    for (std::size_t i = 0; i < q.size(); ++i) {
        q[i] = point.state[i] == 0 && std::abs(q[i]) < roundingError ? 0 : q[i];
    }
    const Coordinates coordinates = problem.barriers.around(point.state, point.state);
    const auto wave = [&](double time) {
        Vector values;
        for (std::size_t i = 0; i < q.size(); ++i) {
            values.push_back((q[i] * std::polar(1.0, 2 * std::numbers::pi * time)).real() *
                             equations.sizes()[i] * coordinates[i].derivativeAt(point.state[i]));
        }
        return values;
    };
    // A root that grows by more e-folds in a period is not the pair on the axis.
    constexpr double leastGrowth = 1e-7;
    const Vector mesh = Profile::uniformMesh(Profile::fewestIntervals);
    const double period = 2 * std::numbers::pi / point.omega;
    Orbit orbit{{point.value, std::log(period),
                 Profile::sampled([&](double) { return inProfile(point.state, coordinates); },
                                  degree, mesh)},
                {0, 0, Profile::sampled(wave, degree, mesh)},
                coordinates};
    orbit.state = orbit.min = orbit.max = point.state;
    // The multipliers come from roots, so their error is nominal. It keeps the one at 1 marginal.
    Floquet floquet{{1}, solutionError};
    // Its multipliers are exp(λ T): 1 for the pair that crosses, and larger for any that has.
    for (const Complex root :
         point.otherUnstable > 0 ? findRoots({linear}, {.stableRoots = 2}, progress.silent()).values
                                 : ComplexVector()) {
        if (root.real() * period > leastGrowth) {
            floquet.multipliers.insert(floquet.multipliers.end() - 1, std::exp(root * period));
        }
    }
    orbit.setFloquet(floquet);
    return orbit;
}

std::optional<Orbit> forcedOrbitNear(const OrbitProblem& problem, double value,
                                     const std::function<Vector(double)>& stateAt,
                                     const Vector& mesh, const Accuracy& accuracy,
                                     const Progress& progress)
{
    const Parameters at = problem.parametersAt(value);
    const Profile plain = Profile::sampled(stateAt, accuracy.degree, mesh);
    Vector least(plain.dimension, INFINITY);
    Vector greatest(plain.dimension, -INFINITY);
    for (std::size_t k = 0; k < plain.values.size(); ++k) {
        const std::size_t i = k % least.size();
        least[i] = std::min(least[i], plain.values[k]);
        greatest[i] = std::max(greatest[i], plain.values[k]);
    }
    const Coordinates coordinates = problem.barriers.around(least, greatest);
    return OrbitSolver(problem, coordinates, accuracy, progress)
        .polished(
            {value, std::log(problem.forcing.value().periodAt(problem.model, at)),
             Profile::sampled([&](double phase) { return inProfile(stateAt(phase), coordinates); },
                              accuracy.degree, mesh)});
}

std::optional<Orbit> orbitOfRun(const OrbitProblem& problem, double value, const LongRun& run,
                                const Accuracy& accuracy, const Progress& progress)
{
    const Parameters at = problem.parametersAt(value);
    if (!run.period) {
        return std::nullopt;
    }
    double period = *run.period;
    double start = run.until;
    if (problem.forcing) {
        const double season = problem.forcing->periodAt(problem.model, at);
        period = season * seasonsOf(period, season).value_or(0);
        start = season * std::floor(start / season);
    }
    const std::optional<SampledCycle> last =
        period > 0 ? sampleCycle(problem, at, start, period, accuracy.degree, progress.silent())
                   : std::nullopt;
    return last ? OrbitSolver(problem, last->coordinates, accuracy, progress)
                      .polished({value, std::log(period), last->profile})
                : std::nullopt;
}

} // namespace lucilia
