// The search for the switches of a model's equilibria along a line.

#include "core/base/number_text.h"
#include "core/bifurcation/line/branch.h"
#include "core/bifurcation/line/interval_check.h"
#include "core/bifurcation/line/switches.h"
#include "core/bifurcation/normal_form.h"
#include "core/continuation/tolerances.h"
#include "core/equilibria/stability.h"
#include <list>
#include <utility>

namespace lucilia {
namespace {

/// This bounds the work, and is more than the 256 faces that may each have a branch.
constexpr std::size_t mostBranches = 300;

class SwitchFinder {
public:
    SwitchFinder(SteadyProblem& problem, const ParameterSlice& line, const Range& range,
                 const SwitchOptions& options, const Progress& progress)
        : m_problem(problem)
        , m_line(line)
        , m_range(range)
        , m_options(options)
        , m_progress(progress)
    {
        m_result.notes = notesOn(problem);
    }

    Switches run(double present)
    {
        m_isCutShort = !m_progress.attempt([&] { search(present); });
        addIntervals();
        if (m_options.isConfirmed && !m_isCutShort && !m_progress.attempt([&] { confirm(); })) {
            m_isCutShort = true;
            addIntervals();
        }
        if (!m_progress.attempt([&] { addCoefficients(); }) || m_isCutShort) {
            m_result.notes.add(cutShort("the search for switches"));
        }
        noteGaps();
        return std::move(m_result);
    }

private:
    void search(double present)
    {
        // The seeds avoid the singular ends, but meet a branch that barely enters the range.
        constexpr Range inside{1.3e-5, 0.999931};
        const Vector seeds = seedFractions(allowanceOf(m_options.effort).seeds, inside);
        // Following the branches of the first seed is about half the work.
        seedAt(seeds[0], m_progress.step(0, 2), m_options.withRuns);
        const Progress rest = m_progress.step(1, 2);
        for (int i = 1; i < sizeOf(seeds); ++i) {
            seedAt(seeds[i], rest.step(i - 1, sizeOf(seeds)));
        }
        seedAt(present, rest.step(sizeOf(seeds) - 1, sizeOf(seeds)), m_options.withRuns);

        seedBesideBranchPoints();
        seedBetweenSwitches();
        std::erase_if(m_result.points, [&](const Bifurcation& point) {
            return point.omega == 0 && isAtEdge(point) && isInContinuum(point);
        });
    }

    bool isAtEdge(const Bifurcation& point) const
    {
        return distanceFromEdge(m_range.fractionOf(point.value)) < roundingError;
    }

    void seedAt(double fraction, const Progress& progress, bool withRun = false)
    {
        if (!(fraction > 0 && fraction < 1)) {
            return;
        }
        const Parameters at = m_line.valuesAt(fraction);
        const auto [found, doubts, isCutShort] =
            findEquilibria(m_problem, at, {allowanceOf(m_options.effort).startsPerSeed, withRun},
                           progress.step(0, 4));
        m_result.notes.add(doubts, placeAt(m_line.name(), m_range.at(fraction)));
        m_seeded.push_back(m_range.at(fraction));
        if (!doubts.empty()) {
            m_doubted.push_back(m_seeded.back());
        }
        for (int index = 0; const SteadyState& equilibrium : found) {
            const Progress share = progress.part(0.25, 1).step(index++, sizeOf(found));
            const auto holdsIt = [&](const FollowedBranch& branch) {
                return branch.holds(equilibrium, fraction);
            };
            if (!equilibrium.isIsolated) {
                m_isContinuum = true;
            } else if (m_branches.size() < mostBranches &&
                       std::ranges::none_of(m_branches, holdsIt)) {
                FollowedBranch& branch =
                    m_branches.emplace_back(m_problem, m_line, m_range, equilibrium);
                if (branch.follow(fraction, share)) {
                    branch.analyse(m_options.mostUnstable, m_result, share);
                } else {
                    m_branches.pop_back();
                }
            }
        }
    }

    bool isSamePlace(const Bifurcation& a, const Bifurcation& b) const
    {
        const Vector& scales = m_problem.equations.sizes();
        // At a pitchfork the state varies as the square root of the parameter, so two reports of it
        // agree to only half as many digits.
        constexpr double sameState = 3e-3;
        // Where symmetry makes many branches meet, rounding confuses them from further away.
        constexpr double sameMultipleState = 0.05;
        const double reach =
            std::max(a.multiplicity, b.multiplicity) > 1 ? sameMultipleState : sameState;
        for (std::size_t i = 0; i < scales.size(); ++i) {
            if (std::abs(a.state[i] - b.state[i]) > reach * (std::abs(a.state[i]) + scales[i])) {
                return false;
            }
        }
        return std::abs(m_range.fractionOf(a.value) - m_range.fractionOf(b.value)) < samePoint;
    }

    /// A branch point that only one branch has reported has another to be found beside it.
    void seedBesideBranchPoints()
    {
        // As shares of the range, these are far enough for the branches to have parted, and then
        // nearer, in case the other branch is short.
        constexpr double farOffset = 2e-3;
        constexpr double nearOffset = 1e-5;
        // Seeding adds to the points.
        for (std::size_t i = 0; i < m_result.points.size(); ++i) { // NOLINT(modernize-loop-convert)
            const Bifurcation point = m_result.points[i];
            for (const double offset : {-farOffset, farOffset, -nearOffset, nearOffset}) {
                const auto isPartner = [&](const Bifurcation& other) {
                    return other.type == point.type && isSamePlace(point, other);
                };
                if (point.type == Bifurcation::Type::BranchPoint && point.origin.isRoot &&
                    std::ranges::count_if(m_result.points, isPartner) < 2) {
                    seedAt(m_range.fractionOf(point.value) + offset, m_progress.silent());
                }
            }
        }
    }

    /// An interval in which no equilibrium was sought may have one that is on no branch yet.
    void seedBetweenSwitches()
    {
        // Each seed is a whole search for equilibria, so their number may at most double.
        const std::size_t most = 2 * m_seeded.size();
        Vector cuts = {m_range.min, m_range.max};
        for (const Bifurcation& point : m_result.points) {
            if (point.type != Bifurcation::Type::Hopf) {
                cuts.push_back(point.value);
            }
        }
        std::ranges::sort(cuts);
        for (std::size_t i = 1; i < cuts.size() && m_seeded.size() < most; ++i) {
            const Range between{m_range.fractionOf(cuts[i - 1]), m_range.fractionOf(cuts[i])};
            if (between.max - between.min > sameBifurcation &&
                std::ranges::none_of(m_seeded, [&](double value) {
                    return between.contains(m_range.fractionOf(value));
                })) {
                seedAt(between.at(nearMiddle), m_progress.silent());
            }
        }
    }

    bool isAtBranchPoint(const Bifurcation& point, const std::vector<Bifurcation>& among) const
    {
        return std::ranges::any_of(among, [&](const Bifurcation& other) {
            return other.type == Bifurcation::Type::BranchPoint && isSamePlace(point, other);
        });
    }

    /// Keeps one report of each branch point. The most exact is that of a root on the smallest
    /// face.
    void mergeBranchPoints()
    {
        std::ranges::stable_sort(m_result.points, {}, [](const Bifurcation& point) {
            return std::tuple(!point.origin.isRoot, point.origin.face, -point.multiplicity,
                              -point.direction);
        });
        std::vector<Bifurcation> kept;
        for (const Bifurcation& point : m_result.points) {
            if (point.type != Bifurcation::Type::BranchPoint ||
                ((point.origin.isRoot || !isAtEdge(point)) && !isAtBranchPoint(point, kept))) {
                kept.push_back(point);
            }
        }
        // Where two branches cross, rounding lets a path stray from one to the other.
        m_result.points = kept;
        std::erase_if(m_result.points, [&](const Bifurcation& point) {
            return point.type == Bifurcation::Type::Fold && isAtBranchPoint(point, kept);
        });
        std::erase_if(m_result.others,
                      [&](const Bifurcation& point) { return isAtBranchPoint(point, kept); });
    }

    /// Where the stability found directly differs, a branch may be missing, and is sought there.
    void confirm()
    {
        const auto probe = [&](double value) {
            const Parameters at = m_line.valuesAt(m_range.fractionOf(value));
            const StabilityOptions direct{
                std::nullopt,
                {allowanceOf(m_options.effort).startsPerSeed, false, m_result.statesAt(value)},
                2};
            return analyseStability(m_problem, at, direct, m_progress.silent()).localStabilities();
        };
        const Vector refuted = refutedValues(m_result.intervals, m_range, probe);
        if (!refuted.empty()) {
            std::ranges::for_each(refuted, [&](double value) {
                seedAt(m_range.fractionOf(value), m_progress.silent(), true);
            });
            addIntervals();
            withhold(m_result, refutedValues(m_result.intervals, m_range, probe), m_line.name());
        }
    }

    /// At an end of the range the equations may degenerate, as where a rate is zero. The equilibria
    /// then fill a line, into which a branch seems to turn.
    bool isInContinuum(const Bifurcation& point) const
    {
        const Parameters at = m_line.valuesAt(std::round(m_range.fractionOf(point.value)));
        const FoundEquilibria found =
            findEquilibria(m_problem, at, {1, false, {point.state}}, m_progress.silent());
        const Face* face = &m_problem.faces.of(point.state);
        return std::ranges::any_of(found.all, [&](const SteadyState& each) {
            return each.face == face && !each.isIsolated;
        });
    }

    void addIntervals()
    {
        mergeBranchPoints();
        std::ranges::stable_sort(m_result.points, {}, &Bifurcation::value);
        m_result.intervals.clear();
        for (const Range& part : m_result.partsOf(m_range)) {
            std::vector<LocalStability> present = m_result.localStabilitiesAt(part.at(nearMiddle));
            present.resize(present.size() + (m_isContinuum ? 1 : 0));
            m_result.notes.add(notesOn(present));
            const LinearRegime linearRegime = linearRegimeOf(present);
            const bool isInDoubt =
                m_isCutShort || (linearRegime == LinearRegime::Unbounded &&
                                 std::ranges::any_of(m_doubted, [&](double value) {
                                     return part.contains(value);
                                 }));
            append(m_result.intervals,
                   {part.min, part.max, isInDoubt ? LinearRegime::Undecided : linearRegime,
                    survivorsOf(present)});
        }
    }

    void addCoefficients()
    {
        std::optional<NormalForm> normalForm;
        for (Bifurcation& point : m_result.points) {
            if (m_options.withCoefficients && point.type == Bifurcation::Type::Hopf &&
                point.multiplicity == 1) {
                m_progress.throwIfStopped();
                if (!normalForm) {
                    normalForm.emplace(m_problem);
                }
                const double fraction = m_range.fractionOf(point.value);
                if (const auto found = normalForm->coefficientAt(
                        point.state, m_line.valuesAt(fraction), point.omega)) {
                    point.firstLyapunov = found->firstLyapunov;
                    point.c1 = found->c1;
                }
            }
        }
    }

    void noteGaps()
    {
        const auto noteIfAny = [&](const auto& isSo, const Note& note) {
            double share = 0;
            for (const Branch& branch : m_result.branches) {
                for (std::size_t i = 1; i < branch.size(); ++i) {
                    const double width = m_range.fractionOf(branch[i].value) -
                                         m_range.fractionOf(branch[i - 1].value);
                    share += isSo(branch[i - 1].local) ? std::abs(width) : 0;
                }
            }
            // A smaller share of the range is only the rounding beside a degenerate point.
            constexpr double leastShare = 1e-4;
            if (share > leastShare) {
                m_result.notes.add(note);
            }
        };
        for (const Bifurcation& point : m_result.others) {
            if (point.origin.isUnexplained &&
                distanceFromEdge(m_range.fractionOf(point.value)) > edgeZone) {
                m_result.notes.add({Note::Kind::Doubt,
                                    "stability changes where no root could be followed across the "
                                    "axis: the equations may have a jump there",
                                    placeAt(m_line.name(), point.value)});
            }
        }
        noteIfAny(
            [&](const LocalStability& c) {
                return c.stability == Stability::Oscillatory &&
                       c.unstableRoots > m_options.mostUnstable + 2;
            },
            {Note::Kind::Limit, "Hopf points are left out where more than " +
                                    std::to_string(m_options.mostUnstable) +
                                    " roots are unstable"});
        noteIfAny([](const LocalStability& c) { return c.stability == Stability::NotLinearisable; },
                  {Note::Kind::Limit,
                   "an equilibrium cannot be linearised, so its own switches are unknown"});
        noteIfAny([](const LocalStability& c) { return c.stability == Stability::Unresolved; },
                  {Note::Kind::Doubt, "in part of the range there are too many roots to count, and "
                                      "switches there are unknown"});
        noteIfAny([](const LocalStability& c) { return c.stability == Stability::Chain; },
                  {Note::Kind::Doubt, "in part of the range " + chainText});
        if (m_isContinuum) {
            m_result.notes.add(
                {Note::Kind::Doubt, "equilibria that are not isolated were not followed"});
        }
        if (m_branches.size() >= mostBranches) {
            m_result.notes.add(
                {Note::Kind::Doubt, "there are more branches of equilibria than were followed"});
        }
    }

    SteadyProblem& m_problem;
    const ParameterSlice& m_line;
    Range m_range;
    SwitchOptions m_options;
    const Progress& m_progress;
    std::list<FollowedBranch> m_branches;
    Vector m_seeded;
    Vector m_doubted; ///< the values at which an equilibrium is probably missing
    bool m_isContinuum = false;
    bool m_isCutShort = false; ///< if so, any interval may lack a branch
    Switches m_result;
};

} // namespace

Switches findSwitches(SteadyProblem& problem, const ParameterSlice& line, const Range& range,
                      double present, const SwitchOptions& options, const Progress& progress)
{
    return SwitchFinder(problem, line, range, options, progress).run(present);
}

} // namespace lucilia
