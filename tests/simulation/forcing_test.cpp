#include "core/expression/interval.h"
#include "core/simulation/simulation.h"
#include "core/simulation/sweeps/sweep.h"
#include "tests/support/support.h"

#include <numbers>
#include <random>

using namespace lucilia;
using std::numbers::pi;

namespace {

Simulation runTo(const Setup& setup, double until, double time)
{
    return simulate(*setup.model, setup.values, {.until = until, .times = {time}});
}

} // namespace

/// What a run must not step over, and what its tolerance means.
class ForcingTest : public QObject {
    Q_OBJECT

private slots:
    void everyPulseIsMetAloneAndInTheLanes_data()
    {
        QTest::addColumn<double>("area");
        // Integrals from 0 to 1000, in closed form.
        QTest::newRow("exp(-((t - 500.3)/0.05)^2)") << 0.05 * std::sqrt(pi);
        QTest::newRow("2^(-((t - 500.3)/0.01)^2)") << 0.01 * std::sqrt(pi / std::numbers::ln2);
        QTest::newRow("exp(-9 - (t^2 - 1000*t + 250000)*100)")
            << std::exp(-9) * 0.1 * std::sqrt(pi);
        QTest::newRow("sech((t - 123.4)/0.002)^2") << 0.004;
        QTest::newRow("tanh(900*(t - 700.7)) - tanh(900*(t - 700.8))") << 0.2;
        QTest::newRow("1/(1 + exp(-500*(t - 40.1))) - 1/(1 + exp(-500*(t - 40.3)))") << 0.2;
        QTest::newRow("1/(1 + ((t - 333.3)/0.01)^20)") << 0.02 * (pi / 20) / std::sin(pi / 20);
        QTest::newRow("if(t > 600, (t - 600)*exp(-400*(t - 600)), 0)") << 1 / 160'000.0;
        QTest::newRow("sin(pi*t/100)^100000")
            << 1000 * std::exp(std::lgamma(50'000.5) - std::lgamma(50'001)) / std::sqrt(pi);
        QTest::newRow("exp(-(mod(t, 10) - 3.3)^2*1e6)") << 0.1 * std::sqrt(pi);
        QTest::newRow("heaviside(sin(2*pi*t/10) - 0.999995)") << 1000 / pi * std::acos(0.999995);
        QTest::newRow("if(mod(t, 0.04) < 1e-4, 1, 0)") << 2.5;
        QTest::newRow("if(abs(t - 77.7) < 1e-5, 1, 0)") << 2e-5;
        QTest::newRow("max(0, 1 - 1000*abs(t - 900.1))") << 1e-3;
    }

    void everyPulseIsMetAloneAndInTheLanes()
    {
        QFETCH(double, area);
        const Setup setup = setUp(
            QString("x' = a/%1*(%2)\na = 1").arg(area, 0, 'g', 17).arg(QTest::currentDataTag()));
        const Simulation run = runTo(setup, 1000, 1000);
        CHECK_NEAR(run.values[0].at(0), 2, 1e-6);
        QVERIFY(run.outcome.notes.warnings().empty());
        const Sweep columns =
            sweep(*setup.model, setup.values, {{.run = {1000, 1, 0, 1e-8}}, 0, {1, 2}, 3});
        QCOMPARE(sizeOf(columns), 3);
        for (const SweepColumn& column : columns) {
            CHECK_NEAR(column.run.final.at(0), 1 + column.value, 1e-5);
        }
    }

    void aPulseIsMetAgainThroughADelayAndInTheHistory()
    {
        // z collects all of y's bump, whose area is the dose's over 50.
        const Setup echo = setUp(
            "z' = y(t - 200) - 1\ny' = 50*(1 - y) + 50*exp(-((t - 100.3)/0.01)^2)/(0.01*sqrt(pi))");
        CHECK_NEAR(runTo(echo, 1e5, 400).values[0].at(0), 2, 1e-5);
        const Setup past = setUp(
            "x' = y(t - 1000)\ny' = 0\nhistory y = exp(-((t + 432.1)/0.01)^2)/(0.01*sqrt(pi))");
        CHECK_NEAR(runTo(past, 1000, 1000).values[0].at(0), 2, 1e-6);
    }

    void aPulseTimedByAClockIsMet()
    {
        const Setup setup = setUp("x' = exp(-((c - 500.3)/0.01)^2)/0.01\nc' = 2");
        CHECK_NEAR(runTo(setup, 1000, 1000).values[0].at(0), 1 + (std::sqrt(pi) / 2), 1e-6);
    }

    void aDrawnRunShowsANarrowPeak()
    {
        const Setup setup = setUp("x' = -2e4*(t - 500.3)*exp(-1e4*(t - 500.3)^2)");
        CHECK_NEAR(
            std::ranges::max(simulate(*setup.model, setup.values, {.until = 1000}).values[0]), 2,
            0.1);
    }

    void aForcingThatDefeatsTheSearchIsNoted()
    {
        const Simulation run = runTo(setUp("x' = -x + max(0, sin(t)^2 + cos(t)^2 - 1)"), 10, 10);
        CHECK_DIGITS(run.values[0].at(0), std::exp(-10), 1e-6);
        QVERIFY(run.outcome.notes.text().find("brief pulses") != std::string::npos);
    }

    void theLongestStepMeetsAPulseThatDependsOnTheState()
    {
        const Study study{
            .modelText = "x' = exp(-((s - 50.3)/0.01)^2)/(0.01*sqrt(pi))\ns' = a + 1e-9*s\na = 1",
            .longestStep = 0.01};
        const Setup setup = setupOf(study);
        CHECK_NEAR(runTo(setup, 100, 100).values[0].at(0), 2, 1e-6);
        CHECK_NEAR(
            sweep(*setup.model, setup.values, {{.run = {100, 1}}, 0, {1, 2}, 1})[0].run.final.at(0),
            2, 1e-4);
    }

    void anIntervalHoldsEveryValueOfItsFunction()
    {
        std::mt19937 random(3);
        std::uniform_real_distribution<double> uniform(-4, 4);
        for (int op = static_cast<int>(Op::Add); op < static_cast<int>(Op::Finite); ++op) {
            const Tape tape = {{static_cast<Op>(op), 3, 0, 1, 2}};
            int defined = 0;
            for (int trial = 0; trial < 300 && tape[0].op != Op::Equal; ++trial) {
                std::vector<Interval> bounds(4);
                for (Interval& each : bounds) {
                    each.low = uniform(random);
                    each.high = each.low + (std::abs(uniform(random)) * (trial % 2 == 0 ? 1 : 0.1));
                }
                if (trial % 3 == 0) {
                    bounds[1].low = bounds[1].high = std::round(bounds[1].low);
                }
                enclose(tape, bounds);
                const auto inside = [&](int i) {
                    return std::lerp(bounds[i].low, bounds[i].high, std::abs(uniform(random)) / 4);
                };
                const double value = apply(tape[0].op, inside(0), inside(1), inside(2));
                QVERIFY2(std::isnan(value) || (value >= bounds[3].low && value <= bounds[3].high),
                         qPrintable(QString::number(op)));
                defined += std::isnan(value) ? 0 : 1;
            }
            QVERIFY(defined > 0 || tape[0].op == Op::Equal);
        }
    }

    void anOffsetDoesNotLoosenTheTolerance()
    {
        // By fixed-step RK4.
        const Setup kelvin =
            setUp("let T = 300 + 4*sin(2*pi*t/365)\nlet R = 5*exp(-(T - "
                  "301)^2/24.5)*exp(20000*(1/300 - 1/T))*A*exp(-A/10)\nA' = R(t - 23) - 0.03*A");
        CHECK_DIGITS(runTo(kelvin, 3650, 240).values[0].at(0), 54.49845604, 3e-7);
        CHECK_DIGITS(runTo(kelvin, 3650, 3650).values[0].at(0), 47.25690469, 3e-7);
        const Setup cancelling =
            setUp("x' = ((1e5 + y) - 1e5)*((1e5 + 1) - 1e5)\ny' = 1e5 - (1e5 + x)");
        CHECK_NEAR(runTo(cancelling, 20, 20).values[0].at(0), std::cos(20) + std::sin(20), 3e-7);
        // By the method of steps.
        CHECK_NEAR(
            runTo(setUp("x' = 1e6 - x(t - 10)\nhistory x = 1e6 + 1"), 60, 60).values[0].at(0) - 1e6,
            1 - 60 + 1250 - (32'000 / 3.0) + 33'750 - (80'000 / 3.0) + (12'500 / 9.0), 1e-3);
        // Once a dose is over, its two steps cancel exactly.
        const Setup dosed = setUp("x' = -x + (heaviside(t - 1) - heaviside(t - 2))\nhistory x = 0");
        CHECK_DIGITS(runTo(dosed, 100, 100).values[0].at(0), std::exp(-98) - std::exp(-99), 1e-6);
        // A trace in small units that starts at zero, beside a variable in large ones.
        const Setup units =
            setUp("x' = 1e-12*t^7*cos(t^8)\ny' = 0\nhistory x = 0\nhistory y = 1e12");
        CHECK_DIGITS(runTo(units, 1e4, 1).values[0].at(0), 1e-12 * std::sin(1) / 8, 1e-7);
    }

    void roundingThatOutweighsTheToleranceIsNoted()
    {
        QVERIFY(
            runTo(setUp("x' = (1e13 - x) - 1e13"), 1, 1).outcome.notes.text().find("rounding") !=
            std::string::npos);
        QVERIFY(runTo(setUp("x' = (300 - x) - 300"), 30, 30).outcome.notes.warnings().empty());
    }

    void aPopulationGoesOnFromZeroUnderARoot()
    {
        // Torricelli's tank is empty at t = 2. Refilled from t = 3, it tends to 1/4.
        for (const QString declared : {"", "\nnonnegative x"}) {
            const Setup tank = setUp("x' = -sqrt(x) + if(t > 3, 0.5, 0)" + declared);
            const Simulation run = simulate(*tank.model, {}, {.until = 60, .times = {1, 2.5, 60}});
            QVERIFY2(run.outcome.isDone(), run.outcome.message.c_str());
            CHECK_NEAR(deviation(run.values[0], {0.25, 0, 0.25}), 0, 1e-7);
        }
        // An inflow that fades, or comes and goes. Each is long past, or zero, at the end.
        for (const QString rate :
             {"0.1*x(t - 1) - 2*sqrt(x)", "0.3*x(t - 1) - x^0.75", "0.1*x(t - 1) - 2*x^(1/3)",
              "exp(-((t - 10)/0.5)^2) - sqrt(x)", "max(0, sin(t)) - 3*x^0.3"}) {
            const Simulation run = runTo(setUp("nonnegative x\nx' = " + rate), 100, 100);
            QVERIFY2(run.outcome.isDone(), qPrintable(rate + run.outcome.message.c_str()));
            CHECK_NEAR(run.values[0].at(0), 0, 1e-10);
        }
        // A whole power needs no floor, so it is an independent answer.
        const QString text = "x' = 1/(1 + x^n) - 2*x(t - 1)\nn = 7\nnonnegative x";
        const Simulation held = runTo(setUp(text, {{"n", 7 - 1e-9}}), 20, 20);
        CHECK_NEAR(held.values[0].at(0), runTo(setUp(text), 20, 20).values[0].at(0), 1e-6);
        QVERIFY(held.outcome.notes.text().find("x is held at zero") != std::string::npos);
    }

    void theRateThatIsUndefinedFirstIsBlamed()
    {
        for (const char* text : {"x' = v\nv' = sqrt(2 - x)", "x' = -1\nv' = sqrt(x)",
                                 "x' = v - 3\nv' = x(t - 0.1)^1.5"}) {
            const std::string message = runTo(setUp(text), 5, 5).outcome.message;
            QVERIFY2(message.starts_with("the rate of v is undefined"), message.c_str());
        }
    }
};

LUCILIA_TEST(QCoreApplication, ForcingTest)
#include "forcing_test.moc"
