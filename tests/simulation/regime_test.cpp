#include "core/simulation/lyapunov.h"
#include "core/simulation/power_spectrum.h"
#include "core/simulation/settling.h"
#include "core/simulation/simulation.h"
#include "core/simulation/sweeps/sweep.h"
#include "tests/support/support.h"

#include <numbers>

using namespace lucilia;

namespace {

LongRun settle(const QString& text, double until, int variable = 0)
{
    const Setup setup = setUp(text);
    return runUntilSettled(Dynamics(*setup.model), setup.values, {until, until / 2, variable});
}

const QString hutchinson = "N' = N*(1 - N(t - tau))\ntau = 2\nnonnegative N\n";
/// Chaotic (Farmer, 1982).
const QString mackeyGlass = "x' = 0.2*x(t - 30)/(1 + x(t - 30)^10) - 0.1*x\nhistory x = 1.2\n";

} // namespace

/// The periods of Hutchinson's equation, and the exponents, are from fixed-step RK4 and Fourier
/// collocation.
class RegimeTest : public QObject {
    Q_OBJECT

private slots:
    void aHistoryOnAnUnstableEquilibriumIsNudgedWithANote()
    {
        const Setup setup = setUp(hutchinson);
        for (const auto start : {SweepOptions::Start::History, SweepOptions::Start::Above}) {
            const SweepOptions options{{.run = {800, 400}}, 0, {1, 3}, 3, start};
            const Sweep columns = sweep(*setup.model, setup.values, options);
            QVERIFY(columns[0].run.regime == Regime::Steady &&
                    columns[0].run.outcome.notes.empty());
            CHECK_DIGITS(columns[1].run.period.value_or(0), 8.80549, 1e-5);
            CHECK_DIGITS(columns[2].run.period.value_or(0), 21.2003, 1e-5);
            QVERIFY(notesOn(*setup.model, options, columns)
                        .text()
                        .find("3: the history sits on an unstable") != std::string::npos);
        }
        CHECK_NEAR(
            lyapunovSpectrum(*setup.model, setup.values, 1, {4000, 400}).exponents.at(0).value, 0,
            2e-3);
    }

    void otherExactBalancesAreNudgedToo()
    {
        // Wright's form, at zero; and beside a variable that moves.
        for (const QString& text : QStringList{"x' = -x(t - 2)*(1 + x)\nhistory x = 0",
                                               hutchinson + "J' = N - J\nhistory J = 0"}) {
            CHECK_DIGITS(settle(text, 800).period.value_or(0), 8.80549, 1e-5);
        }
        // Symmetry leads to the saddle of a switch, whose stable states have x + y = 3.
        const LongRun toggle = settle("x' = 3/(1 + y^2) - x\ny' = 3/(1 + x^2) - y", 400);
        CHECK_NEAR(std::abs(toggle.final.at(0) - toggle.final.at(1)), std::sqrt(5), 1e-4);
        // Too weakly unstable to leave in time.
        QCOMPARE(settle("N' = N*(1 - N(t - 1.575))", 800).regime, Regime::Unsettled);
    }

    void aRestThatIsNotUnstableOrIsMeantIsLeftAlone()
    {
        for (const char* text :
             {"x' = y - x\ny' = x - y",
              "x' = x*(1 - x)\ny' = y*(2*x - 1)\nhistory x = 0.5\nhistory y = 0"}) {
            const LongRun run = settle(text, 400);
            QVERIFY2(run.regime == Regime::Steady && run.outcome.notes.empty(), text);
        }
    }

    void aPlainRunKeepsItsHistoryButWarns()
    {
        const Setup setup = setUp(hutchinson);
        const Simulation run = simulate(*setup.model, setup.values, {.until = 500, .times = {500}});
        QCOMPARE(run.values[0].at(0), 1);
        QVERIFY(run.outcome.notes.warnings().text().find("unstable equilibrium") !=
                std::string::npos);
    }

    void chaosWithADriftingVariableIsChaos()
    {
        const Setup setup = setUp("x' = y(t - tau)\ny' = z\nz' = -1.2*(y + z - sin(0.3*pi*x))\ntau "
                                  "= 8\nhistory y = 0, z = 0");
        const Sweep columns =
            sweep(*setup.model, setup.values, {{.run = {4000, 2000}}, 0, {7.2, 8}, 5});
        QCOMPARE(sizeOf(columns), 5);
        for (const SweepColumn& column : columns) {
            QCOMPARE(column.run.regime, Regime::Chaotic);
            CHECK_NEAR(column.run.lyapunov.value().value, 0.081, 0.015);
        }
        // Sprott (2007): chaotic diffusion in one variable.
        QCOMPARE(settle("x' = sin(x(t - 20))", 20'000).regime, Regime::Chaotic);
    }

    void aCycleStillBeingApproachedHasNoMultipleOfItsPeriod()
    {
        // The amplitude creeps, and the period is exactly 2π.
        int periods = 0;
        for (int until = 60; until < 260; until += 2) {
            const LongRun run =
                settle("x' = 0.02*x*(1 - x^2 - y^2) - y\ny' = 0.02*y*(1 - x^2 - y^2) + x", until);
            CHECK_DIGITS(run.period.value_or(2 * std::numbers::pi), 2 * std::numbers::pi, 1e-2);
            periods += run.period ? 1 : 0;
        }
        QVERIFY(periods > 0);
    }

    void aVariableFarFromZeroHasTheSameCycle()
    {
        for (const double offset : {310.0, 1e6}) {
            const Setup setup =
                setUp("tau = 2\nK = 0\nx' = -(x(t - tau) - K)*(1 + x - K)\nhistory x = K + 0.1",
                      {{"K", offset}});
            const LongRun run =
                sweep(*setup.model, setup.values, {{.run = {800, 400}}, 0, {2, 3}, 1})[0].run;
            CHECK_DIGITS(run.period.value_or(0), 8.80549, 3e-5);
            CHECK_NEAR(run.maxima.at(0) - offset, 1.9018, 3e-4);
        }
    }

    void growthAloneIsNoChaos()
    {
        for (const char* text : {"x' = 0.05*x", "x' = 0.03*x + y + 0.2*u\ny' = 0.03*y - x\nu' = "
                                                "0.03*u + 2.236*v\nv' = 0.03*v - 2.236*u"}) {
            QCOMPARE(settle(text, 1000).regime, Regime::Unsettled);
        }
    }

    void theRegimeDoesNotDependOnWhichVariableComesFirst()
    {
        for (const QString& first : QStringList{"total' = x\n", "c' = 1 - c\nhistory c = 0\n",
                                                hutchinson + "history N = 0.5\n"}) {
            QCOMPARE(settle(first + mackeyGlass, 20'000).regime, Regime::Chaotic);
        }
        CHECK_DIGITS(settle("total' = N\nhistory N = 0.5\n" + hutchinson, 800).period.value_or(0),
                     8.80549, 1e-5);
    }

    void anOutputHasExtremaLikeAVariable()
    {
        const LongRun run = settle("x' = y\ny' = -x\nhistory y = 0\noutput u = 3 + x + y", 100, 2);
        CHECK_NEAR(run.maxima.at(0), 3 + std::numbers::sqrt2, 1e-4);
        CHECK_NEAR(run.minima.at(0), 3 - std::numbers::sqrt2, 1e-4);
        CHECK_DIGITS(run.period.value_or(0), 2 * std::numbers::pi, 1e-5);
        QVERIFY(!settle("x' = y\ny' = -x\noutput u = sqrt(x)", 100, 2).outcome.notes.empty());
    }

    void anOutputMayHaveCornersJumpsPulsesAndAnOffset()
    {
        for (const auto& [output, least, greatest] : {std::tuple("min(N, 1.5)", 0.06853, 1.5),
                                                      {"if(N > 1.5, 1, 0)", 0, 1},
                                                      {"abs(N - 1)", 0, 1.9018},
                                                      {"N + 1e5", 100'000.06853, 100'002.9018}}) {
            const LongRun run =
                settle(hutchinson + "history N = 0.5\noutput u = " + output, 800, 1);
            CHECK_DIGITS(run.period.value_or(0), 8.80549, 1e-4);
            CHECK_NEAR(std::ranges::min(run.minima), least, 1e-4);
            CHECK_NEAR(std::ranges::max(run.maxima), greatest, 1e-4);
        }
        CHECK_NEAR(
            settle("x' = 1 - x\noutput u = exp(-((mod(t, 24) - 12)/0.01)^2)", 2400, 1).maxima.at(0),
            1, 1e-4);
    }

    void aDelayThatGrowsFromZeroHasExponents()
    {
        const Setup setup = setUp("let d = 17*(1 - exp(-t))\nx' = 0.2*x(t - d)/(1 + x(t - d)^10) - "
                                  "0.1*x\nhistory x = 1.2");
        // Those of Mackey and Glass at 17 (Farmer, 1982).
        const LyapunovSpectrum found = lyapunovSpectrum(*setup.model, {}, 3, {20'000, 2000});
        CHECK_NEAR(found.exponents.at(0).value, 0.005, 0.0015);
        CHECK_NEAR(found.dimension.value_or(0), 2.13, 0.05);
    }

    void aCycleWithAStateDependentDelayHasTheExponentZero()
    {
        // A shift in time neither grows nor fades. It solves the variational equation only if that
        // has the term for the moving delay, which vanishes at an equilibrium.
        const Setup setup = setUp("x' = -2*tanh(x(t - 1 - 0.4*sin(x)))\nhistory x = 0.5");
        const LyapunovSpectrum found = lyapunovSpectrum(*setup.model, {}, 2, {2000, 200});
        CHECK_NEAR(found.exponents.at(0).value, 0, 1e-3);
        QVERIFY(found.exponents.at(1).value < -0.01);
    }

    void aSpectrumPeaksAtTheTrueFrequencyHoweverFast()
    {
        for (const double omega : {1.0, 100.0, 1000.0}) {
            const Setup setup =
                setUp("x' = x*(1 - x^2 - y^2) - w*y\ny' = y*(1 - x^2 - y^2) + w*x\nw = 1",
                      {{"w", omega}});
            const PowerSpectrum found =
                powerSpectrumOf(*setup.model, setup.values, {omega > 100 ? 100.0 : 1000.0, 20});
            const auto peak = std::ranges::max_element(found.power) - found.power.begin();
            CHECK_NEAR(static_cast<double>(peak) * found.resolution, omega / (2 * std::numbers::pi),
                       found.resolution);
            QVERIFY(peak > 30);
        }
    }

    void theAreaUnderASpectrumIsTheVariance()
    {
        // That of 3 sin t is 9/2.
        const Setup setup = setUp("x' = y\ny' = -x\nhistory x = 0, y = 3");
        const PowerSpectrum found = powerSpectrumOf(*setup.model, {}, {1000, 20});
        CHECK_DIGITS(std::accumulate(found.power.begin(), found.power.end(), 0.0) *
                         found.resolution,
                     4.5, 1e-4);
    }
};

LUCILIA_TEST(QCoreApplication, RegimeTest)
#include "regime_test.moc"
