#include "core/analysis/regimes/attractors.h"

#include "core/base/transformed.h"
#include "core/model/structure/applicability.h"
#include "core/orbits/first_orbit.h"
#include "core/orbits/forced_cycles.h"
#include "core/orbits/line/stable_arcs.h"
#include "core/orbits/states.h"

#include <memory>
#include <numbers>

namespace lucilia {
namespace {

/// Places that are nearer than this share of the range are one, such as the two ends of twin
/// branches.
constexpr double samePlace = 2e-6;
/// A run cannot tell an oscillation that fades by fewer e-folds than this from one that stays.
constexpr double slowDecay = 10;

class AttractorFinder {
public:
    AttractorFinder(const Context& context, const ParameterRange& along, const Switches& linear)
        : m_model(context.model())
        , m_line(ParameterSlice::line(m_model, context.setup.values, along.parameter, along.range))
        , m_range(along.range)
        , m_linear(linear)
        , m_search(searchForStable(context))
        , m_progress(context.progress.silent().renewed())
        , m_runOptions(labellingRuns(context, m_line))
    {
        if (const auto refusal =
                refusalOf(Analysis::Orbits, m_model, {m_line.generic(), m_line.moved()})) {
            m_none.notes.add({Note::Kind::Limit, refusal->cause()});
        } else {
            m_problem = std::make_unique<OrbitProblem>(m_model, m_line, m_range);
            m_branches = std::make_unique<BranchSearch>(*m_problem, m_search, m_progress);
        }
    }

    RegimesAlong run(const std::function<void(const std::vector<RegimeInterval>&)>& onContinued)
    {
        attempt([&] { followSwitches(); });
        cutAtArcs();
        if (onContinued) {
            onContinued(m_continued);
        }
        const int count = makeEvenRuns();
        attempt([&] { followRuns(); });
        // Each round divides a gap into four, so that two rounds leave less than a pixel.
        for (int round = 0; round < 2; ++round) {
            Vector fractions = unresolvedPlaces(round == 0);
            // Where regimes alternate at random, no number of runs would sort them out.
            fractions.resize(std::min(sizeOf(fractions), count));
            makeRuns(fractions);
        }
        RegimesAlong found{{}, orbits()};
        if (m_progress.isSpent()) {
            found.orbits.notes.add(cutShort("the search for what attracts"));
        }
        for (const RegimeInterval& interval : m_continued) {
            for (RegimeInterval part : withWindowsJoined(withRuns(interval))) {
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

    /// Follows the orbits that are born where a state loses its stability.
    void followSwitches()
    {
        if (!m_problem) {
            return;
        }
        m_branches->startAt(m_linear.points);
        if (std::ranges::count(m_linear.points, Bifurcation::Type::PeriodDoubling,
                               &Bifurcation::type) > 0) {
            ForcedCycles(m_model, m_line, m_range, m_search.accuracy, m_progress)
                .follow(*m_branches, {.effort = Effort::Drag}, -1);
        }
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

    Parameters valuesAt(double fraction) const { return m_line({&fraction, 1}).values; }

    /// Makes evenly spaced runs, and returns how many the work allowed.
    int makeEvenRuns()
    {
        // This is about one run for every second pixel. They avoid the ends, where a rate may be
        // zero.
        constexpr int count = 161;
        const auto fractionOf = [](int column) { return (column + 0.5) / count; };
        RunGrid grid = labelsOn(
            m_model, count, 1,
            [&](int column, int /*row*/) { return valuesAt(fractionOf(column)); }, m_runOptions,
            m_progress);
        for (int column = 0; column < count; column += grid.stride) {
            keep(fractionOf(column), std::move(grid.runs[column]));
        }
        return count / grid.stride;
    }

    void makeRuns(const Vector& fractions)
    {
        const std::vector<Parameters> places =
            transformed(fractions, [&](double fraction) { return valuesAt(fraction); });
        for (int i = 0; LongRun & run : labelsAt(m_model, places, m_runOptions, m_progress)) {
            keep(fractions[i++], std::move(run));
        }
    }

    void keep(double fraction, LongRun run)
    {
        if (isFading(run, m_range.at(fraction)) || isFadingToForced(run, m_range.at(fraction))) {
            run.regime = Regime::Unsettled;
            run.period.reset();
        }
        m_runs[fraction] = std::move(run);
    }

    /// Whether a run is a damped oscillation near a Hopf point, which dies too slowly to tell from
    /// a cycle.
    bool isFading(const LongRun& run, double value) const
    {
        // Periods within this relative difference count as equal.
        constexpr double samePeriod = 0.05;
        return run.period && std::ranges::any_of(m_linear.points, [&](const Bifurcation& point) {
                   const double decay = point.velocity.real() * (point.value - value) * run.until;
                   return point.type == Bifurcation::Type::Hopf && point.otherUnstable == 0 &&
                          decay > 0 && decay < slowDecay &&
                          std::abs((*run.period * point.omega / (2 * std::numbers::pi)) - 1) <
                              samePeriod;
               });
    }

    /// The same test near a period doubling or a torus point of a forced cycle.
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

    /// The label of a run: what it adds to its interval. The doublings beyond those that were
    /// followed count as one.
    std::optional<Attractor> newsOf(const Run& run, const RegimeInterval& interval) const
    {
        if (explains(interval.linearRegime, interval.beyond, run.second.regime)) {
            return std::nullopt;
        }
        const std::optional<double> period = run.second.period;
        const bool isDoubled = period && doublingsFor(orbits(), m_range.at(run.first), *period) > 0;
        return Attractor{run.second.regime, isDoubled ? 1 : 0, true};
    }

    /// Continues a cycle that only runs have found, from the middle of the longest row of such
    /// runs.
    void followRuns()
    {
        // Each start costs a branch. A window in chaos that fewer runs find is not worth one.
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
            const std::optional<Orbit> orbit =
                orbitOfRun(*m_problem, m_range.at(fraction), run, m_search.accuracy, m_progress);
            tried.insert(longest.begin(), longest.end());
            if (orbit && orbit->local.stability == Stability::Stable) {
                m_branches->startAt(*orbit);
                cutAtArcs();
            }
        }
    }

    /// Where more runs are needed: in an interval with too few settled runs, and between
    /// neighbouring runs whose labels differ. With `seeksWindows`, also between two irregular runs,
    /// since chaos has periodic windows on every scale.
    Vector unresolvedPlaces(bool seeksWindows) const
    {
        Vector fractions;
        const auto part = [&](double from, double to, int parts = 4) {
            for (int i = 1; i < parts; ++i) {
                fractions.push_back(std::lerp(from, to, 1.0 * i / parts));
            }
        };
        std::vector<std::pair<double, std::optional<Attractor>>> labels;
        for (const RegimeInterval& interval : m_continued) {
            const int before = sizeOf(labels);
            for (const Run* run : runsIn(interval)) {
                if (isConclusive(run->second.regime)) {
                    labels.emplace_back(run->first, newsOf(*run, interval));
                }
            }
            // Where no attractor is known, only runs can tell, so even a short interval gets
            // several.
            if (const int fewest = knowsAttractor(interval.linearRegime, interval.beyond) ? 1 : 7;
                sizeOf(labels) - before < fewest) {
                part(m_range.fractionOf(interval.from), m_range.fractionOf(interval.to),
                     fewest + 2);
            }
        }
        for (const bool areAlike : {false, true}) {
            for (std::size_t i = 1; i < labels.size(); ++i) {
                const std::optional<Attractor>& label = labels[i].second;
                if ((labels[i - 1].second == label) == areAlike &&
                    (!areAlike || (seeksWindows && label && isIrregular(label->regime)))) {
                    part(labels[i - 1].first, labels[i].first);
                }
            }
        }
        return fractions;
    }

    /// The runs whose labels stand for their neighbourhoods. An unsettled run counts only where no
    /// attractor is known and no settled run is near.
    std::vector<const Run*> speakingRunsIn(const RegimeInterval& interval) const
    {
        // A run is near within this share of the range.
        constexpr double near = 0.02;
        const std::vector<const Run*> all = runsIn(interval);
        std::vector<const Run*> runs = all;
        std::erase_if(runs, [&](const Run* run) {
            const auto speaksForIt = [&](const Run* other) {
                return isConclusive(other->second.regime) &&
                       std::abs(other->first - run->first) < near;
            };
            return !isConclusive(run->second.regime) &&
                   (knowsAttractor(interval.linearRegime, interval.beyond) ||
                    std::ranges::any_of(all, speaksForIt));
        });
        return runs;
    }

    /// The interval, cut between the runs whose labels differ.
    std::vector<RegimeInterval> withRuns(const RegimeInterval& interval) const
    {
        const std::vector<const Run*> runs = speakingRunsIn(interval);
        std::vector<RegimeInterval> parts;
        RegimeInterval part = interval;
        for (std::size_t i = 0; i < runs.size(); ++i) {
            const std::optional<Attractor> label = newsOf(*runs[i], interval);
            part.beyond = interval.beyond;
            if (label) {
                part.beyond.insert(std::ranges::upper_bound(part.beyond, *label), *label);
            }
            part.to = interval.to;
            if (i + 1 < runs.size()) {
                // What only one of two runs adds may hold anywhere between them.
                const bool hasNext = newsOf(*runs[i + 1], interval).has_value();
                part.to = m_range.at(std::lerp(runs[i]->first, runs[i + 1]->first,
                                               label.has_value() == hasNext ? 0.5
                                               : hasNext                    ? 0.0
                                                                            : 1.0));
            }
            if (part.from < part.to) {
                append(parts, part);
            }
            part.from = part.to;
            part.startsExactly = false;
        }
        return parts.empty() ? std::vector{interval} : parts;
    }

    /// Merges narrow periodic windows into the chaos around them. Chaos has them everywhere, and
    /// the runs hit a few by chance.
    std::vector<RegimeInterval> withWindowsJoined(const std::vector<RegimeInterval>& parts) const
    {
        // A window narrower than this share of the range is a few pixels of a track.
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
    SearchOptions m_search;
    Progress m_progress;
    /// Null where orbits cannot be followed, so that only runs give labels.
    std::unique_ptr<OrbitProblem> m_problem;
    std::unique_ptr<BranchSearch> m_branches;
    Orbits m_none;
    GridOptions m_runOptions;
    std::vector<RegimeInterval> m_continued;
    std::map<double, LongRun> m_runs;
};

} // namespace

RegimesAlong
attractorsAlong(const Context& context, const ParameterRange& along, const Switches& linear,
                const std::function<void(const std::vector<RegimeInterval>&)>& onContinued)
{
    return AttractorFinder(context, along, linear).run(onContinued);
}

SwitchTable switchTableOf(const Context& context, const SwitchChoice& choice)
{
    const auto [parameter, range] = choice.along;
    const Parameters& at = context.setup.values;
    SwitchTable list{parameter, switchesOf(context.model(), at, parameter, range,
                                           {.mostUnstable = choice.mostUnstable,
                                            .effort = context.effort,
                                            .withRuns = true},
                                           context.progress)};
    context.note(choice.withAttractors ? withCyclesSought(list.linear.notes) : list.linear.notes);
    if (choice.withAttractors) {
        list.attractors = attractorsAlong(context, choice.along, list.linear);
        context.note(list.attractors->orbits.notes);
    }
    return list;
}

} // namespace lucilia
