#include "core/bifurcation/criterion.h"
#include "core/bifurcation/line/switches.h"
#include "core/equilibria/stability.h"
#include "core/simulation/settling.h"
#include "tests/support/support.h"

#include <numbers>
#include <random>

using namespace lucilia;
using std::numbers::pi;

namespace {

Solutions equilibriaOf(const QString& text, const QJsonObject& values = {})
{
    const Setup setup = setUp(text, values);
    return analyseStability(*setup.model, setup.values);
}

/// Along the model's first parameter, over its range.
Switches switchesOf(const QString& text)
{
    const Setup setup = setUp(text);
    return findSwitches(*setup.model, setup.values, 0, setup.ranges[0]);
}

} // namespace

class AnyModelTest : public QObject {
    Q_OBJECT

private slots:
    void aRingOfThreeDelaysHasNoCriterionInOne()
    {
        // Its characteristic equation is (λ + 1)³ + 2 exp(−3λτ) = 0.
        const auto hasCriterion = [](const QString& second) {
            const Setup setup = setUp("x' = -x - 2*tanh(z(t - tau))\ny' = -y + tanh(x" + second +
                                      ")\nz' = -z + tanh(y" + second + ")\ntau = 0.3");
            SteadyProblem problem(*setup.model, ParameterSlice::point(setup.values), {});
            return criterionAt(problem, setup.values, {}).has_value();
        };
        QVERIFY(hasCriterion(""));
        QVERIFY(!hasCriterion("(t - tau)"));
    }

    void aTotalIsClaimedOnlyWhereItIsConserved()
    {
        // x + ∫x² is constant in the first. In the second, with a product of two times, nothing is.
        const QString start = "\nhistory x = 2 + t\nnonnegative x";
        const Solutions conserved = equilibriaOf("x' = x(t - 1)^2 - x^2" + start);
        QVERIFY(conserved.notes.warnings().empty());
        CHECK_DIGITS(conserved.all.back().state.at(0), (std::sqrt(1 + (4 * 13.0 / 3)) - 1) / 2,
                     1e-8);
        const Solutions family = equilibriaOf("x' = x*(x(t - 1) - x)" + start);
        QVERIFY(family.notes.warnings().text().find("only a run shows") != std::string::npos);
    }

    void aHarvestedLogisticHasItsHopfPoint()
    {
        const Switches found = switchesOf(
            "N' = 0.2*N*(1 - N(t - tau)/100) - 0.02*N\ntau = 1 in [0, 20]\nnonnegative N");
        QCOMPARE(sizeOf(found.points), 1);
        CHECK_DIGITS(found.points[0].value, pi / 0.36, 1e-12);
        CHECK_DIGITS(found.points[0].state[0], 90, 1e-12);
        QCOMPARE(found.intervals.front().linearRegime, LinearRegime::Steady);
        QCOMPARE(found.intervals.back().linearRegime, LinearRegime::Oscillating);
    }

    void aDelayOfZeroHasOneRootAndOfAThousandNoOverflow()
    {
        QCOMPARE(equilibriaOf("x' = -x(t - tau)\ntau = 0").all.at(0).roots.values,
                 ComplexVector{-1});
        const Complex root = equilibriaOf("x' = -x - 0.5*x(t - 1000)").all.at(0).roots.values.at(0);
        CHECK_NEAR(std::abs(root + 1.0 + (0.5 * std::exp(-1000.0 * root))), 0, 1e-12);
        CHECK_NEAR(root.imag(), pi / 1001, 1e-7);
    }

    void twoNeuronsWithTwoDelaysSwitchWhereTheirSumSays()
    {
        // (λ + 1)² = -3 exp(-λ (s + 0.3))
        const Switches found = switchesOf(
            "s = 1 in [0, 12]\nx' = -x + 2*tanh(y(t - s))\ny' = -y - 1.5*tanh(x(t - 0.3))");
        QCOMPARE(sizeOf(found.points), 3);
        for (int k = 0; k < 3; ++k) {
            const double omega = std::sqrt(2);
            CHECK_DIGITS(found.points[k].value,
                         ((pi - (2 * std::atan(omega)) + (2 * pi * k)) / omega) - 0.3, 1e-11);
            QVERIFY(found.points[k].firstLyapunov.value() < 0);
        }
    }

    void aRingOfRepressionWithManyDelaysIsSolved_data()
    {
        QTest::addColumn<int>("n");
        QTest::newRow("three") << 3;
        QTest::newRow("twenty") << 20;
    }

    void aRingOfRepressionWithManyDelaysIsSolved()
    {
        // At the equilibrium (1, …, 1): (λ + 1)^n = -1.5 exp(-λ (sum of the delays)).
        QFETCH(const int, n);
        QString text = QStringLiteral("s = 1 in [0, 40]\nx1' = 2/(1 + x%1(t - s)^3) - "
                                      "x1\nnonnegative x1\nhistory x1 = 0.3")
                           .arg(n);
        double others = 0;
        for (int i = 2; i <= n; ++i) {
            others += 0.01 * i;
            text += QStringLiteral("\nx%1' = x%2(t - %3) - x%1\nnonnegative x%1")
                        .arg(i)
                        .arg(i - 1)
                        .arg(0.01 * i);
        }
        const double omega = std::sqrt(std::pow(1.5, 2.0 / n) - 1);
        double expected = ((pi - (n * std::atan(omega))) / omega) - others;
        expected += expected < 0 ? 2 * pi / omega : 0;
        const Switches found = switchesOf(text);
        QCOMPARE(sizeOf(found.points), 1 + static_cast<int>((40 - expected) * omega / (2 * pi)));
        CHECK_DIGITS(found.points[0].value, expected, 1e-10);
        CHECK_DIGITS(found.points[0].omega, omega, 1e-10);
        QVERIFY(equilibriaOf(text).all.at(0).roots.isComplete);
    }

    void anOscillatorLosesAndRegainsStabilityManyTimes()
    {
        const Switches found =
            switchesOf("s = 1 in [0, 60]\nx' = v\nv' = -0.1*v - x - 0.11*x(t - s)");
        Vector expected;
        for (const double sign : {-1.0, 1.0}) {
            const double omega =
                std::sqrt(0.995 + (sign * std::sqrt((0.995 * 0.995) - 1 + 0.0121)));
            for (int k = 0; k < 12; ++k) {
                expected.push_back((std::atan2(0.1 * omega, (omega * omega) - 1) + (2 * pi * k)) /
                                   omega);
            }
        }
        std::erase_if(expected, [](double s) { return s > 60; });
        std::ranges::sort(expected);
        QCOMPARE(found.points.size(), expected.size());
        for (std::size_t i = 0; i < expected.size(); ++i) {
            CHECK_DIGITS(found.points[i].value, expected[i], 1e-11);
        }
    }

    void foldsAreFoundAndBothSidesFollowed()
    {
        const Switches harvest =
            switchesOf("h = 0.1 in [0, 1]\nN' = N*(1 - N(t - 0.5)) - h\nnonnegative N");
        QCOMPARE(sizeOf(harvest.points), 1);
        QCOMPARE(harvest.points[0].type, Bifurcation::Type::Fold);
        CHECK_NEAR(harvest.points[0].value, 0.25, 1e-12);

        // The folds of a narrow cusp, at ±2 (ε/3)^1.5.
        const Switches cusp = switchesOf("r = 0.5 in [-1, 1]\nx' = r + 0.01*x(t - 0.1) - x^3");
        QCOMPARE(sizeOf(cusp.points), 2);
        CHECK_DIGITS(cusp.points[1].value, 2 * std::pow(0.01 / 3, 1.5), 1e-9);
        QCOMPARE(cusp.intervals.at(1).linearRegime, LinearRegime::Multistable);
    }

    void branchPointsAreReportedOnce_data()
    {
        QTest::addColumn<double>("value");
        QTest::newRow("r = 0.5 in [-1, 1]\nx' = r*x(t - 0.1) - x^3") << 0.0;
        QTest::newRow("r = 0.5 in [0, 2]\nx' = (x - 1)*(r - x(t - 0.1))") << 1.0;
        QTest::newRow("r = 2 in [0, 3]\nx' = -x + r*tanh(y(t - 0.2))\ny' = -y + 0.5*tanh(x)")
            << 2.0;
        QTest::newRow("a = 1 in [0.5, 3]\nx' = a/(1 + y(t - 0.1)^2) - x\ny' = a/(1 + x(t - 0.1)^2) "
                      "- y\nnonnegative x, y")
            << 2.0;
        QTest::newRow("b = 1 in [0, 3]\nS' = 1 - b*S*I(t - 0.1) - S\nI' = b*S*I(t - 0.1) - "
                      "1.5*I\nR' = 0.5*I - R\nnonnegative S, I, R")
            << 1.5;
    }

    void branchPointsAreReportedOnce()
    {
        QFETCH(const double, value);
        const Switches found = switchesOf(QTest::currentDataTag());
        QCOMPARE(sizeOf(found.points), 1);
        QCOMPARE(found.points[0].type, Bifurcation::Type::BranchPoint);
        CHECK_NEAR(found.points[0].value, value, 1e-9);
        QVERIFY(sizeOf(found.branches) >= 2);
        QVERIFY2(found.notes.empty(), found.notes.text().c_str());
    }

    void severalEquilibriaMayBeStableAtOnce()
    {
        const Solutions rivals = equilibriaOf(
            "x' = x*(1 - x(t - 0.2) - 2*y)\ny' = y*(1 - y(t - 0.3) - 3*x)\nnonnegative x, y");
        QCOMPARE(sizeOf(rivals.all), 4);
        QCOMPARE(rivals.linearRegime(), LinearRegime::Multistable);
        CHECK_NEAR(deviation(rivals.all[3].state, {0.2, 0.4}), 0, 1e-13);

        const Solutions allee =
            equilibriaOf("N' = N*(N/2e5 - 1)*(1 - N(t - 0.1)/1e6)\nnonnegative N");
        QCOMPARE(sizeOf(allee.all), 3);
        CHECK_DIGITS(allee.all[1].state[0], 2e5, 1e-13);
        QCOMPARE(allee.linearRegime(), LinearRegime::Multistable);
        QCOMPARE(
            sizeOf(equilibriaOf("x' = 10*(y - x)\ny' = x*(28 - z) - y(t - 0.01)\nz' = x*y - 8/3*z")
                       .all),
            3);
        QCOMPARE(sizeOf(equilibriaOf("x' = v\nv' = x - x^3 - 0.2*v(t - 0.1)").all), 3);
    }

    void aConservedTotalIsNotAnInstability()
    {
        const QString text = "s = 2 in [0.5, 12]\nS' = -0.002*S*I + I(t - s)\nI' = 0.002*S*I - "
                             "I\nR' = I - I(t - s)\n"
                             "history S = 990, I = 10\ninitial R = 10*s\nnonnegative S, I, R";
        const Solutions found = equilibriaOf(text);
        const Solution& endemic = *found.leading();
        QCOMPARE(endemic.local.stability, Stability::Stable);
        QVERIFY(!endemic.isIsolated && !found.notes.empty());
        CHECK_NEAR(deviation(endemic.state, {500, 520.0 / 3, 1040.0 / 3}), 0, 1e-8);

        // λ² + k λ + k (1 - exp(-λ s)) = 0, with k = 0.002 I*.
        const Bifurcation hopf = switchesOf(text).points.at(0);
        const double k = 0.002 * (500 + (10 * hopf.value)) / (1 + hopf.value);
        const Complex lambda(0, hopf.omega);
        QCOMPARE(hopf.type, Bifurcation::Type::Hopf);
        CHECK_NEAR(std::abs((lambda * lambda) + (k * lambda) +
                            (k * (1.0 - std::exp(-lambda * hopf.value)))),
                   0, 1e-9);
    }

    void identicalPatchesGiveDoubleRoots()
    {
        // Out of step: λ = -0.3 - exp(-λ s), twice.
        const Switches found =
            switchesOf("s = 1 in [0, 3]\nx' = -x(t - s) + 0.1*(y + z - 2*x)\ny' = -y(t - s) + "
                       "0.1*(x + z - 2*y)\nz' = -z(t - s) + 0.1*(x + y - 2*z)");
        QCOMPARE(sizeOf(found.points), 2);
        CHECK_DIGITS(found.points[0].value, pi / 2, 1e-11);
        CHECK_DIGITS(found.points[1].value, std::acos(-0.3) / std::sqrt(0.91), 1e-9);
        QCOMPARE(found.points[1].multiplicity, 2);
    }

    void whatLinearAnalysisCannotDecideIsSaid()
    {
        QCOMPARE(equilibriaOf("x' = x*(1 - y)\ny' = y*(x - 1)\nnonnegative x, y")
                     .leading()
                     ->local.stability,
                 Stability::Marginal);
        QCOMPARE(equilibriaOf("x' = -x^3").all.at(0).local.stability, Stability::Marginal);
        QCOMPARE(equilibriaOf("x' = -x + 0.5*abs(x(t - 1))\nsigned x").all.at(0).local.stability,
                 Stability::NotLinearisable);
        QVERIFY(equilibriaOf("x' = 1 + x(t - 1)^2").all.empty());
        QVERIFY(errorOf([] { equilibriaOf("x' = sin(t^2) - x"); }).contains("depends on the time"));
    }

    void aStateDependentDelayIsFrozen()
    {
        const Switches found = switchesOf("c = 0.5 in [0, 2]\nx' = c - x(t - 1 - x^2)");
        CHECK_DIGITS(found.points.at(0).value, std::sqrt((pi / 2) - 1), 1e-11);
        QVERIFY(found.points[0].firstLyapunov.has_value());
    }

    void theCoefficientOfTheNormalFormIsItsOwn()
    {
        // z' = (r + 2i) z + 0.3 z |z|², and |q| = 1 makes |z|² twice the squared amplitude.
        const Switches found = switchesOf("r = 0.5 in [-1, 1]\nx' = r*x - 2*y + 0.3*x*(x^2 + "
                                          "y^2)\ny' = 2*x + r*y + 0.3*y*(x^2 + y^2)");
        CHECK_DIGITS(found.points.at(0).firstLyapunov.value(), 2 * 0.3 / 2, 1e-11);
    }

    void closedFormsTheGeneralMethodAndSimulationAgree()
    {
        std::mt19937 random(11);
        std::uniform_real_distribution<double> uniform(0, 1);
        for (int trial = 0; trial < 60; ++trial) {
            const double a = (3 * uniform(random)) - 2.5;
            const double b = (8 * uniform(random)) - 5;
            const double tau = 0.1 + (6 * uniform(random));
            // The same equation twice: as it is, and mixed with a variable that only decays.
            const QJsonObject values = {{"a", a}, {"b", b}, {"s", tau}};
            const QString names = "\na = 0\nb = 0\ns = 1\nhistory x = 1e-3";
            const Setup scalar = setUp("x' = a*x + b*x(t - s)" + names, values);
            const Solution closed = analyseStability(*scalar.model, scalar.values).all.at(0);
            const Solution general =
                equilibriaOf("let u = x + y\nlet v = x - y\nx' = (a*u + b*u(t - s) - 40*v)/2\ny' = "
                             "(a*u + b*u(t - s) + 40*v)/2" +
                                 names,
                             values)
                    .all.at(0);
            QCOMPARE(general.local.unstableRoots, closed.local.unstableRoots);
            QVERIFY(general.roots.isComplete);
            for (int i = 0; i < closed.local.unstableRoots + 4; ++i) {
                CHECK_NEAR(std::abs(general.roots.values.at(i) - closed.roots.values.at(i)), 0,
                           1e-9);
            }
            const double rate = closed.roots.values[0].real();
            const double until = std::min(400 * tau, 200 / std::abs(rate));
            const LongRun simulated =
                runUntilSettled(Dynamics(*scalar.model, 1), scalar.values, {until, until / 2});
            CHECK_NEAR(simulated.lyapunov.value().value, rate, 4 / until);
        }
    }

    void randomSystemsHaveAsManyUnstableRootsAsSwitchesSay()
    {
        std::mt19937 random(5);
        std::normal_distribution<double> normal;
        for (int trial = 0; trial < 40; ++trial) {
            QString text = "s = 1 in [0, 6]";
            for (const char* row : {"x", "y", "z"}) {
                text += QStringLiteral("\n%1' = -%1").arg(row);
                for (const char* term : {"x(t - s)", "y(t - 0.7)", "z(t - 2*s)", "x", "y"}) {
                    text += QStringLiteral(" + (%1)*%2").arg(0.8 * normal(random)).arg(term);
                }
            }
            const Switches found = switchesOf(text);
            QVERIFY2(found.notes.empty(), qPrintable(text));
            const int first = equilibriaOf(text, {{"s", 0}}).all.at(0).local.unstableRoots;
            for (const double s : {0.9, 2.3, 4.1, 6.0}) {
                int count = first;
                for (const Bifurcation& point : found.points) {
                    count += point.value < s ? 2 * point.direction : 0;
                }
                const Roots roots = equilibriaOf(text, {{"s", s}}).all.at(0).roots;
                QVERIFY2(roots.isComplete, qPrintable(text));
                QCOMPARE(std::ranges::count_if(roots.values,
                                               [](Complex root) { return root.real() > 0; }),
                         count);
            }
        }
    }

    void equilibriaAreFoundOnNarrowPeaksAndDeepInTails()
    {
        // By bisection.
        const Setup peak = setUp("x' = -x + 100*exp(-((x(t - 1) - 50)/w)^2)\nw = 7\nnonnegative x");
        const Solutions found = analyseStability(*peak.model, peak.values);
        QCOMPARE(sizeOf(found.all), 3);
        CHECK_DIGITS(found.all[1].state[0], 43.6244, 1e-5);
        QCOMPARE(sizeOf(analyseStability(*peak.model, {2}).all), 3);
        const Setup steep = setUp("x' = -x + 1/(1 + exp(-200*(x(t - 1) - 0.5)))\nnonnegative x");
        CHECK_DIGITS(analyseStability(*steep.model, {}).all.at(0).state[0], std::exp(-100), 1e-9);
    }

    void aVirusIsFoundFromATraceAndLostAtItsThreshold()
    {
        const QString virus = "tau = 1 in [0, 15]\nT' = 1e4 - 0.01*T - 2.4e-8*T*V\n"
                              "Y' = 2.4e-8*exp(-0.2*tau)*T(t - tau)*V(t - tau) - Y\n"
                              "V' = 4000*Y - 23*V\nhistory T = 1e6\nhistory V = 1e-6\n";
        const double threshold = 23 / (4000 * 2.4e-8);
        for (const char* declaration : {"", "nonnegative T, Y, V"}) {
            const Solutions found = equilibriaOf(virus + declaration);
            QCOMPARE(sizeOf(found.all), 2);
            CHECK_DIGITS(found.all[1].state[0], threshold * std::exp(0.2), 1e-12);
            std::vector<Bifurcation> points = switchesOf(virus + declaration).points;
            std::erase_if(points,
                          [](const Bifurcation& s) { return s.type == Bifurcation::Type::Hopf; });
            QCOMPARE(sizeOf(points), 1);
            CHECK_DIGITS(points[0].value, 5 * std::log(1e6 / threshold), 1e-12);
        }
    }

    void switchesDoNotDependOnTheUnits()
    {
        // At rest P = K, and (λ + 1)² = -2 exp(-λτ) has the root i at τ = π/2.
        for (const char* unit : {"1e-15", "1e-9", "1", "1e12"}) {
            const Switches found = switchesOf(
                QString("tau = 1 in [0, 3]\nK = %1\nM' = 2*K/(1 + (P(t - tau)/K)^4) - M\n"
                        "P' = M - P\nhistory M = 0\nhistory P = 0\nnonnegative M, P")
                    .arg(unit));
            QCOMPARE(sizeOf(found.points), 1);
            CHECK_DIGITS(found.points[0].value, pi / 2, 1e-10);
        }
    }

    void exactlyAtAPitchforkThereIsOneEquilibrium()
    {
        QCOMPARE(sizeOf(equilibriaOf("x' = -x + 2*tanh(y(t - 0.2))\ny' = -y + 0.5*tanh(x)").all),
                 1);
    }

    void anEquilibriumThatEscapesToInfinityIsNoSwitch()
    {
        const Switches found =
            switchesOf("tau = 10 in [9, 15]\nx' = x*(1 - x/4) - x*y/(1 + x)\n"
                       "y' = exp(-0.1*tau)*x(t - tau)*y(t - tau)/(1 + x(t - tau)) - 0.3*y");
        QCOMPARE(sizeOf(found.points), 1);
        CHECK_DIGITS(found.points[0].value, 10 * std::log(0.8 / 0.3), 1e-12);
    }

    void aBranchWithAPoleAtTheEdgeOfTheRangeIsFollowedOnce()
    {
        const Switches found =
            switchesOf("c = 0.26 in [0, 2.6]\nT' = 10 - 0.02*T - 2.4e-5*T*V\n"
                       "Y' = 2e-5*T(t - 1)*V(t - 1) - c*Y\nV' = 1000*c*Y - 2.4*V\n"
                       "history T = 1000\nnonnegative T, Y, V");
        QCOMPARE(sizeOf(found.branches), 2);
        QCOMPARE(found.intervals.back().linearRegime, LinearRegime::Steady);
    }

    void aHopfPointOfALinearEquationInDisguiseHasNoCriticality()
    {
        const Setup gompertz = setUp("tau = 1\nN' = -N*ln(N(t - tau)/3)\nnonnegative N");
        QCOMPARE(findSwitches(*gompertz.model, gompertz.values, 0, {0, 3})
                     .points.at(0)
                     .firstLyapunov.value(),
                 0.0);
    }
};

LUCILIA_TEST(QCoreApplication, AnyModelTest)
#include "any_model_test.moc"
