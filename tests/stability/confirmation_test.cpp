// The checks refuse wrong results, and the searches report no false ones.
#include "core/bifurcation/equilibrium_name.h"
#include "core/bifurcation/line/interval_check.h"
#include "core/equilibria/confirmation.h"
#include "core/equilibria/stability.h"
#include "tests/support/support.h"

using namespace lucilia;

namespace {

Matrix scalar(double value)
{
    Matrix matrix(1, 1);
    matrix(0, 0) = value;
    return matrix;
}

/// λ = a + b exp(−λ)
Characteristic delayed(double a, double b)
{
    return {1, {{0, 0, 0, a}, {0, 0, 1, b}}, {Kernel(), Kernel(PastTerm::Kind::Delayed, 1)}};
}

Switches along(const Setup& setup, int parameter, const Range& range)
{
    return findSwitches(*setup.model, setup.values, parameter, range);
}

} // namespace

class ConfirmationTest : public QObject {
    Q_OBJECT

private slots:
    void aStateThatOnlySeemsToRestIsRefused()
    {
        // The rate falls below any share of its terms, but has no zero there.
        const Setup setup = setUp("x' = (2 - x)*(1 - x/(1 + x))/(2 + x)");
        SteadyProblem problem(*setup.model, ParameterSlice::point({}), {});
        const Face& face = problem.faces.all.back();
        QVERIFY(isEquilibrium(problem, face, {2}, {}, true));
        QVERIFY(!isEquilibrium(problem, face, {2.001}, {}, true));
        QVERIFY(!isEquilibrium(problem, face, {1e10}, {}, true));
    }

    void wrongAndMissingRootsAreRefused()
    {
        // λ = −2 exp(−λ) has the roots W(−2).
        const Complex root(0.172816002840, 1.673686413741);
        const Characteristic equation = delayed(0, -2);
        QVERIFY(areRootsOf(equation, {{root, std::conj(root)}, -1}, 2, {}));
        QVERIFY(!areRootsOf(equation, {{root + 0.01, std::conj(root) + 0.01}, -1}, 2, {}));
        QVERIFY(!areRootsOf(equation, {{}, -1}, 2, {}));
        QVERIFY(!areRootsOf(equation, {{root, std::conj(root)}, -1}, 0, {}));
    }

    void aNumberThatIsNoThresholdIsRefused()
    {
        const Characteristic invaders = delayed(-2, 3);
        QVERIFY(isSplitOf(invaders, scalar(3), scalar(2)) &&
                !isSplitOf(invaders, scalar(1), scalar(2)));
        QVERIFY(isReproductionNumber(1.5, invaders, scalar(3), scalar(2), true, {}));
        QVERIFY(!isReproductionNumber(1.4, invaders, scalar(3), scalar(2), true, {}));
        QVERIFY(!isReproductionNumber(0.5, invaders, scalar(1), scalar(2), true, {}));
    }

    void aStretchThatProbesDenyIsUndecided()
    {
        Switches found{
            .intervals = {{0, 1, LinearRegime::Steady}, {1, 2, LinearRegime::Oscillating}}};
        const auto probe = [](double value) {
            return std::vector<LocalStability>{
                {value < 0.8 || value > 1 ? Stability::Oscillatory : Stability::Stable}};
        };
        withhold(found, refutedValues(found.intervals, {0, 2}, probe), "r");
        QCOMPARE(found.intervals.at(0).linearRegime, LinearRegime::Undecided);
        QCOMPARE(found.intervals.at(1).linearRegime, LinearRegime::Oscillating);
        QVERIFY(QString::fromStdString(found.notes.text()).contains("undecided"));
    }

    void gompertzHasOneEquilibrium()
    {
        const Setup setup = setUp("V' = -0.3*V*ln(V(t - 7)/1000)\nhistory V = 100");
        const Solutions found = analyseStability(*setup.model, {});
        QCOMPARE(sizeOf(found.all), 1);
        CHECK_DIGITS(found.all[0].state[0], 1000, 1e-12);
        QVERIFY(found.all[0].local.isUnstable());
    }

    void aRateOfZeroIsNoFold()
    {
        const Setup setup = setUp("x' = x*(1 - x(t - 1.8)/200 - 1.6*y/200)\ny' = r*y*(1 - y(t - "
                                  "1)/150 - 1.1*x/150)\nr = 0.7\nhistory x = 100, y = 30");
        const Switches found = along(setup, 0, {0, 2});
        QCOMPARE(std::ranges::count(found.points, Bifurcation::Type::Hopf, &Bifurcation::type), 1);
        QVERIFY(std::ranges::all_of(found.points, [](const Bifurcation& point) {
            return point.local.composition.face.has_value();
        }));
    }

    void aNeutralDelayMayBeZero()
    {
        const QString text =
            "N' = 0.9*N*(1 - (N(t - tau) + 0.3*N'(t - tau))/50)\ntau = 2\nhistory N = 30";
        // λ = −(0.9 + 0.27λ) exp(−λτ)
        const double omega = 0.9 / std::sqrt(1 - (0.27 * 0.27));
        CHECK_DIGITS(along(setUp(text), 0, {0, 6}).points.at(0).value, std::acos(-0.27) / omega,
                     1e-10);
        const Setup instant = setUp(text, {{"tau", 0}});
        CHECK_DIGITS(
            analyseStability(*instant.model, instant.values).leading()->roots.values.at(0).real(),
            -0.9 / 1.27, 1e-12);
    }

    void aPointBesideAFoldHasTheNameOfItsOwnBranch()
    {
        const Setup setup =
            setUp("w' = 10*w(t - tau)^2/(w(t - tau) + g(t - tau))*exp(-0.05*tau) - (0.2 + 0.01*(w "
                  "+ g))*w\ng' = 200 - (0.25 + 0.01*(w + g))*g\ntau = 17");
        const Switches found = along(setup, 0, {0, 51});
        const auto point = std::ranges::find_if(found.points, [](const Bifurcation& each) {
            return std::abs(each.value - 19.39869) < 1e-5;
        });
        QVERIFY(point != found.points.end());
        QCOMPARE(plainText(nameOf(*setup.model, point->local.composition, point->state,
                                  point->value, found)),
                 "E**");
    }

    void aZeroIsFoundBesideAnUndefinedEnd()
    {
        const Setup setup = setUp("x' = -x\nlet a = solve(log(s) - 1, s, 0, 100)\nlet b = "
                                  "solve(sqrt(5 - s) - 0.1, s, 0, 100)\nshow a, b");
        CHECK_DIGITS(setup.model->evaluate(setup.model->shown.at(0).value, {}), std::exp(1), 1e-13);
        CHECK_DIGITS(setup.model->evaluate(setup.model->shown.at(1).value, {}), 4.99, 1e-13);
    }
};

LUCILIA_TEST(QCoreApplication, ConfirmationTest)
#include "confirmation_test.moc"
