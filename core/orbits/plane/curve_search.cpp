#include "core/orbits/plane/curve_search.h"

#include "core/base/number_text.h"
#include "core/base/parallel.h"
#include "core/orbits/first_orbit.h"
#include "core/orbits/line/stable_arcs.h"
#include "core/simulation/sweeps/run_grid.h"

#include "core/bifurcation/plane/chart_repeats.h"
#include "core/continuation/tolerances.h"
#include "core/orbits/forced_cycles.h"
#include "core/simulation/run_length.h"

#include <numbers>

namespace lucilia {
namespace {

using Type = Bifurcation::Type;

/// The bifurcations on the branches of a line, from which curves can be followed.
std::vector<PlaneScan::Seed> seedsOn(const ScanLine& line, const Orbits& orbits,
                                     const CurveSearchOptions& options)
{
    std::vector<PlaneScan::Seed> seeds;
    for (const OrbitBranch& branch : orbits.branches) {
        if (branch.isForced != options.ofForcedCycles) {
            continue;
        }
        for (const Bifurcation& point : branch.bifurcations) {
            // Only the invasion of a forced cycle stays a branch point as a second parameter moves.
            const bool isInvasion = branch.isForced && std::ranges::count(point.max, 0) > 0;
            if ((point.type != Type::BranchPoint || isInvasion) &&
                (branch.doublings == 0 || point.otherUnstable == 0)) {
                seeds.push_back({point, line, branch.doublings});
            }
        }
        for (const int end : {0, 1}) {
            // Beside an edge, a period may grow only because a rate vanishes.
            if (branch.ends[end] == CurveEnd::Period &&
                branch.floquetNear(end).unstable() <= options.branches.limits.mostUnstable &&
                distanceFromEdge(branch.tip(end).cycle.value) >= pixelShare) {
                const auto last = std::make_shared<Orbit>(branch.tip(end));
                last->setFloquet(branch.floquetNear(end));
                seeds.push_back(
                    {{{*last, last->cycle.value}, Type::Homoclinic}, line, branch.doublings});
                seeds.back().point.orbit = last;
            }
        }
    }
    // A homoclinic orbit of one loop is better conditioned than that of two on the same curve.
    std::ranges::stable_sort(seeds, {}, [](const PlaneScan::Seed& seed) {
        return seed.point.type == Type::Homoclinic ? seed.point.orbit->cycle.profile.intervals()
                                                   : 0;
    });
    return seeds;
}

/// A branch whose Hopf point lies outside the chart is found from a run that settles on it.
void followRuns(const OrbitProblem& line, const Accuracy& accuracy, BranchSearch& search,
                const Progress& progress)
{
    constexpr int count = 12;
    // Each start costs a branch.
    constexpr int mostStarts = 2;
    const auto valueOf = [](int run) { return (run + 0.5) / count; };
    const auto placeAt = [&](double value) { return line.slice.valuesAt(value); };
    const auto parametersAt = [&](int run, int /*row*/) { return placeAt(valueOf(run)); };
    // A cycle that is slow to settle is mostly a window in chaos, so these runs are not continued.
    LongRunOptions options = settlingRun(line.model, line.slice, Effort::Screen);
    options.workToSettle = 0;
    options.stepLimit = enoughSteps / 4;
    const RunGrid grid =
        runGrid(line.model, count, 1, parametersAt, {.run = options, .threads = 1}, progress, {});
    // A cycle that only one run finds is mostly a window in chaos. The shortest go first, as the
    // others may come from them by doubling.
    constexpr double likePeriod = 0.3;
    std::multimap<double, int> candidates;
    for (int run = 0; run < count; ++run) {
        const std::optional<double> period = grid.runs[run].period;
        const std::optional<double> next = grid.runs[run + 1 < count ? run + 1 : run - 1].period;
        if (period && next && !isInStep(line.model, placeAt(valueOf(run)), *period) &&
            std::abs(std::log(*next / *period)) < likePeriod) {
            candidates.emplace(*period, run);
        }
    }
    for (int starts = 0; const auto& [period, run] : candidates) {
        const LongRun& found = grid.runs[run];
        if (starts < mostStarts && cyclesAt(stableArcsOf(search.found()), valueOf(run)).empty() &&
            doublingsFor(search.found(), valueOf(run), period) == 0) {
            ++starts;
            if (const auto orbit = orbitOfRun(line, valueOf(run), found, accuracy, progress)) {
                search.startAt(*orbit);
            }
        }
    }
}

} // namespace

CurveSearch::CurveSearch(const Model& model, const ParameterSlice& plane, Chart& chart,
                         const CurveSearchOptions& options, const Progress& progress,
                         std::function<void()> onCurve)
    : m_model(model)
    , m_plane(model, plane)
    , m_chart(chart)
    , m_options(options)
    , m_progress(progress)
    , m_onCurve(std::move(onCurve))
{
}

void CurveSearch::run()
{
    Vector levels = gridLevels(m_options.curves.chart.lines);
    const int count = sizeOf(levels);
    // The middle lines come first, since the edges cost the most, and may use up the work.
    std::ranges::sort(levels, {}, [](double level) { return std::abs(level - 0.5); });
    for (int i = 0; i < count; ++i) {
        m_progress.advance(1.0 * i / (count + 1));
        scan({{0, levels[i]}, {1, levels[i]}});
    }
    for (const ChartMark& mark : std::vector(m_chart.marks)) {
        scanBeside(mark);
    }
}

bool CurveSearch::isSpent()
{
    if (work() > m_options.work) {
        m_chart.notes.add({Note::Kind::Limit,
                           "the search for bifurcations of orbits was cut short; a smaller part of "
                           "the plane is searched more fully"});
    }
    return work() > m_options.work;
}

void CurveSearch::scan(const std::vector<Line>& lines)
{
    std::vector<ScanLine> places;
    std::ranges::transform(lines, std::back_inserter(places),
                           [](const Line& line) { return ScanLine{line.axis, line.level}; });
    scanLines(places, m_progress.silent());
}

std::vector<PlaneScan::Findings> CurveSearch::search(const std::vector<ScanLine>& lines)
{
    if (lines.empty() || isSpent()) {
        return {};
    }
    std::vector<Orbits> found(lines.size());
    parallelFor(sizeOf(lines), m_options.branches.threads, m_progress,
                [&](int i, const Progress& own) {
                    if (!own.attempt([&] { found[i] = branchesAlong(lines[i], own.silent()); },
                                     partShare)) {
                        found[i].notes.add(searchCutShort());
                    }
                });
    std::vector<Findings> all;
    for (std::size_t i = 0; i < lines.size(); ++i) {
        all.push_back({seedsOn(lines[i], found[i], m_options)});
        for (const OrbitBranch& branch : found[i].branches) {
            all.back().work += branch.work;
        }
        if (std::ranges::count(found[i].notes, searchCutShort()) > 0) {
            m_chart.notes.add(searchCutShort());
        }
        if (!lines[i].near) {
            m_lines.push_back({lines[i].axis, lines[i].level, std::move(found[i])});
        }
    }
    return all;
}

Orbits CurveSearch::branchesAlong(const ScanLine& line, const Progress& progress) const
{
    // The Hopf curves of a point of codimension two are sought within this share of an axis from
    // it.
    constexpr double reach = 0.06;
    // What is born at such a point lies within the first few orbits of a branch.
    constexpr int orbitsNearMark = 25;
    const OrbitProblem problem(m_model, m_plane.slice.lineAlong(line.axis, line.level));
    SearchOptions options = m_options.branches;
    options.threads = 1;
    const SwitchOptions brief = searchOnLine(options.limits.mostUnstable + 2);
    Switches switches;
    if (!problem.forcing) {
        SteadyProblem steady(m_model, problem.slice, progress);
        switches = findSwitches(steady, problem.slice, Range(), -1, brief, progress);
    }
    if (line.near) {
        std::erase_if(switches.points, [&](const Bifurcation& point) {
            return std::abs(point.value - *line.near) > reach;
        });
        options.depth = 0;
        options.limits.orbits = orbitsNearMark;
    }
    BranchSearch branches(problem, options, progress);
    branches.startAt(switches.points);
    if (problem.forcing) {
        ForcedCycles(m_model, problem.slice, Range(), options.accuracy, progress)
            .follow(branches, brief, -1);
    }
    if (!line.near && !m_options.ofForcedCycles) {
        followRuns(problem, options.accuracy, branches, progress);
    }
    return branches.found();
}

/// A fold of orbits leaves a Bautin point, two curves of torus points a double Hopf point, and a
/// homoclinic curve a Bogdanov–Takens point. Short branches on lines just beside it meet them.
void CurveSearch::scanBeside(const ChartMark& mark)
{
    // Lines at this share of an axis are near enough that no curve has turned back, and far enough
    // to tell the curves from the Hopf curves that they touch.
    constexpr double offset = 0.012;
    const auto isReached = [&] {
        return std::ranges::count_if(m_curves, [&](const BifurcationCurve& curve) {
                   return curve.points.front().at == mark.at || curve.points.back().at == mark.at;
               }) >= (mark.type == Type::DoubleHopf ? 2 : 1);
    };
    if (mark.type == Type::Cusp || mark.otherUnstable > m_options.branches.limits.mostUnstable) {
        return;
    }
    const Point at = fractionsOf(mark.at, m_chart.ranges);
    for (const int axis : {0, 1}) {
        std::vector<ScanLine> lines;
        for (const double side : {-1, 1}) {
            if (const double level = (axis == 0 ? at.y : at.x) + (side * offset);
                Range().contains(level) && !isReached()) {
                lines.push_back({axis, level, axis == 0 ? at.x : at.y});
            }
        }
        scanLines(lines, m_progress.silent());
    }
}

bool CurveSearch::isKnown(const Seed& seed) const
{
    const Type type = seed.point.type;
    const Vector at = seed.fractions();
    const ChartPoint point{{m_chart.ranges[0].at(at[0]), m_chart.ranges[1].at(at[1])},
                           2 * std::numbers::pi / seed.point.period};
    return std::ranges::any_of(m_curves, [&](const BifurcationCurve& curve) {
        // The period of a homoclinic curve is arbitrary.
        return curve.type == type && pieceWith(curve.points, point, m_options.curves.chart,
                                               type != Type::Homoclinic) != nullptr;
    });
}

void CurveSearch::followFrom(const Seed& seed)
{
    if (isSpent()) {
        return;
    }
    CurveSeed start{seed.point.type, *seed.point.orbit, seed.doublings};
    start.orbit.cycle.value = seed.fractions()[0];
    start.orbit.cycle.height = seed.fractions()[1];
    start.orbit.tangent.height = seed.line.axis;
    BifurcationCurve curve;
    double spent = 0;
    if (!m_progress.attempt([&] {
            curve = followCurve(m_plane, start, m_chart.marks, m_options.curves, m_progress, spent);
        })) {
        m_chart.notes.add(searchCutShort());
    }
    addWork(spent);
    if (curve.points.size() < 2) {
        return;
    }
    // A curve that was given up may be met again further on, and then holds the first part.
    std::erase_if(m_curves, [&](const BifurcationCurve& known) {
        return known.type == curve.type &&
               repeats(known.points, curve.points, m_options.curves.chart,
                       curve.type != Type::Homoclinic);
    });
    if (curve.type == Type::Fold) {
        markCusps(curve.points, m_chart);
    }
    m_curves.push_back(std::move(curve));
    if (m_onCurve) {
        m_onCurve();
    }
}

std::vector<Polyline> CurveSearch::outlines() const
{
    std::vector<Polyline> all;
    for (const BifurcationCurve& curve : m_curves) {
        std::ranges::transform(
            curve.points, std::back_inserter(all.emplace_back()),
            [&](const ChartPoint& point) { return fractionsOf(point.at, m_chart.ranges); });
    }
    return all;
}

CurveSearchOptions thoroughSearch(const ChartOptions& chart, int depth, int threads)
{
    // Orbits with more than two unstable pairs bear on nothing that a run can show.
    constexpr int mostUnstable = 4;
    // The first bounds a branch or half a curve.
    constexpr double workForOne = 2 * allowanceOf(Effort::Thorough).workForBranch;
    constexpr double workForAll = 10 * workForOne;
    const BranchLimits limits{std::min(chart.mostUnstable, mostUnstable), workForOne};
    // A seed needs no more digits than a branch has. A curve's points err by less than its orbits.
    return {{chart, {.tolerance = 1e-8}, limits},
            {depth, {.fineTolerance = Accuracy().tolerance}, limits, threads, true, 2 * workForOne},
            workForAll};
}

std::vector<BifurcationCurve> findOrbitCurves(const Model& model, const ParameterSlice& plane,
                                              Chart& chart, const CurveSearchOptions& options,
                                              const Progress& progress)
{
    CurveSearch search(model, plane, chart, options, progress);
    search.run();
    for (const BifurcationCurve& curve : search.curves()) {
        for (const Point end : curve.lostAt) {
            chart.notes.add({Note::Kind::Doubt, "a curve of the type " + nameForOrbits(curve.type) +
                                                    " could not be followed beyond (" +
                                                    numberText(end.x, 4) + ", " +
                                                    numberText(end.y, 4) + ")"});
        }
    }
    return search.curves();
}

} // namespace lucilia
