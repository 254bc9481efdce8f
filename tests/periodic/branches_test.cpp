#include "core/simulation/settling.h"
#include "tests/support/orbit_case.h"

#include <numbers>

using namespace lucilia;
using std::numbers::pi;
using End = CurveEnd;
using Type = Bifurcation::Type;

namespace {

Vector valuesOf(const OrbitBranch& branch, Type type, double longestPeriod = INFINITY)
{
    Vector values;
    for (const Bifurcation& point : branch.bifurcations) {
        if (point.type == type && point.period < longestPeriod) {
            values.push_back(point.value);
        }
    }
    return values;
}

} // namespace

/// Branches that are hard to follow. Unless a closed form is given, the expected values are
/// DDE-BIFTOOL's or those of Fourier collocation.
class BranchesTest : public QObject {
    Q_OBJECT

private slots:
    void everyFoldAndDoublingOfIkedasSnakeIsFound()
    {
        const OrbitCase ikeda(setUp("L = 0.1\nx' = -pi/2 + L/2*x(t - 1)^2\nhistory x = -1.77"),
                              {.range = {0.05, 2}, .depth = 0});
        QCOMPARE(sizeOf(ikeda.found.branches), 1);
        const OrbitBranch& branch = ikeda.found.branches[0];
        CHECK_NEAR(deviation(valuesOf(branch, Type::Fold, 13.2),
                             {1.926927888, 1.926481171, 1.949097216, 1.947249035, 1.95457409,
                              1.953171998, 1.955753677, 1.954969691, 1.955934219, 1.955546452}),
                   0, 1e-8);
        CHECK_NEAR(deviation(valuesOf(branch, Type::PeriodDoubling, 13.2),
                             {1.93400824, 1.945583443, 1.94842516, 1.954046911, 1.953369071,
                              1.955667607, 1.955003321, 1.955919795, 1.955552218}),
                   0, 1e-8);
        QVERIFY(valuesOf(branch, Type::BranchPoint).empty());
        for (std::size_t i = 1; i < branch.orbits.size(); ++i) {
            const Floquet& a = branch.orbits[i - 1].floquet;
            const Floquet& b = branch.orbits[i].floquet;
            QVERIFY(!a.isDecided() || !b.isDecided() || a.unstable() == b.unstable() ||
                    branch.orbits[i].cycle.period() > 20);
        }
    }

    void twoFoldsWithinOneStepAreToldApart()
    {
        // r = s³ − εs, with s = R − 1, turns at ∓(2ε/3)√(ε/3).
        const OrbitCase cusp(setUp(rotating("r - (R - 1)^3 + 0.0012*(R - 1)", "")),
                             {.range = {-2, 2}});
        CHECK_NEAR(deviation(valuesOf(cusp.found.branches.at(0), Type::Fold), {1.6e-5, -1.6e-5}), 0,
                   1e-9);
    }

    void aBriefLossOfStabilityIsFound()
    {
        // On the cycle R = r, and (u, v) grows at the rate 0.002² − (r − 0.5)².
        const OrbitCase brief(
            setUp(rotating("r - R",
                           "let g = 0.002^2 - (R - 0.5)^2\nu' = g*u - 0.7*v\nv' = g*v + 0.7*u")),
            {.range = {-0.1, 1}});
        CHECK_NEAR(deviation(valuesOf(brief.found.branches.at(0), Type::Torus), {0.498, 0.502}), 0,
                   1e-7);
    }

    void aBranchPassesWhereItsPeriodIsLeast()
    {
        const OrbitCase duffing(
            setUp("tau = 1\nx' = v\nv' = -0.05*v - 0.5*x - x^3 - 0.6*(x - x(t - tau))"),
            {.range = {0, 20}, .depth = 0});
        QVERIFY2(duffing.found.notes.empty(), duffing.found.notes.text().c_str());
        QVERIFY(std::ranges::any_of(duffing.at(0.9382), [](const Orbit& orbit) {
            return std::abs(orbit.cycle.period() - 0.5362638044) < 1e-9;
        }));
    }

    void wrightsCycleKeepsItsDigitsBesideItsLevel()
    {
        const OrbitCase wright(setUp("a = 1\nx' = -a*x(t - 1)*(1 + x)\nhistory x = 0.1"),
                               {.range = {0.1, 9}});
        QCOMPARE(wright.found.branches.at(0).ends[1], End::Edge);
        // The mean of x is zero, as log(1 + x) is periodic. The peak is exp(a − 1) − 1 + O(1/a),
        // and the period exp(a)/a + O(1), by the limit of a large a.
        const Orbit orbit = wright.at(9).at(0);
        CHECK_DIGITS(orbit.max[0] + 1, std::exp(8), 1e-3);
        CHECK_DIGITS(orbit.cycle.period(), std::exp(9) / 9, 2e-3);
        QCOMPARE(orbit.local.stability, Stability::Stable);
    }

    void aShareStaysBetweenBothItsLevels()
    {
        // With u = log(x/(1 − x)) it is u' = −(a/2) tanh(u(t − 1)/2), whose cycle has the period 4.
        const OrbitCase share(setUp("a = 1\nx' = a*x*(1 - x)*(0.5 - x(t - 1))\nhistory x = 0.4"),
                              {.range = {1, 25}});
        const Orbit orbit = share.at(25).at(0);
        CHECK_DIGITS(orbit.cycle.period(), 4, 1e-9);
        CHECK_DIGITS(1 - orbit.max[0], orbit.min[0], 1e-6);
        QVERIFY(orbit.min[0] < 1e-4);
    }

    void theCyclesOfPopulationsThatAreNotDeclaredAreFollowed()
    {
        const OrbitCase lotka(
            setUp("tau = 1.7\nx' = x*(1 - x(t - tau) - y)\ny' = y*(-1 + 2*x - y)\n"
                  "history x = 0.5\nhistory y = 0.5"),
            {.range = {0, 8.2}});
        QVERIFY2(lotka.found.notes.empty(), lotka.found.notes.text().c_str());
        std::vector<Orbit> stable = lotka.at(8);
        std::erase_if(stable, [](const Orbit& orbit) { return orbit.floquet.unstable() > 0; });
        QCOMPARE(sizeOf(stable), 1);
        CHECK_NEAR(stable[0].cycle.period(), 25.05397, 1e-5);
        // The prey alone has the mean 1, so the predator invades it at the rate 1.
        const Orbit alone = lotka.at(4).at(0);
        QCOMPARE(alone.max[1], 0.0);
        CHECK_DIGITS(std::log(alone.floquet.multipliers[0].real()), alone.cycle.period(), 1e-8);
    }

    void aConservedTotalLeavesDeepTroughsAlone()
    {
        const OrbitCase plankton(
            setUp("K = 0.25\nlet h(u) = u/(u + K)\nlet U = 5.9*P*N/(N + 1)\n"
                  "N' = 0.017*P(t - 15) + 0.17*Z(t - 15) + 2.1*Z(t - 15)*h(P(t - 15)) - U\n"
                  "P' = U - 7*Z*h(P) - 0.017*P\nZ' = 4.9*Z*h(P) - 0.17*Z\n"
                  "history N = 0.2\nhistory P = 0.04\nhistory Z = 0.1\nnonnegative N, P, Z",
                  {{"K", 0.7}}),
            {.range = {0.35, 1.2}, .depth = 0});
        QCOMPARE(plankton.found.branches.at(0).ends[1], End::Edge);
        const Orbit last = plankton.found.branches[0].orbits.back();
        QVERIFY(last.min[1] < 1e-12);
        const LongRun run = runUntilSettled(Dynamics(*plankton.setup.model), {last.cycle.value},
                                            {.until = 3000, .discard = 2000, .tolerance = 1e-10});
        CHECK_DIGITS(last.cycle.period(), run.period.value(), 1e-5);
    }

    void anInvaderWithADelayGetsItsMultiplier()
    {
        // z grows as exp(λt) with λ = 2 exp(−λ) − 1, over the period π.
        const OrbitCase invaded(
            setUp(rotating("r - R", "z' = 2*z(t - 1) - z - z^2\nnonnegative z")),
            {.range = {-0.1, 0.2}});
        const std::vector<Orbit> orbits = invaded.at(0.1);
        const Orbit alone =
            std::ranges::min(orbits, {}, [](const Orbit& each) { return each.max[2]; });
        const double rate = std::log(alone.floquet.multipliers[0].real()) / pi;
        CHECK_NEAR(rate, (2 * std::exp(-rate)) - 1, 1e-9);
    }

    void aCycleWithoutOnePopulationIsTakenFromTheRun()
    {
        const OrbitCase one(setUp("p = -1\nx' = p*x + x^2*y\ny' = 0.101 - y(t - 3) - y^3\n"
                                  "history x = 0.01\nhistory y = 0.3"),
                            {.range = {-2, 1}, .fromRun = true});
        CHECK_NEAR(deviation(valuesOf(one.found.branches.at(0), Type::BranchPoint), {0}), 0, 1e-9);
        QCOMPARE(one.found.branches.at(1).ends[0], End::BranchPoint);
    }

    void theBranchThatCrossesIsFollowedOnce_data()
    {
        QTest::addColumn<Vector>("levels");
        QTest::newRow("z' = z*(R - 0.5 - z)\nnonnegative z") << Vector{0, 0.25};
        QTest::newRow("z' = (R - 0.5)*sin(z) - sin(z)^3\nhistory z = -0.1")
            << Vector{-pi / 6, 0, pi / 6};
        // It leaves at r = 0.5 and returns at 1.
        QTest::newRow("z' = z*(4*(R - 0.5)*(1 - R) - z^2)\nhistory z = -0.1")
            << Vector{-0.5, 0, 0.5};
    }

    void theBranchThatCrossesIsFollowedOnce()
    {
        QFETCH(const Vector, levels);
        const Setup setup = setUp(rotating("r - R", QTest::currentDataTag()));
        const OrbitCase crossed(setup, {.range = {-0.1, 1.2}});
        Vector found;
        for (const OrbitBranch& branch : crossed.found.branches) {
            for (const Orbit& orbit :
                 orbitsAt(*setup.model, setup.values, crossed.options, {{branch}}, 0.75)) {
                if (std::abs(orbit.max[2]) < 1) {
                    found.push_back(orbit.max[2]);
                    QCOMPARE(orbit.floquet.unstable(), std::abs(orbit.max[2]) < 0.1 ? 1 : 0);
                }
            }
        }
        std::ranges::sort(found);
        CHECK_NEAR(deviation(found, levels), 0, 1e-8);
    }

    void aBranchEndsWhereAPopulationVanishes()
    {
        // On the cycle R = r the population is 0.5 − r.
        const OrbitCase fading(setUp(rotating("r - R", "z' = z*(0.5 - R - z)\nnonnegative z")),
                               {.range = {-0.1, 1}});
        QCOMPARE(sizeOf(fading.found.branches), 2);
        const OrbitBranch branch =
            std::ranges::max(fading.found.branches, {},
                             [](const OrbitBranch& each) { return each.orbits[0].max[2]; });
        QCOMPARE(branch.ends[1], End::BranchPoint);
        CHECK_NEAR(branch.orbits.back().cycle.value, 0.5, 1e-7);
    }

    void delaysThatDependOnTheStateHaveCoefficientsAndOrbits()
    {
        const OrbitCase moving(setUp("k = 5\nx' = -4.75*x - k*x(t - 1.3 - x) - 2.3*x(t - 6 - x)"),
                               {.range = {3, 5.2}});
        const Bifurcation hopf =
            findSwitches(*moving.setup.model, moving.setup.values, 0, {3, 5}).points.at(0);
        CHECK_NEAR(hopf.value, 4.273669662, 1e-9);
        CHECK_NEAR(hopf.firstLyapunov.value(), -0.6115062662, 1e-9);
        const Orbit orbit = moving.at(5).at(0);
        CHECK_NEAR(deviation({orbit.cycle.period(), orbit.min[0], orbit.max[0]},
                             {2.684342528, -0.2447069009, 0.267222423}),
                   0, 2e-9);
        CHECK_NEAR(std::abs(orbit.floquet.multipliers[0] - Complex(-0.09191749, 0.96594357)), 0,
                   1e-8);
    }

    /// The coefficient and the orbits share no code beyond the expansion, and the run shares none.
    void aDelayWithinADelayAgreesWithARun()
    {
        const OrbitCase nested(setUp("b = 9\nN' = b*N(t - 1.5 - 0.2*N(t - 0.3 - 0.1*N))*"
                                     "exp(-N(t - 1.5 - 0.2*N(t - 0.3 - 0.1*N))) - N\nnonnegative N",
                                     {{"b", 20}}),
                               {.range = {8, 20}});
        const LongRun run = runUntilSettled(Dynamics(*nested.setup.model), nested.setup.values,
                                            {.until = 600, .discard = 400, .tolerance = 1e-10});
        CHECK_DIGITS(nested.at(20).at(0).cycle.period(), run.period.value(), 1e-7);
        // A small cycle of amplitude 2ε lies at μ₂ε² from the Hopf point.
        const Bifurcation hopf = findSwitches(*nested.setup.model, {20}, 0, {8, 20}).points.at(0);
        const Orbit small = nested.at(hopf.value + 1e-4).at(0);
        const double epsilon = (small.max[0] - small.min[0]) / 4;
        CHECK_DIGITS(hopfNumbersOf(hopf).value().mu2 * epsilon * epsilon, 1e-4, 1e-3);
    }
};

LUCILIA_TEST(QCoreApplication, BranchesTest)
#include "branches_test.moc"
