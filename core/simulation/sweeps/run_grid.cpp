#include "core/simulation/sweeps/run_grid.h"

#include "core/base/parallel.h"
#include "core/model/structure/applicability.h"
#include "core/simulation/regimes/judged_run.h"

#include <bit>
#include <mutex>

namespace lucilia {
namespace {

/// What some runs have cost.
struct Cost {
    double work = 0;
    double bytes = 0; ///< the memory that their results take

    void add(const LongRun& run)
    {
        // A figure or a table has several copies of each number.
        constexpr double bytesPerNumber = 4 * sizeof(double);
        work += run.outcome.work;
        bytes += bytesPerNumber * (sizeOf(run.maxima) + sizeOf(run.minima) + sizeOf(run.samples));
    }

    bool isWithin(const Progress& progress) const
    {
        return work <= progress.workLeft() && bytes <= progress.budget->memory;
    }
};

/// Makes a run for each of the `cells`, continuing `from` earlier runs if those are given. `finish`
/// is called in order and by one thread at a time, with a run's index in `cells`. A run counts if
/// those before it have left some of the budget, whichever threads made them. Returns how many
/// count.
int runAll(const Dynamics& dynamics, std::span<const int> cells,
           std::span<const RunEnd* const> from, double workForEach,
           const std::function<Parameters(int cell)>& parametersOf, const GridOptions& options,
           const Progress& progress, const std::function<void(int place, LongRun)>& finish)
{
    // It takes this many hopeless runs to use up the budget, as many as a sweep's first level has.
    constexpr int mostHopeless = 32;
    const double forOne =
        std::min(workForEach, progress.workLeft() / std::clamp(sizeOf(cells), 1, mostHopeless));
    std::mutex mutex;
    int started = 0;
    int finished = 0;
    std::map<int, LongRun> waiting;
    Cost ofAll;
    Cost ofFinished;
    double bytesOfEnds = 0;
    const auto take = [&](int place, LongRun result) {
        if (!options.keepsExtrema && !result.maxima.empty() && !result.minima.empty()) {
            result.maxima = Vector{std::ranges::max(result.maxima)};
            result.minima = Vector{std::ranges::min(result.minima)};
        }
        const std::scoped_lock lock(mutex);
        ofAll.add(result);
        waiting.emplace(place, std::move(result));
        while (waiting.contains(finished) && ofFinished.isWithin(progress)) {
            LongRun next = std::move(waiting.extract(finished).mapped());
            ofFinished.add(next);
            // Where there is no room for the end of a run, a longer one starts from the history.
            bytesOfEnds += next.end ? next.end->checkpoint.past.bytes() : 0;
            if (bytesOfEnds > progress.budget->memory / 4) {
                next.end.reset();
            }
            finish(finished++, std::move(next));
        }
    };
    const RunSource source = [&]() -> std::unique_ptr<ObservedRun> {
        std::unique_lock lock(mutex);
        if (started == sizeOf(cells) || !ofAll.isWithin(progress)) {
            return nullptr;
        }
        const int place = started++;
        lock.unlock();
        return std::make_unique<JudgedRun>(
            dynamics, parametersOf(cells[place]), options.run, from.empty() ? nullptr : from[place],
            progress.withBudget(forOne), std::bind_front(take, place));
    };
    const int threads = std::min(threadCount(options.threads), sizeOf(cells));
    parallelFor(threads, threads, [&](int) {
        std::unique_ptr<LaneBlock> block;
        if (const LongRunOptions& run = options.run;
            LaneBlock::suits(dynamics) && run.variable < dynamics.ownVariables) {
            block = std::make_unique<LaneBlock>(dynamics, run.variable, run.tolerance, run.until);
            block->discard = run.discard;
        }
        runInLanes(dynamics, block.get(), source, progress);
    });
    progress.budget->spent += ofFinished.work;
    return finished;
}

/// The cells of a grid, from its coarsest level to its finest. A level has the cells whose column
/// and row are multiples of its stride.
struct Levels {
    Levels(int columns, int rows)
    {
        // The coarsest level has at least this many columns, which about fill the lanes of one or
        // two cores.
        const unsigned fewestColumns = rows > 1 ? 8 : laneCount;
        coarsest = static_cast<int>(
            std::bit_floor(std::max(1U, static_cast<unsigned>(columns) / fewestColumns)));
        for (int stride = coarsest; stride >= 1; stride /= 2) {
            for (int row = 0; row < rows; row += stride) {
                for (int column = 0; column < columns; column += stride) {
                    if (stride == coarsest || column % (2 * stride) != 0 ||
                        row % (2 * stride) != 0) {
                        cells.push_back((row * columns) + column);
                    }
                }
            }
            countAt[stride] = sizeOf(cells);
        }
    }

    /// The stride of the level that is complete after `count` cells; 0 if there is none.
    int strideEndingAt(int count) const
    {
        const auto level =
            std::ranges::find(countAt, count, [](const auto& each) { return each.second; });
        return level != countAt.end() ? level->first : 0;
    }

    int coarsest;
    std::vector<int> cells;
    std::map<int, int> countAt; ///< for each stride, the number of cells up to the end of its level
};

/// Whether a chaotic run may be only a transient, because several periodic runs lie near it in the
/// row. Where a cycle has just taken over from chaos, runs wander for long before they find it.
bool mayBeTransient(const RunGrid& row, int run)
{
    constexpr int several = 3;
    int inARow = 0;
    for (int k = 1 - (2 * several); k < 2 * several && inARow < several; ++k) {
        const int other = run + (k * row.stride);
        inARow = other >= 0 && other < row.columns && row.runs[other].regime == Regime::Periodic
                     ? inARow + 1
                     : 0;
    }
    return row.runs[run].regime == Regime::Chaotic && inARow == several;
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

RunGrid runGrid(const Model& model, int columns, int rows,
                const std::function<Parameters(int column, int row)>& parametersAt,
                const GridOptions& options, const Progress& progress,
                const std::function<void(const RunGrid&)>& onPartial)
{
    // The first runs get this share of the budget and of the progress. The rest is for settling
    // them.
    constexpr double firstShare = 0.8;
    const Levels levels(columns, rows);
    const auto parametersOf = [&](int cell) {
        return parametersAt(cell % columns, cell / columns);
    };
    RunGrid result{columns, rows, std::vector(levels.cells.size(), notMade(options.run))};
    const Progress stopOnly = progress.silent();
    const Dynamics dynamics(model, options.withLyapunov ? 1 : 0);
    const auto show = [&] {
        if (onPartial) {
            onPartial(result);
        }
    };
    int finest = 1;
    int made = 0;
    const auto keep = [&](int /*place*/, LongRun run) {
        result.runs[levels.cells[made++]] = std::move(run);
        progress.advance(firstShare * made / levels.countAt.at(finest));
        if (const int stride = levels.strideEndingAt(made); stride > 0) {
            result.stride = stride;
            if (stride > finest) {
                show();
            }
        }
    };
    const auto runTo = [&](int stride) {
        const auto cells = std::span(levels.cells).first(levels.countAt.at(stride)).subspan(made);
        runAll(dynamics, cells, {}, INFINITY, parametersOf, options, stopOnly, keep);
    };
    stopOnly.attempt(
        [&] {
            if (std::isfinite(options.work)) {
                const double before = progress.budget->spent;
                runTo(levels.coarsest);
                // A run that has not settled costs about this many times as much in the end.
                constexpr double longer = 16;
                const double open = static_cast<double>(std::ranges::count(
                                        result.runs, Regime::Unsettled, &LongRun::regime)) /
                                    std::max(made, 1);
                const double first = (progress.budget->spent - before) / std::max(made, 1);
                const double each = std::lerp(
                    first, std::clamp(options.run.workToSettle, first, longer * first), open);
                while (finest < std::min(levels.coarsest, 1 << options.mostLevelsLeftOut) &&
                       each * levels.countAt.at(finest) > options.work) {
                    finest *= 2;
                }
            }
            runTo(finest);
        },
        firstShare);
    // A sweep has all the columns that it was meant to have, made or not.
    result.stride = rows > 1 ? result.stride : finest;
    const auto make = [&](const FurtherRuns& further) {
        const auto finish = [&](int place, LongRun run) {
            further.finish(further.runs[place], std::move(run));
        };
        GridOptions again = options;
        again.run = further.options;
        for (int place = runAll(further.dynamics, further.runs, further.from, further.workForEach,
                                parametersOf, again, stopOnly, finish);
             place < sizeOf(further.runs); ++place) {
            finish(place, notMade(again.run));
        }
    };
    const auto isInDoubt = [&](const LongRun& run, int round) {
        return rows == 1 && round == 0 &&
               mayBeTransient(result, static_cast<int>(&run - result.runs.data()));
    };
    const auto beforeContinuing = [&](std::span<const LongRun> /*runs*/, int count, int round) {
        // Redraw only if more than a few runs are being continued.
        if (round == 0 || 8 * count > made) {
            show();
        }
    };
    settle(dynamics, result.runs, options.run, make, {isInDoubt, beforeContinuing});
    for (LongRun& run : result.runs) {
        run.end.reset();
    }
    return result;
}

} // namespace lucilia
