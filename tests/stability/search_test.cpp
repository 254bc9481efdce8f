#include "core/equilibria/search/deflation.h"
#include "tests/support/support.h"

using namespace lucilia;

namespace {

/// With the least effort that the window spends on a search.
std::vector<Vector> briefSearch(const QString& text)
{
    const Setup setup = setUp(text);
    SteadyProblem problem(*setup.model, ParameterSlice::point(setup.values), {});
    std::vector<Vector> states;
    for (const SteadyState& each :
         findEquilibria(problem, setup.values, {.startsPerVariable = 3}, {}).all) {
        states.push_back(each.state);
    }
    return states;
}

} // namespace

/// The expected equilibria are closed forms.
class SearchTest : public QObject {
    Q_OBJECT

private slots:
    void deflationLeadsFromOneStartToAnotherEquilibrium()
    {
        const Setup setup = setUp("x' = 5 - x^2 - y^2\ny' = 2 - x*y\nnonnegative x, y");
        SteadyProblem problem(*setup.model, ParameterSlice::point({}), {});
        const Face& face = problem.faces.all.back();
        DeflatedNewton newton(problem, face, setup.values);
        const Vector start = {1.6, 1.3};
        CHECK_NEAR(deviation(newton.solveRates(start).value(), {2, 1}), 0, 1e-12);
        newton.deflate({{&face, {2, 1}}});
        const std::optional<Vector> again = newton.solveRates({2.01, 1.01});
        QVERIFY(!again || deviation(*again, {2, 1}) > 1);
        CHECK_NEAR(deviation(newton.solveRates({1.3, 1.6}).value(), {1, 2}), 0, 1e-12);
    }

    void theBalanceCrossesManyDecadesWithEitherSign()
    {
        const Setup setup = setUp("x' = -1e6 - x*y\ny' = 1e-3 - y\nsigned x");
        SteadyProblem problem(*setup.model, ParameterSlice::point({}), {});
        DeflatedNewton newton(problem, problem.faces.all.back(), setup.values);
        const Vector found = newton.solveBalance({-1, 1}).value();
        CHECK_DIGITS(found[0], -1e9, 1e-12);
        CHECK_DIGITS(found[1], 1e-3, 1e-12);
    }

    void twoBistableVariablesHaveNineEquilibriaInAnyUnits()
    {
        for (const double unit : {1.0, 1e-8, 1e11}) {
            const std::vector<Vector> found =
                briefSearch(QString("x' = -(x - 1)*(x - 2)*(x - 4)\nu = %1\n"
                                    "y' = -u*(y/u - 1)*(y/u - 3)*(y/u - 9)\nnonnegative x, y")
                                .arg(unit));
            QCOMPARE(sizeOf(found), 9);
            for (const double x : {1, 2, 4}) {
                for (const double y : {1, 3, 9}) {
                    QVERIFY(std::ranges::any_of(found, [&](const Vector& state) {
                        return isSameState(state, {x, y * unit}, 1e-11);
                    }));
                }
            }
        }
    }

    void bothEquilibriaAreFoundNextToAFold()
    {
        const std::vector<Vector> found =
            briefSearch("x' = x*(1 - x) - y\ny' = 0.25 - 1e-8 - y\nnonnegative x, y");
        QCOMPARE(sizeOf(found), 2);
        CHECK_DIGITS(found[0][0], 0.4999, 1e-10);
        CHECK_DIGITS(found[1][0], 0.5001, 1e-10);
    }

    void bothChronicStatesOfMarchuksModelAreFound()
    {
        // With F = 2.5 and m = 10V/0.12, C′ = 0 is linear in V for m < 0.1, and quadratic above.
        const std::vector<Vector> found = briefSearch(
            "V' = (2 - 0.8*F)*V\nC' = if(m <= 0.1, 1, (1 - m)*10/9)*1e4*F*V - 0.5*(C - 1)\n"
            "F' = 0.17*(C - F) - 8*F*V\nm' = 10*V - 0.12*m\n"
            "history V = 1e-6, C = 1, F = 1, m = 0\nnonnegative V, C, F, m");
        const double loss = 10 / 0.17;
        const double a = 25e3 * (10 / 0.12) * 10 / 9;
        const double b = (25e3 * 10 / 9) - loss;
        QCOMPARE(sizeOf(found), 3);
        CHECK_DIGITS(found[1][0], 0.75 / (25e3 - loss), 1e-10);
        CHECK_DIGITS(found[2][0], (b + std::sqrt((b * b) - (3 * a))) / (2 * a), 1e-10);
    }
};

LUCILIA_TEST(QCoreApplication, SearchTest)
#include "search_test.moc"
