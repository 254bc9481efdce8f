#include "core/continuation/path.h"
#include "core/numerics/geometry/contour.h"
#include "core/numerics/optimisation/newton.h"
#include "core/numerics/quadrature/univariate.h"
#include "tests/support/support.h"

#include <numbers>
#include <random>

using namespace lucilia;
using std::numbers::pi;
using End = CurveEnd;

namespace {

/// For one unknown, from f/f'.
std::optional<Vector> newtonFrom(double start, const RealFunction& quotient,
                                 const NewtonOptions& options = {})
{
    return newton([&](const Vector& x) { return Vector{-quotient(x[0])}; }, {start}, options);
}

/// f(p, x) = 0 for the parameter p, written down `copies` times.
class PlaneCurve : public JacobianCurve {
public:
    /// It gives f and its derivatives by p and by x.
    using Equation = std::function<std::array<double, 3>(double p, double x)>;

    explicit PlaneCurve(Equation equation, int copies = 1)
        : m_equation(std::move(equation))
        , m_copies(copies)
    {
    }

    bool evaluate(const Vector& y, Vector& residual, SparseMatrix& jacobian) override
    {
        const auto [value, byP, byX] = m_equation(y[0], y[1]);
        residual.assign(m_copies, value);
        residual.back() += disagreement;
        jacobian = {m_copies, 2};
        for (int row = 0; row < m_copies; ++row) {
            jacobian.entries.insert(jacobian.entries.end(), {{row, 0, byP}, {row, 1, byX}});
        }
        return true;
    }

    bool permitsStep(const Vector& /*from*/, const Vector& to) override { return to[0] < barrier; }

    /// Both ways from the point at this p, and with p rising there.
    Path followedFrom(const Vector& guess, const std::function<double(const Vector&)>& margin = {},
                      const Progress& progress = {})
    {
        return followPath(*this, correct(guess, {1, 0}).value(), {}, margin, progress);
    }

    double disagreement = 0; ///< of the last copy
    double barrier = INFINITY;

private:
    Equation m_equation;
    int m_copies;
};

/// Around (1/2, 0).
PlaneCurve circle(double radius, int copies = 1)
{
    return PlaneCurve(
        [=](double p, double x) {
            const double r = std::hypot(p - 0.5, x);
            return std::array{r - radius, (p - 0.5) / r, x / r};
        },
        copies);
}

CurvePoint onCircle(double radius, double angle)
{
    return {{0.5 + (radius * std::cos(angle)), radius * std::sin(angle)},
            {-std::sin(angle), std::cos(angle)}};
}

double radiusOf(const Vector& point)
{
    return std::hypot(point[0] - 0.5, point[1]);
}

/// By the shoelace formula, and positive if it runs anticlockwise.
double areaOf(const Polyline& outline)
{
    double twice = 0;
    for (Point last = outline.back(); const Point point : outline) {
        twice += (last.x * point.y) - (last.y * point.x);
        last = point;
    }
    return twice / 2;
}

/// In rising order.
Vector areasOf(const std::vector<Tile>& tiles)
{
    Vector areas;
    std::ranges::transform(tiles, std::back_inserter(areas),
                           [](const Tile& tile) { return areaOf(tile.outline()); });
    std::ranges::sort(areas);
    return areas;
}

} // namespace

/// The building blocks that find zeros, follow curves of them, and cut the plane along those.
/// Values are from closed forms.
class CurvesTest : public QObject {
    Q_OBJECT

private slots:
    void tilesJoinIntoTheRegionsThatCurvesPart()
    {
        // A diamond, a wall from top to bottom, and a line that parts nothing.
        const std::vector<Polyline> curves = {
            {{0.1, 0.5}, {0.3, 0.7}, {0.5, 0.5}, {0.3, 0.3}, {0.1, 0.5}},
            {{0.6, 0}, {0.6, 1}},
            {{0.7, 0.4}, {0.9, 0.6}}};
        const std::vector<int> regions = regionsOf(tileSquare(curves, 1e-3), curves, 1e-3);
        QVERIFY(regions.size() > 3);
        QCOMPARE(std::set(regions.begin(), regions.end()).size(), 3U);
    }

    void aRingOfSamplesMakesAnIslandWithAHole()
    {
        constexpr int side = 40;
        Vector samples;
        for (int row = 0; row < side; ++row) {
            for (int column = 0; column < side; ++column) {
                const double radius = std::hypot(column - 19.5, row - 19.5) / side;
                samples.push_back(radius > 0.2 && radius < 0.4 ? 1 : -1);
            }
        }
        samples[side + 1] = 1;
        const std::vector<Polyline> outlines = islandsOf(samples, side, {});
        QCOMPARE(sizeOf(outlines), 2);
        QVERIFY(encloses(outlines, {0.8, 0.5}) && !encloses(outlines, {0.5, 0.5}));
        double area = 0;
        for (const Polyline& outline : outlines) {
            for (std::size_t i = 1; i < outline.size(); ++i) {
                area += ((outline[i - 1].x * outline[i].y) - (outline[i].x * outline[i - 1].y)) / 2;
            }
        }
        CHECK_DIGITS(area, std::acos(-1) * 0.12, 0.03);
    }
    void newtonReachesASimpleRootInAFewSteps()
    {
        int steps = 0;
        const auto quotient = [&](double x) {
            ++steps;
            return ((x * x) - 2) / (2 * x);
        };
        CHECK_NEAR(newtonFrom(1, quotient).value()[0], std::numbers::sqrt2, 3e-16);
        // Heron's steps are 0.5, 0.08, 2e-3, 2e-6 and 2e-12 long.
        QCOMPARE(steps, 5);
        QVERIFY(!newtonFrom(1, quotient, {.mostSteps = 4}));
    }

    void newtonAcceptsADoubleRootAndNoise()
    {
        CHECK_NEAR(newtonFrom(1.01, [](double x) { return (x - 1) / 2; }).value()[0], 1, 1e-10);
        const auto withNoise = [](double size) {
            return newtonFrom(2, [&](double x) { return x - 1 + (size = -size); });
        };
        CHECK_NEAR(withNoise(1e-8).value()[0], 1, 2e-8);
        QVERIFY(!withNoise(1e-6));
    }

    void newtonGivesUpWhereItDoesNotConverge()
    {
        QVERIFY(!newtonFrom(0.7, [](double x) { return ((x * x) + 1) / (2 * x); }));
        QVERIFY(!newtonFrom(3, [](double x) { return x * std::log(x); }));
        QVERIFY(!newton([](const Vector&) { return std::nullopt; }, {1}));
    }

    void aLongestStepBringsNewtonInFromAfar()
    {
        // On the arctangent the plain method diverges from beyond 1.39.
        const auto quotient = [](double x) { return std::atan(x) * (1 + (x * x)); };
        QVERIFY(!newtonFrom(10, quotient));
        CHECK_NEAR(newtonFrom(10, quotient, {.longestStep = 4}).value()[0], 0, 1e-15);
        // Steps that were all cut to 4 would bounce between 2 and -2.
        CHECK_NEAR(newtonFrom(2, quotient, {.longestStep = 4}).value()[0], 0, 1e-15);
    }

    void aBracketClosesOnARootOrAJumpToTheLastDigits()
    {
        const auto rootOf = [](const RealFunction& f, double a, double b) {
            return bracketedRoot(f, a, b, f(a), f(b));
        };
        CHECK_DIGITS(rootOf([](double x) { return std::cos(x); }, 0, 3), pi / 2, 1e-15);
        CHECK_DIGITS(rootOf([](double x) { return std::exp(x) - 1e-9; }, -50, 50), std::log(1e-9),
                     1e-15);
        CHECK_DIGITS(rootOf([](double x) { return x < 0.3 ? -1 : 5; }, 0, 1), 0.3, 1e-15);
    }

    void withoutABracketTheBetterEndIsTaken()
    {
        const auto identity = [](double x) { return x; };
        QCOMPARE(bracketedRoot(identity, 1, 2, 1, 2), 1);
        QCOMPARE(bracketedRoot(identity, -2, -1, -2, -1), -1);
        QCOMPARE(bracketedRoot(identity, 2, -1, 2, -1), -1);
        QCOMPARE(bracketedRoot(identity, -1, 0, -1, 0), 0);
    }

    void integralsAreExactOverWavesJumpsAndSingularEnds()
    {
        const auto sine = [](double x) { return std::sin(x); };
        CHECK_NEAR(integrate(sine, 0, 101 * pi), 2, 1e-11);
        CHECK_NEAR(integrate(sine, pi, 0), -2, 1e-14);
        QCOMPARE(integrate(sine, 1, 1), 0);
        CHECK_DIGITS(integrate([](double x) { return std::floor(x); }, 0, 4.3), 7.2, 1e-12);
        CHECK_DIGITS(integrate([](double x) { return std::log(x); }, 0, 1), -1, 1e-12);
        CHECK_DIGITS(integrate([](double x) { return std::sqrt(x); }, 0, 9e-12), 18e-18, 1e-12);
    }

    void anUndefinedIntegralIsNotANumber()
    {
        QVERIFY(std::isnan(integrate([](double x) { return std::exp(-x); }, 0, INFINITY)));
        QVERIFY(std::isnan(integrate([](double x) { return std::sqrt(x); }, -1, 1)));
    }

    void theCorrectorMeetsTheCurveInItsPlane()
    {
        for (const int copies : {1, 2}) {
            for (const double side : {-1.0, 1.0}) {
                const CurvePoint found = circle(0.5, copies).correct({0.8, 0.5}, {side, 0}).value();
                CHECK_NEAR(deviation(found.at, {0.8, 0.4}), 0, 1e-15);
                CHECK_NEAR(deviation(found.tangent, {0.8 * side, -0.6 * side}), 0, 1e-9);
            }
        }
    }

    void theCorrectorMakesUpNoPoint()
    {
        QVERIFY(!circle(0.25).correct({0.8, 0.1}, {1, 0}));
        // At the centre the derivatives are undefined.
        QVERIFY(!circle(0.25).correct({0.5, 0}, {1, 0}));
        for (const double disagreement : {1e-5, 0.1}) {
            PlaneCurve contradictory = circle(0.5, 2);
            contradictory.disagreement = disagreement;
            QVERIFY(!contradictory.correct({0.8, 0.4}, {1, 0}));
        }
    }

    void interpolationIsOfFourthOrderAndItsCorrectionExact()
    {
        const auto errorOver = [](double angle) {
            return std::abs(radiusOf(interpolate(onCircle(1, 0), onCircle(1, angle), 0.3)) - 1);
        };
        CHECK_NEAR(std::log2(errorOver(0.2) / errorOver(0.1)), 4, 0.05);
        // The chord is upright, so a quarter of it is a quarter of its height.
        const CurvePoint found =
            circle(1).between(onCircle(1, -0.2), onCircle(1, 0.2), 0.25).value();
        const CurvePoint expected = onCircle(1, std::asin(-std::sin(0.2) / 2));
        CHECK_NEAR(deviation(found.at, expected.at), 0, 1e-15);
        CHECK_NEAR(deviation(found.tangent, expected.tangent), 0, 1e-9);
    }

    void stepsAreAsLongAsTheSagAllows()
    {
        constexpr double radius = 0.4;
        PlaneCurve curve = circle(radius);
        for (const double sag : {1e-4, 1e-6}) {
            Continuation continuation(curve, {.sag = sag});
            CurvePoint point = onCircle(radius, -0.1);
            for (int step = 0; step < 20; ++step) {
                const CurvePoint next = continuation.next(point).value();
                CHECK_NEAR(radiusOf(next.at), radius, 1e-15);
                QVERIFY(dot(plus(next.at, -1, point.at), point.tangent) > 0);
                const double found = radius - radiusOf(scaled(plus(point.at, 1, next.at), 0.5));
                QVERIFY(found <= sag && found > sag / 4);
                point = next;
            }
            CHECK_DIGITS(distance(continuation.next(point, 1e-4).value().at, point.at), 1e-4, 1e-6);
        }
    }

    void aClosedPathGoesRoundItsFoldsOnce()
    {
        PlaneCurve curve = circle(0.3);
        const Path path = curve.followedFrom({0.5, 0.3});
        QCOMPARE(path.ends, (std::array{End::Closed, End::Closed}));
        QCOMPARE(path.points.front().at, path.points.back().at);
        // A chord with the sag s is shorter than its arc by the share s/(3 r).
        const double length = path.positions.back();
        CHECK_DIGITS(length, 2 * pi * 0.3, 1e-3 / 0.9);
        for (int i = 0; i <= 10; ++i) {
            const Vector found = path.at(curve, length * i / 10).value().at;
            const Vector expected = onCircle(0.3, (pi / 2) - (2 * pi * i / 10)).at;
            CHECK_NEAR(radiusOf(found), 0.3, 1e-15);
            CHECK_NEAR(deviation(found, expected), 0, 1e-3);
            QVERIFY(path.passesThrough(expected));
            QVERIFY(!path.passesThrough(onCircle(0.31, i).at));
        }
    }

    void anOpenPathEndsExactlyOnTheEdges()
    {
        // An S with two folds: p = 1/2 + (x³ - x)/12.
        PlaneCurve curve([](double p, double x) {
            return std::array{0.5 + (((x * x * x) - x) / 12) - p, -1.0, ((3 * x * x) - 1) / 12};
        });
        const Path path = curve.followedFrom({0.5, 1});
        QCOMPARE(path.ends, (std::array{End::Edge, End::Edge}));
        QVERIFY(path.points.front().at[0] == 0 && path.points.back().at[0] == 1);
        // Positions beyond the ends give the ends.
        CHECK_NEAR(path.at(curve, -1).value().at[1], -2, 1e-14);
        CHECK_NEAR(path.at(curve, 100).value().at[1], 2, 1e-14);
        for (std::size_t i = 1; i < path.points.size(); ++i) {
            const Vector step = plus(path.points[i].at, -1, path.points[i - 1].at);
            QVERIFY(step[1] > 0 && dot(step, path.points[i - 1].tangent) > 0);
            CHECK_NEAR(path.positions.at(i) - path.positions[i - 1], norm(step), 1e-14);
        }
        QCOMPARE(regularPositions(path, Continuation(curve, {}), 0.5), path.positions);
    }

    void aPathEndsWhereItsMarginIsZero()
    {
        const Path path =
            circle(0.5).followedFrom({0.5, 0.5}, [](const Vector& y) { return y[1] - 0.3; });
        QCOMPARE(path.ends, (std::array{End::Refused, End::Refused}));
        CHECK_NEAR(deviation(path.points.front().at, {0.1, 0.3}), 0, 1e-14);
        CHECK_NEAR(deviation(path.points.back().at, {0.9, 0.3}), 0, 1e-14);
    }

    void aPathToInfinityStallsAndItsTailCanBeCut()
    {
        // p = 1/2 + exp(-x)
        PlaneCurve curve([](double p, double x) {
            return std::array{p - 0.5 - std::exp(-x), 1.0, std::exp(-x)};
        });
        const Path path = curve.followedFrom({0.75, 1.4});
        QCOMPARE(path.ends, (std::array{End::Stall, End::Edge}));
        CHECK_NEAR(path.points.front().at[0], 0.5, 1e-10);
        // The speed exp(-x) is cut at 1e-3 of its greatest, 1/√5, to within a step of 1/2.
        const Vector regular = regularPositions(path, Continuation(curve, {}), 1e-3);
        CHECK_NEAR(path.at(curve, regular.at(0)).value().at[1], std::log(1e3 * std::sqrt(5)) - 0.25,
                   0.25);
        QCOMPARE(regular.back(), path.positions.back());
    }

    void aPathIsLostWhereNoStepIsDefinedOrPermitted()
    {
        PlaneCurve curve(
            [](double p, double x) { return std::array{p < 0.2 ? NAN : x - p, -1.0, 1.0}; });
        curve.barrier = 0.7;
        const Path path = curve.followedFrom({0.5, 0.5});
        QCOMPARE(path.ends, (std::array{End::Lost, End::Lost}));
        CHECK_NEAR(path.points.front().at[0], 0.2, 1e-9);
        CHECK_NEAR(path.points.back().at[0], 0.7, 1e-9);
    }

    void pathsAndContoursCanBeStopped()
    {
        std::stop_source source;
        source.request_stop();
        const Progress stopped{source.get_token()};
        QVERIFY_THROWS_EXCEPTION(Stopped, circle(0.3).followedFrom({0.5, 0.3}, {}, stopped));
        QVERIFY_THROWS_EXCEPTION(Stopped, zeroContours([](Point p) { return p.x; }, 4, stopped));
    }

    void contoursAreWholeAndTheirPointsExact()
    {
        const auto ring = [](Point p) { return std::hypot(p.x - 0.6, p.y - 0.55) - 0.27; };
        const auto line = [](Point p) { return p.x + (2 * p.y) - 0.41; };
        const std::vector<Polyline> found =
            zeroContours([&](Point p) { return ring(p) * line(p); }, 40, {});
        QCOMPARE(sizeOf(found), 2);
        const auto [left, right] = std::minmax({found[0].front().x, found[0].back().x});
        CHECK_NEAR(deviation({left, right}, {0, 0.41}), 0, 1e-15);
        for (const Point point : found[0]) {
            CHECK_NEAR(line(point), 0, 1e-15);
        }
        QCOMPARE(found[1].front(), found[1].back());
        CHECK_DIGITS(std::abs(areaOf(found[1])), pi * 0.27 * 0.27, 3e-3);
        for (const Point point : found[1]) {
            CHECK_NEAR(ring(point), 0, 1e-15);
        }
    }

    void aPoleAJumpOrAnUndefinedPartIsNoContour()
    {
        QVERIFY(zeroContours([](Point p) { return 1 / (p.x - (pi / 7)); }, 10, {}).empty());
        QVERIFY(zeroContours([](Point p) { return p.y < 0.43 ? -1 : 1; }, 10, {}).empty());
        const std::vector<Polyline> half =
            zeroContours([](Point p) { return p.x < 0.45 ? NAN : p.y - 0.33; }, 10, {});
        QCOMPARE(sizeOf(half), 1);
        QCOMPARE(sizeOf(half[0]), 6);
        QCOMPARE(std::ranges::min(half[0], {}, &Point::x).x, 0.5);
    }

    void aTileKnowsItsShape()
    {
        const Tile tile{{{0.25, 0}, {0.75, 0.25}}, {{0.25, 0.5}, {0.5, 1}, {0.75, 0.5}}};
        QCOMPARE(tile.width(), 0.5);
        QCOMPARE(tile.heightAt(0.5), 0.875);
        QCOMPARE(tile.at(0.25, 0.5), (Point{0.375, 0.40625}));
        QCOMPARE(areaOf(tile.outline()), 0.3125);
        QVERIFY(tile.contains({0.5, 0.9}));
        for (const Point outside : {Point{0.2, 0.3}, {0.8, 0.3}, {0.7, 0.1}, {0.3, 0.9}}) {
            QVERIFY(!tile.contains(outside));
        }
    }

    void tilesEndAtCrossingsWallsAndNecks()
    {
        const auto hasAreas = [](const std::vector<Polyline>& curves, double gap,
                                 const Vector& areas) {
            return std::ranges::equal(areasOf(tileSquare(curves, gap)), areas,
                                      [](double a, double b) { return std::abs(a - b) < 1e-9; });
        };
        QVERIFY(hasAreas({}, 1e-3, {1}));
        QVERIFY(hasAreas({{}, {{0.5, 0.5}}}, 1e-3, {1}));
        QVERIFY(hasAreas({{{0.3, -1}, {0.3, 2}}}, 1e-3, {0.3, 0.7}));
        // These cross at x = 1/4, and the second runs backwards.
        QVERIFY(hasAreas({{{0, 0.3}, {1, 0.3}}, {{1, 0.9}, {0, 0.1}}}, 1e-3,
                         {0.025, 0.05, 0.175, 0.225, 0.225, 0.3}));
        // This comes within 0.01 of the lower edge.
        const Polyline dip = {{0, 0.39}, {0.25, 0.01}, {1, 0.39}};
        QVERIFY(hasAreas({dip}, 0.005, {0.2, 0.8}));
        QVERIFY(hasAreas({dip}, 0.02, {0.05, 0.15, 0.8}));
    }

    void tilesCoverTheSquareOnce()
    {
        std::mt19937 random(9);
        std::uniform_real_distribution<double> uniform(0, 1);
        std::vector<Polyline> curves(6, Polyline(5));
        for (Polyline& curve : curves) {
            std::ranges::generate(curve, [&] { return Point{uniform(random), uniform(random)}; });
        }
        curves.push_back({{0.5, 0}, {0.5, 1}});
        const std::vector<Tile> tiles = tileSquare(curves, 1e-3);
        for (int trial = 0; trial < 500; ++trial) {
            const Point point{uniform(random), uniform(random)};
            QCOMPARE(std::ranges::count_if(tiles,
                                           [&](const Tile& tile) { return tile.contains(point); }),
                     1);
        }
        QVERIFY(std::ranges::none_of(tiles, [](const Tile& tile) {
            return tile.lower.front().x < 0.499 && tile.lower.back().x > 0.501;
        }));
    }
};

LUCILIA_TEST(QCoreApplication, CurvesTest)
#include "curves_test.moc"
