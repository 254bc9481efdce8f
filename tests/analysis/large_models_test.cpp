#include "core/analysis/runs/diagram.h"
#include "core/analysis/verdict/verdict.h"
#include "core/bifurcation/plane/chart.h"
#include "core/equilibria/stability.h"
#include "core/integration/integrator.h"
#include "core/orbits/line/orbits.h"
#include "core/simulation/simulation.h"
#include "core/spectrum/root_count.h"
#include "core/text/qt_text.h"
#include "tests/support/patches.h"
#include "tests/support/support.h"

#include <numbers>

using namespace lucilia;
using std::numbers::pi;

/// Work that grows with a model's size, its stiffness or its delay. It is counted, never timed.
class LargeModelsTest : public QObject {
    Q_OBJECT

private slots:
    /// The wave k obeys λ + μ + exp(−λτ) = 0 with μ = 2D (1 − cos 2πk/n), and has one unstable pair
    /// beyond τ = arccos(−μ)/√(1 − μ²) (Hayes).
    void aRingOfPatchesHasTheRootsOfItsWaves()
    {
        constexpr int n = 120;
        const Setup ring = setUp(patchModel(Patches::Ring, n));
        const Solutions found = analyseStability(*ring.model, ring.values);
        QCOMPARE(sizeOf(found.all), 2);
        const Solution& inner = found.all[1];
        CHECK_NEAR(deviation(inner.state, Vector(n, 1)), 0, 1e-10);
        Vector losses;
        int unstable = 0;
        for (int k = 0; k < n; ++k) {
            const double mu = losses.emplace_back(0.2 * (1 - std::cos(2 * pi * k / n)));
            unstable += 1.8 > std::acos(-mu) / std::sqrt(1 - (mu * mu)) ? 2 : 0;
        }
        QCOMPARE(inner.local.unstableRoots, unstable);
        QVERIFY(inner.roots.isComplete && sizeOf(inner.roots.values) > unstable);
        std::ranges::sort(losses);
        for (int i = 0; i < unstable; ++i) {
            const Complex root = inner.roots.values[i];
            CHECK_NEAR(std::abs(root + losses[i / 2] + std::exp(-1.8 * root)), 0, 1e-9);
        }
    }

    /// With the rate r, that is τ = arccos(−μ/r)/√(r² − μ²). The wave k = 0 is Wright's equation,
    /// whose cycles are stable.
    void aRingOfPatchesHasTheHopfCurvesOfItsWaves()
    {
        constexpr int n = 24;
        const Setup ring = setUp(patchModel(Patches::Ring, n));
        std::vector<int> partials;
        const Chart chart = computeChart(
            *ring.model, ring.values, chartOf(*ring.model, 0, 1),
            {.ranges = {Range{1, 2.5}, Range{0.5, 1.5}}, .mostUnstable = 2, .lines = 3}, {},
            [&](const Chart& partial) { partials.push_back(sizeOf(partial.curves)); });
        QCOMPARE(partials, std::vector({1, 2}));
        for (const BifurcationCurve& curve : chart.curves) {
            const int k = curve.points[0].otherUnstable / 2;
            const double mu = 0.2 * (1 - std::cos(2 * pi * k / n));
            for (const ChartPoint& point : curve.points) {
                const auto [tau, r] = point.at;
                CHECK_NEAR(tau, std::acos(-mu / r) / std::sqrt((r * r) - (mu * mu)), 1e-7);
                QVERIFY(k > 0 || point.firstLyapunov.value() < 0);
            }
        }
    }

    void longWorkSaysHowFarItIsAndStopsWhenAsked()
    {
        const Setup ring = setUp(patchModel(Patches::Ring, 12));
        const Model& model = *ring.model;
        const std::array<std::function<void(const Progress&)>, 4> analyses = {
            [&](const Progress& p) { analyseStability(model, ring.values, {}, p); },
            [&](const Progress& p) { findSwitches(model, ring.values, 0, {1, 2}, {}, p); },
            [&](const Progress& p) { verdictOf(ring, p); },
            [&](const Progress& p) {
                computeChart(model, ring.values, chartOf(model, 0, 1),
                             {.ranges = {Range{1, 2}, Range{0.5, 1.5}}, .mostUnstable = 2}, p);
            }};
        for (const auto& analyse : analyses) {
            Vector fractions;
            analyse({{}, [&](double fraction) { fractions.push_back(fraction); }});
            QVERIFY(sizeOf(fractions) > 5 && fractions.back() > 0.5 && fractions.back() <= 1);
            QVERIFY(std::ranges::is_sorted(fractions,
                                           [](double a, double b) { return a < b - 1e-12; }));
            std::stop_source source;
            int reports = 0;
            const auto stopAtOnce = [&](double /*fraction*/) {
                source.request_stop();
                ++reports;
            };
            QVERIFY_THROWS_EXCEPTION(Stopped, analyse({source.get_token(), stopAtOnce}));
            QCOMPARE(reports, 1);
        }
    }

    /// cos(π(i + ½)/n) exp(−t/10) solves it, and the fastest rate is 1,800.
    void diffusionTakesImplicitStepsAtAnySize()
    {
        constexpr int n = 300;
        QString text = "let K = 0.05/(2 - 2*cos(pi/300))\n";
        for (int i = 0; i < n; ++i) {
            text += QString("x%1' = K*(x%2 - 2*x%1 + x%3) - 0.05*exp(-0.1)*x%1(t - 1)\n"
                            "history x%1 = cos(pi*%1.5/300)*exp(-t/10)\n")
                        .arg(i)
                        .arg(std::max(i - 1, 0))
                        .arg(std::min(i + 1, n - 1));
        }
        const Setup setup = setUp(text);
        const Simulation run = simulate(*setup.model, setup.values, {.until = 50, .times = {50}});
        for (const int i : {0, 77, 299}) {
            CHECK_DIGITS(run.values[i].at(0), std::cos(pi * (i + 0.5) / n) * std::exp(-5), 1e-7);
        }
        // Explicit steps would number 50 × 1800/3.3.
        QVERIFY2(run.outcome.steps < 1000, QByteArray::number(qint64(run.outcome.steps)));
    }

    /// The two waves that go round a ring of three lose 3D each, as the one of two patches loses
    /// 2D. So the cycle in step turns unstable at the same delay, but with a double multiplier.
    void aDoubleMultiplierCrossesWhereItsSimpleTwinDoes()
    {
        const auto firstCrossing = [](int patches, double rate) {
            const Setup setup =
                setUp(patchModel(patches == 2 ? Patches::Diffusion : Patches::Ring, patches),
                      {{"D", rate}});
            return findOrbits(*setup.model, setup.values, {.range = {1.5, 1.66}, .depth = 0})
                .branches.at(0);
        };
        const OrbitBranch pair = firstCrossing(2, 0.018 * pi * pi / 4);
        const OrbitBranch ring = firstCrossing(3, 0.012);
        QVERIFY(ring.unexplained.empty());
        QCOMPARE(ring.bifurcations.size(), pair.bifurcations.size());
        CHECK_NEAR(ring.bifurcations.at(0).value, pair.bifurcations.at(0).value, 1e-6);
        QCOMPARE(ring.orbits.back().floquet.unstable(), 2 * pair.orbits.back().floquet.unstable());
    }

    /// (λ + 1)² + g exp(−λτ) has a pair on the axis where ω² = g − 1 and ωτ + 2 atan ω = (2k + 1)π.
    void aCountStopsOnceItHasEnough()
    {
        const auto counted = [](double gain, double tau, std::optional<int> enough) {
            const Characteristic equation(
                2, {{0, 0, 0, -1}, {1, 1, 0, -1}, {1, 0, 0, 1}, {0, 1, 1, -gain}},
                {Kernel(), Kernel(PastTerm::Kind::Delayed, tau)});
            const std::optional<RootCount> roots = countRoots(equation, 0, {}, enough);
            return roots ? roots->count : -1;
        };
        for (const double gain : {0.9, 1.1, 3.0, 1e4}) {
            for (const double tau : {0.5, 7.0, 300.0}) {
                const double omega = std::sqrt(std::max(gain - 1, 0.0));
                const int exact =
                    2 * static_cast<int>(((omega * tau) + (2 * std::atan(omega)) + pi) / (2 * pi));
                QCOMPARE(counted(gain, tau, {}), exact);
                const int some = counted(gain, tau, 10);
                QVERIFY(exact <= 10 ? some == exact : some > 10 && some <= exact && some % 2 == 0);
                QVERIFY(some < 200);
            }
        }
        QCOMPARE(counted(1e14, 300, {}), -1);
        QVERIFY(counted(1e14, 300, 10) > 10);
    }

    /// The Hopf curves are τ = (π/2 + 2πk) a, which all run into the origin.
    void curvesThatRunIntoASingularCornerAreMarked()
    {
        const Setup setup = setUp("tau = 1\na = 1\nx' = -x(t - tau)/a");
        const Chart chart = computeChart(*setup.model, setup.values, chartOf(*setup.model, 0, 1),
                                         {.ranges = {Range{0, 20}, Range{0, 3}}});
        QCOMPARE(sizeOf(chart.crowds), 1);
        CHECK_NEAR(std::hypot(chart.crowds[0].x, chart.crowds[0].y), 0, 1e-3);
        QVERIFY(toQt(chart.notes.text()).contains("crowd together towards a = 0"));
        QCOMPARE(sizeOf(chart.curves), 5);
        for (const BifurcationCurve& curve : chart.curves) {
            QVERIFY2(sizeOf(curve.points) < 500, QByteArray::number(sizeOf(curve.points)));
            const ChartPoint& middle = curve.points[curve.points.size() / 2];
            const double turns = (pi / 2) + (pi * middle.otherUnstable);
            for (const ChartPoint& point : curve.points) {
                CHECK_NEAR(point.at.x, turns * point.at.y, 1e-8);
            }
        }
        QVERIFY(computeChart(*setup.model, setup.values, chartOf(*setup.model, 0, 1),
                             {.ranges = {Range{0, 20}, Range{0.1, 3}}})
                    .crowds.empty());
    }

    void switchesBesideASingularEndAreFound()
    {
        const Setup setup = setUp("a = 1\nx' = -x(t - 0.01)/a");
        const Switches found = findSwitches(*setup.model, setup.values, 0, {0, 3}, {});
        CHECK_NEAR(found.points.at(found.points.size() - 1).value, 0.02 / pi, 1e-10);
        QCOMPARE(found.intervals.at(0).linearRegime, LinearRegime::Oscillating);
    }

    void aVariableDelayKeepsOnlyThePastThatItMayNeed()
    {
        // The solution is sin t, whatever the delay. The other variables only take up room.
        QString text =
            "leap = 1e9\nlet d = if(t < leap, 2 + x, 0.9*leap)\n"
            "x' = cos(t) - (x - sin(t)) + (x(t - d) - sin(t - d))/2\nhistory x = sin(t)\n";
        for (int i = 0; i < 199; ++i) {
            text += QString("y%1' = 0\n").arg(i);
        }
        const Setup setup = setUp(text);
        const Dynamics dynamics(*setup.model);
        const Progress progress;
        Integrator steady(dynamics, setup.values, {.until = 2000, .tolerance = 1e-8}, progress);
        int most = 0;
        while (steady.advance()) {
            most = std::max(most, steady.trajectory().size());
        }
        CHECK_NEAR(steady.state()[0], std::sin(2000), 1e-6);
        QVERIFY(steady.outcome().steps > 15'000 && most <= 5001);
        const Simulation late = simulate(*setup.model, {1500}, {.until = 2000, .times = {2000}});
        QVERIFY2(toQt(late.outcome.message).contains("leaps at t = 1500"),
                 late.outcome.message.c_str());
        QVERIFY(simulate(*setup.model, {100}, {.until = 200, .times = {200}}).outcome.isDone());
    }

    /// As x fades, the rate is the rounding of tanh 1. Steps that followed that would be countless.
    void aRunThatFadesIntoRoundingLeavesItsLane()
    {
        const Setup setup =
            setUp("tau = 12\nx' = -x - (tanh(x(t - tau) - 1) + tanh(1))\nhistory x = 0.1");
        for (const SweepColumn& column :
             sweep(*setup.model, setup.values, {{.run = {4000, 2000}}, 0, {3, 12}, 4})) {
            QVERIFY(isAtRest(column.run.regime));
            QVERIFY2(column.run.outcome.work < 1.5e-3, QByteArray::number(column.run.outcome.work));
        }
    }

    void aSweepThatCannotAffordAllColumnsMakesEveryFourth()
    {
        const Setup setup = setUp("ricker");
        SweepOptions options{{.run = {200, 100}}, 0, {1, 3}, 129};
        const Sweep whole = sweep(*setup.model, setup.values, options);
        options.work = 1e-9;
        const Sweep coarse = sweep(*setup.model, setup.values, options);
        QCOMPARE(sizeOf(coarse), 33);
        for (int i = 0; const SweepColumn& column : coarse) {
            QCOMPARE(column.value, whole[i].value);
            QCOMPARE(column.run.maxima, whole[i].run.maxima);
            i += 4;
        }
    }

    void aBriefDiagramHasFewerRunsRatherThanUnsettledOnes()
    {
        // Its cycles are 200 delays long, so that no run has settled at first.
        const Setup setup = setUp(LUCILIA_SOURCE "/tests/data/immune-response.dde");
        const ParameterRange along{setup.model->parameterIndex("tau"), {0.9, 2}};
        const Sweep columns =
            diagramOf({.setup = setup}, {.sweep = {along}, .isBrief = true}).sweeps.at(0);
        const auto settled = std::ranges::count_if(
            columns, [](const SweepColumn& column) { return isSettled(column.run.regime); });
        QVERIFY2(settled >= 45 && 10 * settled >= 9 * std::ssize(columns),
                 QByteArray::number(settled));
    }

    void aBriefDiagramHasAsManyRunsAsItCanAfford()
    {
        const auto columnsOf = [](const QString& model) {
            const Setup setup = setUp(model);
            const Diagram diagram =
                diagramOf({.setup = setup}, {.sweep = {{0, {1, 2.5}}}, .isBrief = true});
            return sizeOf(diagram.sweeps.at(0));
        };
        QCOMPARE(columnsOf("tau = 2\nx' = x*(1 - x(t - tau))\nhistory x = 0.5"), 1537);
        const int few = columnsOf(patchModel(Patches::Chain, 60));
        QVERIFY2(few >= 49 && few < 400, QByteArray::number(few));
    }
};

LUCILIA_TEST(QCoreApplication, LargeModelsTest)
#include "large_models_test.moc"
