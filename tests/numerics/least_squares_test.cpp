#include "core/numerics/optimisation/least_squares.h"
#include "core/numerics/statistics/statistics.h"
#include "tests/support/support.h"

#include <set>

using namespace lucilia;

namespace {

Descent descentOf(const Vector& start, const std::function<Vector(const Vector&)>& residuals,
                  int held = -1)
{
    Descent descent{.point = start, .held = {held}};
    descend({&descent, 1},
            [&](const std::vector<Vector>& points) {
                std::vector<Vector> all;
                std::ranges::transform(points, std::back_inserter(all), residuals);
                return all;
            },
            {.iterations = 100, .change = 1e-6, .settled = 1e-14, .isCentral = true});
    return descent;
}

/// On [−2, 2]², with its zero at (1, 1).
Vector rosenbrock(const Vector& point)
{
    const double x = (4 * point[0]) - 2;
    const double y = (4 * point[1]) - 2;
    return {10 * (y - (x * x)), 1 - x};
}

} // namespace

class LeastSquaresTest : public QObject {
    Q_OBJECT

private slots:
    void aDescentFollowsRosenbrocksValleyToItsEnd()
    {
        CHECK_NEAR(deviation(descentOf({0.2, 0.75}, rosenbrock).point, {0.75, 0.75}), 0, 1e-8);
    }

    void aHeldCoordinateStaysAndTheOtherFindsTheValley()
    {
        // x = 0.4, so y = 0.16.
        CHECK_NEAR(deviation(descentOf({0.6, 0.1}, rosenbrock, 0).point, {0.6, 0.54}), 0, 1e-8);
    }

    void aMinimumOutsideTheCubeIsFoundOnItsFace()
    {
        const Descent end = descentOf({0.5, 0.5}, [](const Vector& x) {
            return Vector{x[0] - 2, 30 * (x[1] - (0.3 * x[0]))};
        });
        CHECK_NEAR(deviation(end.point, {1, 0.3}), 0, 1e-8);
    }

    void aTrialThatIsUndefinedOnlyShortensTheStep()
    {
        // The first step of Gauss and Newton would go to 1.
        const Descent end = descentOf({0.1}, [](const Vector& x) {
            return x[0] > 0.6 ? Vector() : Vector{(x[0] * x[0]) - 0.25};
        });
        CHECK_NEAR(end.point[0], 0.5, 1e-8);
    }

    void theQuantilesAreThoseOfTheTables()
    {
        CHECK_NEAR(normalQuantile(0.975), 1.959964, 1e-6);
        CHECK_NEAR(fisherQuantile(0.95, 2, 10), 4.1028, 1e-4);
        CHECK_NEAR(std::sqrt(fisherQuantile(0.95, 1, 5)), 2.5706, 1e-4);
    }

    void sobolsPointsFallIntoCellsOfTheirOwn()
    {
        // The sequence begins after its zero, so that a block of 64 starts at number 63.
        std::set<std::pair<int, int>> cells;
        for (const Vector& point : sobolPoints(63, 64, 2, 7)) {
            cells.emplace(static_cast<int>(8 * point[0]), static_cast<int>(8 * point[1]));
        }
        QCOMPARE(cells.size(), 64U);
        QVERIFY(sobolPoints(0, 1, 2, 7) != sobolPoints(0, 1, 2, 8));
    }
};

LUCILIA_TEST(QCoreApplication, LeastSquaresTest)
#include "least_squares_test.moc"
