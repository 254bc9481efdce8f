// Levels, switches of the state, and delays that stop or vanish. The numbers are closed forms, or
// those of fixed-step integration in logarithms.
#include "core/integration/dynamics.h"
#include "core/simulation/settling.h"
#include "core/simulation/simulation.h"
#include "core/simulation/sweeps/sweep.h"
#include "tests/support/support.h"

using namespace lucilia;

namespace {

/// Of a variable; NaN if the run stops.
double valueAt(const QString& text, double time, int variable = 0, double tolerance = 1e-8)
{
    const Setup setup = setUp(text);
    const Simulation run = simulate(*setup.model, setup.values,
                                    {.until = time, .tolerance = tolerance, .times = {time}});
    return run.outcome.isDone() ? run.values[variable].at(0) : NAN;
}

/// L takes the time 10 ln(79/50) to reach 30, where it grows at the rate 5.
QString fished(const QString& pressure)
{
    return "N' = -0.02*N - (" + pressure + ")*N\nL' = 0.1*(80 - L)\nhistory L = 1, N = 1";
}

} // namespace

class HardRunsTest : public QObject {
    Q_OBJECT

private slots:
    /// The speed is least at x = 1, so that its slope there is rounding. The delay is then 2, and
    /// λ = −0.1 solves λ + d = b exp(−2λ).
    void anExponentSurvivesTheRoundingOfAThreshold()
    {
        const Setup setup =
            setUp("let lag = threshold(1 - x/(1 + x^2), 1)\nx' = 0.3*x*(1 - x) - x*y\ny' = b*x(t - "
                  "lag)*y(t - lag) - (0.1 + b*exp(0.2))*y\nb = 0.15\nhistory x = 1.1, y = 0.15");
        const LongRun run =
            runOnce(Dynamics(*setup.model, 1), setup.values, {.until = 350, .discard = 150}, {});
        CHECK_DIGITS(run.lyapunov.value().value, -0.1, 0.02);
    }

    void stiffnessIsSeenInAnyUnits()
    {
        const auto implicitShare = [](const char* unit) {
            const Setup setup = setUp(QString("x' = 0.9 - 1.7*y/u*x/(x + 1e-4)\ny' = 1.1*u*x(t - "
                                              "0.9) - 0.8*y\nhistory x = 0.3, y = 0.4*u\nu = ") +
                                      unit);
            const Outcome run =
                simulate(*setup.model, setup.values, {.until = 200, .times = {200}}).outcome;
            return static_cast<double>(run.implicitSteps) / static_cast<double>(run.steps);
        };
        QVERIFY(implicitShare("1") > 0.1);
        CHECK_DIGITS(implicitShare("1e10"), implicitShare("1"), 0.2);
    }

    /// While the kernel reads only the history, N = exp(0.1 t)/2.
    void aNarrowKernelIsSeenWithinWideLimits()
    {
        for (const char* kernel :
             {"exp(-(s - m)^2/(2*w^2))/(w*sqrt(2*pi))", "if(abs(s - m) < w, 0.5/w, 0)",
              "exp(-(log(s) - log(m))^2/(2*w^2))/(s*w*sqrt(2*pi))"}) {
            for (const char* limit : {"100", "inf"}) {
                for (const char* values : {"m = 7.3, w = 0.01", "m = 23, w = 0.001"}) {
                    const QString text =
                        QString(
                            "N' = 0.2*N*(1 - integral(%1*N(t - s), s, 0, %2))\nhistory N = 0.5\n%3")
                            .arg(kernel, limit, values);
                    QVERIFY2(std::abs(valueAt(text, 3) - (std::exp(0.3) / 2)) < 1e-7,
                             qPrintable(text));
                }
            }
        }
    }

    void aTroughAtAnyLevelKeepsItsDigits_data()
    {
        QTest::addColumn<QString>("text");
        QTest::newRow("above a floor") << "y' = -y(t - tau)*(1 + y)\ntau = 4\nhistory y = 0.2";
        QTest::newRow("multiplied out")
            << "y' = -y(t - tau) - y(t - tau)*y\ntau = 4\nhistory y = 0.2";
        QTest::newRow("below a ceiling")
            << "y' = -y(t - tau)*(1 - y/K)\ntau = 4, K = 3e7\nhistory y = -6e6";
    }

    void aTroughAtAnyLevelKeepsItsDigits()
    {
        QFETCH(QString, text);
        const Setup setup = setUp(text);
        const LongRunOptions run{.until = 3000, .discard = 1500};
        const LongRun alone = runUntilSettled(Dynamics(*setup.model, 1), setup.values, run);
        CHECK_DIGITS(alone.period.value_or(0), 55.636572, 1e-4);
        CHECK_NEAR(alone.lyapunov.value().value, 0, 2e-3);
        const Sweep columns = sweep(*setup.model, setup.values, {{.run = run}, 0, {4, 4.5}, 2});
        CHECK_DIGITS(columns.at(0).run.period.value_or(0), 55.636572, 1e-4);
        CHECK_DIGITS(columns.at(1).run.period.value_or(0), 91.039991, 1e-4);
    }

    void aShareComesBackFromBothEnds()
    {
        // Its logit is 80 sin(t).
        CHECK_DIGITS(valueAt("x' = 80*cos(t)*x*(1 - x)\nhistory x = 0.5", 6.27),
                     1 / (1 + std::exp(-80 * std::sin(6.27))), 1e-5);
    }

    void aTermInSmallUnitsMakesNoLevel()
    {
        const Setup setup =
            setUp("S' = 1 - S - 1e-15*S*I\nI' = 3e-15*S*I*1e15 - I\nhistory S = 1, I = 1");
        QVERIFY(Dynamics(*setup.model).gaps.empty());
    }

    void aPulseInTheStateIsNotSteppedOver_data()
    {
        QTest::addColumn<QString>("pressure");
        QTest::addColumn<double>("dose");
        QTest::newRow("a slot") << "if(L > 30 and L < 31, 3, 0)" << 30 * std::log(50.0 / 49);
        QTest::newRow("a product") << "3*((L - 30)*(31 - L) > 0)" << 30 * std::log(50.0 / 49);
        // Each has the area 1 in L, and is so narrow that L is straight across it.
        QTest::newRow("a bell") << "exp(-((L - 30)/0.001)^2)/(0.001*sqrt(pi))" << 0.2;
        QTest::newRow("a tent") << "max(0, 1 - abs(L - 30)/0.001)/0.001" << 0.2;
        QTest::newRow("two flanks")
            << "(tanh((L - 29.999)/1e-4) - tanh((L - 30.001)/1e-4))/0.004" << 0.2;
    }

    void aPulseInTheStateIsNotSteppedOver()
    {
        QFETCH(QString, pressure);
        QFETCH(double, dose);
        CHECK_DIGITS(valueAt(fished(pressure), 20), std::exp(-0.4 - dose), 2e-7);
    }

    void aConditionOnTheTimeHappensOnce()
    {
        CHECK_DIGITS(valueAt("N' = N*(1 - N(t - 1))\nwhen t > 5: N = N/2\nhistory N = 0.5", 10),
                     0.9381955, 1e-7);
        QCOMPARE(valueAt("n' = 0\nc' = 0\nwhen t - c > 0: n = n + 1\nhistory n = 0, c = 5", 10), 1);
    }

    void developmentMayStopForAWinter()
    {
        const QString text =
            "let g = max(2 + 10*sin(2*pi*t/365), 0)/150\nlet tau = threshold(g, 1)\nA' = 4.5*A(t - "
            "tau)*exp(-A(t - tau) - 0.01*tau)*g - 0.02*A\nhistory A = 1";
        CHECK_DIGITS(valueAt(text, 200), 1.2956672, 1e-6);
        CHECK_DIGITS(valueAt(text, 730), 0.0565643, 2e-6);
    }

    void anArgumentMayBeAnyEarlierTime()
    {
        CHECK_DIGITS(valueAt("u' = -u'(u - 2)\nhistory u = 1 - t", 1), 2, 1e-9);
        CHECK_DIGITS(valueAt("x' = x(-1)\nhistory x = 1 - t", 3), 7, 1e-9);
        // y = 1 + t while log(y) < 1.
        CHECK_DIGITS(valueAt("y' = y*y(log(y) - 1)/(t + 1)\nhistory y = 1", 1.5), 2.5, 1e-8);
        for (const char* product : {"x' = x(1 - x)", "x' = x(x - a)\na = 2", "x' = x(2)"}) {
            QVERIFY(errorOf([&] { setUp(product); }).contains("To multiply"));
        }
    }

    void aNeutralDelayMayVanish()
    {
        CHECK_DIGITS(valueAt("u' = cos(t)*(1 + u(t*u^2)) + 0.1*u*u'(t*u^2) + "
                             "0.9*sin(t)*cos(t*sin(t)^2) - sin(t + t*sin(t)^2)\nhistory u = t",
                             1),
                     std::sin(1), 1e-7);
        CHECK_DIGITS(valueAt("x' = -x + 0.5*x'(t - tau)\ntau = 0", 1), std::exp(-2), 1e-7);
    }

    void aTightToleranceIsNotHeldUpByTheRoundingOfATime()
    {
        const QString text =
            "a' = -5e4*a*b - 1e5*a*d\nb' = -5e4*a*b + (t >= 32)*9e4*a(t - (t - p))*b(t - (t - "
            "p))\nc' = 5e4*a*b\nd' = -1e5*a*d - 0.002*d + (t >= 119)*1e6*a(t - (t - q))*b(t - (t - "
            "q))\np' = (t >= 32)*(a*b + c)/(a(t - (t - p))*b(t - (t - p)) + c(t - (t - p)))\nq' = "
            "(t >= 119)*(1e-12 + b + c)/(1e-12 + b(t - (t - q)) + c(t - (t - q)))\nhistory a = "
            "7.5e-5, b = 1e-15, c = 0, d = 0, p = 0, q = 0";
        CHECK_DIGITS(valueAt(text, 300, 1, 1e-9), 5.9999997e-5, 1e-7);
    }

    void aDeepTroughIsNoExtinction()
    {
        // The prey is all but gone for long, and the predator then fades.
        const Setup setup = setUp("x' = x*(1 - x - y)\ny' = y*(x - 0.2)\nhistory x = 1, y = 1e3");
        QVERIFY(runUntilSettled(Dynamics(*setup.model), {}, {.until = 160, .discard = 80}).regime >
                Regime::Steady);
    }
};

LUCILIA_TEST(QCoreApplication, HardRunsTest)
#include "hard_runs_test.moc"
