#include "core/analysis/regimes/attractor_chart.h"
#include "core/analysis/regimes/attractors.h"
#include "core/analysis/regimes/tracks.h"
#include "core/analysis/runs/long_runs.h"
#include "core/simulation/run_length.h"
#include "core/simulation/sweeps/sweep.h"
#include "tests/support/orbit_case.h"

using namespace lucilia;
using Regimes = std::vector<Regime>;

namespace {

const RegimeInterval& intervalAt(const Switches& track, double value)
{
    return *std::ranges::find_if(
        track.intervals, [&](const RegimeInterval& interval) { return value <= interval.to; });
}

Regimes regimesAt(const Switches& track, double value)
{
    return regimesIn(intervalAt(track, value), track);
}

} // namespace

class AttractorsTest : public QObject {
    Q_OBJECT

private slots:
    /// The ends are DDE-BIFTOOL's.
    void aCycleThatEndsGivesWayToCollapse()
    {
        for (const auto& [model, end, tolerance] :
             {std::tuple("predator-prey", 0.93217, 1e-5), {"shi-chen", 0.57, 1e-3}}) {
            const Switches track = refinedTrackOf(setUp(model), 0);
            const RegimeInterval& last = track.intervals.back();
            CHECK_NEAR(last.from, end, tolerance);
            QVERIFY(last.startsExactly);
            QVERIFY((last.beyond == Attractors{{Regime::Extinct, 0, true}}));
            QVERIFY((intervalAt(track, end - 0.03).beyond == Attractors{{Regime::Periodic}}));
        }
    }

    void anAlleeEffectKeepsExtinctionBesideTheCycle()
    {
        const Switches track = refinedTrackOf(
            setUp("tau = 3 in [0, 6]\nx' = x*(1 - x)*(x - 0.2) - x*y\ny' = y*(x(t - tau) - 0.7)\n"
                  "history x = 0.7\nhistory y = 0.16\nnonnegative x, y"),
            0);
        QCOMPARE(sizeOf(track.intervals), 3);
        CHECK_NEAR(track.intervals[2].from, 2.670118, 1e-6);
        QCOMPARE(regimesAt(track, 1), (Regimes{Regime::Extinct, Regime::Steady}));
        QCOMPARE(regimesAt(track, 2), (Regimes{Regime::Extinct, Regime::Periodic}));
        QCOMPARE(regimesAt(track, 3), Regimes{Regime::Extinct});
    }

    void aCycleBesideAStableEquilibriumIsFoundThoughNoRunReachesIt()
    {
        Setup setup = setUp(rotating("r + R - R^2", "history x = -0.01\nhistory y = 0"));
        setup.ranges[0] = {-1, 1};
        const Switches track = refinedTrackOf(setup, 0);
        QCOMPARE(sizeOf(track.intervals), 3);
        CHECK_NEAR(track.intervals[1].from, -0.25, 1e-8);
        QCOMPARE(regimesAt(track, -0.1), (Regimes{Regime::Steady, Regime::Periodic}));
    }

    void aCycleThatTouchesNoHopfPointIsContinuedFromARun()
    {
        // The cycles lie on the circle r² + (R − 2)² = 1.
        Setup setup =
            setUp(rotating("0.2*(1 - r^2 - (R - 2)^2)", "history x = -1.5\nhistory y = 0"));
        setup.ranges[0] = {-2, 2};
        const RegimeInterval middle = intervalAt(refinedTrackOf(setup, 0), 0);
        CHECK_NEAR(deviation({middle.from, middle.to}, {-1, 1}), 0, 1e-7);
        QVERIFY((middle.beyond == Attractors{{Regime::Periodic}}));
    }

    void aSlowDecayBesideAHopfPointIsNoCycle()
    {
        const Switches track = refinedTrackOf(setUp("nicholson"), 0);
        const double omega = std::sqrt(std::log(15) * (std::log(15) - 2));
        CHECK_NEAR(track.intervals[0].to, std::acos(1 / (1 - std::log(15))) / omega, 1e-9);
    }

    void noRunContradictsATrack_data()
    {
        QTest::addColumn<int>("unused");
        for (const char* model : {"ricker", "nicholson", "mackey-glass", "predator-prey",
                                  "shi-chen", "aiello-freedman"}) {
            QTest::newRow(model) << 0;
        }
    }

    void noRunContradictsATrack()
    {
        const Setup setup = setUp(QTest::currentDataTag());
        const Model& model = *setup.model;
        for (int parameter = 0; parameter < sizeOf(setup.values); ++parameter) {
            const Range& range = setup.ranges[parameter];
            const Switches track = refinedTrackOf(setup, parameter);
            const LongRunOptions settling = settlingRun(
                model, ParameterSlice::line(model, setup.values, parameter, range), Effort::Screen);
            int settled = 0;
            for (const auto& [value, run] :
                 sweep(model, setup.values, {{settling}, parameter, range, 50})) {
                settled += isConclusive(run.regime) ? 1 : 0;
                QVERIFY2(!isConclusive(run.regime) ||
                             std::ranges::count(regimesAt(track, value), run.regime) > 0,
                         (model.parameters[parameter].name + " = " + std::to_string(value) + ": " +
                          nameOf(run.regime))
                             .c_str());
            }
            QVERIFY(settled >= 48);
        }
    }

    void aChartClaimsNoCycleBeyondItsEnd()
    {
        // At α = 2 the cycle ends at τ = 0.932. The curve of such ends is hard to follow in print.
        const Setup setup = setUp("predator-prey");
        const Plane plane{chartOf(*setup.model, 0, 1), {setup.ranges[0], setup.ranges[1]}};
        const AttractorChart found = attractorChartOf({.setup = setup}, {plane});
        // The second has a cycle of period 74.70, in a strip that is thinner than the grid of runs.
        for (const Point point : {Point{0.85, 2}, {1.4, 2.33}}) {
            const AttractorChart::Patch* cycle = found.patchAt(point);
            QVERIFY(cycle != nullptr &&
                    explains(cycle->linearRegime, cycle->beyond, Regime::Periodic));
        }
        // Just below the Hopf curve nothing dies out, even where the cycle's other border is lost.
        for (int k = 0; k <= 40; ++k) {
            const Point point{1.7 + (0.0025 * k), 2.55 + (0.0019 * k)};
            QVERIFY(found.patchAt(point) != nullptr &&
                    found.patchAt(point)->beyond.at(0).regime != Regime::Extinct);
        }
        for (const double tau : {1.1, 1.25, 1.35}) {
            const AttractorChart::Patch* patch = found.patchAt({tau, 2});
            QVERIFY((patch != nullptr && patch->beyond == Attractors{{Regime::Extinct, 0, true}}));
        }
    }

    void rickersChartNestsItsCurvesAroundTheChaos()
    {
        const Setup setup = setUp("ricker");
        const Plane plane{chartOf(*setup.model, 0, 1), {Range{0, 15}, Range{10, 2000, true}}};
        const AttractorChart found = attractorChartOf({.setup = setup, .width = 500}, {plane});
        const auto at = [&](double tau) {
            const AttractorChart::Patch* patch = found.patchAt({tau, 750});
            return patch != nullptr ? patch->beyond : Attractors();
        };
        // At b = 750 the Hopf points are 0.327 and 9.146, and the first doublings 5.066 and 8.026.
        for (const auto& [tau, expected] :
             std::vector<std::pair<double, Attractors>>{{0.2, {}},
                                                        {0.4, {{Regime::Periodic}}},
                                                        {5.0, {{Regime::Periodic}}},
                                                        {5.1, {{Regime::Periodic, 1}}},
                                                        {6.1, {{Regime::Chaotic, 0, true}}},
                                                        {8.0, {{Regime::Periodic, 1}}},
                                                        {8.1, {{Regime::Periodic}}},
                                                        {9.2, {}}}) {
            QVERIFY2(at(tau) == expected, std::to_string(tau).c_str());
        }
        // Each doubling curve lies within the last, so it turns at a greater b.
        Vector lowest(3, INFINITY);
        for (const BifurcationCurve& curve : found.curves) {
            for (const ChartPoint& point : curve.points) {
                lowest.at(curve.doublings) = std::min(lowest.at(curve.doublings), point.at.y);
            }
        }
        CHECK_DIGITS(lowest[0], 177.546567, 1e-5);
        QVERIFY(lowest[0] < lowest[1] && lowest[1] < lowest[2] && lowest[2] < 750);
    }
};

LUCILIA_TEST(QCoreApplication, AttractorsTest)
#include "attractors_test.moc"
