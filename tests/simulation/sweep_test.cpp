#include "core/integration/lanes/lane_block.h"
#include "core/simulation/lyapunov.h"
#include "core/simulation/run_length.h"
#include "core/simulation/simulation.h"
#include "core/simulation/sweeps/sweep.h"
#include "tests/support/support.h"

using namespace lucilia;

namespace {

/// Along the model's first parameter.
SweepOptions optionsFor(const Range& range, int count, double until, bool withLyapunov = false)
{
    return {{.run = {until, until / 2}, .withLyapunov = withLyapunov}, 0, range, count};
}

LongRun oneRun(const Setup& setup, double until, bool withLyapunov = false)
{
    const double value = setup.values[0];
    return sweep(*setup.model, setup.values, optionsFor({value, value + 1}, 1, until, withLyapunov))
        .at(0)
        .run;
}

} // namespace

class SweepTest : public QObject {
    Q_OBJECT

private slots:
    void aRateThatVanishesInTheMiddleDoesNotSetTheLength()
    {
        const Setup setup =
            setUp("r = 0\nx' = (r - x^2 - y^2)*x - 2*y\ny' = (r - x^2 - y^2)*y + 2*x\n"
                  "history x = -0.01\nhistory y = 0");
        const auto lengthOver = [&](const Range& range) {
            return settlingRun(*setup.model,
                               ParameterSlice::line(*setup.model, setup.values, 0, range),
                               Effort::Screen)
                .until;
        };
        QVERIFY(lengthOver({-1, 1}) < 10 * lengthOver({-1, 1.5}));
    }
    void cleanup() { useVectorTarget({}); }

    void theDefaultSettingsMeetTheYardstick()
    {
        CHECK_DIGITS(oneRun(setUp("ricker", {{"tau", 1.5}}), 50).final.at(0), 1.8830193106, 1e-5);
    }

    void everyVectorTargetAgreesWithTheScalarIntegrator_data()
    {
        QTest::addColumn<int>("unused");
        QVERIFY(!vectorTargets().empty());
        for (const std::string& target : vectorTargets()) {
            QTest::newRow(target.c_str()) << 0;
        }
    }

    void everyVectorTargetAgreesWithTheScalarIntegrator()
    {
        useVectorTarget(QTest::currentDataTag());
        QCOMPARE(vectorTargets().front(), QTest::currentDataTag());
        const QString everything = "s = 1\nx' = -x + tanh(y(t - s)) + 0.3*sin(t) + 0.1*cos(x) + "
                                   "0.1*abs(y)^1.5 - 0.2*ln(1 + x(t - 0.7)^2)\n"
                                   "y' = -y*sqrt(1 + y^2) + 0.5*atan(x(t - s/2)) + exp(-800*s) + "
                                   "max(x, 0.2)\nz' = y\nhistory x = cos(t)\ninitial y = 2";
        for (const QString& model :
             {QString("ricker"), QString("mackey-glass"), QString("predator-prey"), everything}) {
            const Setup setup = setUp(model);
            SweepOptions options = optionsFor({0.2, 1.6}, 37, 30);
            options.run.tolerance = 1e-9;
            const Sweep columns = sweep(*setup.model, setup.values, options);
            QCOMPARE(sizeOf(columns), 37);
            for (const SweepColumn& column : columns) {
                Parameters at = setup.values;
                at[0] = column.value;
                const Simulation alone = simulate(*setup.model, at, {30, 1e-11, {30}});
                for (int i = 0; i < setup.model->dimension(); ++i) {
                    CHECK_DIGITS(column.run.final.at(i), alone.values[i][0], 1e-5);
                }
            }
        }
    }

    void resultsDoNotDependOnTheNumberOfThreads()
    {
        const Setup setup = setUp("ricker");
        SweepOptions options = optionsFor({0, 15}, 150, 400, true);
        options.threads = 1;
        const Sweep one = sweep(*setup.model, setup.values, options);
        options.threads = 3;
        const Sweep three = sweep(*setup.model, setup.values, options);
        QVERIFY(one.size() == 150 && three.size() == 150);
        for (std::size_t i = 0; i < one.size(); ++i) {
            // Near extinction a run may still be falling, and then has no maximum.
            QVERIFY(!one[i].run.maxima.empty() || one[i].value > 12);
            QCOMPARE(sizeOf(one[i].run.final), 1);
            QVERIFY(one[i].run.maxima == three[i].run.maxima &&
                    one[i].run.final == three[i].run.final);
        }
    }

    void zhengsRegimesAreMatched_data() { addPaperRows("regimes", 44); }
    void zhengsRegimesAreMatched()
    {
        QFETCH(const QJsonObject, entry);
        const LongRun found = oneRun(setUp("ricker", entry["set"].toObject()), 20'000);
        QCOMPARE(nameOf(found.regime), entry["regime"].toString().toStdString());
        if (found.regime == Regime::Steady) {
            QCOMPARE(sizeOf(found.maxima), 1);
            CHECK_DIGITS(found.maxima[0], entry["value"].toDouble(), 1e-4);
        } else if (found.regime == Regime::Periodic) {
            CHECK_DIGITS(found.period.value(), entry["period"].toDouble(), 1e-4);
            CHECK_DIGITS(std::ranges::max(found.maxima), entry["max"].toDouble(), 1e-4);
            CHECK_DIGITS(std::ranges::min(found.minima), entry["min"].toDouble(), 1e-4);
        }
    }

    void theExponentIsRightInChaosAndAtRest()
    {
        const Estimate chaos = oneRun(setUp("ricker"), 100'000, true).lyapunov.value();
        QVERIFY(chaos.error < 1e-3);
        CHECK_NEAR(chaos.value, 0.02444, 3 * chaos.error);
        CHECK_NEAR(oneRun(setUp("ricker", {{"tau", 0.29}}), 1000, true).lyapunov.value().value,
                   -0.257116227716689, 1e-3);
        CHECK_NEAR(oneRun(setUp("ricker", {{"tau", 9.235}}), 4000, true).lyapunov.value().value,
                   -0.00420379432927602, 1e-4);
    }

    void aSlowTransientNearASwitchIsNeverChaos()
    {
        const Setup setup = setUp("ricker");
        for (const Range& range : {Range{0.32, 0.335}, Range{9.1, 9.2}, Range{5.03, 5.1},
                                   Range{8, 8.05}, Range{13.2, 13.3}}) {
            for (const double until : {300.0, 1000.0}) {
                const Sweep columns =
                    sweep(*setup.model, setup.values, optionsFor(range, 40, until, true));
                QCOMPARE(sizeOf(columns), 40);
                for (const SweepColumn& column : columns) {
                    QVERIFY2(column.run.regime != Regime::Chaotic &&
                                 column.run.regime != Regime::QuasiPeriodic,
                             qPrintable(QString::number(column.value)));
                }
            }
        }
    }

    void twoUnrelatedFrequenciesAreQuasiPeriodic()
    {
        const Setup setup = setUp(
            "k = 0.5\nw' = x + k*u - w\nx' = x*(1 - x^2 - y^2) - y\ny' = y*(1 - x^2 - y^2) + x\n"
            "u' = u*(1 - u^2 - v^2) - 0.381966*v\nv' = v*(1 - u^2 - v^2) + 0.381966*u");
        QCOMPARE(oneRun(setup, 3000).regime, Regime::QuasiPeriodic);
        QCOMPARE(oneRun(setUp("a = 1\nx' = -x + sin(t) + a*sin(sqrt(2)*t)"), 5000).regime,
                 Regime::QuasiPeriodic);
    }

    void aColumnThatFailsCostsOnlyItself()
    {
        const Setup setup = setUp("c = 0\nx' = c*x^2 - x(t - 1)/2");
        const Sweep columns = sweep(*setup.model, setup.values, optionsFor({-0.1, 0.9}, 11, 200));
        QCOMPARE(columns.front().run.regime, Regime::Steady);
        QCOMPARE(columns[4].run.regime, Regime::Steady);
        QCOMPARE(columns.back().run.regime, Regime::Diverged);
    }

    void zhasPopulationsAllDieOutBeyondTheirCycle()
    {
        const Setup setup = setUp("predator-prey");
        for (const bool withLyapunov : {false, true}) {
            const Sweep columns =
                sweep(*setup.model, setup.values, optionsFor({0.95, 2}, 200, 5000, withLyapunov));
            QCOMPARE(sizeOf(columns), 200);
            for (const SweepColumn& column : columns) {
                QCOMPARE(column.run.regime, Regime::Extinct);
            }
        }
    }

    void longStepsOverShortDelaysStayAtAStableEquilibrium()
    {
        const Setup setup = setUp("predator-prey");
        const Sweep columns =
            sweep(*setup.model, setup.values, optionsFor({0.001, 0.3, true}, 60, 4000));
        QCOMPARE(sizeOf(columns), 60);
        for (const SweepColumn& column : columns) {
            // Zha's x₂*.
            QCOMPARE(column.run.regime, Regime::Steady);
            CHECK_DIGITS(column.run.final[0], (2 * std::exp(-0.4 * column.value)) - 1.13, 1e-4);
        }
    }

    void aDisturbanceSurvivesALongDelay()
    {
        // λ = -1 + exp(-λ τ)/2, by Newton's method.
        const LongRun run = oneRun(setUp("tau = 700\nx' = -x + x(t - tau)/2"), 400'000, true);
        QCOMPARE(run.regime, Regime::Steady);
        CHECK_DIGITS(run.lyapunov.value().value, -0.000988797, 0.03);
    }

    void thereIsNoExponentAcrossAJumpButThereIsAcrossACorner()
    {
        const LongRun relay = oneRun(
            setUp("tau = 1\nx' = -x + 2*heaviside(1 - x(t - tau))\nhistory x = 0.5"), 300, true);
        QVERIFY(relay.regime == Regime::Periodic && !relay.lyapunov);
        const LongRun corner =
            oneRun(setUp("a = 2\nx' = 1 - if(x > 0.1, a*(x - 0.1), 0)"), 100, true);
        CHECK_DIGITS(corner.lyapunov.value().value, -2, 1e-2);
    }

    void aTroughBelowTheRangeOfADoubleIsNoExtinction()
    {
        const LongRun run =
            oneRun(setUp("r = 7\nN' = r*N*(1 - N(t - 1))\nhistory N = 0.5\nnonnegative N"), 2000);
        QVERIFY(run.regime == Regime::Failed && run.outcome.message.ends_with("would recover"));
        // Nor is it a rest at zero, in a model that declares no populations.
        const Setup undeclared = setUp("r = 1\nx' = x*(r - x(t - 3) - y)\ny' = y*(x(t - 3) - 0.5)\n"
                                       "history x = 1\nhistory y = 0.5");
        QCOMPARE(oneRun(undeclared, 2000).regime, Regime::Failed);
        const Setup damped = setUp("a = 3\nx' = x + 4*y\ny' = -4*x - a*y\nhistory x = 1");
        QCOMPARE(oneRun(damped, 2000).regime, Regime::Steady);
        // Here the predator, although it vanishes too, keeps the prey down.
        QCOMPARE(oneRun(setUp("shi-chen", {{"tau", 1}}), 2400).regime, Regime::Extinct);
    }

    void aRunLastsAsLongAsItsModelNeeds()
    {
        QCOMPARE(oneRun(setUp("r = 1e-8\nx' = r*x"), 800).regime, Regime::Unsettled);
        for (const double rate : {1e-6, 1.0, 1e6}) {
            const Setup setup = setUp("r = 1\ntau = 1\nN' = r*N*(1 - N(t - tau))\nhistory N = 0.5",
                                      {{"r", rate}, {"tau", 2 / rate}});
            CHECK_DIGITS(usualDuration(*setup.model, setup.values), 100 / rate, 0.5);
        }
    }

    void sweepingUpAndDownShowsHysteresis()
    {
        // Both outer branches of x - x³ + r are stable for |r| < 0.385.
        const Setup setup = setUp("r = 0\nx' = r + x(t - 0.1) - x^3");
        SweepOptions options = optionsFor({-1, 1}, 21, 60);
        options.start = SweepOptions::Start::Below;
        CHECK_NEAR(sweep(*setup.model, setup.values, options).at(10).run.final[0], -1, 1e-5);
        options.start = SweepOptions::Start::Above;
        CHECK_NEAR(sweep(*setup.model, setup.values, options).at(10).run.final[0], 1, 1e-5);
    }

    void theSpectrumHasKnownValues()
    {
        // Sprott, Chaos and Time-Series Analysis: 0.9056, 0, -14.5723, and the dimension 2.062.
        const Setup lorenz = setUp("x' = 10*(y - x)\ny' = x*(28 - z) - y\nz' = x*y - 8/3*z");
        const LyapunovSpectrum found = lyapunovSpectrum(*lorenz.model, {}, 6, {2000, 100});
        QCOMPARE(sizeOf(found.exponents), 3);
        CHECK_NEAR(found.exponents[0].value, 0.9056, 0.02);
        CHECK_NEAR(found.exponents[2].value, -14.5723, 0.03);
        CHECK_NEAR(found.dimension.value(), 2.062, 0.003);

        const Setup resting = setUp("ricker", {{"tau", 9.235}});
        const LyapunovSpectrum roots =
            lyapunovSpectrum(*resting.model, resting.values, 4, {6000, 2000});
        CHECK_NEAR(roots.exponents[1].value, -0.00420379, 2e-4);
        CHECK_NEAR(roots.exponents[3].value, -0.03200824, 2e-4);
        QCOMPARE(roots.dimension.value(), 0.0);
    }

    void aSpectrumWithNothingDiscardedDoesNotCountItsStart()
    {
        const Setup decay = setUp("x' = -x");
        CHECK_NEAR(lyapunovSpectrum(*decay.model, {}, 1, {10, 0}).exponents.at(0).value, -1, 1e-4);
    }

    void stiffModelsTakeFewSteps()
    {
        const Setup slaved = setUp("x' = -1e6*(x - cos(t)) + x(t - 1)");
        const Simulation run = simulate(*slaved.model, {}, {100, 1e-8, {50.5, 100}});
        QVERIFY(run.outcome.steps < 5000);
        for (int i = 0; i < 2; ++i) {
            const double t = run.times.at(i);
            CHECK_NEAR(run.values[0][i], std::cos(t) + (1e-6 * (std::sin(t) + std::cos(t - 1))),
                       1e-7);
        }
        // Robertson's reactions at t = 40, from Hairer and Wanner.
        const Setup chemistry = setUp("k = 0.04\na' = -k*a + 1e4*b*c\nb' = k*a - 1e4*b*c - "
                                      "3e7*b^2\nc' = 3e7*b^2\nhistory a = 1, b = 0, c = 0");
        const LongRun end = oneRun(chemistry, 40);
        CHECK_DIGITS(end.final.at(0), 0.7158270687, 1e-5);
        CHECK_DIGITS(end.final.at(1), 9.185534765e-6, 1e-4);
        QVERIFY(end.outcome.steps < 3000);
    }
};

LUCILIA_TEST(QCoreApplication, SweepTest)
#include "sweep_test.moc"
