// The chart of a model's equilibria.

#include "core/base/number_text.h"
#include "core/bifurcation/plane/chart_curve.h"
#include "core/bifurcation/plane/plane_scan.h"
#include "core/continuation/tolerances.h"
#include "core/equilibria/stability.h"
#include <list>
#include <utility>

namespace lucilia {
namespace {

/// A crowd lies within this share of an axis from the edge, which is a few pixels.
constexpr double zone = 0.01;
/// In a crowd, only the curves with so few other unstable roots are followed. A panel shows no
/// more.
constexpr int mostUnstableInCrowd = 8;

/// Whether no branch reaches an end of a line with rates like those at a point beside it.
bool isSingular(const Switches& found, SteadyEquations& equations, const ParameterSlice& line,
                const Bifurcation& beside, int end)
{
    // Rates that grow by this factor on the way to the end are taken to diverge.
    constexpr double growth = 30;
    const auto scaleAt = [&](double fraction, const Vector& state) {
        return equations.prepareLinearisation(state, line.valuesAt(fraction))
                   ? equations.characteristic().scale()
                   : INFINITY;
    };
    const double usual = scaleAt(beside.value, beside.state);
    const auto isRegular = [&](const BranchVertex& tip) {
        return std::abs(tip.value - end) < samePoint &&
               tip.local.composition.face == beside.local.composition.face &&
               scaleAt(tip.value, tip.state) < growth * usual;
    };
    return std::ranges::none_of(found.branches, [&](const Branch& branch) {
        return isRegular(branch.front()) || isRegular(branch.back());
    });
}

/// Towards an edge of a chart on which a rate is infinite, infinitely many Hopf curves accumulate.
/// This class finds such crowds.
class ChartCrowds {
public:
    /// Looks for a crowd at both ends of a line along an `axis`, which lies at this `level` of the
    /// other.
    void lookAt(const Switches& found, SteadyEquations& equations, const ParameterSlice& line,
                int axis, double level);
    bool isEmpty() const { return m_tightest.empty(); }
    /// Whether a point, at these fractions of the axes, is too deep in a crowd to be followed.
    bool hides(const Bifurcation& point, const Vector& fractions) const;
    /// Adds a note for each edge that has a crowd, and a mark where the crowd is tightest.
    void addTo(Chart& chart, const ChartDefinition& definition, int mostUnstable) const;

private:
    /// For each edge, given as an axis and its end, the width and the level of its tightest crowd.
    std::map<std::pair<int, int>, std::pair<double, double>> m_tightest;
};

void ChartCrowds::lookAt(const Switches& found, SteadyEquations& equations,
                         const ParameterSlice& line, int axis, double level)
{
    constexpr std::size_t fewest = 3;
    for (const int end : {0, 1}) {
        std::vector<Bifurcation> crowd;
        std::ranges::copy_if(
            found.points, std::back_inserter(crowd), [&](const Bifurcation& point) {
                return point.type == Bifurcation::Type::Hopf && std::abs(point.value - end) < zone;
            });
        std::ranges::sort(crowd, {}, &Bifurcation::otherUnstable);
        if (crowd.size() >= fewest && isSingular(found, equations, line, crowd[0], end)) {
            const std::pair here(std::abs(crowd[fewest - 1].value - end), level);
            auto& tightest = m_tightest.try_emplace({axis, end}, here).first->second;
            tightest = std::min(tightest, here);
        }
    }
}

bool ChartCrowds::hides(const Bifurcation& point, const Vector& fractions) const
{
    return point.type == Bifurcation::Type::Hopf && point.otherUnstable > mostUnstableInCrowd &&
           std::ranges::any_of(m_tightest, [&](const auto& crowd) {
               const auto [axis, end] = crowd.first;
               return std::abs(fractions[axis] - end) < zone;
           });
}

void ChartCrowds::addTo(Chart& chart, const ChartDefinition& definition, int mostUnstable) const
{
    for (const auto& [edge, crowd] : m_tightest) {
        const auto [axis, end] = edge;
        const double level = crowd.second;
        const double value = chart.ranges[axis].at(end);
        const double along =
            chart.ranges[1 - axis].at(distanceFromEdge(level) < zone ? std::round(level) : level);
        chart.crowds.push_back(axis == 0 ? Point{value, along} : Point{along, value});
        std::string text = "Hopf curves crowd together towards " + definition.axes[axis].name +
                           " = " + numberText(value) + ", where the equations are singular";
        if (mostUnstable > mostUnstableInCrowd) {
            text += "; beside it, those with over " + std::to_string(mostUnstableInCrowd) +
                    " unstable roots are left out";
        }
        chart.notes.add({Note::Kind::Limit, text});
    }
}

/// Bounds the work where long delays crowd the plane with curves.
constexpr std::size_t mostCurves = 400;

class EquilibriumScan : PlaneScan {
public:
    EquilibriumScan(const Model& model, const Parameters& at, const ChartDefinition& definition,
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
        if (!m_progress.attempt([&] { scanPlane(); }) || m_progress.isSpent()) {
            // A curve may be missing anywhere, so no region is decided.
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
    void scanPlane()
    {
        // The grid's share of the work is a guess, which only the progress bar uses.
        constexpr double gridShare = 0.7;
        for (int i = 0; const double level : gridLevels(m_options.lines)) {
            scanLines({{0, level}, {1, level}},
                      m_progress.part(0, gridShare).step(i++, m_options.lines));
        }
        followNearMisses(m_progress.part(gridShare, 1));
        // These trade lost curves against time: a round probes every region, and a doubt costs two
        // lines.
        constexpr int mostRounds = 4;
        constexpr int doubtsPerRound = 9;
        // The curves of a crowd are left out on purpose, and change no linear regime.
        if (m_options.withRegions &&
            findRegions(
                m_chart, m_options.sag,
                [&](Point point, int starts) { return probe(point, starts); }, mostRounds,
                doubtsPerRound, m_progress) &&
            (m_crowds.isEmpty() || m_chart.hasUndecidedRegion())) {
            m_chart.notes.add(lostBoundary());
        }
    }

    std::vector<Findings> search(const std::vector<ScanLine>& lines) override
    {
        std::vector<Findings> all;
        for (const ScanLine& line : lines) {
            const Switches found = switchesAlong(line);
            std::vector<Seed>& seeds = all.emplace_back().seeds;
            for (const auto* list : {&found.points, &found.others}) {
                for (const Bifurcation& point : *list) {
                    seeds.push_back({point, line});
                }
            }
            m_chart.notes.add(found.notes);
            if (!found.nearMisses.empty()) {
                const auto [place, gap] =
                    std::ranges::min(found.nearMisses, {}, &std::pair<double, double>::second);
                m_nearMisses.emplace(gap, ScanLine{1 - line.axis, place});
            }
        }
        return all;
    }

    Switches switchesAlong(const ScanLine& line)
    {
        // Only a line through a doubtful region is confirmed.
        SwitchOptions options = searchOnLine(m_options.mostUnstable);
        options.isConfirmed = !m_chart.regions.empty();
        const ParameterSlice slice = m_plane.lineAlong(line.axis, line.level);
        // If a curve is missing because a line ran out of budget, the probes will show it.
        Switches found;
        m_progress.attempt(
            [&] {
                found = findSwitches(m_problem, slice, Range(), -1, options, m_progress.silent());
            },
            partShare);
        m_crowds.lookAt(found, m_problem.equations, slice, line.axis, line.level);
        return found;
    }

    bool isKnown(const Seed& seed) const override
    {
        const Vector fractions = seed.fractions();
        return std::ranges::any_of(m_curves, [&](const FollowedCurve& curve) {
            return curve.holds(seed.point, fractions);
        });
    }

    void followFrom(const Seed& seed) override
    {
        const Bifurcation& point = seed.point;
        const Vector fractions = seed.fractions();
        const bool isWanted =
            point.origin.isRoot
                ? point.otherUnstable <=
                          (point.type == Bifurcation::Type::Other ? 0 : m_options.mostUnstable) ||
                      point.omega == 0
                : point.origin.limitingVariable.has_value();
        // A switch on an edge belongs to the edge itself, as at a rate of zero.
        if (!isWanted || distanceFromEdge(fractions) < samePoint ||
            m_crowds.hides(point, fractions) || m_curves.size() >= mostCurves) {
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
            scanLines({m_nearMisses.extract(m_nearMisses.begin()).mapped()},
                      progress.step(count, most));
        }
    }

    std::vector<Polyline> outlines() const override
    {
        std::vector<Polyline> all;
        std::ranges::transform(m_curves, std::back_inserter(all), &FollowedCurve::outline);
        return all;
    }

    std::vector<LocalStability> probe(Point point, int starts)
    {
        const Solutions found = analyseStability(
            m_problem, m_plane.valuesAt(point.x, point.y),
            {std::nullopt, {starts, false, std::exchange(m_hints, {})}, m_chart.mostCounted},
            m_progress.silent());
        std::ranges::transform(found.all, std::back_inserter(m_hints), &Solution::state);
        return found.hasContinuum && found.linearRegime() == LinearRegime::Undecided
                   ? std::vector<LocalStability>(1)
                   : found.distinctStabilities();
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
    std::multimap<double, ScanLine> m_nearMisses;
    /// The equilibria of the last probe. They are good starts for the next, which is usually beside
    /// it.
    std::vector<Vector> m_hints;
    ChartCrowds m_crowds;
};

} // namespace

Chart computeChart(const Model& model, const Parameters& at, const ChartDefinition& definition,
                   const ChartOptions& options, const Progress& progress,
                   const std::function<void(const Chart&)>& onPartial)
{
    Chart chart = EquilibriumScan(model, at, definition, options, progress, onPartial).run();
    for (int axis = 0; axis < 2; ++axis) {
        const Range& range = options.ranges[axis];
        const double usual = model.evaluate(definition.axes[axis].value, model.defaults());
        if (!range.log && usual != 0 && range.contains(usual) &&
            std::abs(usual) < samePoint * (range.max - range.min)) {
            chart.notes.add(
                {Note::Kind::Doubt,
                 "the range of " + definition.axes[axis].name +
                     " is so wide that curves near its usual value may be missed or inexact"});
        }
    }
    return chart;
}

} // namespace lucilia
