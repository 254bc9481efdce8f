#include "core/integration/integrator.h"
#include "core/simulation/settling.h"
#include "core/simulation/simulation.h"
#include "tests/support/support.h"

#include <numbers>
#include <random>

using namespace lucilia;

namespace {

Simulation run(const Setup& setup, const Vector& times,
               double tolerance = SimulationOptions().tolerance)
{
    return simulate(*setup.model, setup.values, {times.back(), tolerance, times});
}

/// x' = -a x(t - tau) with history 1, by the method of steps.
double linearSolution(double a, double tau, double t)
{
    double sum = 1;
    for (int k = 1; t > (k - 1) * tau && k < 60; ++k) {
        sum += std::pow(-a * (t - ((k - 1) * tau)), k) / std::tgamma(k + 1);
    }
    return sum;
}

} // namespace

class IntegratorTest : public QObject {
    Q_OBJECT

private slots:
    void anAbsentPopulationStaysAbsentThroughImplicitSteps()
    {
        const Setup setup =
            setUp("S' = 4 - 9e-7*V*S - 4e-5*S + 0.003*R\nI' = 9e-7*V(t - 12)*S(t - 12) - "
                  "0.05*I\nR' = 0.05*I - 0.003*R\nM' = 3e4 - 1.5e-6*M*I - 0.1*M\nV' = 5.5e-7*M(t - "
                  "10)*I(t - 10) - 0.1*V\nhistory S = 99990, I = 0, R = 0, M = 3e5, V = 0");
        const Simulation run =
            simulate(*setup.model, {}, {.until = 1e6, .tolerance = 1e-6, .times = {1e6}});
        QVERIFY(run.outcome.isDone() && run.outcome.steps < 5000);
        QCOMPARE(run.values[1][0], 0.0);
        CHECK_DIGITS(run.values[0][0], 1e5, 1e-6);
    }

    /// From a Taylor-series method of steps in long double, at t = 1, 5, 20 and 50.
    void thePapersSolutionsAreReproduced()
    {
        const std::vector<std::tuple<Setup, const char*, Vector>> cases = {
            {setUp("ricker", {{"tau", 1.5}}),
             "N",
             {82.75244112397, 3.126808709782, 16.46279711723, 1.883019310644}},
            {setUp("mackey-glass"),
             "x",
             {1.806730564248, 1.231492039512, 1.198359495057, 1.164525038286}},
            {setUp("ricker", {{"b", 80}, {"d1", 1}, {"tau", 2.4}}, {{"N", "3.5"}}),
             "N",
             {1.772442673222, 2.363150516795, 2.026253674087, 1.982312192198}},
            {setUp("predator-prey"),
             "x2",
             {0.7140015913629, 0.4785320484883, 0.1182158355943, 0.6676314334533}},
            {setUp("predator-prey"),
             "z",
             {0.263124328338, 0.2715728635002, 0.1043249204875, 0.2311131303917}},
            {setUp("predator-prey"),
             "y",
             {0.5103216835786, 0.5464822935698, 0.2263027758829, 0.438573749961}}};
        for (const auto& [setup, name, expected] : cases) {
            const int variable = setup.model->variableIndex(name);
            for (int i = 0; i < 4; ++i) {
                CHECK_DIGITS(run(setup, {1, 5, 20, 50}, 1e-10).values[variable][i], expected[i],
                             1e-7);
                CHECK_DIGITS(run(setup, {1, 5, 20, 50}).values[variable][i], expected[i], 1e-4);
            }
        }
    }

    void theOrderIsAtLeastFive()
    {
        const Setup setup =
            setUp("x' = -x(t - pi/2) + 0.5*(x^2 + x(t - pi/2)^2 - 1)\nhistory x = sin(t)");
        const Dynamics dynamics(*setup.model);
        const Progress progress;
        const auto errorWith = [&](double step) {
            Integrator integrator(dynamics, setup.values,
                                  {.until = 10, .tolerance = 1e3, .longestStep = step}, progress);
            double worst = 0;
            while (integrator.advance()) {
                worst =
                    std::max(worst, std::abs(integrator.state()[0] - std::sin(integrator.time())));
            }
            return worst;
        };
        // The pair keeps its leading error term small, so the next one still shows.
        CHECK_NEAR(std::log2(errorWith(0.1) / errorWith(0.025)) / 2, 5.5, 0.5);
    }

    void randomLinearEquationsFollowTheMethodOfSteps()
    {
        std::mt19937 random(3);
        std::uniform_real_distribution<double> uniform(0.02, 2);
        for (int trial = 0; trial < 100; ++trial) {
            const double a = uniform(random);
            const double tau = uniform(random);
            const double t = 2 * uniform(random);
            const Setup setup =
                setUp("x' = -a*x(t - tau)\na = 1\ntau = 1", {{"a", a}, {"tau", tau}});
            CHECK_NEAR(run(setup, {t}, 1e-11).values[0][0], linearSolution(a, tau, t), 1e-9);
        }
    }

    void aDelayOfZeroOrFarBelowTheStepCostsLittle()
    {
        const QString text = "x' = -x(t - tau)\ntau = 0";
        CHECK_DIGITS(run(setUp(text), {1}).values[0][0], std::exp(-1), 1e-7);
        const Simulation tiny = run(setUp(text, {{"tau", 1e-6}}), {10});
        CHECK_DIGITS(tiny.values[0][0], 4.53995e-5, 1e-6);
        QVERIFY(tiny.outcome.steps < 1.3 * run(setUp(text), {10}).outcome.steps);
    }

    void breakPointsAndJumpsAreExact()
    {
        const Vector kinked = run(setUp("x' = -x(t - 10)"), {10, 20, 30}).values[0];
        const Vector jumping =
            run(setUp("x' = -x(t - 1)\nhistory x = 0\ninitial x = 1"), {1, 2, 3}).values[0];
        CHECK_NEAR(deviation(kinked, {-9, 31, 13.0 / 3}), 0, 1e-11);
        CHECK_NEAR(deviation(jumping, {1, 0, -0.5}), 0, 1e-12);
    }

    void delaysMayDependOnTimeAndState()
    {
        // The pantograph equation x' = x(t/2) has the series Σ t^k / (k! 2^(k(k-1)/2)).
        double series = 0;
        for (int k = 0; k < 20; ++k) {
            series += std::pow(3, k) / std::tgamma(k + 1) / std::pow(2, k * (k - 1) / 2.0);
        }
        CHECK_DIGITS(run(setUp("x' = x(t/2)"), {3}, 1e-10).values[0][0], series, 1e-8);
        const Setup onState =
            setUp("x' = cos(t) + x(t - 1 - x^2) - sin(t - 1 - sin(t)^2)\nhistory x = sin(t)");
        CHECK_NEAR(run(onState, {6}, 1e-10).values[0][0], std::sin(6), 1e-7);
        // The jump at t = 0 is read when t = x, that is at t = 1; then x' = 1 until t = 2.
        const Setup across = setUp("x' = x(t - 1 - (x - 1)/2)\nhistory x = 0\ninitial x = 1");
        CHECK_NEAR(run(across, {2}).values[0][0], 2, 1e-7);
    }

    void aStageThatDisagreesWithItsHistoryKeepsTheDifference()
    {
        const Setup setup = setUp("let F = 0.5*S*I/1000\nS' = -F\nI' = F - F(t - 4)\nhistory S = "
                                  "1000\nhistory I = 0\ninitial S = 990\ninitial I = 10");
        CHECK_DIGITS(run(setup, {6000}).values[1][0], 10, 1e-5);
    }

    void juvenilesStartAtTheirIntegralOverAnyHistory()
    {
        CHECK_DIGITS(run(setUp("predator-prey"), {0}).values[3][0], 1.09540385170524, 1e-13);
        const Setup edited = setUp("predator-prey", {}, {{"x2", "exp(t)"}});
        CHECK_DIGITS(run(edited, {0}).values[3][0], 2 * (1 - std::exp(-1.4 * 0.8)) / 1.4, 1e-13);
    }

    void aRatioAtZeroOverZeroLetsAllDieOut()
    {
        const Setup setup = setUp("predator-prey", {{"tau", 1}});
        const Simulation whole = simulate(*setup.model, setup.values, {5000});
        QVERIFY2(whole.outcome.isDone(), whole.outcome.message.c_str());
        for (int i = 0; i < 3; ++i) {
            QVERIFY(!whole.values.at(i).empty());
            QVERIFY(allFinite(whole.values[i]) && std::ranges::min(whole.values[i]) >= 0);
            const double late = run(setup, {800}).values[i][0];
            QVERIFY(late > 0 && late < 1e-100);
        }
    }

    void aPopulationMayPassVeryNearZero()
    {
        const Setup setup = setUp("N' = 5*N*(1 - N(t - 1))\nhistory N = 0.5");
        const LongRun found = runUntilSettled(Dynamics(*setup.model), setup.values, {600, 300});
        QCOMPARE(found.regime, Regime::Periodic);
        CHECK_DIGITS(found.period.value(), 29.8854, 1e-5);
        CHECK_DIGITS(found.maxima.back(), 54.7832, 1e-5);
        CHECK_DIGITS(found.minima.back(), 2.3191e-60, 1e-3);
    }

    void aBlowUpStopsTheRunAndSaysWhen()
    {
        // Until t = 1 the solution is tan(t + π/4).
        const Simulation result = run(setUp("x' = x^2 + x(t - 1)"), {0.5, 5});
        QCOMPARE(result.outcome.status, Outcome::Status::Diverged);
        QVERIFY2(result.outcome.message.find("t = 0.785398") != std::string::npos,
                 result.outcome.message.c_str());
        CHECK_DIGITS(result.values[0].at(0), std::tan(0.5 + (std::numbers::pi / 4)), 1e-7);
    }

    void whatIsUndefinedIsReportedRatherThanPassedOn()
    {
        QVERIFY(run(setUp("x' = -1 + 0*x + sqrt(x)/1000"), {5}).outcome.message.find("undefined") !=
                std::string::npos);
        QVERIFY(run(setUp("x' = -x(t - (1 - t))"), {5}).outcome.message.find("negative") !=
                std::string::npos);
        QCOMPARE(run(setUp("ricker", {{"tau", -1}}), {1}).outcome.status,
                 Outcome::Status::BadStart);
    }

    void aSwitchInTimeIsNotSteppedOver()
    {
        CHECK_NEAR(
            run(setUp("x' = if(t > 50 and t < 50.5, 2, 0)\nhistory x = 0"), {100}).values[0][0], 1,
            1e-10);
    }
};

LUCILIA_TEST(QCoreApplication, IntegratorTest)
#include "integrator_test.moc"
