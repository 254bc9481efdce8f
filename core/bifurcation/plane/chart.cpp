#include "core/bifurcation/plane/chart.h"

#include "core/bifurcation/plane/chart_crowds.h"
#include "core/bifurcation/plane/chart_curve.h"
#include "core/equilibria/stability.h"

#include <list>
#include <set>
#include <utility>

namespace lucilia {
namespace {

/// Bounds the work where long delays crowd the plane with curves.
constexpr std::size_t mostCurves = 400;

class ChartMaker {
public:
    ChartMaker(const Model& model, const Parameters& at, const ChartDefinition& definition,
               const ChartOptions& options, const Progress& progress,
               const std::function<void(const Chart&)>& onPartial)
        : m_definition(definition)
        , m_plane(ParameterSlice::plane(model, at, definition, options.ranges))
        , m_problem(model, m_plane, progress)
        , m_normalForm(m_problem)
        , m_options(options)
        , m_progress(progress)
        , m_onPartial(onPartial)
        , m_chart{.ranges = options.ranges, .mostCounted = options.mostUnstable + 2}
    {
    }

    Chart run()
    {
        if (!m_progress.attempt([&] { search(); }) || m_progress.isSpent()) {
            // Any region may lack a border.
            m_chart.regions.clear();
            if (m_options.withRegions) {
                m_chart.colourRegions({}, m_options.sag,
                                      [](Point, int) { return std::vector<LocalStability>(1); });
            }
            m_chart.notes.add(cutShort("the chart"));
        }
        m_crowds.addTo(m_chart, m_definition, m_options.mostUnstable);
        return std::move(m_chart);
    }

private:
    struct Line {
        int axis;
        double level;
    };

    void search()
    {
        // Near the edges, but off them and off the round values, where models are often singular.
        constexpr double firstLevel = 0.0037;
        constexpr double lastLevel = 0.9971;
        // A guess at these lines' share of the work, for the progress bar.
        constexpr double shareOfWork = 0.7;
        for (int i = 0; i < m_options.lines; ++i) {
            const double level = std::lerp(firstLevel, lastLevel, i / (m_options.lines - 1.0));
            scan({{0, level}, {1, level}},
                 m_progress.part(0, shareOfWork).step(i, m_options.lines));
        }
        followNearMisses(m_progress.part(shareOfWork, 1));
        // A region that is not the same throughout has lost a curve, which a line through it meets.
        // The limits trade such curves against time: a round probes every region, and a doubt costs
        // two lines.
        constexpr int mostRounds = 4;
        constexpr std::size_t mostDoubtsPerRound = 9;
        for (int round = 1; m_options.withRegions && round <= mostRounds; ++round) {
            const std::vector<Point> doubts = colourRegions();
            const std::size_t before = m_curves.size();
            for (std::size_t i = 0;
                 i < std::min(doubts.size(), mostDoubtsPerRound) && round < mostRounds; ++i) {
                scan({{0, doubts[i].y}, {1, doubts[i].x}}, m_progress.silent());
            }
            if (m_curves.size() == before) {
                // The curves of a crowd are left out on purpose, and change no outlook.
                if (!doubts.empty() && (m_crowds.isEmpty() ||
                                        std::ranges::count(m_chart.regions, LinearRegime::Undecided,
                                                           &ChartRegion::linearRegime) > 0)) {
                    m_chart.notes.add(lostBoundary());
                }
                break;
            }
        }
    }

    /// All the lines are searched before a curve is followed, since one may show a crowd along
    /// which another runs.
    void scan(std::initializer_list<Line> lines, const Progress& progress)
    {
        std::vector<std::pair<Bifurcation, Vector>> seeds;
        for (const Line line : lines) {
            const Switches found = switchesAlong(line);
            for (const auto* list : {&found.points, &found.others}) {
                for (const Bifurcation& point : *list) {
                    seeds.emplace_back(point, Vector(2, line.level)).second[line.axis] =
                        point.value;
                }
            }
            m_chart.notes.add(found.notes);
            if (!found.nearMisses.empty()) {
                const auto [place, gap] =
                    std::ranges::min(found.nearMisses, {}, &std::pair<double, double>::second);
                m_nearMisses.emplace(gap, Line{1 - line.axis, place});
            }
        }
        for (int index = 0; const auto& [point, fractions] : seeds) {
            progress.advance(1.0 * index++ / sizeOf(seeds));
            followFrom(point, fractions);
        }
    }

    Switches switchesAlong(Line line)
    {
        // Of an axis: lines within about a pixel of each other would meet the same curves.
        constexpr double sameLevel = 1e-3;
        const auto isNear = [&](const Line& other) {
            return other.axis == line.axis && std::abs(other.level - line.level) < sameLevel;
        };
        if (std::ranges::any_of(m_scanned, isNear)) {
            return {};
        }
        m_scanned.push_back(line);
        // Fewer than for a single line, since a curve need be met by only one of many. Only a line
        // through a doubtful region is confirmed.
        constexpr int seeds = 3;
        constexpr int startsPerVariable = 3;
        const SwitchOptions options{.mostUnstable = m_options.mostUnstable,
                                    .seeds = seeds,
                                    .startsPerVariable = startsPerVariable,
                                    .withCoefficients = false,
                                    .isConfirmed = !m_chart.regions.empty()};
        const ParameterSlice slice = m_plane.lineAlong(line.axis, line.level);
        // A line along a singular edge must not use up what the others need. The probes tell if a
        // curve is missing for that.
        constexpr double lineShare = 0.2;
        Switches found;
        m_progress.attempt(
            [&] {
                found = findSwitches(m_problem, slice, Range(), -1, options, m_progress.silent());
            },
            lineShare);
        m_crowds.lookAt(found, m_problem.equations, slice, line.axis, line.level);
        return found;
    }

    void followFrom(const Bifurcation& point, const Vector& fractions)
    {
        const bool isWanted =
            point.origin.isRoot
                ? point.otherUnstable <=
                          (point.type == Bifurcation::Type::Other ? 0 : m_options.mostUnstable) ||
                      point.omega == 0
                : point.origin.limitingVariable.has_value();
        // Of an axis. A switch this near an edge is taken for the edge's own, as at a rate of zero.
        constexpr double besideEdge = 1e-7;
        const bool isAtEdge =
            std::min({fractions[0], fractions[1], 1 - fractions[0], 1 - fractions[1]}) < besideEdge;
        const auto holdsIt = [&](const FollowedCurve& curve) {
            return curve.holds(point, fractions);
        };
        if (!isWanted || isAtEdge || m_crowds.hides(point, fractions) ||
            m_curves.size() >= mostCurves || std::ranges::any_of(m_curves, holdsIt)) {
            return;
        }
        FollowedCurve& curve = m_curves.emplace_back(m_problem, m_plane, point, m_options);
        if (!curve.follow(fractions, m_progress)) {
            m_curves.pop_back();
            return;
        }
        curve.addTo(m_chart, m_normalForm, m_progress.silent());
        if (m_onPartial) {
            m_onPartial(m_chart);
        }
    }

    /// Climbs towards an island by scanning across each place where a root came closest to the
    /// axis.
    void followNearMisses(const Progress& progress)
    {
        // Each line may add a near miss, so the climb needs a limit; it trades islands for time.
        constexpr int extraLines = 2;
        const int most = m_options.lines + extraLines;
        for (int count = 0; count < most && !m_nearMisses.empty(); ++count) {
            scan({m_nearMisses.extract(m_nearMisses.begin()).mapped()}, progress.step(count, most));
        }
    }

    std::vector<Point> colourRegions()
    {
        std::vector<Polyline> outlines;
        for (const FollowedCurve& curve : m_curves) {
            outlines.push_back(curve.outline());
        }
        // One probe's equilibria are good starts for the next, which is as a rule beside it.
        std::vector<Vector> hints;
        return m_chart.colourRegions(outlines, m_options.sag, [&](Point point, int starts) {
            const Solutions found = analyseStability(
                m_problem, m_plane(std::array{point.x, point.y}).values,
                {std::nullopt, {starts, false, std::exchange(hints, {})}, m_chart.mostCounted},
                m_progress.silent());
            std::ranges::transform(found.all, std::back_inserter(hints), &Solution::state);
            return found.hasContinuum && found.linearRegime() == LinearRegime::Undecided
                       ? std::vector<LocalStability>(1)
                       : found.distinctStabilities();
        });
    }

    const ChartDefinition& m_definition;
    ParameterSlice m_plane;
    SteadyProblem m_problem;
    NormalForm m_normalForm;
    ChartOptions m_options;
    const Progress& m_progress;
    const std::function<void(const Chart&)>& m_onPartial;
    Chart m_chart;
    std::list<FollowedCurve> m_curves;
    std::vector<Line> m_scanned;
    std::multimap<double, Line> m_nearMisses;
    ChartCrowds m_crowds;
};

} // namespace

Note lostBoundary()
{
    return {Note::Kind::Doubt,
            "a boundary could not be followed; the regions that it crosses are left undecided"};
}

Point fractionsOf(Point point, const std::array<Range, 2>& ranges)
{
    return {ranges[0].fractionOf(point.x), ranges[1].fractionOf(point.y)};
}

void Chart::mark(ChartMark made)
{
    // Of the axes: above the error of either report, and far below a pixel.
    constexpr double samePlace = 1e-5;
    std::ranges::sort(made.omegas);
    const Point at = fractionsOf(made.at, ranges);
    const auto isIt = [&](const ChartMark& known) {
        const Point other = fractionsOf(known.at, ranges);
        return known.type == made.type && std::hypot(other.x - at.x, other.y - at.y) < samePlace;
    };
    if (std::ranges::none_of(marks, isIt)) {
        marks.push_back(std::move(made));
    }
}

std::vector<Point> Chart::colourRegions(const std::vector<Polyline>& outlines, double sag,
                                        const Probe& probeAt)
{
    // In fractions of a tile, all off the round values. The first probe is near the middle of
    // the tallest of three columns, the central one unless another is taller by a tenth.
    constexpr double centreBonus = 0.1;
    constexpr double columnOffset = 0.013;
    constexpr double height = 0.487;
    constexpr Point lowerLeft{0.17, 0.21};
    constexpr Point upperRight{0.83, 0.77};
    // Next to its outline, a probe could fall on the wrong side of the true curve. The other
    // two keep this many sags clear of it; being a fifth of the height from it, they need a
    // tile five times as tall.
    constexpr double clearSags = 10;
    constexpr double leastHeight = 5;
    // Starts for each variable: a quick search, and a full one if the probes then disagree.
    constexpr int quickStarts = 4;
    constexpr int fullStarts = 30;
    const auto classify = [&](Point point, int starts) {
        const std::vector<LocalStability> found = probeAt(point, starts);
        int unstable = 0;
        for (const LocalStability& local : found) {
            unstable = std::max(
                unstable, local.stability == Stability::Oscillatory ? local.unstableRoots : 0);
        }
        return std::pair(std::pair(linearRegimeOf(found), std::min(unstable, mostCounted)),
                         survivorsOf(found));
    };
    regions.clear();
    std::vector<Point> doubts;
    for (Tile& tile : tileSquare(outlines, touchingSags * sag)) {
        const double tallest = std::ranges::max({0.5, 0.2, 0.8}, {}, [&](double across) {
            return tile.heightAt(across) + (across == 0.5 ? centreBonus * tile.heightAt(0.5) : 0);
        });
        std::vector<Point> probes = {tile.at(tallest + columnOffset, height)};
        for (const Point place : {lowerLeft, upperRight}) {
            const Point probe = tile.at(place.x, place.y);
            const double room = clearSags * sag;
            if (tile.heightAt(place.x) > leastHeight * room &&
                tile.contains({probe.x - room, probe.y}) &&
                tile.contains({probe.x + room, probe.y})) {
                probes.push_back(probe);
            }
        }
        std::map<std::pair<LinearRegime, int>, Composition> findings;
        for (const int starts : {quickStarts, fullStarts}) {
            if (findings.size() != 1) {
                findings.clear();
                std::ranges::transform(probes, std::inserter(findings, findings.end()),
                                       [&](Point probe) { return classify(probe, starts); });
            }
        }
        const auto [linearRegime, unstable] = findings.begin()->first;
        const bool isOneRegime = findings.rbegin()->first.first == linearRegime;
        regions.push_back(
            isOneRegime
                ? ChartRegion{std::move(tile), linearRegime, unstable, findings.begin()->second}
                : ChartRegion{std::move(tile), LinearRegime::Undecided, unstable});
        if (findings.size() > 1) {
            doubts.insert(doubts.end(), probes.begin(), probes.end());
        }
    }
    return doubts;
}

const ChartRegion* Chart::regionAt(Point point) const
{
    const Point fractions = fractionsOf(point, ranges);
    const auto region = std::ranges::find_if(
        regions, [&](const ChartRegion& r) { return r.tile.contains(fractions); });
    return region == regions.end() ? nullptr : &*region;
}

Chart computeChart(const Model& model, const Parameters& at, const ChartDefinition& definition,
                   const ChartOptions& options, const Progress& progress,
                   const std::function<void(const Chart&)>& onPartial)
{
    Chart chart = ChartMaker(model, at, definition, options, progress, onPartial).run();
    // Lines across the chart tell apart about this share of an axis.
    constexpr double resolution = 1e-6;
    for (int axis = 0; axis < 2; ++axis) {
        const Range& range = options.ranges[axis];
        const double usual = model.evaluate(definition.axes[axis].value, model.defaults());
        if (!range.log && usual != 0 && range.contains(usual) &&
            std::abs(usual) < resolution * (range.max - range.min)) {
            chart.notes.add(
                {Note::Kind::Doubt,
                 "the range of " + definition.axes[axis].name +
                     " is so wide that curves near its usual value may be missed or inexact"});
        }
    }
    return chart;
}

std::array<Range, 2> rangesOf(const Model& model, const ChartDefinition& definition,
                              const std::vector<Range>& sliders)
{
    const auto rangeOf = [&](const ChartAxis& axis) {
        return axis.range ? *axis.range : sliders[model.parameterIndex(axis.name)];
    };
    return {rangeOf(definition.axes[0]), rangeOf(definition.axes[1])};
}

} // namespace lucilia
