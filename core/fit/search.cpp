// A cycle that is a little too long or too short is out of step with the data after some turns, so
// the least sum lies in a narrow valley among many others. Starts are therefore chosen from Sobol's
// points in two ways: by their whole sum, and by their sum over the first measurements alone. With
// few measurements the valley is wide, and a descent stays in it while more are added.

#include "core/fit/search.h"

#include "core/base/input_error.h"
#include "core/numerics/statistics/statistics.h"

namespace lucilia {
namespace {

constexpr double tolerance = Misfit::roughTolerance;
/// More measurements add nothing to a search.
constexpr int mostMeasurements = 1500;
/// The numbers of trial points and of descents, for each free parameter in each round.
constexpr int usualTrials = 256;
constexpr int usualStarts = 4;
constexpr int mostRounds = 6;
/// Relative changes in a sum: below the first a descent ends, and below the second two sums tie.
constexpr double settled = 1e-3;
constexpr double sameSum = 1e-2;

/// Thrown if the budget is spent before the first round has found a minimum.
struct RunsTooLong : Spent {
    const char* what() const noexcept override
    {
        return "runs to the end of the data are too long for the fit's budget, as they would be if "
               "the data's time had a smaller unit than the model's";
    }
};

class Search {
public:
    Search(Misfit& whole, const std::function<void(const Descent&)>& onBetter)
        : m_misfit(whole.thinned(mostMeasurements))
        , m_onBetter(onBetter)
    {
        whole.limitSteps(pilot());
    }

    Minima run(const Progress& progress)
    {
        // The search may use half of the budget. The rest is for the profiles and the draws.
        m_found.isCutShort = !progress.attempt([&] { makeRounds(progress); }, 0.5);
        if (m_ends.empty() && m_found.isCutShort) {
            throw RunsTooLong();
        }
        if (m_ends.empty()) {
            giveUp();
        }
        std::ranges::stable_sort(m_ends, {}, &Descent::sum);
        m_found.agreeing = agreeing();
        m_found.all = m_ends;
        keepDifferent(m_found.all);
        return m_found;
    }

private:
    void makeRounds(const Progress& progress)
    {
        // A sum below this share of the data's variation means that the model has caught its shape.
        constexpr double goodShare = 0.5;
        constexpr int enoughAgreeing = 3;
        for (int round = 0; round < mostRounds; ++round) {
            const double before = bestSum();
            explore(round == 0);
            progress.advance(1 - std::pow(0.5, round + 1));
            exploreAround();
            const bool isGood = bestSum() < goodShare * m_misfit.variation();
            const bool isNew = bestSum() < (1 - sameSum) * before;
            if (agreeing() >= enoughAgreeing && !isNew && (isGood || round >= mostRounds / 2)) {
                break;
            }
        }
    }

    [[noreturn]] void giveUp() const
    {
        throw InputError("no run within the ranges reaches the end of the data: " + m_failure);
    }

    /// Makes some trial runs to learn what a run costs. It sets the search's effort from that, and
    /// returns the number of steps beyond which a run is not worth finishing.
    std::int64_t pilot()
    {
        constexpr int trials = 32;
        // A run may take this many times the steps of a long trial (the 90th percentile).
        constexpr std::int64_t patience = 20;
        constexpr std::int64_t leastLimit = 5000;
        // With this much work in a run, a search at full effort takes some seconds.
        constexpr double affordable = 0.01;
        constexpr double leastEffort = 1.0 / 4;
        std::vector<Vector> points =
            sobolPoints(0, trials, m_misfit.dimension(), m_misfit.problem().seed);
        points.push_back(m_misfit.startingPoint());
        std::vector<Outcome> outcomes(points.size());
        m_misfit.forEachRun(points, tolerance,
                            [&](int i, SampledRun run) { outcomes[i] = std::move(run.outcome); });
        m_failure = outcomes.back().isDone() ? "an output is undefined" : outcomes.back().message;
        std::ranges::sort(outcomes, {}, &Outcome::steps);
        const std::int64_t median = outcomes[trials / 2].steps;
        m_effort = std::clamp(affordable / outcomes[trials / 2].work, leastEffort, 1.0);
        std::erase_if(outcomes, [](const Outcome& each) { return !each.isDone(); });
        // Where runs fail early, it costs little to search on for the few that do not.
        if (outcomes.empty() && median > leastLimit) {
            giveUp();
        }
        const std::int64_t limit = std::max(
            leastLimit, outcomes.empty() ? 0 : patience * outcomes[outcomes.size() * 9 / 10].steps);
        m_misfit.limitSteps(limit);
        return limit;
    }

    int afforded(int forEach) const
    {
        // Fewer parameters count as this many: their search is cheap, and its valleys are no wider.
        constexpr int fewestCounted = 4;
        return static_cast<int>(
            std::ceil(m_effort * forEach * std::max(m_misfit.dimension(), fewestCounted)));
    }

    /// The growing numbers of measurements that a start is fitted to, each twice the one before.
    std::vector<int> horizons() const
    {
        constexpr int mostHalvings = 4;
        const int fewest = (3 * m_misfit.dimension()) + 5;
        std::vector<int> counts;
        for (int count = m_misfit.size() / 2; count >= fewest && counts.size() < mostHalvings;
             count /= 2) {
            counts.insert(counts.begin(), count);
        }
        return counts;
    }

    /// The points sorted by their sum: one list for each horizon, and a last for all measurements.
    std::vector<std::vector<Descent>> ranked(const std::vector<Vector>& points,
                                             const std::vector<int>& horizons) const
    {
        std::vector<std::vector<Descent>> lists(horizons.size() + 1,
                                                std::vector<Descent>(points.size()));
        m_misfit.forEachRun(points, tolerance, [&](int i, SampledRun run) {
            const Vector residuals = m_misfit.residualsOf(std::move(run));
            for (std::size_t k = 0; k < lists.size() && !residuals.empty(); ++k) {
                const auto end =
                    k < horizons.size() ? residuals.begin() + horizons[k] : residuals.end();
                lists[k][i] = {points[i],
                               std::inner_product(residuals.begin(), end, residuals.begin(), 0.0)};
            }
        });
        for (std::vector<Descent>& list : lists) {
            std::erase_if(list, [](const Descent& each) { return each.point.empty(); });
            std::ranges::stable_sort(list, {}, &Descent::sum);
        }
        return lists;
    }

    static void addFirst(std::vector<Descent>& to, const std::vector<Descent>& from, int count)
    {
        to.insert(to.end(), from.begin(), from.begin() + std::min(count, sizeOf(from)));
    }

    void explore(bool isFirst)
    {
        constexpr int stepsPerHorizon = 4;
        std::vector<Vector> points = sobolPoints(m_found.trials, afforded(usualTrials),
                                                 m_misfit.dimension(), m_misfit.problem().seed);
        if (isFirst) {
            points.back() = m_misfit.startingPoint();
        }
        const std::vector<int> counts = horizons();
        const std::vector<std::vector<Descent>> lists = ranked(points, counts);
        m_found.trials += sizeOf(points);
        m_found.failures += sizeOf(points) - sizeOf(lists.back());
        tell(lists.back());
        std::vector<Descent> starts;
        for (std::size_t k = 0; k < counts.size(); ++k) {
            addFirst(starts, lists[k], afforded(usualStarts) / 2);
            m_misfit.first(counts[k]).descend(starts, tolerance,
                                              {.iterations = stepsPerHorizon, .settled = settled});
            // Descents that have met are merged, or they would seem to confirm each other.
            keepDifferent(starts);
            starts.resize(std::min(sizeOf(starts), afforded(usualStarts)));
        }
        addFirst(starts, lists.back(), afforded(usualStarts));
        if (isFirst) {
            starts.push_back({m_misfit.startingPoint()});
        }
        finish(std::move(starts));
    }

    /// Searches along each side through the best point, to find, say, a delay one cycle longer.
    void exploreAround()
    {
        constexpr int trialsPerSide = 32;
        if (m_ends.empty() || m_ends[0].sum > (1 - sameSum) * m_explored) {
            return;
        }
        m_explored = m_ends[0].sum;
        const Vector best = m_ends[0].point;
        std::vector<Descent> starts;
        for (int side = 0; side < m_misfit.dimension(); ++side) {
            std::vector<Vector> line(trialsPerSide, best);
            for (int i = 0; i < trialsPerSide; ++i) {
                line[i][side] = (i + 0.5) / trialsPerSide;
            }
            // Points this near the best one would only lead back to it.
            constexpr double near = 0.1;
            std::erase_if(line, [&](const Vector& point) { return distance(point, best) < near; });
            addFirst(starts, ranked(line, {})[0], 2);
        }
        finish(std::move(starts));
    }

    /// Descends from `starts` in three stages, and continues only the better half after each.
    void finish(std::vector<Descent> starts)
    {
        constexpr int fewestKept = 4;
        m_found.descents += sizeOf(starts);
        for (const int iterations : {5, 8, 25}) {
            m_misfit.descend(starts, tolerance,
                             {.iterations = iterations, .settled = settled / iterations});
            std::erase_if(starts, [](const Descent& each) { return !std::isfinite(each.sum); });
            std::ranges::stable_sort(starts, {}, &Descent::sum);
            tell(starts);
            const int kept = std::min(sizeOf(starts), std::max(fewestKept, sizeOf(starts) / 2));
            m_ends.insert(m_ends.end(), starts.begin() + kept, starts.end());
            starts.resize(kept);
        }
        m_ends.insert(m_ends.end(), starts.begin(), starts.end());
        std::ranges::stable_sort(m_ends, {}, &Descent::sum);
    }

    /// Reports the head of `ranking` to the listener if it is the best so far.
    void tell(const std::vector<Descent>& ranking)
    {
        if (!ranking.empty() && ranking[0].sum < m_told) {
            m_told = ranking[0].sum;
            m_onBetter(ranking[0]);
        }
    }

    double bestSum() const { return m_ends.empty() ? INFINITY : m_ends[0].sum; }

    int agreeing() const
    {
        // Even an exact fit may leave the runs' tolerance as a share of the data's variation.
        return static_cast<int>(std::ranges::count_if(m_ends, [&](const Descent& each) {
            return each.sum <= ((1 + sameSum) * bestSum()) + (tolerance * m_misfit.variation());
        }));
    }

    Misfit m_misfit;
    const std::function<void(const Descent&)>& m_onBetter;
    double m_effort = 1;
    std::string m_failure;
    Minima m_found;
    std::vector<Descent> m_ends; ///< where all descents have ended, best first
    double m_told = INFINITY;
    double m_explored = INFINITY;
};

} // namespace

Minima searchMinima(Misfit& misfit, const Progress& progress,
                    const std::function<void(const Descent&)>& onBetter)
{
    return Search(misfit, onBetter).run(progress);
}

void keepDifferent(std::vector<Descent>& descents)
{
    // Points are at the same place if they are closer than this share of the cube's side.
    constexpr double samePlace = 0.01;
    std::ranges::stable_sort(descents, {}, &Descent::sum);
    std::vector<Descent> kept;
    for (Descent& each : descents) {
        if (std::isfinite(each.sum) && std::ranges::none_of(kept, [&](const Descent& other) {
                return distance(other.point, each.point) < samePlace;
            })) {
            kept.push_back(std::move(each));
        }
    }
    descents = std::move(kept);
}

} // namespace lucilia
