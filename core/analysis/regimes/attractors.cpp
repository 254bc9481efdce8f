#include "core/analysis/regimes/attractors.h"

#include "core/analysis/runs/long_runs.h"
#include "core/analysis/runs/run_cost.h"
#include "core/asymptotics/sweeps/sweep.h"
#include "core/model/structure/applicability.h"
#include "core/orbits/first_orbit.h"
#include "core/orbits/forced_cycles.h"

#include <memory>
#include <numbers>

namespace lucilia {
namespace {

/// Of the range: places that are nearer are one, such as the two ends of twin branches.
constexpr double samePlace = 2e-6;
/// Of the range: over so short a way, the runs that have settled speak for those that have not.
constexpr double widestSilence = 0.04;

/// In e-folds over a run: too few for it to tell a swing that fades from one that stays.
constexpr double slowDecay = 10;

/// Whether nothing is known to attract in it.
bool isEmpty(const RegimeInterval& interval)
{
    return interval.beyond.empty() && !hasStableEquilibrium(interval.linearRegime);
}

class AttractorFinder {
public:
    AttractorFinder(const Model& model, const Parameters& at, int parameter, const Range& range,
                    const Switches& linear, const AttractorSearch& search, const Progress& progress)
        : m_model(model)
        , m_line(ParameterSlice::line(model, at, parameter, range))
        , m_range(range)
        , m_linear(linear)
        , m_search(search)
        , m_progress(progress.silent().renewed())
        , m_runOptions{
              .run = RunChoice().settling(model, usualSweepDuration(model, at, parameter, range)),
              .threads = search.threads,
              .keepsExtrema = false}
    {
        m_runOptions.run.stepLimit = 2 * usualStepsToSettle;
        if (const auto refusal =
                refusalOf(Analysis::Orbits, model, {m_line.generic(), m_line.moved()})) {
            m_none.notes.add({Note::Kind::Limit, refusal->cause()});
        } else {
            m_problem = std::make_unique<OrbitProblem>(model, m_line, range);
            m_branches = std::make_unique<BranchSearch>(
                *m_problem, searchForStable(search.work, search.threads), m_progress);
        }
    }

    RegimesAlong run(const std::function<void(const std::vector<RegimeInterval>&)>& onContinued)
    {
        // Each parts the gap between two runs that differ into four.
        constexpr int refinements = 2;
        attempt([&] { followSwitches(); });
        cutAtArcs();
        if (onContinued) {
            onContinued(m_continued);
        }
        fitRunsToCost();
        Vector fractions;
        for (int i = 0; i < m_search.runs; ++i) {
            fractions.push_back((i + 0.5) / m_search.runs);
        }
        makeRuns(fractions);
        makeRuns(fewUnsettled());
        attempt([&] { followRuns(); });
        makeRuns(inNarrowPlaces());
        for (int round = 0; round < refinements; ++round) {
            makeRuns(betweenUnlikeRuns());
        }
        RegimesAlong found{{}, orbits()};
        if (m_progress.isSpent()) {
            found.orbits.notes.add(cutShort("the search for what attracts"));
        }
        for (const RegimeInterval& interval : m_continued) {
            for (RegimeInterval part : withRuns(interval)) {
                // Among unstable equilibria, a switch changes nothing that attracts.
                if (!found.intervals.empty() && !part.beyond.empty() &&
                    !hasStableEquilibrium(part.linearRegime) &&
                    !hasStableEquilibrium(found.intervals.back().linearRegime) &&
                    part.beyond == found.intervals.back().beyond) {
                    part.linearRegime = found.intervals.back().linearRegime;
                }
                append(found.intervals, part);
            }
        }
        return found;
    }

private:
    using Run = std::pair<const double, LongRun>; // by the fraction of the range

    const Orbits& orbits() const { return m_branches ? m_branches->found() : m_none; }

    /// Half of the work that is left is kept for the runs.
    void attempt(const std::function<void()>& followOrbits)
    {
        if (!m_progress.attempt(followOrbits, 0.5)) {
            m_branches->note(searchCutShort());
        }
    }

    /// The orbits that are born where a state loses its stability.
    void followSwitches()
    {
        if (!m_problem) {
            return;
        }
        m_branches->startAt(m_linear.points);
        if (std::ranges::count(m_linear.points, Bifurcation::Type::PeriodDoubling,
                               &Bifurcation::type) > 0) {
            ForcedCycles(m_model, m_line, m_range, searchForStable(0, 0).accuracy, m_progress)
                .follow(*m_branches, {.seeds = 3, .startsPerVariable = 3}, -1);
        }
    }

    /// A stiff or slow model gets fewer runs.
    void fitRunsToCost()
    {
        // For each batch of runs, and again for making them longer: about three seconds.
        constexpr double costForAll = 6e7;
        constexpr double fewestRuns = 24;
        std::vector<Parameters> trials;
        // The hardest runs are mostly at an end.
        for (const double fraction : {0.005, 0.2, 0.4, 0.6, 0.8, 0.995}) {
            trials.push_back(m_line({&fraction, 1}).values);
        }
        const RunCost cost = costOfRuns(m_model, trials, m_runOptions, m_progress);
        m_search.runs = static_cast<int>(
            std::min<double>(std::max(costForAll / cost.perRun, fewestRuns), m_search.runs));
        cost.limit(m_runOptions.run, costForAll);
    }

    void cutAtArcs()
    {
        const std::vector<StableArc> arcs = stableArcsOf(orbits());
        m_continued.clear();
        for (const RegimeInterval& interval : m_linear.intervals) {
            std::map<double, bool> cuts;
            for (const StableArc& arc : arcs) {
                cuts.insert({{arc.values.min, arc.isExact[0]}, {arc.values.max, arc.isExact[1]}});
            }
            std::vector<RegimeInterval> parts = {interval};
            for (const auto& [value, isExact] : cuts) {
                if (widthOf(parts.back().from, value) > samePlace &&
                    widthOf(value, interval.to) > samePlace) {
                    parts.back().to = value;
                    parts.push_back({value,
                                     interval.to,
                                     interval.linearRegime,
                                     interval.survivors,
                                     {},
                                     isExact});
                }
            }
            for (RegimeInterval& part : parts) {
                part.beyond = cyclesAt(arcs, (part.from + part.to) / 2);
                append(m_continued, part);
            }
        }
    }

    double widthOf(double from, double to) const
    {
        return m_range.fractionOf(to) - m_range.fractionOf(from);
    }

    void makeRuns(const Vector& fractions)
    {
        if (fractions.empty()) {
            return;
        }
        const auto parametersAt = [&](int column, int /*row*/) {
            return m_line({&fractions[column], 1}).values;
        };
        RunGrid grid =
            runGrid(m_model, sizeOf(fractions), 1, parametersAt, m_runOptions, m_progress, {});
        for (std::size_t i = 0; i < fractions.size(); ++i) {
            LongRun& run = m_runs[fractions[i]] = std::move(grid.runs[i]);
            takeShownRegime(m_model, parametersAt(static_cast<int>(i), 0), run);
            if (isFading(run, m_range.at(fractions[i])) ||
                isFadingToForced(run, m_range.at(fractions[i]))) {
                run.regime = Regime::Unsettled;
                run.period.reset();
            }
        }
    }

    /// Beside a Hopf point, a swing dies away too slowly for a run to tell it from a cycle.
    bool isFading(const LongRun& run, double value) const
    {
        // As a share of the period.
        constexpr double samePeriod = 0.05;
        return run.period && std::ranges::any_of(m_linear.points, [&](const Bifurcation& point) {
                   const double decay = point.velocity.real() * (point.value - value) * run.until;
                   return point.type == Bifurcation::Type::Hopf && point.otherUnstable == 0 &&
                          decay > 0 && decay < slowDecay &&
                          std::abs((*run.period * point.omega / (2 * std::numbers::pi)) - 1) <
                              samePeriod;
               });
    }

    /// The same beside a doubling or a torus point of a forced cycle.
    bool isFadingToForced(const LongRun& run, double value) const
    {
        const auto decayAt = [&](const BranchVertex& vertex) {
            const ComplexVector& all = vertex.floquet.multipliers;
            return all.empty() ? NAN : -std::log(std::abs(all[0])) * run.until / vertex.period;
        };
        const auto isSlow = [&](const BranchVertex& a, const BranchVertex& b) {
            const double share = (value - a.value) / (b.value - a.value);
            return a.local.stability == Stability::Stable && Range().contains(share) &&
                   std::lerp(decayAt(a), decayAt(b), share) < slowDecay;
        };
        return (run.regime == Regime::Periodic || run.regime == Regime::QuasiPeriodic) &&
               std::ranges::any_of(m_linear.branches, [&](const Branch& branch) {
                   return std::ranges::adjacent_find(branch, isSlow) != branch.end();
               });
    }

    std::vector<const Run*> runsIn(const RegimeInterval& interval) const
    {
        std::vector<const Run*> runs;
        for (const Run& run : m_runs) {
            if (const double value = m_range.at(run.first);
                value > interval.from && value < interval.to) {
                runs.push_back(&run);
            }
        }
        return runs;
    }

    /// What a run adds to its stretch. The doublings beyond those that were followed count as one.
    std::optional<Attractor> newsOf(const Run& run, const RegimeInterval& interval) const
    {
        if (explains(interval.linearRegime, interval.beyond, run.second.regime)) {
            return std::nullopt;
        }
        const std::optional<double> period = run.second.period;
        const bool isDoubled = period && doublingsFor(orbits(), m_range.at(run.first), *period) > 0;
        return Attractor{run.second.regime, isDoubled ? 1 : 0, true};
    }

    /// A cycle that only runs have found is continued from the middle of the most such in a row.
    void followRuns()
    {
        // Each costs a branch. A window in chaos that fewer runs find is not worth one.
        constexpr int mostStarts = 4;
        constexpr std::size_t fewestInRow = 2;
        std::set<const Run*> tried;
        for (int count = 0; count < mostStarts && m_branches; ++count) {
            std::vector<const Run*> longest;
            for (const RegimeInterval& interval : m_continued) {
                std::vector<const Run*> row;
                for (const Run* run : runsIn(interval)) {
                    row.push_back(run);
                    if (tried.contains(run) ||
                        newsOf(*run, interval) != Attractor{Regime::Periodic, 0, true}) {
                        row.clear();
                    }
                    longest = row.size() > longest.size() ? row : longest;
                }
            }
            if (longest.size() < fewestInRow) {
                return;
            }
            const auto& [fraction, run] = *longest[longest.size() / 2];
            const std::optional<Orbit> orbit = orbitOfRun(
                *m_problem, m_range.at(fraction), run, searchForStable(0, 0).accuracy, m_progress);
            tried.insert(longest.begin(), longest.end());
            if (orbit && orbit->local.stability == Stability::Stable) {
                m_branches->startAt(*orbit);
                cutAtArcs();
            }
        }
    }

    /// Many runs that have not settled share the steps for going on. A few of them get more each.
    Vector fewUnsettled() const
    {
        Vector fractions;
        for (const RegimeInterval& interval : m_continued) {
            double last = m_range.fractionOf(interval.from);
            for (const Run* run :
                 isEmpty(interval) ? runsIn(interval) : std::vector<const Run*>()) {
                const bool isOpen = run->second.regime == Regime::Unsettled;
                if (isOpen && run->first > last + (widestSilence / 2)) {
                    fractions.push_back(run->first);
                    last = run->first;
                }
                last = isOpen ? last : run->first;
            }
        }
        return fractions;
    }

    /// Where the even runs are too few: in a narrow stretch, and at the very end of a cycle beyond
    /// which nothing is known, since what takes over there mostly has some histories before that.
    Vector inNarrowPlaces() const
    {
        constexpr int fewestInEmpty = 8;
        // Of the range: far less than a pixel.
        constexpr double inset = 2e-5;
        Vector fractions;
        for (auto interval = m_continued.begin(); interval != m_continued.end(); ++interval) {
            const double from = m_range.fractionOf(interval->from);
            const double width = widthOf(interval->from, interval->to);
            const int wanted =
                isEmpty(*interval) && width > fewestInEmpty * inset ? fewestInEmpty : 1;
            for (int i = 0; i < wanted && sizeOf(runsIn(*interval)) < wanted; ++i) {
                fractions.push_back(from + (width * (i + 0.5) / wanted));
            }
            if (!interval->beyond.empty() && width > 2 * inset) {
                if (interval != m_continued.begin() && isEmpty(interval[-1])) {
                    fractions.push_back(from + inset);
                }
                if (interval + 1 != m_continued.end() && isEmpty(interval[1])) {
                    fractions.push_back(from + width - inset);
                }
            }
        }
        fractions.resize(std::min<std::size_t>(fractions.size(), m_search.runs));
        return fractions;
    }

    /// Also towards an end of a stretch, where the last run has found something new.
    Vector betweenUnlikeRuns() const
    {
        Vector fractions;
        const auto part = [&](double from, double to) {
            for (const double share : {0.25, 0.5, 0.75}) {
                fractions.push_back(std::lerp(from, to, share));
            }
        };
        for (const RegimeInterval& interval : m_continued) {
            std::vector<const Run*> runs = runsIn(interval);
            std::erase_if(runs, [](const Run* run) { return !isConclusive(run->second.regime); });
            for (std::size_t i = 1; i < runs.size(); ++i) {
                if (newsOf(*runs[i - 1], interval) != newsOf(*runs[i], interval)) {
                    part(runs[i - 1]->first, runs[i]->first);
                }
            }
            // A cascade of doublings may lie between a continued cycle and chaos.
            if (!runs.empty() && isIrregular(runs.front()->second.regime)) {
                part(m_range.fractionOf(interval.from), runs.front()->first);
            }
            if (!runs.empty() && isIrregular(runs.back()->second.regime)) {
                part(runs.back()->first, m_range.fractionOf(interval.to));
            }
        }
        // Where regimes alternate at random, no number of runs would sort them out.
        fractions.resize(std::min<std::size_t>(fractions.size(), m_search.runs));
        return fractions;
    }

    /// The runs that speak for their neighbourhoods. One that has not settled does so only where
    /// nothing else is known, and several in a row are like it.
    std::vector<const Run*> witnessesIn(const RegimeInterval& interval) const
    {

        const std::vector<const Run*> runs = runsIn(interval);

        const auto isSettled = [](const Run* run) { return isConclusive(run->second.regime); };
        std::vector<const Run*> witnesses;
        for (auto run = runs.begin(); run != runs.end();) {
            const auto next = isSettled(*run) ? run + 1 : std::find_if(run, runs.end(), isSettled);
            if (isSettled(*run) ||
                (isEmpty(interval) &&
                 (next - run == sizeOf(runs) || next[-1]->first - (*run)->first > widestSilence))) {
                witnesses.insert(witnesses.end(), run, next);
            }
            run = next;
        }
        return witnesses;
    }

    std::vector<RegimeInterval> withRuns(const RegimeInterval& interval) const
    {
        const std::vector<const Run*> runs = witnessesIn(interval);
        std::vector<RegimeInterval> parts;
        for (std::size_t i = 0; i < runs.size(); ++i) {
            RegimeInterval part = interval;
            if (i > 0) {
                // What only one of two runs adds to the known may hold anywhere between them.
                const bool had = newsOf(*runs[i - 1], interval).has_value();
                const bool has = newsOf(*runs[i], interval).has_value();
                part.from = parts.back().to =
                    m_range.at(std::lerp(runs[i - 1]->first, runs[i]->first,
                                         had == has ? 0.5
                                         : had      ? 1.0
                                                    : 0.0));
                part.startsExactly = false;
            }
            if (const std::optional<Attractor> news = newsOf(*runs[i], interval)) {
                part.beyond.push_back(*news);
                std::ranges::sort(part.beyond);
            }
            append(parts, part);
        }
        std::vector<RegimeInterval> kept;
        for (const RegimeInterval& part : parts) {
            if (part.from < part.to) {
                append(kept, part);
            }
        }
        return kept.empty() ? std::vector{interval} : withWindowsJoined(kept);
    }

    /// Chaos has narrow windows everywhere, of which the runs hit a few by chance. Those that they
    /// found are kept as a part of it, and not as stretches.
    std::vector<RegimeInterval> withWindowsJoined(const std::vector<RegimeInterval>& parts) const
    {
        // Of the range: a few pixels of a track.
        constexpr double widestWindow = 0.015;
        const auto hasIrregular = [](const RegimeInterval& part) {
            return std::ranges::any_of(part.beyond, isIrregular, &Attractor::regime);
        };
        std::vector<RegimeInterval> joined;
        for (auto part = parts.begin(); part != parts.end(); ++part) {
            joined.push_back(*part);
            while (hasIrregular(joined.back())) {
                const auto next = std::find_if(part + 1, parts.end(), hasIrregular);
                if (next == parts.end() || widthOf(part->to, next->from) > widestWindow) {
                    break;
                }
                Attractors& all = joined.back().beyond;
                while (part != next) {
                    for (Attractor each : (++part)->beyond) {
                        each.doublings = each.isFromRuns ? 0 : each.doublings;
                        if (std::ranges::count(all, each) == 0) {
                            all.insert(std::ranges::upper_bound(all, each), each);
                        }
                    }
                }
                joined.back().to = part->to;
            }
        }
        return joined;
    }

    const Model& m_model;
    ParameterSlice m_line;
    Range m_range;
    const Switches& m_linear;
    AttractorSearch m_search;
    Progress m_progress;
    /// Null where orbits cannot be followed, and the runs tell all.
    std::unique_ptr<OrbitProblem> m_problem;
    std::unique_ptr<BranchSearch> m_branches;
    Orbits m_none;
    GridOptions m_runOptions;
    std::vector<RegimeInterval> m_continued;
    std::map<double, LongRun> m_runs;
};

} // namespace

RegimesAlong
attractorsAlong(const Model& model, const Parameters& at, int parameter, const Range& range,
                const Switches& linear, const AttractorSearch& search, const Progress& progress,
                const std::function<void(const std::vector<RegimeInterval>&)>& onContinued)
{
    return AttractorFinder(model, at, parameter, range, linear, search, progress).run(onContinued);
}

} // namespace lucilia
