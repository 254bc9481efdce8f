#include "core/orbits/forced_cycles.h"

#include "core/continuation/tolerances.h"
#include "core/model/structure/applicability.h"
#include "core/orbits/first_orbit.h"
#include "core/simulation/run_length.h"
#include "core/simulation/simulation.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace lucilia {
namespace {

const Model& checked(const Model& model, const ParameterSlice& line)
{
    require(Analysis::Cycles, model, line.domain());
    return model;
}

/// The averaged model has the populations of the model itself, since a mean may hide that one turns
/// negative.
Averaged averagedOf(const OrbitProblem& problem)
{
    Averaged averaged(problem.model, problem.forcing.value());

    for (int i = 0; Variable & variable : averaged.model.variables) {
        const bool isPopulation = problem.barriers.isPopulation(i);
        variable.isOverdrawn = isPopulation && !problem.barriers.staysPositive(i);
        ++i;
        variable.seemsNonnegative = isPopulation && !variable.isNonnegative;
        variable.isNonnegative = isPopulation;
    }
    averaged.model.inferNoPopulations();
    return averaged;
}

/// The cycle that Newton's method finds from an equilibrium of the averaged model.
std::optional<Orbit> orbitNearRest(const OrbitProblem& problem, double value, const Vector& state,
                                   const Accuracy& accuracy, const Progress& progress)
{
    return forcedOrbitNear(
        problem, value, [&](double) { return state; },
        Profile::uniformMesh(Profile::fewestIntervals), accuracy, progress);
}

} // namespace

ForcedCycles::ForcedCycles(const Model& model, const ParameterSlice& line, const Range& range,
                           const Accuracy& accuracy, const Progress& progress)
    : m_problem(checked(model, line), line, range)
    , m_averaged(averagedOf(m_problem))
    , m_steady(m_averaged.model,
               line.extended([this](const Parameters& at) { return m_averaged.parametersAt(at); }),
               progress)
    , m_accuracy(accuracy)
    , m_progress(progress.silent())
{
    if (const Conservation totals(model, line.generic(), progress); totals.count() > 0) {
        m_notes.add({totals.isSeparable() && model.events.empty() ? Note::Kind::Assumption
                                                                  : Note::Kind::Doubt,
                     "the model conserves a total, so its cycles form a family. Those shown have "
                     "the total of the history, and the multiplier 1 along the family is not "
                     "counted"});
    }
}

std::vector<Orbit> ForcedCycles::at(double value, const EquilibriumSearch& search,
                                    const std::vector<LocalStability>& known)
{
    const Parameters means = m_averaged.parametersAt(m_problem.parametersAt(value));
    const std::vector<SteadyState> equilibria =
        findEquilibria(m_steady, means, {search.startsPerVariable, false, search.hints}, m_progress)
            .all;
    std::vector<Orbit> found;
    bool hasOutcome = std::ranges::any_of(known, &LocalStability::mayAttract);
    const auto add = [&](const std::optional<Orbit>& orbit) {
        const bool isNew =
            orbit && orbit->isReachable && std::ranges::none_of(found, [&](const Orbit& each) {
                return isSameOrbit(each, *orbit);
            });
        if (isNew) {
            found.push_back(*orbit);
            hasOutcome = hasOutcome || describe(*orbit).local.mayAttract();
        }
        return isNew;
    };
    bool hasFailed = false;
    for (const SteadyState& guess : equilibria) {
        if (std::ranges::count(known, guess.face->composition.face, [](const LocalStability& each) {
                return each.composition.face;
            }) < std::ranges::count(equilibria, guess.face, &SteadyState::face)) {
            hasFailed =
                !add(orbitNearRest(m_problem, value, guess.state, m_accuracy, m_progress)) ||
                hasFailed;
        }
    }
    if (!hasOutcome || (hasFailed && known.empty())) {
        std::ranges::for_each(fadedIn(value, means, equilibria), add);
    }
    if (!hasOutcome || search.withRun) {
        add(ofRun(value));
    }
    if (!hasOutcome && hasFailed) {
        m_notes.add({Note::Kind::Doubt, "a cycle with the period of the forcing may be missing",
                     placeAt(m_problem.slice.name(), value)});
    }
    return found;
}

std::vector<Orbit> ForcedCycles::fadedIn(double value, const Parameters& means,
                                         const std::vector<SteadyState>& equilibria)
{
    const Model blend = m_averaged.blended();
    Parameters start = means;
    start.push_back(0);
    const ParameterSlice line = ParameterSlice::line(blend, start, sizeOf(means), Range());
    if (!applies(Analysis::Cycles, blend, line.domain())) {
        return {};
    }
    const OrbitProblem problem(blend, line);
    BranchSearch search(problem,
                        {.depth = 0,
                         .accuracy = plotAccuracy,
                         .limits = {.work = allowanceOf(Effort::Screen).workForBranch},
                         .threads = 1,
                         .work = allowanceOf(Effort::Screen).workForBranch},
                        m_progress);
    for (const SteadyState& guess : equilibria) {
        if (const auto orbit = orbitNearRest(problem, 0, guess.state, plotAccuracy, m_progress)) {
            search.startAt(*orbit);
        }
    }
    std::vector<Orbit> found;
    for (const OrbitBranch& branch : search.found().branches) {
        for (const Orbit* end : {&branch.orbits.front(), &branch.orbits.back()}) {
            if (auto orbit =
                    end->cycle.value == 1
                        ? forcedOrbitNear(
                              m_problem, value, [&](double phase) { return end->stateAt(phase); },
                              end->cycle.profile.mesh, m_accuracy, m_progress)
                        : std::nullopt) {
                found.push_back(std::move(*orbit));
            }
        }
    }
    return found;
}

std::optional<Orbit> ForcedCycles::ofRun(double value) const
{
    const Parameters values = m_problem.parametersAt(value);
    LongRunOptions options =
        settlingRun(m_problem.model, ParameterSlice::point(values), Effort::Drag);
    options.tolerance = allowanceOf(Effort::Screen).extremaTolerance;
    return orbitOfRun(m_problem, value,
                      runUntilSettled(Dynamics(m_problem.model), values, options, m_progress),
                      m_accuracy, m_progress);
}

void ForcedCycles::follow(BranchSearch& search, const SwitchOptions& options, double present)
{
    // The seeds keep further from the singular ends than those of equilibria, as cycles cost more
    // there.
    constexpr Range inside{0.0013, 0.9971};
    // This bounds the intervals that are searched for cycles because they have only saddles.
    constexpr std::size_t mostParts = 12;
    const Range& range = m_problem.range;
    Switches known;
    const auto seedAt = [&](double fraction, bool withRun) {
        if (!(fraction > 0 && fraction < 1)) {
            return;
        }
        const double value = range.at(fraction);
        std::vector<Orbit> seeds;
        if (!m_progress.attempt(
                [&] {
                    seeds = at(value, {allowanceOf(options.effort).startsPerSeed, withRun},
                               known.localStabilitiesAt(value));
                },
                searchShare)) {
            search.note(cutShort("the search for cycles", placeAt(m_problem.slice.name(), value)));
        }
        for (const Orbit& orbit : seeds) {
            if (!orbit.isSubharmonic()) {
                search.startAt(orbit);
            }
        }
        known = describe(search.found());
    };
    for (bool withRun = options.withRuns;
         const double fraction : seedFractions(allowanceOf(options.effort).seeds, inside)) {
        seedAt(fraction, std::exchange(withRun, false));
    }
    seedAt(present, options.withRuns);
    std::vector<Range> parts = known.partsOf(range);
    parts.resize(std::min(parts.size(), mostParts));
    for (const Range& part : parts) {
        if (std::ranges::none_of(known.localStabilitiesAt(part.at(nearMiddle)),
                                 &LocalStability::mayAttract)) {
            seedAt(range.fractionOf(part.at(nearMiddle)), false);
        }
    }
}

Solution ForcedCycles::describe(const Orbit& orbit) const
{
    Solution cycle = static_cast<const Solution&>(orbit);
    Vector sizes;
    for (int i = 0; i < sizeOf(cycle.state); ++i) {
        // A variable that is not held in logarithms has no digits far below its natural size.
        if (!orbit.coordinates[i].isLogarithmic() &&
            std::abs(cycle.min[i]) + std::abs(cycle.max[i]) <
                roundingError * orbit.coordinates[i].size) {
            cycle.state[i] = cycle.min[i] = cycle.max[i] = 0;
        }
        sizes.push_back(std::abs(cycle.min[i]) + std::abs(cycle.max[i]));
    }
    const LocalStability onFace = localStabilityOf(m_steady, m_steady.faces.of(sizes), {0});
    LocalStability& local = cycle.local;
    local.presence = onFace.presence;
    local.composition = onFace.composition;
    local.composition.isCycle = true;
    if (const Floquet& floquet = orbit.floquet; floquet.isInvaded) {
        local.stability = Stability::Saddle;
    } else if (!local.isUnstable() && !floquet.isDecided()) {
        local.stability = floquet.multipliers.empty() ? Stability::Unresolved : Stability::Marginal;
    }
    return cycle;
}

void ForcedCycles::addPoints(const OrbitBranch& branch, Switches& result) const
{
    for (const Bifurcation& point : branch.bifurcations) {
        if (point.isReachable) {
            static_cast<Solution&>(result.points.emplace_back(point)) = describe(*point.orbit);
        }
    }
    for (const double value : branch.unexplained) {
        result.others.emplace_back().value = value;
    }
    for (const int end : {0, 1}) {
        if (const CurveEnd kind = branch.ends[end]; isAbandoned(kind) || kind == CurveEnd::Period ||
                                                    kind == CurveEnd::Amplitude ||
                                                    kind == CurveEnd::Unstable) {
            result.others.emplace_back().value = branch.tip(end).cycle.value;
        }
    }
}

Switches ForcedCycles::describe(const Orbits& orbits) const
{
    Switches result{.notes = orbits.notes};
    for (const OrbitBranch& branch : orbits.branches) {
        if (!branch.isForced) {
            continue;
        }
        addPoints(branch, result);
        const std::vector<Orbit>& all = branch.orbits;
        result.branches.emplace_back();
        for (std::size_t i = 0; i < all.size(); ++i) {
            if (!all[i].isReachable) {
                if (!result.branches.back().empty()) {
                    result.others.emplace_back().value = all[i - 1].cycle.value;
                    result.branches.emplace_back();
                }
                continue;
            }
            BranchVertex vertex{describe(all[i]), all[i].cycle.value};
            if (i + 1 < all.size() && !all[i].floquet.isDecided()) {
                vertex.local = describe(all[i + 1]).local;
            }
            result.branches.back().push_back(std::move(vertex));
        }
    }
    std::erase_if(result.branches, [](const Branch& branch) { return branch.size() < 2; });
    const Range& range = m_problem.range;
    std::vector<Bifurcation> found = std::exchange(result.points, {});
    std::ranges::stable_partition(found, [](const Bifurcation& point) {
        return point.type == Bifurcation::Type::BranchPoint;
    });
    for (const Bifurcation& point : found) {
        if (std::ranges::none_of(result.points, [&](const Bifurcation& other) {
                return (other.type == point.type || point.type == Bifurcation::Type::Fold) &&
                       std::abs(range.fractionOf(other.value) - range.fractionOf(point.value)) <
                           samePoint;
            })) {
            result.points.push_back(point);
        }
    }
    std::ranges::stable_sort(result.points, {}, &Bifurcation::value);
    return result;
}

} // namespace lucilia
