#include "core/asymptotics/sweeps/run_grid.h"

#include "core/asymptotics/regimes/regime_review.h"
#include "core/asymptotics/sweeps/lane_runner.h"
#include "core/base/parallel.h"
#include "core/integration/simulation.h"
#include "core/model/structure/applicability.h"

#include <bit>
#include <mutex>

namespace lucilia {
namespace {

/// What some runs have cost.
struct Cost {
    double work = 0;
    double bytes = 0; ///< of their results

    void add(const LongRun& run)
    {
        // A figure or a table has several copies of each number.
        constexpr double bytesPerNumber = 4 * sizeof(double);
        work += run.outcome.spent;
        bytes += bytesPerNumber * (sizeOf(run.maxima) + sizeOf(run.minima) + sizeOf(run.samples));
    }

    bool isWithin(const Progress& progress) const
    {
        return work <= progress.workLeft() && bytes <= progress.budget->memory;
    }
};

/// `finish` is called in order and by one thread at a time, with a run's place in `cells`. A run
/// counts if those before it have left some of the budget, whichever threads made them.
/// Returns how many do.
int runAll(const Dynamics& dynamics, const std::vector<int>& cells,
           const std::function<Parameters(int cell)>& parametersOf, const GridOptions& options,
           const Progress& progress, const std::function<void(int place, LongRun)>& finish)
{
    // So many hopeless runs use up the budget: as many as the first level of a sweep has.
    constexpr int mostHopeless = 32;
    std::mutex mutex;
    int started = 0;
    int finished = 0;
    std::map<int, LongRun> waiting;
    Cost ofAll;
    Cost ofFinished;
    const RunQueue queue{[&]() -> std::optional<std::pair<int, Parameters>> {
                             std::unique_lock lock(mutex);
                             if (started == sizeOf(cells) || !ofAll.isWithin(progress)) {
                                 return std::nullopt;
                             }
                             const int place = started++;
                             lock.unlock();
                             return std::pair(place, parametersOf(cells[place]));
                         },
                         [&](int place, LongRun result) {
                             if (!options.keepsExtrema && !result.maxima.empty() &&
                                 !result.minima.empty()) {
                                 result.maxima = Vector{std::ranges::max(result.maxima)};
                                 result.minima = Vector{std::ranges::min(result.minima)};
                             }
                             const std::scoped_lock lock(mutex);
                             ofAll.add(result);
                             waiting.emplace(place, std::move(result));
                             while (waiting.contains(finished) && ofFinished.isWithin(progress)) {
                                 auto next = waiting.extract(finished);
                                 ofFinished.add(next.mapped());
                                 finish(finished++, std::move(next.mapped()));
                             }
                         }};
    const Progress forOne =
        progress.withBudget(progress.workLeft() / std::clamp(sizeOf(cells), 1, mostHopeless));
    const int threads = std::min(threadCount(options.threads), sizeOf(cells));
    parallelFor(threads, threads, [&](int) { runInLanes(dynamics, options.run, queue, forOne); });
    progress.budget->spent += ofFinished.work;
    return finished;
}

LongRun notMade(const LongRunOptions& options)
{
    return {.outcome = {Outcome::Status::Spent,
                        "the other runs had used up the budget of work and memory"},
            .until = options.until};
}

} // namespace

RunNotes::RunNotes(const Model& model, const GridOptions& options) : m_notes(model.notesOnHistory())
{
    if (const auto refusal =
            options.withLyapunov ? refusalOf(Analysis::LyapunovExponents, model) : std::nullopt) {
        m_notes.add({Note::Kind::Limit, refusal->cause()});
    }
}

void RunNotes::add(const Outcome& outcome, const Note::Place& place)
{
    m_notes.add(outcome.notes, place);
    if (!outcome.isDone()) {
        const std::string& end =
            m_firstEnds.try_emplace(outcome.status, outcome.message).first->second;
        m_notes.add({Note::Kind::Stopped, "runs stopped early; the first: " + end, place});
    }
}

double usualDurationAlong(const Model& model, const std::function<Parameters(double)>& parametersAt)
{
    // No duration that changes smoothly stands out so far.
    constexpr double spike = 10;
    const auto durationAt = [&](double fraction) {
        return usualDuration(model, parametersAt(fraction));
    };
    const double middle = durationAt(0.5);
    const double beside = std::max(durationAt(0.4), durationAt(0.6));
    return middle > spike * beside ? beside : middle;
}

RunGrid runGrid(const Model& model, int columns, int rows,
                const std::function<Parameters(int column, int row)>& parametersAt,
                const GridOptions& options, const Progress& progress,
                const std::function<void(const RunGrid&)>& onPartial)
{
    // The first level has at least so many columns, which about fill the lanes of one or two cores.
    constexpr unsigned firstColumnsOfMap = 8;
    constexpr unsigned firstColumnsOfSweep = 32;
    const auto coarsest = static_cast<int>(
        std::bit_floor(std::max(1U, static_cast<unsigned>(columns) /
                                        (rows > 1 ? firstColumnsOfMap : firstColumnsOfSweep))));
    std::vector<int> cells;
    std::map<int, int> strideAtCount;
    for (int stride = coarsest; stride >= 1; stride /= 2) {
        for (int row = 0; row < rows; row += stride) {
            for (int column = 0; column < columns; column += stride) {
                if (stride == coarsest || column % (2 * stride) != 0 || row % (2 * stride) != 0) {
                    cells.push_back((row * columns) + column);
                }
            }
        }
        strideAtCount[sizeOf(cells)] = stride;
    }
    const auto parametersOf = [&](int cell) {
        return parametersAt(cell % columns, cell / columns);
    };
    RunGrid result{columns, rows, std::vector(cells.size(), notMade(options.run))};
    const Progress stopOnly = progress.silent();
    const Dynamics dynamics(model, options.withLyapunov ? 1 : 0);
    const auto keep = [&](int place, LongRun run) {
        result.runs[cells[place]] = std::move(run);
        // The rest of the progress is left for the review, whose length is not known.
        constexpr double shareBeforeReview = 0.9;
        progress.advance(shareBeforeReview * (place + 1) / sizeOf(cells));
        if (const auto level = strideAtCount.find(place + 1); level != strideAtCount.end()) {
            result.stride = level->second;
            if (onPartial && result.stride > 1) {
                onPartial(result);
            }
        }
    };
    // The rest is for the review.
    constexpr double firstShare = 0.8;
    stopOnly.attempt([&] { runAll(dynamics, cells, parametersOf, options, stopOnly, keep); },
                     firstShare);
    // A sweep has all of its columns, made or not.
    result.stride = rows > 1 ? result.stride : 1;

    reviewRegimes(
        dynamics, result.runs, options.run,
        [&](const Rerun& rerun) {
            const auto finish = [&](int place, LongRun run) {
                const int cell = rerun.runs[place];
                const double work = result.runs[cell].outcome.work + run.outcome.work;
                rerun.finish(cell, std::move(run));
                result.runs[cell].outcome.work = work;
            };
            GridOptions again = options;
            again.run = rerun.options;
            for (int place =
                     runAll(rerun.dynamics, rerun.runs, parametersOf, again, stopOnly, finish);
                 place < sizeOf(rerun.runs); ++place) {
                finish(place, notMade(again.run));
            }
        },
        [&] {
            if (onPartial) {
                onPartial(result);
            }
        },
        rows == 1);
    return result;
}

} // namespace lucilia
