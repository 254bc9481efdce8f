#include "core/orbits/line/branch_search.h"

#include "core/base/parallel.h"
#include "core/continuation/tolerances.h"
#include "core/orbits/first_orbit.h"

namespace lucilia {
namespace {

using End = CurveEnd;
using Type = Bifurcation::Type;

/// This bounds the wait where a long delay gives hundreds of Hopf points, or a symmetry as many
/// branch points.
constexpr int mostStarts = 60;

Note tooManyStarts()
{
    return {Note::Kind::Limit,
            "only the first " + std::to_string(mostStarts) + " branches are followed"};
}

} // namespace

Note searchCutShort()
{
    return cutShort("the search for orbits");
}

void BranchSearch::Origins::add(Orbit orbit, bool loses)
{
    orbits.push_back(std::move(orbit));
    losesStability.push_back(loses);
    isDone.push_back(false);
}

BranchSearch::BranchSearch(const OrbitProblem& problem, const SearchOptions& options,
                           const Progress& progress, std::function<void(const Orbits&)> onPartial)
    : m_problem(problem)
    , m_options(options)
    , m_progress(progress)
    , m_onPartial(std::move(onPartial))
    , m_origins(options.depth + 1)
{
}

void BranchSearch::note(Note::Kind kind, const std::string& text, double value)
{
    m_found.notes.add({kind, text, placeAt(m_problem.slice.name(), value)});
}

void BranchSearch::startAt(const std::vector<Bifurcation>& points)
{
    attempt([&] { followHopfPoints(points); });
}

void BranchSearch::startAt(const Orbit& orbit)
{
    attempt([&] { followBothWays(orbit); });
}

void BranchSearch::attempt(const std::function<void()>& step)
{
    if (!m_progress.attempt(step)) {
        m_found.notes.add(searchCutShort());
    }
}

void BranchSearch::followHopfPoints(const std::vector<Bifurcation>& points)
{
    for (const Bifurcation& point : points) {
        if (point.type == Bifurcation::Type::Hopf && point.multiplicity > 1) {
            note(Note::Kind::Doubt, "no branch of orbits is started from a multiple Hopf point",
                 point.value);
        } else if (point.type == Bifurcation::Type::Hopf) {
            m_origins[0].add(orbitAtHopf(m_problem, point, m_options.accuracy.degree, m_progress),
                             point.direction > 0);
            // The pair that is unstable beside it may soon return, as near a double Hopf point.
            m_origins[0].isDone.back() = point.otherUnstable > m_options.limits.mostUnstable + 2;
        }
    }
    followOrigins(0);
    followOffshoots();
}

void BranchSearch::followBothWays(const Orbit& orbit)
{
    if (isKnown(orbit)) {
        return;
    }
    OrbitBranch whole = follow({.orbits = {orbit}, .ends = {End::Closed}}, m_progress);
    if (whole.ends[1] != End::Closed) {
        OrbitBranch back =
            follow({.orbits = {orbit.reversed()}, .ends = {End::Closed}}, m_progress);
        std::ranges::transform(back.orbits, back.orbits.begin(), &Orbit::reversed);
        whole.orbits.insert(whole.orbits.begin(), back.orbits.rbegin(), back.orbits.rend() - 1);
        whole.bifurcations.insert(whole.bifurcations.begin(), back.bifurcations.rbegin(),
                                  back.bifurcations.rend());
        std::ranges::copy(back.unexplained, std::back_inserter(whole.unexplained));
        whole.ends[0] = back.ends[1];
        whole.work += back.work;
        whole.isCutShort = whole.isCutShort || back.isCutShort;
    }
    keep(std::move(whole));
    followOffshoots();
}

OrbitSolver BranchSearch::solverFor(const Orbit& orbit) const
{
    return {m_problem, orbit.coordinates, m_options.accuracy, m_progress};
}

OrbitBranch BranchSearch::follow(OrbitBranch start, const Progress& progress, int job)
{
    OrbitSolver solver(m_problem, start.orbits.back().coordinates, m_options.accuracy, progress);
    const std::vector<Orbit>& origins = m_origins[start.doublings].orbits;
    return followBranch(solver, std::move(start), origins, m_options.limits,
                        [&](const OrbitBranch& growing) { show(job, growing); });
}

void BranchSearch::keep(OrbitBranch branch)
{
    for (const int end : {0, 1}) {
        if (isAbandoned(branch.ends[end]) &&
            branch.floquetNear(end).unstable() <= m_options.limits.mostUnstable) {
            note(Note::Kind::Doubt, "a branch of orbits ends " + reasonOf(branch.ends[end]),
                 branch.tip(end).cycle.value);
        }
    }
    for (const double value : branch.unexplained) {
        note(Note::Kind::Doubt,
             "the number of unstable multipliers changes nearby, but they are too inexact to tell "
             "where",
             value);
    }
    if (branch.isCutShort) {
        m_found.notes.add(searchCutShort());
    }
    m_growing.clear();
    m_work += branch.work;
    m_found.branches.push_back(std::move(branch));
}

void BranchSearch::show(int job, const OrbitBranch& growing)
{
    using namespace std::chrono_literals;
    // This is often enough to look like motion. Each showing copies all the branches.
    constexpr auto showEvery = 60ms;
    const std::scoped_lock lock(m_mutex);
    const auto now = std::chrono::steady_clock::now();
    if (m_onPartial && now - m_shown[job] > showEvery) {
        m_shown[job] = now;
        m_growing[job] = growing;
        Orbits partial = m_found;
        for (const auto& [index, branch] : m_growing) {
            partial.branches.push_back(branch);
        }
        m_onPartial(partial);
    }
}

/// A branch mostly joins a start where stability is lost to one where it is regained. The first
/// kind go first, together; of the others, only those that no branch has reached.
void BranchSearch::followOrigins(int doublings)
{
    Origins& origins = m_origins[doublings];
    for (const bool isFirstWave : {true, false}) {
        std::vector<int> chosen;
        for (int i = 0; i < sizeOf(origins.orbits); ++i) {
            if (origins.losesStability[i] != isFirstWave || origins.isDone[i] || isSpent()) {
                continue;
            }
            if (sizeOf(chosen) < mostStarts) {
                chosen.push_back(i);
            } else {
                origins.isDone[i] = true;
                m_found.notes.add(tooManyStarts());
            }
        }
        // The branches of a batch share what is left of the budget, and the work is looked at
        // after each batch.
        const std::size_t batch = std::isfinite(m_options.work) ? 4 : 8;
        for (std::size_t first = 0; first < chosen.size() && !isSpent(); first += batch) {
            followTogether(doublings, std::span(chosen).subspan(
                                          first, std::min(batch, chosen.size() - first)));
        }
    }
}

void BranchSearch::followTogether(int doublings, std::span<const int> chosen)
{
    Origins& origins = m_origins[doublings];
    std::vector<OrbitBranch> found(chosen.size());
    int finished = 0;
    parallelFor(sizeOf(chosen), m_options.threads, m_progress, [&](int job, const Progress& own) {
        if (origins.isDone[chosen[job]]) {
            return;
        }
        found[job] = follow({.orbits = {origins.orbits[chosen[job]]},
                             .ends = {doublings > 0 ? End::PeriodDoubling : End::Hopf},
                             .doublings = doublings},
                            own, job);
        const std::scoped_lock lock(m_mutex);
        m_growing[job] = found[job];
        // The share is below one, to leave part of the progress bar for branches not yet known.
        constexpr double waveShare = 0.6;
        m_fraction += (1 - m_fraction) * waveShare / (sizeOf(chosen) + 1 - ++finished + 1);
        m_progress.advance(m_fraction);
    });
    for (std::size_t job = 0; job < chosen.size(); ++job) {
        if (!origins.isDone[chosen[job]]) {
            origins.isDone[chosen[job]] = origins.isDone[found[job].reached.value_or(chosen[job])] =
                true;
            keep(std::move(found[job]));
        }
    }
}

bool BranchSearch::isSpent()
{
    m_progress.spend(0);
    if (m_work > m_options.work) {
        m_found.notes.add(
            {Note::Kind::Limit,
             "not all branches of orbits were followed; a shorter range is searched more fully"});
    }
    return m_work > m_options.work;
}

void BranchSearch::followCrossing(const Orbit& point, int doublings)
{
    for (const double side : {1, -1}) {
        const std::optional<Orbit> first = solverFor(point).crossing(point, side);
        if (!first) {
            note(Note::Kind::Doubt, "the branch of orbits that crosses could not be started",
                 point.cycle.value);
            return;
        }
        bool isReachable = true;
        for (int i = 0; i < m_problem.model.dimension(); ++i) {
            isReachable = isReachable && (first->min[i] >= 0 || point.min[i] < 0 ||
                                          !m_problem.barriers.isPopulation(i));
        }
        if (!isReachable || isSpent() || isKnown(*first)) {
            continue;
        }
        if (++m_crossings > mostStarts) {
            m_found.notes.add(tooManyStarts());
            return;
        }
        Orbit start = point;
        start.tangent = solverFor(point).chordAt(point, point, first->in(point.coordinates));
        keep(follow({.orbits = {start, *first}, .ends = {End::BranchPoint}, .doublings = doublings},
                    m_progress));
    }
}

void BranchSearch::followOffshoots()
{
    while (m_examined < m_found.branches.size()) {
        // Crossing branches join the list as it is read, so that their doublings are known too.
        for (; m_examined < m_found.branches.size(); ++m_examined) {
            const int doublings = m_found.branches[m_examined].doublings;
            for (const Bifurcation& point :
                 std::vector(m_found.branches[m_examined].bifurcations)) {
                if (point.type == Type::BranchPoint) {
                    followCrossing(*point.orbit, doublings);
                } else if (point.type == Type::PeriodDoubling && doublings < m_options.depth &&
                           (point.otherUnstable == 0 || !m_options.doublesOnlyStable)) {
                    if (std::optional<Orbit> start =
                            solverFor(*point.orbit).doubled(*point.orbit)) {
                        m_origins[doublings + 1].add(std::move(*start), point.direction > 0);
                    }
                }
            }
        }
        for (int doublings = 1; doublings <= m_options.depth; ++doublings) {
            followOrigins(doublings);
        }
    }
}

bool BranchSearch::isKnown(const Orbit& orbit) const
{
    return std::ranges::any_of(
        orbitsAt(m_problem, m_options.accuracy, m_found, orbit.cycle.value, m_progress, &orbit),
        [&](const Orbit& known) { return isSameOrbit(known, orbit); });
}

std::vector<Orbit> orbitsAt(const OrbitProblem& problem, const Accuracy& accuracy,
                            const Orbits& found, double value, const Progress& progress,
                            const Orbit* likeThis)
{
    // Within a step, the period bulges by fewer e-folds than this beyond its values at the two
    // ends.
    constexpr double periodBulge = 0.02;
    std::vector<Orbit> orbits;
    for (const OrbitBranch& branch : found.branches) {
        for (std::size_t i = 1; i < branch.orbits.size(); ++i) {
            const Orbit& a = branch.orbits[i - 1];
            const Orbit& b = branch.orbits[i];
            const Range periods{std::min(a.cycle.logPeriod, b.cycle.logPeriod) - periodBulge,
                                std::max(a.cycle.logPeriod, b.cycle.logPeriod) + periodBulge};
            if ((a.cycle.value - value) * (b.cycle.value - value) > 0 ||
                (likeThis != nullptr && !periods.contains(likeThis->cycle.logPeriod))) {
                continue;
            }
            std::optional<Orbit> orbit =
                OrbitSolver(problem, a.coordinates, accuracy, progress).between(a, b, value);
            if (orbit && std::ranges::none_of(orbits, [&](const Orbit& known) {
                    return isSameOrbit(known, *orbit);
                })) {
                orbits.push_back(std::move(*orbit));
            }
        }
    }
    std::ranges::stable_sort(orbits, std::greater(),
                             [](const Orbit& orbit) { return orbit.cycle.logPeriod; });
    return orbits;
}

bool isSameOrbit(const Orbit& a, const Orbit& b)
{
    Vector sizes;
    std::ranges::transform(a.coordinates, std::back_inserter(sizes), &Bounds::size);
    const Vector high = quotients(a.max, sizes);
    const Vector low = quotients(a.min, sizes);
    // A forced cycle that hardly moves counts as spanning this share of its size.
    constexpr double leastSpan = 1e-2;
    return std::abs(a.cycle.logPeriod - b.cycle.logPeriod) < samePoint &&
           distance(high, quotients(b.max, sizes)) + distance(low, quotients(b.min, sizes)) <=
               orbitError * std::max(distance(high, low), leastSpan * norm(high));
}

} // namespace lucilia
