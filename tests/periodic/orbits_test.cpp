#include "core/simulation/settling.h"
#include "core/simulation/simulation.h"
#include "tests/support/orbit_case.h"

#include <numbers>

using namespace lucilia;
using std::numbers::pi;
using End = CurveEnd;
using Type = Bifurcation::Type;

/// Unless a closed form is given, the expected values are DDE-BIFTOOL's, on meshes of two degrees.
class OrbitsTest : public QObject {
    Q_OBJECT

private slots:
    void theTrivialMultiplierIsNotLostBesideLargeOnes()
    {
        // Over the period π, u and v grow by exp(1.7π) and exp(1.3π). The long delay makes
        // Arnoldi's method iterate with a power of the map.
        const OrbitCase saddle(
            setUp(rotating("r - R", "u' = 1.7*u\nv' = 1.3*v\nw' = 0.1*w(t - 5) - w")),
            {.range = {-0.1, 0.2}});
        const Floquet floquet = saddle.at(0.1).at(0).floquet;
        QCOMPARE(floquet.unstable(), 2);
        CHECK_DIGITS(floquet.multipliers.at(1).real(), std::exp(1.3 * pi), 1e-8);
        QVERIFY(floquet.error < 1e-8);
    }

    void shusExampleHasSixBranchesThatPairItsHopfPoints()
    {
        const OrbitCase shu(setUp("ricker", {{"b", 15}, {"d1", 0.01}}),
                            {.range = {0, 72}, .depth = 0});
        const QJsonArray hopf = paperValues("switches").at(3)["hopf"].toArray();
        QCOMPARE(sizeOf(shu.found.branches), 6);
        for (int j = 0; j < 6; ++j) {
            const OrbitBranch& branch = shu.found.branches[j];
            QCOMPARE(branch.ends[1], End::Hopf);
            CHECK_DIGITS(branch.orbits.front().cycle.value, hopf[j][0].toDouble(), 1e-9);
            CHECK_DIGITS(branch.orbits.back().cycle.value, hopf[11 - j][0].toDouble(), 1e-9);
            QCOMPARE(sizeOf(branch.bifurcations), j < 2 ? 2 : 0);
        }
        const std::vector<std::tuple<Type, double, double>> special = {
            {Type::PeriodDoubling, 7.101184058, 1e-6},
            {Type::PeriodDoubling, 16.433363916, 1e-6},
            {Type::Torus, 23.6541128, 0.01},
            {Type::Torus, 33.080432, 0.01}};
        for (int i = 0; const auto& [type, value, tolerance] : special) {
            const Bifurcation& point = shu.found.branches[i / 2].bifurcations[i % 2];
            QCOMPARE(point.type, type);
            CHECK_NEAR(point.value, value, tolerance);
            ++i;
        }
        const std::vector<Vector> expected = {
            {43.74755928555, 0.7056756667, 4.35649382246, -0.86124633624, 0},
            {14.58264812672, 0.71613276751, 4.36520541621, -0.49999100109, 0.86617996346},
            {8.74161214856, 0.9724374187, 4.26075439559, 0.32143248177, 0.96864427556},
            {6.22379485478, 1.65041886412, 3.46557352514, 0.68400567302, 0.84342016864}};
        const std::vector<Orbit> orbits = shu.at(21);
        QCOMPARE(sizeOf(orbits), 4);
        for (int j = 0; j < 4; ++j) {
            CHECK_DIGITS(orbits[j].cycle.period(), expected[j][0], 1e-9);
            CHECK_NEAR(
                deviation({orbits[j].min[0], orbits[j].max[0]}, {expected[j][1], expected[j][2]}),
                0, 1e-8);
            CHECK_NEAR(std::abs(orbits[j].floquet.multipliers[0] -
                                Complex(expected[j][3], expected[j][4])),
                       0, 1e-8);
            QCOMPARE(orbits[j].floquet.unstable(), 2 * j);
        }
        QCOMPARE(shu.at(30).at(1).local.stability, Stability::Stable);
    }

    void zhengsCascadeIsFollowedToTheDepthAsked()
    {
        const OrbitCase zheng(setUp("ricker"), {.range = {0, 10}});
        const auto& doublings = zheng.found.branches.at(0).bifurcations;
        QCOMPARE(sizeOf(doublings), 4);
        CHECK_NEAR(doublings[0].value, 5.065600834, 1e-6);
        CHECK_NEAR(doublings[3].value, 8.025502382, 1e-6);
        QCOMPARE(std::ranges::max(zheng.found.branches, {}, &OrbitBranch::doublings).doublings, 2);
        QVERIFY2(zheng.found.notes.empty(), zheng.found.notes.text().c_str());
        // From time stepping.
        const Orbit doubled = zheng.at(5.5).at(0);
        CHECK_DIGITS(doubled.cycle.period(), 25.34093381, 1e-8);
        QCOMPARE(doubled.local.stability, Stability::Stable);
    }

    void zhasCycleEndsAtTheOrigin()
    {
        const OrbitCase zha(setUp("predator-prey"), {.range = {0, 2}});
        QCOMPARE(zha.found.branches.at(0).ends[1], End::Period);
        CHECK_NEAR(zha.found.branches[0].orbits.back().cycle.value, 0.9321661, 1e-5);
        for (const Vector& expected : {Vector{0.8, 45.651465009, 0.2460973108, 0.9653506395},
                                       Vector{0.85, 54.040228443, 0.076716596, 0.515213928}}) {
            const Orbit orbit = zha.at(expected[0]).at(0);
            CHECK_DIGITS(orbit.cycle.period(), expected[1], 1e-9);
            CHECK_NEAR(orbit.min[0], expected[2], 1e-8);
            CHECK_NEAR(orbit.floquet.multipliers[0].real(), expected[3], 1e-8);
        }
    }

    void aSubcriticalBranchTurnsAtItsFold()
    {
        // Cycles have r = R² - R, and the multiplier exp(2 π R (1 - 2 R)).
        const OrbitCase bautin(setUp(rotating("r + R - R^2", "")), {.range = {-1, 1}});
        const OrbitBranch& branch = bautin.found.branches.at(0);
        QCOMPARE(branch.ends[1], End::Edge);
        QCOMPARE(sizeOf(branch.bifurcations), 1);
        QCOMPARE(branch.bifurcations[0].type, Type::Fold);
        CHECK_NEAR(branch.bifurcations[0].value, -0.25, 1e-8);
        const std::vector<Orbit> both = bautin.at(-0.16);
        QCOMPARE(sizeOf(both), 2);
        for (const Orbit& orbit : both) {
            const double square = orbit.max[0] < 0.7 ? 0.2 : 0.8;
            CHECK_DIGITS(orbit.max[0], std::sqrt(square), 1e-8);
            CHECK_DIGITS(orbit.floquet.multipliers[0].real(),
                         std::exp(2 * pi * square * (1 - (2 * square))), 1e-7);
        }
    }

    void aClosedBranchIsFoundFromTheRunAndFollowedOnce()
    {
        // The cycles lie on the circle r² + (R - 2)² = 1, which touches no equilibrium.
        const OrbitCase isola(setUp(rotating("0.2*(1 - r^2 - (R - 2)^2)", "history x = 1.5")),
                              {.range = {-2, 2}, .fromRun = true});
        QCOMPARE(sizeOf(isola.found.branches), 1);
        QCOMPARE(isola.found.branches[0].ends[1], End::Closed);
        QCOMPARE(sizeOf(isola.found.branches[0].bifurcations), 2);
        CHECK_NEAR(std::abs(isola.found.branches[0].bifurcations[1].value), 1, 1e-7);
        QCOMPARE(sizeOf(isola.at(0.3)), 2);
    }

    void aCycleOfBriefOutbreaksIsTakenFromTheRun()
    {
        const Setup setup = setUp(
            "tau = 5.6\nx' = x*(1 - x/19.5) - x*y/(1 + x)\n"
            "y' = exp(-0.1*tau)*x(t - tau)*y(t - tau)/(1 + x(t - tau)) - 0.3*y\nnonnegative x, y");
        const Orbit orbit = orbitOfRun(*setup.model, setup.values, {.range = {5, 6}}).value();
        const LongRun run = runUntilSettled(Dynamics(*setup.model), setup.values,
                                            {.until = 8000, .discard = 4000, .tolerance = 1e-10});
        CHECK_DIGITS(orbit.cycle.period(), run.period.value(), 1e-6);
    }

    void theErrorFallsAsTheMeshToTheDegreePlusOne()
    {
        // At r = 1 the solution is sin t.
        const Setup setup = setUp("r = 1\nx' = -r*x(t - pi/2) + 0.5*x*(1 - x^2 - x(t - pi/2)^2)");
        const Progress progress;
        const OrbitProblem problem(
            *setup.model, ParameterSlice::line(*setup.model, setup.values, 0, {0, 2}), {0, 2});
        for (const int degree : {3, 4}) {
            const auto errorWith = [&](int intervals) {
                const Profile exact =
                    Profile::sampled([](double phase) { return Vector{std::sin(2 * pi * phase)}; },
                                     degree, Profile::uniformMesh(intervals));
                OrbitSolver solver(problem, {Bounds()}, {.degree = degree, .intervals = intervals},
                                   progress);
                const Orbit orbit = solver.polished({1, std::log(2 * pi), exact}).value();
                double worst = 0;
                for (int i = 0; i < 997; ++i) {
                    worst = std::max(
                        worst, std::abs(orbit.stateAt(i / 997.0)[0] - std::sin(2 * pi * i / 997)));
                }
                return worst;
            };
            CHECK_NEAR(std::log2(errorWith(12) / errorWith(24)), degree + 1, 0.35);
        }
    }

    /// A Jacobian that is only nearly right costs steps, but changes no orbit.
    void aNewtonStepOfTheCollocationSquaresTheError()
    {
        // At τ = π/2 the solution is sin t.
        const Setup setup =
            setUp("tau = 1\nx' = -x(t - tau) + 0.5*x*(1 - x^2 - x(t - tau)^2)", {{"tau", pi / 2}});
        const Progress progress;
        const OrbitProblem problem(
            *setup.model, ParameterSlice::line(*setup.model, setup.values, 0, {1, 2}), {1, 2});
        const Profile sine =
            Profile::sampled([](double phase) { return Vector{std::sin(2 * pi * phase)}; }, 5,
                             Profile::uniformMesh(12));
        const Cycle cycle{pi / 2, std::log(2 * pi), sine};
        Collocation collocation(problem, {Bounds()}, progress);
        collocation.setMesh(sine.mesh, cycle, sine);
        const Vector guess = collocation.pointOf(cycle, cycle).at;
        const int size = sizeOf(guess);
        const Vector exact = collocation.correct(guess, unitVector(size, 0)).value().at;
        // The parameter, the period, and one value of the profile.
        for (const int moved : {0, 1, 20}) {
            const auto errorAfter = [&](double error) {
                const Vector y = plus(exact, error, unitVector(size, moved));
                const Vector held = unitVector(size, moved == 0 ? 1 : 0);
                return distance(plus(y, 1, collocation.solveAt(y, held).value().step), exact);
            };
            CHECK_NEAR(std::log2(errorAfter(2e-4) / errorAfter(1e-4)), 2, 0.05);
        }
    }

    void orbitsAgreeWithLongRuns_data()
    {
        QTest::addColumn<double>("value");
        QTest::newRow("r = 1 in [1, 5]\nN' = r*N*(1 - N(t - 1))\nhistory N = 0.5\nnonnegative N")
            << 5.0;
        QTest::newRow("new-epidemic") << 8.0;
        QTest::newRow("new-species") << 2.5;
        QTest::newRow("new-memory") << 4.0;
        QTest::newRow("s = 1 in [0, 5]\nx' = -x + 2*tanh(y(t - s))\ny' = -y - 1.5*tanh(x(t - 0.3))")
            << 3.0;
    }

    void orbitsAgreeWithLongRuns()
    {
        QFETCH(const double, value);
        Setup setup = setUp(QTest::currentDataTag());
        const OrbitCase whole(setup, {.range = setup.ranges[0]});
        setup.values[0] = value;
        const LongRun run = runUntilSettled(Dynamics(*setup.model), setup.values,
                                            {.until = 3000, .discard = 2000, .tolerance = 1e-10});
        const std::vector<Orbit> orbits = whole.at(value);
        QVERIFY(!orbits.empty() && !run.minima.empty());
        // The prey alone has a cycle too, which the predator invades.
        const Orbit orbit =
            std::ranges::min(orbits, {}, [](const Orbit& each) { return each.floquet.unstable(); });
        CHECK_DIGITS(orbit.cycle.period(), run.period.value(), 1e-6);
        CHECK_DIGITS(orbit.min[0], std::ranges::min(run.minima), 1e-5);
        QCOMPARE(orbit.local.stability, Stability::Stable);
    }

    void aPeriodFarShorterThanTheDelayIsResolved()
    {
        // z' = (r + 20 i - |z|²) z + 0.02 z(t - 10) has the cycles R exp(i ω t), some thirty to a
        // delay.
        const OrbitCase fast(setUp("r = 0\nlet R = x^2 + y^2\nx' = (r - R)*x - 20*y + 0.02*x(t - "
                                   "10)\ny' = (r - R)*y + 20*x + 0.02*y(t - 10)"),
                             {.range = {-0.1, 0.1}});
        const Orbit orbit = fast.at(0.05).at(0);
        const double omega = 2 * pi / orbit.cycle.period();
        CHECK_NEAR(omega, 20 - (0.02 * std::sin(10 * omega)), 1e-9);
        CHECK_NEAR(orbit.max[0] * orbit.max[0], 0.05 + (0.02 * std::cos(10 * omega)), 1e-9);
        QCOMPARE(orbit.local.stability, Stability::Stable);
    }

    void aRunFromAnOrbitStaysOnIt()
    {
        const OrbitCase zha(setUp("predator-prey"), {.range = {0.7, 0.9}});
        const Orbit orbit = zha.at(0.8).at(0);
        const Setup started = setUp("predator-prey", {}, historiesOf(*zha.setup.model, orbit, 0));
        const double time = 2.25 * orbit.cycle.period();
        const Simulation run = simulate(*started.model, started.values, {time, 1e-10, {time}});
        for (int i = 0; i < 4; ++i) {
            CHECK_DIGITS(run.values[i].at(0), orbit.stateAt(0.25)[i], 1e-6);
        }
    }

    void aModulusWithinTheErrorIsMarginal()
    {
        QCOMPARE((Floquet{{1 + 1e-7}, 1e-6}.stability()), Stability::Marginal);
        QCOMPARE((Floquet{{1 + 1e-7}, 1e-8}.stability()), Stability::Saddle);
    }

    void otherModelsAreToldWhyNot()
    {
        QVERIFY(errorOf([] {
                    const OrbitCase forced(setUp("r = 1\nx' = sin(t^2) - r*x"), {});
                }).contains("on the time t periodically"));
    }
};

LUCILIA_TEST(QCoreApplication, OrbitsTest)
#include "orbits_test.moc"
