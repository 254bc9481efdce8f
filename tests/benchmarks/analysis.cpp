#include "core/analysis/regimes/tracks.h"
#include "core/analysis/verdict/verdict.h"
#include "core/bifurcation/plane/chart.h"
#include "core/equilibria/stability.h"
#include "core/import/table/series.h"
#include "core/integration/lanes/lane_block.h"
#include "core/orbits/line/orbits.h"
#include "core/orbits/plane/curve_search.h"
#include "core/simulation/simulation.h"
#include "core/simulation/sweeps/sweep.h"
#include "core/study/study_fit.h"
#include "tests/support/patches.h"
#include "tests/support/support.h"

#include <benchmark/benchmark.h>
#include <random>
#include <thread>

namespace lucilia {
namespace {

void switches(benchmark::State& state, const char* model, const QJsonObject& values, double end)
{
    const Setup setup = setUp(model, values);
    while (state.KeepRunning()) {
        state.counters["points"] =
            sizeOf(findSwitches(*setup.model, setup.values, 0, {0, end}).points);
    }
}

void chart(benchmark::State& state, const char* model, const char* name)
{
    const Setup setup = setUp(model);
    const ChartDefinition& definition = *setup.model->findChart(name);
    while (state.KeepRunning()) {
        state.counters["curves"] =
            sizeOf(computeChart(*setup.model, setup.values, definition,
                                {rangesOf(*setup.model, definition, setup.ranges)})
                       .curves);
    }
}

void shusBranches(benchmark::State& state)
{
    const Setup setup = setUp("ricker", {{"b", 15}, {"d1", 0.01}});
    while (state.KeepRunning()) {
        state.counters["branches"] =
            sizeOf(findOrbits(*setup.model, setup.values, {.range = {0, 72}, .depth = 0}).branches);
    }
}

/// On 80 intervals of degree 5, with five multipliers.
void mackeyGlassOrbits(benchmark::State& state)
{
    const Setup setup = setUp("tau = 2\nx' = 2*x(t - tau)/(1 + x(t - tau)^10) - x");
    const OrbitOptions options{.range = {0.1, 2},
                               .depth = 0,
                               .accuracy = {.degree = 5, .intervals = 80, .multipliers = 5},
                               .threads = 1};
    while (state.KeepRunning()) {
        const int points =
            sizeOf(findOrbits(*setup.model, setup.values, options).branches.at(0).orbits);
        state.counters["each"] = {1.0 * points, benchmark::Counter::kIsIterationInvariantRate |
                                                    benchmark::Counter::kInvert};
    }
}

/// From the doubling at b = 750 to both ends at b = 1500, as the command `chart` follows it.
void rickersDoublingCurve(benchmark::State& state)
{
    const Setup setup = setUp("ricker");
    const Model& model = *setup.model;
    const ChartOptions chart{.ranges = {Range{0, 15}, Range{100, 1500}}, .sag = 2e-5};
    const OrbitProblem plane(
        model, ParameterSlice::plane(model, setup.values, chartOf(model, 0, 1), chart.ranges));
    const Bifurcation first =
        findOrbits(model, setup.values, {.range = chart.ranges[0], .depth = 0})
            .branches.at(0)
            .bifurcations.at(0);
    CurveSeed seed{first.type, *first.orbit};
    seed.orbit.cycle.value = chart.ranges[0].fractionOf(seed.orbit.cycle.value);
    seed.orbit.cycle.height = chart.ranges[1].fractionOf(setup.values[1]);
    double work = 0;
    while (state.KeepRunning()) {
        state.counters["points"] = sizeOf(
            followCurve(plane, seed, {}, thoroughSearch(chart, 0, 1).curves, {}, work).points);
    }
}

void refinedTrack(benchmark::State& state, const char* model)
{
    const Setup setup = setUp(model);
    while (state.KeepRunning()) {
        state.counters["stretches"] = sizeOf(refinedTrackOf(setup, 0).intervals);
    }
}

/// The arguments are the columns, the duration and the threads.
void yardstick(benchmark::State& state)
{
    const Setup setup = setUp("ricker");
    const auto until = static_cast<double>(state.range(1));
    const SweepOptions options{
        {.run = {until, until / 2}, .threads = static_cast<int>(state.range(2))},
        0,
        {0.1, 13},
        static_cast<int>(state.range(0))};
    while (state.KeepRunning()) {
        const Sweep columns = sweep(*setup.model, setup.values, options);
        state.counters["steps"] = std::accumulate(
            columns.begin(), columns.end(), 0.0, [](double sum, const SweepColumn& column) {
                return sum + static_cast<double>(column.run.outcome.steps);
            });
    }
}

/// The whole fit, with its intervals and outlooks, each time from other sliders and another seed.
void blowflies(benchmark::State& state)
{
    const QString path = qEnvironmentVariable("LUCILIA_BLOWFLIES");
    if (path.isEmpty()) {
        state.SkipWithError("LUCILIA_BLOWFLIES must name the file of Nicholson's counts");
        return;
    }
    Study study{.modelText = "N' = P*N(t - tau)*exp(-N(t - tau)/N0) - delta*N\nhistory N = h\n"
                             "P = 1 in [1, 50]\nN0 = 100 in [100, 5000]\ndelta = 1 in [0.05, 1]\n"
                             "tau = 5 in [5, 25]\nh = 50 in [50, 10000]",
                .free = {"P", "N0", "delta", "tau", "h"}};
    Inquiry inquiry;
    study.data.emplace(guessedDataSet(dataTextIn(path), *setupOf(study).model, inquiry)).scale =
        FitScale::Sqrt;
    Setup setup = setupOf(study);
    std::mt19937 random(1);
    double worst = 0;
    double slowest = 0;
    while (state.KeepRunning()) {
        std::ranges::transform(setup.ranges, setup.values.begin(), [&](const Range& range) {
            return range.at(std::uniform_real_distribution()(random));
        });
        const std::clock_t start = std::clock();
        worst = std::max(
            worst,
            fitOf({.setup = setup, .threads = 1}, study, {static_cast<unsigned>(random())}).sum);
        slowest = std::max(slowest, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    }
    state.SetLabel(
        QString("greatest sum %1, slowest %2 s").arg(worst, 0, 'f', 3).arg(slowest).toStdString());
}

void stabilityOfPatches(benchmark::State& state, Patches kind)
{
    const Setup setup = setUp(patchModel(kind, static_cast<int>(state.range(0))));
    while (state.KeepRunning()) {
        state.counters["roots"] =
            sizeOf(analyseStability(*setup.model, setup.values).all.back().roots.values);
    }
}

Chart chartOfPatches(const Setup& setup, const Progress& progress = {})
{
    return computeChart(*setup.model, setup.values, chartOf(*setup.model, 0, 1),
                        {{setup.ranges[0], setup.ranges[1]}}, progress);
}

void patchChart(benchmark::State& state, Patches kind)
{
    const Setup setup = setUp(patchModel(kind, static_cast<int>(state.range(0))));
    while (state.KeepRunning()) {
        state.counters["curves"] = sizeOf(chartOfPatches(setup).curves);
    }
}

using Work = std::function<void(const Setup&, const Progress&)>;

/// The longest wait for work on a chain to stop, when it is asked to at several times.
void stopping(benchmark::State& state, const Work& work)
{
    using Clock = std::chrono::steady_clock;
    const Setup setup = setUp(patchModel(Patches::Chain, static_cast<int>(state.range(0))));
    while (state.KeepRunning()) {
        Clock::duration longest{};
        for (const int milliseconds : {20, 100, 300, 700, 1500, 3000}) {
            std::jthread worker([&](const std::stop_token& stop) {
                try {
                    work(setup, {stop});
                } catch (const Stopped&) {
                    return;
                }
            });
            std::this_thread::sleep_for(std::chrono::milliseconds(milliseconds));
            const Clock::time_point asked = Clock::now();
            worker = {};
            longest = std::max(longest, Clock::now() - asked);
        }
        state.SetIterationTime(std::chrono::duration<double>(longest).count());
    }
}

void registerStopping()
{
    const auto add = [](const std::string& name, const Work& work) {
        benchmark::RegisterBenchmark(("large/stop/" + name).c_str(), stopping, work)
            ->Arg(100)
            ->Arg(500)
            ->Iterations(1)
            ->UseManualTime();
    };
    add("stability", [](const Setup& setup, const Progress& progress) {
        analyseStability(*setup.model, setup.values, {}, progress);
    });
    add("chart", chartOfPatches);
    add("verdict",
        [](const Setup& setup, const Progress& progress) { verdictOf(setup, progress); });
    add("track",
        [](const Setup& setup, const Progress& progress) { refinedTrackOf(setup, 0, progress); });
    add("sweep", [](const Setup& setup, const Progress& progress) {
        sweep(*setup.model, setup.values,
              {{.run = {.until = 1000, .discard = 500}}, 0, setup.ranges[0], 200}, progress);
    });
}

void countOrbits(benchmark::State& state, const Setup& setup, const Range& range)
{
    while (state.KeepRunning()) {
        state.counters.clear();
        for (const OrbitBranch& branch :
             findOrbits(*setup.model, setup.values, {.range = range, .threads = 1}).branches) {
            state.counters["branches"] += 1;
            state.counters["orbits"] += sizeOf(branch.orbits);
            state.counters["bifurcations"] += sizeOf(branch.bifurcations);
        }
    }
}

void orbitsOfPatches(benchmark::State& state, Patches kind)
{
    countOrbits(state, setUp(patchModel(kind, static_cast<int>(state.range(0)))), {0.1, 2.5});
}

/// All that are born up to a delay, in Mackey and Glass's equation with a second stage.
void orbitsUpToDelay(benchmark::State& state)
{
    countOrbits(state, setUp("tau = 1\nx' = 1.3*y(t - tau)/(1 + y(t - tau)^10) - x\ny' = x - y"),
                {0, static_cast<double>(state.range(0))});
}

void stiffRun(benchmark::State& state, const std::function<QString(int)>& modelOf)
{
    const Setup setup = setUp(modelOf(static_cast<int>(state.range(0))));
    while (state.KeepRunning()) {
        state.counters["steps"] = static_cast<double>(
            simulate(*setup.model, setup.values, {.until = 200, .times = {200}}).outcome.steps);
    }
}

/// The gain of the feedback is endless at a = 0.
void singularChart(benchmark::State& state)
{
    const Setup setup = setUp("tau = 1\na = 1\nx' = -x - tanh(y(t - tau)/a)\ny' = x - y");
    while (state.KeepRunning()) {
        state.counters["curves"] =
            sizeOf(computeChart(*setup.model, setup.values, chartOf(*setup.model, 0, 1),
                                {.ranges = {Range{0, 10}, Range{0, 1}}, .sag = 5e-5, .lines = 5})
                       .curves);
    }
}

void registerLargeOnes()
{
    using benchmark::RegisterBenchmark;
    RegisterBenchmark("large/singular-chart", singularChart);
    for (const auto& [name, kind] : {std::pair("ring", Patches::Ring), {"chain", Patches::Chain}}) {
        RegisterBenchmark((std::string("large/stability/") + name).c_str(), stabilityOfPatches,
                          kind)
            ->Arg(10)
            ->Arg(100)
            ->Arg(500);
        RegisterBenchmark((std::string("large/orbits/") + name).c_str(), orbitsOfPatches, kind)
            ->Arg(3)
            ->Arg(10);
        RegisterBenchmark((std::string("large/chart/") + name).c_str(), patchChart, kind)
            ->Arg(10)
            ->Arg(30);
    }
    RegisterBenchmark("large/orbits/delay", orbitsUpToDelay)->Arg(100)->Arg(1000);
    RegisterBenchmark("large/stiff", stiffRun, stiffModel)->Arg(60)->Arg(1000);
    RegisterBenchmark("large/diffusion", stiffRun, std::bind_front(patchModel, Patches::Diffusion))
        ->Arg(100)
        ->Arg(1000);
}

void registerAll()
{
    using benchmark::RegisterBenchmark;
    RegisterBenchmark("fit/blowflies", blowflies)->Iterations(100);
    RegisterBenchmark("switches/shu", switches, "ricker", QJsonObject{{"b", 15}, {"d1", 0.01}},
                      300);
    RegisterBenchmark("switches/predator-prey", switches, "predator-prey", QJsonObject(), 2);
    RegisterBenchmark("chart/li", chart, "ricker", "li");
    RegisterBenchmark("chart/predator-prey", chart, "predator-prey", "delay");
    RegisterBenchmark("orbits/shu", shusBranches)->MeasureProcessCPUTime()->UseRealTime();
    RegisterBenchmark("orbits/mackey-glass", mackeyGlassOrbits);
    RegisterBenchmark("orbits/ricker-doubling-curve", rickersDoublingCurve);
    for (const char* model : {"ricker", "predator-prey", "mackey-glass"}) {
        RegisterBenchmark((std::string("track/") + model).c_str(), refinedTrack, model)
            ->MeasureProcessCPUTime()
            ->UseRealTime();
    }
    RegisterBenchmark("sweep", yardstick)
        ->Args({1000, 1000, 1})
        ->Args({1000, 1000, 2})
        ->Args({10000, 1000, 1})
        ->Args({1000, 10000, 1})
        ->UseRealTime();
    for (const std::string& target : vectorTargets()) {
        const auto onTarget = [target](benchmark::State& state) {
            useVectorTarget(target);
            yardstick(state);
        };
        RegisterBenchmark(("sweep/" + target).c_str(), onTarget)->Args({1000, 1000, 1});
    }
}

} // namespace
} // namespace lucilia

int main(int count, char** words)
{
    benchmark::Initialize(&count, words);
    benchmark::SetDefaultTimeUnit(benchmark::kMillisecond);
    lucilia::registerAll();
    lucilia::registerLargeOnes();
    lucilia::registerStopping();
    benchmark::RunSpecifiedBenchmarks();
}
