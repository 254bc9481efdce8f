#include "core/simulation/settling.h"
#include "core/simulation/sweeps/sweep.h"
#include "tests/support/support.h"

using namespace lucilia;

class SettlingTest : public QObject {
    Q_OBJECT

private slots:
    void aResumedRunEndsWhereAnUnbrokenOneDoes_data()
    {
        QTest::addColumn<QString>("text");
        const QString cycle = "x' = x*(1 - x(t - 2))\nhistory x = 0.5\n";
        QTest::newRow("a constant delay") << cycle;
        QTest::newRow("a variable delay") << "x' = x*(1 - x(t - 2 - 0.2*sin(x)))\nhistory x = 0.5";
        QTest::newRow("an integral")
            << "x' = x*(1 - integral(x(t - s), s, 1.5, 2.5))\nhistory x = 0.5";
        QTest::newRow("a neutral term") << "x' = x*(1 - x(t - 2) - 0.1*x'(t - 2))\nhistory x = 0.5";
        QTest::newRow("pulses") << cycle + "every 3: x = 0.9*x";
        QTest::newRow("a condition") << cycle + "when x > 2: x = 0.5*x";
        QTest::newRow("a switch in time")
            << "x' = x*(1 - x(t - 1)) - if(mod(t, 7) < 2, 0.3*x, 0)\nhistory x = 0.5";
        QTest::newRow("stiffness") << cycle + "y' = 1e5*(x - y)";
    }

    void aResumedRunEndsWhereAnUnbrokenOneDoes()
    {
        QFETCH(QString, text);
        const Setup setup = setUp(text);
        const Dynamics dynamics(*setup.model);
        const LongRunOptions whole{.until = 81, .discard = 40.5, .tolerance = 1e-9};
        const LongRun unbroken = runOnce(dynamics, {}, whole, {});
        const LongRun first =
            runOnce(dynamics, {}, {.until = 20.25, .discard = 10, .tolerance = 1e-9}, {});
        QVERIFY(first.end != nullptr);
        const LongRun resumed = runOnce(dynamics, {}, whole, {}, first.end.get());
        CHECK_DIGITS(resumed.final[0], unbroken.final[0], 1e-5);
        CHECK_DIGITS(std::ranges::max(resumed.maxima), std::ranges::max(unbroken.maxima), 1e-5);
        // It has gone on from the first run, and not started again.
        QVERIFY(resumed.outcome.steps > first.outcome.steps);
        QVERIFY(resumed.outcome.steps - first.outcome.steps < unbroken.outcome.steps * 9 / 10);
    }

    void runsInLanesGoOnUntilTheyHaveSettled()
    {
        // Hutchinson's equation is steady below τ = π/2. Its period at τ = 2 is from Fourier
        // collocation.
        const Setup setup = setUp("x' = x*(1 - x(t - tau))\ntau = 2\nhistory x = 0.5");
        const SweepOptions options{{.run = settlingRun(40, Effort::Screen)}, 0, {1.5, 2}, 21};
        const Sweep columns = sweep(*setup.model, setup.values, options);
        for (const auto& [tau, run] : columns) {
            QVERIFY(run.until > 40);
            QCOMPARE(run.regime, tau < std::acos(0) ? Regime::Steady : Regime::Periodic);
        }
        CHECK_DIGITS(columns.back().run.period.value_or(0), 8.80549, 1e-5);
    }

    void theTransientOfADecayIsAFewOfItsTimeConstants()
    {
        // x = 1 + exp(−t/10) is within 4% of its whole range of 1 from t = 10 log 25 on.
        const Setup setup = setUp("x' = (1 - x)/10\nhistory x = 2");
        const LongRun run =
            runUntilSettled(Dynamics(*setup.model), {}, settlingRun(20, Effort::Screen));
        QCOMPARE(run.regime, Regime::Steady);
        CHECK_DIGITS(run.transient, 10 * std::log(25), 0.15);
    }
};

LUCILIA_TEST(QCoreApplication, SettlingTest)
#include "settling_test.moc"
