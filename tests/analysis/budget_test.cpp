#include "core/analysis/inference.h"
#include "core/analysis/regimes/tracks.h"
#include "core/analysis/verdict/findings.h"
#include "core/base/parallel.h"
#include "core/fit/misfit.h"
#include "core/orbits/line/orbits.h"
#include "core/orbits/states.h"
#include "core/simulation/lyapunov.h"
#include "core/simulation/simulation.h"
#include "core/simulation/sweeps/sweep.h"
#include "core/study/study_fit.h"
#include "tests/support/patches.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"

#include <mutex>
#include <numbers>
#include <thread>

using namespace lucilia;
using std::numbers::pi;

namespace {

/// Its equilibrium 1 is stable just where rτ < π/2, and has a Hopf point at each rτ = π/2 + 2πk.
constexpr const char* hutchinson = "x' = r*x*(1 - x(t - tau))\nr = 1, tau = 1\nhistory x = 0.5";
constexpr const char* yearly = "N' = r*(1 + a*cos(2*pi*t/T))*N*(1 - N(t - tau))\n"
                               "r = 0.05 in [0.04, 0.06], a = 0.2 in [0, 0.5], T = 365\n"
                               "tau = 20 in [10, 25]\nhistory N = 0.5";

Progress within(double work)
{
    return Progress().withBudget(work);
}

bool saysCutShort(const Notes& notes)
{
    return toQt(notes.warnings().text()).contains("budget");
}

struct Tally {
    int refused = 0;
    int partial = 0;
    int whole = 0;
};

/// Gives an analysis ever more work, from next to none until it is enough. It returns its notes,
/// and checks what it has found.
Tally withGrowingBudgets(const std::function<Notes(const Progress&)>& analyse)
{
    Tally tally;
    for (int exponent = -20; exponent < 6 && tally.whole == 0; ++exponent) {
        try {
            ++(saysCutShort(analyse(within(std::ldexp(1, exponent)))) ? tally.partial
                                                                      : tally.whole);
        } catch (const Spent&) {
            ++tally.refused;
        }
    }
    return tally;
}

bool fitsHutchinson(LinearRegime linearRegime, double product)
{
    return linearRegime == (product < pi / 2 ? LinearRegime::Steady : LinearRegime::Oscillating);
}

void checkSwitches(const Switches& found)
{
    for (const Bifurcation& point : found.points) {
        CHECK_NEAR(std::remainder(point.value - (pi / 2), 2 * pi), 0, 1e-8);
    }
    for (const RegimeInterval& interval : found.intervals) {
        QVERIFY(interval.linearRegime == LinearRegime::Undecided
                    ? saysCutShort(found.notes)
                    : fitsHutchinson(interval.linearRegime, interval.from + 1e-6) &&
                          fitsHutchinson(interval.linearRegime, interval.to - 1e-6));
    }
    QVERIFY(saysCutShort(found.notes) || found.points.size() == 3);
}

void checkChart(const Chart& chart)
{
    for (const BifurcationCurve& curve : chart.curves) {
        for (const ChartPoint& point : curve.points) {
            CHECK_NEAR(std::remainder((point.at.x * point.at.y) - (pi / 2), 2 * pi), 0, 1e-8);
        }
    }
    for (const Point point : {Point{0.6, 0.7}, Point{1.1, 1.3}, Point{1.3, 1.4}, Point{1.9, 4.7}}) {
        const LinearRegime linearRegime = chart.regionAt(point)->linearRegime;
        QVERIFY(linearRegime == LinearRegime::Undecided
                    ? saysCutShort(chart.notes)
                    : fitsHutchinson(linearRegime, point.x * point.y));
    }
}

} // namespace

class BudgetTest : public QObject {
    Q_OBJECT

private slots:
    void anAttemptLeavesTheRestOfTheBudget()
    {
        const Progress progress = within(8);
        int steps = 0;
        const auto endless = [&] {
            for (;; ++steps) {
                progress.silent().spend(1);
            }
        };
        QVERIFY(!progress.attempt(endless, 0.25));
        QCOMPARE(steps, 2);
        QCOMPARE(progress.workLeft(), 5);
        QVERIFY(progress.attempt([&] { progress.part(0, 1).spend(5); }));
        QVERIFY_THROWS_EXCEPTION(Spent, progress.spend(1));
        QCOMPARE(progress.renewed(0.5).workLeft(), 4);
    }

    void nestedLoopsAddFewThreads()
    {
        std::mutex mutex;
        int active = 0;
        int most = 0;
        int done = 0;
        const auto change = [&](int by) {
            const std::scoped_lock lock(mutex);
            most = std::max(most, active += by);
            done += by > 0 ? 1 : 0;
        };
        parallelFor(4, 4, [&](int) {
            parallelFor(4, 4, [&](int) {
                parallelFor(4, 4, [&](int) {
                    change(1);
                    std::this_thread::sleep_for(std::chrono::milliseconds(5));
                    change(-1);
                });
            });
        });
        QCOMPARE(done, 64);
        QVERIFY2(most <= 8, QByteArray::number(most));
    }

    /// Most of its work is spent on the sets of patches that can be empty together.
    void settingUpAProblemCanBeStoppedAndIsPaidFor()
    {
        const Setup ring = setUp(patchModel(Patches::Ring, 60), {{"D", 0}});
        const ParameterSlice point = ParameterSlice::point(ring.values);
        std::stop_source source;
        source.request_stop();
        QVERIFY_THROWS_EXCEPTION(Stopped, SteadyProblem(*ring.model, point, {source.get_token()}));
        QVERIFY_THROWS_EXCEPTION(Spent, SteadyProblem(*ring.model, point, within(1e-3)));
    }

    void aRunKeepsWhatItHasReached()
    {
        const Setup setup = setUp("x' = y\ny' = -x\nhistory x = 0, y = 1");
        const Simulation run = simulate(*setup.model, setup.values,
                                        {.until = 1e6, .times = {1, 2, 1e6}}, within(0.01));
        QVERIFY(saysCutShort(run.outcome.notesWithEnd()));
        QCOMPARE(run.times, (Vector{1, 2}));
        CHECK_NEAR(run.values[0][1], std::sin(2), 1e-7);
    }

    void aPastThatOutgrowsTheMemoryEndsTheRun()
    {
        const Setup setup = setUp("x' = cos(1000*t) - x + x(t - 1e6)/2");
        const Progress progress;
        progress.budget->memory = 1e6;
        const Simulation run = simulate(*setup.model, setup.values, {.until = 1e6}, progress);
        QVERIFY(saysCutShort(run.outcome.notesWithEnd()));
        // Each step keeps five numbers.
        CHECK_DIGITS(run.outcome.steps * 40.0, 1e6, 0.1);
    }

    void aSweepThatIsCutShortIsTheSameOnAnyThreads()
    {
        const Setup setup = setUp(hutchinson);
        SweepOptions options{{.run = {.until = 400, .discard = 200}}, 1, {0.5, 3}, 256};
        const Progress enough;
        const Sweep whole = sweep(*setup.model, setup.values, options, enough);
        std::vector<Sweep> parts;
        for (const int threads : {1, 3}) {
            options.threads = threads;
            parts.push_back(
                sweep(*setup.model, setup.values, options, within(enough.budget->spent / 2)));
        }
        int made = 0;
        for (int i = 0; i < options.count; ++i) {
            const LongRun& run = parts[0][i].run;
            QCOMPARE(run.regime, parts[1][i].run.regime);
            if (run.outcome.isDone()) {
                QCOMPARE(run.maxima, whole[i].run.maxima);
                QVERIFY(run.regime == whole[i].run.regime || run.regime == Regime::Unsettled);
                ++made;
            }
            // The coarse levels come first.
            QVERIFY(i % 8 != 0 || run.outcome.isDone());
        }
        QVERIFY(made > options.count / 4 && made < options.count);
        QVERIFY(saysCutShort(notesOn(*setup.model, options, parts[0])));
    }

    void aMapThatIsCutShortIsCompleteAtACoarserLevel()
    {
        const Setup setup = setUp(hutchinson);
        const auto mapWith = [&](const Progress& progress) {
            const auto parametersAt = [](int column, int row) {
                return Parameters{0.5 + (column / 100.0), 0.5 + (row / 100.0)};
            };
            return runGrid(*setup.model, 33, 33, parametersAt, {{.until = 200, .discard = 100}},
                           progress, {});
        };
        const Progress enough;
        QCOMPARE(mapWith(enough).stride, 1);
        const RunGrid map = mapWith(within(enough.budget->spent / 2));
        QCOMPARE(map.stride, 2);
        for (int cell = 0; cell < 17 * 17; ++cell) {
            QCOMPARE(map.runs[2 * ((33 * (cell / 17)) + (cell % 17))].regime, Regime::Steady);
        }
    }

    void exponentsComeFromARunThatCanBeAfforded()
    {
        const Setup setup = setUp("x' = y - x/4\ny' = cos(t) - x - y/4");
        const LyapunovSpectrum found = lyapunovSpectrum(
            *setup.model, setup.values, 2, {.until = 1e9, .discard = 1e8}, within(0.02));
        QVERIFY(found.outcome.isDone() && saysCutShort(found.outcome.notes));
        CHECK_NEAR(found.exponents.at(0).value, -0.25, 1e-4);
        CHECK_NEAR(found.exponents.at(1).value, -0.25, 1e-4);
    }

    void switchesAreRightOrUndecided()
    {
        const Setup setup = setUp(hutchinson);
        const Tally tally = withGrowingBudgets([&](const Progress& progress) {
            const Switches found =
                switchesOf(*setup.model, setup.values, 1, {0.1, 15}, {}, progress);
            checkSwitches(found);
            return found.notes;
        });
        QVERIFY(tally.partial > 2 && tally.whole == 1);
    }

    void aChartIsRightOrUndecided()
    {
        const Setup setup = setUp(hutchinson);
        const Tally tally = withGrowingBudgets([&](const Progress& progress) {
            const Chart chart =
                chartOfStates(*setup.model, setup.values, chartOf(*setup.model, 0, 1),
                              {.ranges = {Range{0.5, 2}, Range{0.5, 5}}}, progress);
            checkChart(chart);
            return chart.notes;
        });
        QVERIFY(tally.partial > 2 && tally.whole == 1);
    }

    /// Equal patches are stable together just where one is alone.
    void stabilityIsRightOrUnresolved()
    {
        const Setup ring = setUp(patchModel(Patches::Ring, 4), {{"r", 1}, {"tau", 1.5}});
        const Tally tally = withGrowingBudgets([&](const Progress& progress) {
            const Solutions found =
                statesOf(*ring.model, ring.values, {.search = {.mayFallShort = true}}, progress);
            [&] {
                QVERIFY(
                    found.linearRegime() == LinearRegime::Steady ||
                    (found.linearRegime() == LinearRegime::Undecided && saysCutShort(found.notes)));
            }();
            return found.notes;
        });
        QVERIFY(tally.partial > 2 && tally.whole == 1);
    }

    /// The cycle that is born at rτ = π/2 has a period of at least 4τ, and is stable.
    void aBranchOfOrbitsEndsWithItsBudget()
    {
        const Setup setup = setUp(hutchinson);
        int unfinished = 0;
        const Tally tally = withGrowingBudgets([&](const Progress& progress) {
            const Orbits found = findOrbits(*setup.model, setup.values, {1, {1, 3}}, progress);
            for (const OrbitBranch& branch : found.branches) {
                const Orbit& last = branch.orbits.back();
                [&] {
                    QVERIFY(last.cycle.period() > 3.9999 * last.cycle.value);
                    QVERIFY(branch.bifurcations.empty() && last.floquet.unstable() == 0);
                    QVERIFY(last.cycle.value == 3 || saysCutShort(found.notes));
                }();
                unfinished += branch.orbits.size() > 1 && last.cycle.value < 3 ? 1 : 0;
            }
            return found.notes;
        });
        QVERIFY(unfinished > 0 && tally.whole == 1);
    }

    void aFitThatIsCutShortIsDoubtful()
    {
        const Study study = studyWith(
            logisticText, withNoise(logisticSeries(1, 1.8, 100, 0.5, 40), 2, 1), {"r", "tau", "K"});
        const Setup setup = withInference(study, setupOf(study), 0, {});
        const Tally tally = withGrowingBudgets([&](const Progress& progress) {
            const Fit fit = fitOf({.setup = setup, .progress = progress}, study);
            [&] {
                QVERIFY(std::abs(fit.find("tau")->value - 1.8) < 0.05 ||
                        (fit.isDoubtful && saysCutShort(fit.notes)));
            }();
            return fit.notes;
        });
        QVERIFY(tally.refused > 0 && tally.whole == 1);
    }

    void aBatchOfAFitsRunsEndsWithTheBudget()
    {
        const Setup setup = setUp(hutchinson);
        const std::vector<Vector> points(2000, {0.5});
        for (const int threads : {1, 3}) {
            const Progress progress = within(0.01);
            const Misfit misfit(
                *setup.model,
                {setup.values, {{0, {1.7, 1.9}, "r"}}, {{1000, 0, 1}}, {}, 1, threads}, progress);
            std::atomic<int> made = 0;
            QVERIFY_THROWS_EXCEPTION(
                Spent, misfit.forEachRun(points, 1e-4, [&](int, const SampledRun&) { ++made; }));
            QVERIFY(made < 1000);
            QCOMPARE(progress.budget->spent, 0.01);
        }
    }

    void theFocusAloneIsInferredAsAmongAll()
    {
        // The delay of the second has no switch, and r takes its place.
        for (const auto& [text, focus] :
             {std::pair("x' = r*x*(1 - x(t - tau))\nr = 0.2, tau = 1", 1),
              {"x' = r*x(t - tau) - x - x^2\nr = 2, tau = 1", 0}}) {
            const Study study{"m", text};
            const Setup alone = withFocusInferred(study, setupOf(study), 0, {});
            QCOMPARE(alone.focus, focus);
            QCOMPARE(alone.ranges[focus],
                     withInference(study, setupOf(study), 0, {}).ranges[focus]);
            QVERIFY(alone.ranges[focus].contains(focus == 1 ? pi / 2 / 0.2 : 1));
        }
    }

    void anInferredRangeKeepsAwayFromEndlessSeasons_data()
    {
        QTest::addColumn<QString>("text");
        QTest::newRow("a period") << "x' = 1 - (1 + cos(2*pi*t/p)/2)*x(t - 0.1)\np = 4";
        QTest::newRow("a frequency") << "x' = 1 - (1 + sin(p*t)/2)*x(t - 0.1)\np = 4";
        QTest::newRow("pulses") << "x' = -x(t - 0.1)\nevery p: x = x + 1\np = 4";
    }

    void anInferredRangeKeepsAwayFromEndlessSeasons()
    {
        QFETCH(const QString, text);
        const Range range = infer(*setUp(text).model, 0, {})->ranges[0];
        QVERIFY(range.min >= 0.1 && range.contains(4) && range.max < 100);
    }

    /// The equilibrium 1 does not feel fast seasons, and rτ is well below π/2.
    void aTypedRangeDownToNoPeriodEnds()
    {
        const Setup setup = setUp(yearly);
        const Progress progress = within(3);
        const Switches found = switchesOf(*setup.model, setup.values, 2, {0, 1000}, {}, progress);
        QVERIFY(progress.budget->spent < 4 && saysCutShort(found.notes));
        QVERIFY(found.points.empty());
        QCOMPARE(found.intervals.back().linearRegime, LinearRegime::Steady);
        QVERIFY(found.intervals.back().from < 10);
    }

    /// Where r < μ in a sample, the equilibria run off towards a pole. R₀ = β/(μ + g).
    void samplesBesideAPoleDoNotHoldUpAReport()
    {
        const Study study{.modelText = "S' = r*(S + I)*(1 - (S + I)/K) - beta*S*I(t - tau)/(S + I)"
                                       " - mu*S + g*I\n"
                                       "I' = beta*S*I(t - tau)/(S + I) - (mu + g)*I\n"
                                       "r = 0.5, K = 1000, mu = 0.1, beta = 0.2, g = 0.3, tau = 1\n"
                                       "history S = 700, I = 10"};
        const Findings found = findingsOf(withInference(study, setupOf(study), 0, {}), 0, {});
        CHECK_NEAR(found.reproduction.value().basic()->invasion.number, 0.5, 1e-9);
        QCOMPARE(found.nearestSwitch()->type, Bifurcation::Type::BranchPoint);
        CHECK_NEAR(found.nearestSwitch()->value, 0.4, 1e-9);
    }
};

LUCILIA_TEST(QCoreApplication, BudgetTest)
#include "budget_test.moc"
