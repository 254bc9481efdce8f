// A population that turns negative, and a verdict that checks itself.
#include "core/analysis/regimes/tracks.h"
#include "core/analysis/verdict/verdict.h"
#include "core/simulation/run_length.h"
#include "tests/support/support.h"

using namespace lucilia;

namespace {

constexpr auto waning =
    "S' = 2 - 0.05*S*I/(1 + 0.1*I) - 0.05*S + delta*R(t - tau)\nI' = 0.05*S*I/(1 + 0.1*I) - "
    "0.23*I\nR' = 0.2*I - 0.02*R - delta*R(t - tau)\ntau = 20 in [1, 25], delta = 0.3";

} // namespace

class PositivityTest : public QObject {
    Q_OBJECT

private slots:
    void theVariableTheTimeAndTheTermAreTold()
    {
        // x = 1 − 1.5t until t = 1.
        const Verdict verdict = verdictOf(setUp("x' = 0.5 - k*x(t - 1)\nk = 2\nhistory x = 1"));
        CHECK_DIGITS(verdict.loss.value().time, 2.0 / 3, 1e-9);
        QCOMPARE(verdict.loss.value().term, "-k*x(t - 1)");
        // N′ = −(N − 1)² − 1, so N − 1 = −tan t.
        const Verdict harvested = verdictOf(setUp("N' = 2*N*(1 - N/2) - h\nh = 2\nhistory N = 1"));
        CHECK_DIGITS(harvested.loss.value().time, std::atan(1), 1e-7);
        QCOMPARE(harvested.loss.value().term, "-h");
    }

    /// Hahnfeldt's tumour. At q = 0 its rate is b p, so q stays positive however wild the swings
    /// get.
    void aRunThatBreaksDownHasNotTurnedNegative()
    {
        const Verdict verdict =
            verdictOf(setUp("p' = -0.192*p*ln(p(t - 14)/q(t - 14))\nq' = 5.85*p - "
                            "0.00873*p^(2/3)*q - 0.02*q\nhistory p = 5000, q = 8000"));
        QVERIFY(!verdict.run.outcome.isDone());
        QVERIFY(!verdict.loss && !verdict.run.isNegative);
    }

    void whatFollowsSetsNoRegimeAndNoAxis()
    {
        const Setup setup = setUp(waning);
        const Verdict verdict = verdictOf(setup);
        QCOMPARE(setup.model->variables[verdict.loss.value().variable].name, "R");
        QCOMPARE(verdict.run.shownRegime(), Regime::Negative);
        for (const Solution& each : verdict.equilibria.value().all) {
            QVERIFY(std::ranges::min(each.state) >= 0);
        }
        QVERIFY(shownDuration(*setup.model, setup.values, {}) < 1.2 * verdict.loss.value().time);
        QCOMPARE(refinedTrackOf(setup, 0).intervals.back().beyond.at(0).regime, Regime::Negative);
    }

    void aRunThatStaysFarBelowZeroIsGivenUp()
    {
        const Setup setup = setUp(waning);
        const LongRun run = runOnce(Dynamics(*setup.model), setup.values, {.until = 3000}, {});
        QCOMPARE(run.regime, Regime::Negative);
        QVERIFY(run.outcome.steps < 200'000);
    }

    void aSignedVariableIsNotToldSo()
    {
        for (const char* text :
             {"y' = -2*y(t - 1)*(1 + y)", "y' = -2*y(t - 1)*(1 - y)", "y' = y - y^3 - 0.8*y(t - 4)",
              "y' = -y(t - 1) + sin(t)", "y' = -y - 2*tanh(y(t - 3)) - 0.1"}) {
            const Verdict verdict = verdictOf(setUp(text + QString("\nhistory y = 0.5")));
            QVERIFY2(!verdict.loss && std::ranges::min(verdict.run.minima) < 0, text);
        }
    }

    void aRestThatALongerRunLeavesIsNotTheVerdict()
    {
        // The trace of y grows to matter only at t = 500, after the second run has ended.
        const Verdict verdict =
            verdictOf(setUp("x' = 1 - x - y\ny' = y*(x(t - 1) - 0.9)\nhistory x = 1, y = 1e-30"));
        QCOMPARE(verdict.run.regime, Regime::Steady);
        CHECK_DIGITS(verdict.run.final.at(1), 0.1, 1e-3);
    }
};

LUCILIA_TEST(QCoreApplication, PositivityTest)
#include "positivity_test.moc"
