// Switches, orbits and reproduction numbers with kernels, thresholds, neutral terms, seasons and
// pulses.
#include "core/analysis/regimes/tracks.h"
#include "core/analysis/stability/reproduction.h"
#include "core/analysis/stability/sensitivity.h"
#include "core/analysis/verdict/verdict.h"
#include "core/orbits/line/orbits.h"
#include "core/orbits/states.h"
#include "core/simulation/settling.h"
#include "core/text/qt_text.h"
#include "tests/support/support.h"
#include "tests/support/term_examples.h"

#include <numbers>

using namespace lucilia;

namespace {

using Type = Bifurcation::Type;

Switches along(const Setup& setup, int parameter = 0)
{
    return switchesOf(*setup.model, setup.values, parameter, setup.ranges[parameter],
                      {.withRuns = true});
}

double numberOf(const Setup& setup)
{
    return reproductionOf({setup}).numbers.at(0).invasion.number;
}

/// At the present value of the first parameter.
Orbit orbitOf(const Setup& setup)
{
    const OrbitOptions options{.range = setup.ranges[0], .depth = 0};
    return orbitsAt(*setup.model, setup.values, options,
                    findOrbits(*setup.model, setup.values, options), setup.values[0])
        .at(0);
}

/// Just before each pulse it follows Ricker's map with the rate ln b − d.
constexpr auto pulsedRicker = "x' = -d*x\nevery 1: x = b*x*exp(-x)\n"
                              "b = 10 in [1, 30]\nd = 0.5 in [0.1, 1]\nnonnegative x";

} // namespace

class TermAnalysesTest : public QObject {
    Q_OBJECT

private slots:
    /// The values were computed apart from Lucilia, from each characteristic equation.
    void aHopfPointHasItsValue_data()
    {
        QTest::addColumn<double>("value");
        QTest::addColumn<double>("omega");
        QTest::newRow("window") << 18.12697528 << 0.1379757628;
        QTest::newRow("gamma") << 1.234147106 << std::tan(std::numbers::pi / 5);
        QTest::newRow("threshold") << 26.31671382 << 0.8325544675;
        QTest::newRow("neutral") << 1.717495864 << 1.743401698;
    }

    void aHopfPointHasItsValue()
    {
        QFETCH(const double, value);
        QFETCH(const double, omega);
        const Switches found = along(setUp(termExample(QTest::currentDataTag()).text));
        QCOMPARE(found.points.size(), 1);
        CHECK_DIGITS(found.points[0].value, value, 1e-9);
        CHECK_DIGITS(found.points[0].omega, omega, 1e-9);
    }

    void aKernelGivesWhatItsChainDoes()
    {
        const QString rest = ")\nr = 2.5 in [1, 3]\nnonnegative N";
        const Setup kernel = setUp("N' = r*N*(1 - integral(s*exp(-s)*N(t - s), s, 0, inf)" + rest);
        const Setup chain = setUp("N' = r*N*(1 - memory(N, 1, 2)" + rest);
        const Bifurcation own = along(kernel).points.at(0);
        CHECK_NEAR(own.value, 2, 1e-9);
        CHECK_NEAR(std::abs(own.c1.value_or(0) - along(chain).points.at(0).c1.value_or(1)), 0,
                   1e-8);
        const Orbit orbit = orbitOf(kernel);
        const Orbit expected = orbitOf(chain);
        CHECK_DIGITS(orbit.cycle.period(), expected.cycle.period(), 1e-8);
        CHECK_DIGITS(orbit.max[0], expected.max[0], 1e-8);
        CHECK_NEAR(std::abs(orbit.floquet.multipliers.at(0) - expected.floquet.multipliers.at(0)),
                   0, 1e-6);
    }

    void aChartFollowsAWindow()
    {
        // λ = −r (1 − exp(−λw))/(λw) has the root iπ/w where r w = π²/2.
        const Setup setup =
            setUp("x' = -r*integral(x(s), s, t - w, t)/w\nr = 2 in [1, 4]\nw = 2 in [1, 4]");
        const Chart chart = chartOfStates(*setup.model, setup.values, chartOf(*setup.model, 0, 1),
                                          {.ranges = {setup.ranges[0], setup.ranges[1]}});
        QCOMPARE(chart.curves.size(), 1);
        for (const ChartPoint& point : chart.curves[0].points) {
            CHECK_DIGITS(point.at.x * point.at.y, std::numbers::pi * std::numbers::pi / 2, 1e-8);
        }
    }

    void theLimitsOfAKernelAreNoLoss()
    {
        CHECK_DIGITS(numberOf(setUp("new-kernel", {{"b", 30}, {"d", 2}})), 15, 1e-8);
    }

    void aNeutralOrbitHasItsValues()
    {
        const Orbit orbit = orbitOf(setUp(termExample("neutral").text));
        CHECK_NEAR(orbit.cycle.period(), 3.793886660, 1e-8);
        CHECK_NEAR(orbit.min[0], 0.1724593198, 1e-8);
        CHECK_NEAR(orbit.max[0], 2.368185100, 1e-8);
    }

    void aThresholdsOrbitIsWhereARunSettles()
    {
        const Setup setup = setUp(termExample("threshold").text);
        const LongRun run = runUntilSettled(Dynamics(*setup.model), setup.values,
                                            {.until = 4000, .discard = 3900, .tolerance = 1e-9});
        const Orbit orbit = orbitOf(setup);
        CHECK_DIGITS(orbit.cycle.period(), run.period.value_or(0), 1e-6);
        CHECK_DIGITS(orbit.max[0], run.maxima.back(), 1e-6);
    }

    void aChainOfRootsIsNamedAndNotCounted()
    {
        const Setup setup = setUp("x' = -x - c*x'(t - 1)\nc = 1.2 in [0, 2]");
        const Solutions found = statesOf(*setup.model, setup.values);
        QCOMPARE(found.all.at(0).local.stability, Stability::Chain);
        QVERIFY(toQt(found.notes.text()).contains("chain of roots"));
        const std::vector<RegimeInterval> intervals = along(setup).intervals;
        QCOMPARE(intervals.size(), 2);
        QCOMPARE(intervals[0].linearRegime, LinearRegime::Steady);
        CHECK_NEAR(intervals[0].to, 1, 1e-3);
    }

    void theForcingsPeriodIsFound_data()
    {
        QTest::addColumn<double>("period");
        for (const auto& [forcing, period] : std::vector<std::pair<const char*, double>>{
                 {"cos(2*pi*t/365)", 365},
                 {"sin(pi*t)^2", 1},
                 {"sin(2*t) + cos(3*t)", 2 * std::numbers::pi},
                 {"(mod(t, 4) < 1)", 4},
                 {"x(t - 2 - sin(pi*t))/2", 2},
                 {"cos(pi*t)\nevery 3: x = x/2", 6},
                 {"sin(t) + sin(pi*t)", 0},
                 {"exp(-t)*sin(t)", 0},
                 {"sin(t)*(t < 500)", 0}}) {
            QTest::newRow(forcing) << period;
        }
    }

    void theForcingsPeriodIsFound()
    {
        QFETCH(const double, period);
        const Setup setup = setUp(QString("x' = -x + ") + QTest::currentDataTag());
        CHECK_NEAR(forcingPeriod(*setup.model, setup.values).value_or(0), period, 1e-12);
    }

    void aForcedCycleHasItsClosedForm()
    {
        const Setup setup = setUp("x' = cos(t) - x");
        const Solution cycle = statesOf(*setup.model, setup.values).all.at(0);
        CHECK_NEAR(cycle.max.at(0), std::numbers::sqrt2 / 2, 1e-9);
        CHECK_DIGITS(cycle.floquet.multipliers.at(0).real(), std::exp(-2 * std::numbers::pi), 1e-8);
    }

    void aSeasonMaySwitchOnAndOff()
    {
        for (const char* inflow : {"(mod(t, 1) < 0.4)", "if(mod(t, 1) < 0.4, 1, 0)"}) {
            const Setup setup = setUp(QString("x' = ") + inflow + " - x");
            const Solution cycle = statesOf(*setup.model, setup.values).all.at(0);
            CHECK_NEAR(cycle.max.at(0), std::expm1(-0.4) / std::expm1(-1), 1e-9);
        }
    }

    void theSeasonalExampleHasItsValues()
    {
        const QString text = termExample("seasons").text;
        const Setup setup = setUp(text);
        const Solutions found = statesOf(*setup.model, setup.values);
        QCOMPARE(found.all.size(), 2);
        QVERIFY(found.all[0].local.isUnstable());
        const Solution cycle = found.all[1];
        CHECK_NEAR(cycle.min.at(0), 1.058851122, 1e-8);
        CHECK_NEAR(cycle.max.at(0), 2.099667326, 1e-8);
        CHECK_NEAR(std::abs(cycle.floquet.multipliers.at(0) + 0.3752859061), 0, 1e-8);
        const std::vector<Bifurcation> points = along(setup).points;
        QCOMPARE(points.size(), 2);
        QVERIFY(points[0].type == Type::BranchPoint && points[1].type == Type::Torus);
        CHECK_DIGITS(points[0].value, 4.198072277, 1e-8);
        CHECK_DIGITS(points[1].value, 75.69822763, 1e-8);
        CHECK_DIGITS(numberOf(setUp(text, {{"b", 10}})), 2.382045696, 1e-8);
    }

    void seasonsGiveWhatAnOscillatorDoes()
    {
        const Setup seasonal = setUp(termExample("seasons").text);
        const Setup driven =
            setUp(QString(termExample("seasons").text).replace("cos(2*pi*t)", "u") +
                  "\nu' = -2*pi*v\nv' = 2*pi*u\nhistory v = 0");
        const LongRun run = runUntilSettled(Dynamics(*driven.model), driven.values,
                                            {.until = 60, .discard = 55, .tolerance = 1e-11});
        const Solutions found = statesOf(*seasonal.model, seasonal.values);
        CHECK_NEAR(found.all.at(1).state[0], run.final.at(0), 1e-7);
    }

    void aHarvestHasItsThreshold()
    {
        const Switches found = along(setUp(termExample("harvest").text));
        CHECK_NEAR(found.points.at(0).value, 1 - std::exp(1 - (2 * std::exp(-0.5))), 1e-9);
        QCOMPARE(found.intervals.back().linearRegime, LinearRegime::Extinct);
        CHECK_DIGITS(numberOf(setUp(termExample("harvest").text)),
                     2 * std::exp(-0.5) / (1 - std::log(0.9)), 1e-8);
        // Each pulse adds b offspring for each adult, of which exp(−1) are left at the next.
        CHECK_DIGITS(numberOf(setUp("x' = -x\nevery 1: x = x + b*x*exp(-x)\nb = 3\nnonnegative x")),
                     3 / std::expm1(1), 1e-8);
    }

    void pulsesGiveWhatTheirMapDoes()
    {
        const Setup setup = setUp(pulsedRicker);
        const std::vector<Bifurcation> points = along(setup).points;
        QCOMPARE(points.size(), 2);
        CHECK_DIGITS(points[0].value, std::exp(0.5), 1e-8);
        QCOMPARE(points[1].type, Type::PeriodDoubling);
        CHECK_DIGITS(points[1].value, std::exp(2.5), 1e-8);
        const Bifurcation fold =
            along(setUp("x' = -x\nevery 1: x = b*x^2/(1 + x^2)\nb = 7 in [1, 9]")).points.at(0);
        QCOMPARE(fold.type, Type::Fold);
        CHECK_DIGITS(fold.value, 2 * std::numbers::e, 1e-8);

        const Chart chart =
            chartOfStates(*setup.model, setup.values, chartOf(*setup.model, 0, 1),
                          {.ranges = {setup.ranges[0], setup.ranges[1]}, .sag = 2e-5});
        QCOMPARE(chart.curves.size(), 2);
        for (const BifurcationCurve& curve : chart.curves) {
            for (const ChartPoint& point : curve.points) {
                CHECK_NEAR(std::log(point.at.x) - point.at.y,
                           curve.type == Type::BranchPoint ? 0 : 2, 1e-7);
            }
        }
        const auto linearRegimeAt = [&](Point point) {
            const ChartRegion* region = chart.regionAt(point);
            return region != nullptr ? region->linearRegime : LinearRegime::Undecided;
        };
        QCOMPARE(linearRegimeAt({1.5, 0.9}), LinearRegime::Extinct);
        QCOMPARE(linearRegimeAt({6, 0.5}), LinearRegime::Steady);
        QCOMPARE(linearRegimeAt({25, 0.2}), LinearRegime::Oscillating);
    }

    void aLockedCycleIsCountedInForcingPeriods()
    {
        QCOMPARE(verdictOf(setUp(pulsedRicker)).seasons(), 1);
        const Setup doubled = setUp(pulsedRicker, {{"b", 16}});
        QCOMPARE(verdictOf(doubled).seasons(), 2);
        const std::vector<RegimeInterval> track = refinedTrackOf(doubled, 0, {}).intervals;

        QVERIFY(track.at(1).beyond.empty());
        const Attractors twoPeriods = {{Regime::Periodic, 1}};
        QVERIFY(track.at(2).beyond == twoPeriods);
        // The second doubling of Ricker's map.
        CHECK_NEAR(std::log(track[2].to) - 0.5, 2.52647, 1e-5);
    }

    void aPeriodicResultHasElasticities()
    {
        const Setup setup = setUp(pulsedRicker);
        // The doubling lies at b = exp(2 + d).
        const Sensitivity found =
            sensitivityOf({setup}, {Target::Switch, Measure::Elasticity, {0, {5, 30}}});
        CHECK_NEAR(found.effects.at(0).size.value, 0.5, 1e-5);
    }

    void theRunsAloneJudgeAModelThatIsReset()
    {
        const Setup setup =
            setUp("x' = a - x\nwhen x > 1: x = 0\na = 2 in [0.2, 3]\nhistory x = 0");
        const RegimeInterval firing = refinedTrackOf(setup, 0, {}).intervals.back();
        QCOMPARE(firing.beyond.at(0).regime, Regime::Periodic);
        CHECK_NEAR(firing.from, 1, 0.02);
    }
};

LUCILIA_TEST(QCoreApplication, TermAnalysesTest)
#include "term_analyses_test.moc"
