#include "core/orbits/plane/curve_search.h"
#include "tests/support/orbit_case.h"

using namespace lucilia;
using Type = Bifurcation::Type;

namespace {

/// In a model's first two parameters.
struct Plane {
    Plane(const QString& text, const Range& x, const Range& y, int lines = 3)
    {
        const Setup setup = setUp(text);
        const ChartDefinition definition = chartOf(*setup.model, 0, 1);
        const ChartOptions options{.ranges = {x, y}, .sag = 2e-5, .lines = 4};
        chart = computeChart(*setup.model, setup.values, definition, options);
        CurveSearchOptions search = thoroughSearch(options, 0, 0);
        search.curves.chart.lines = lines;
        curves = findOrbitCurves(
            *setup.model, ParameterSlice::plane(*setup.model, setup.values, definition, {x, y}),
            chart, search);
    }

    std::vector<BifurcationCurve> ofType(Type type) const
    {
        std::vector<BifurcationCurve> some = curves;
        std::erase_if(some, [&](const BifurcationCurve& curve) { return curve.type != type; });
        return some;
    }

    /// From the nearest point of a curve of this type; relative in a large y.
    double distanceOf(Type type, Point wanted) const
    {
        double least = INFINITY;
        for (const BifurcationCurve& curve : ofType(type)) {
            for (const ChartPoint& point : curve.points) {
                least = std::min(
                    least, std::hypot(point.at.x - wanted.x,
                                      (point.at.y - wanted.y) / std::max(1.0, std::abs(wanted.y))));
            }
        }
        return least;
    }

    std::vector<ChartMark> cusps() const
    {
        std::vector<ChartMark> marks = chart.marks;
        std::erase_if(marks,
                      [](const ChartMark& mark) { return mark.type != Bifurcation::Type::Cusp; });
        return marks;
    }

    Chart chart;
    std::vector<BifurcationCurve> curves;
};

} // namespace

/// Unless a closed form is given, the expected values are DDE-BIFTOOL's.
class OrbitCurvesTest : public QObject {
    Q_OBJECT

private slots:
    void rickersDoublingCurveTurnsOnce()
    {
        const Plane whole("ricker", {0, 15}, {100, 1500});
        QCOMPARE(std::ranges::count_if(whole.curves,
                                       [](const BifurcationCurve& curve) {
                                           return std::ranges::any_of(curve.points,
                                                                      [](const ChartPoint& point) {
                                                                          return point.at.y < 200;
                                                                      });
                                       }),
                 1);
        for (const Point point :
             {Point{5.62139181, 1500}, {9.46592203, 1500}, {4.385471, 177.546567}}) {
            CHECK_NEAR(whole.distanceOf(Type::PeriodDoubling, point), 0, 1e-6);
        }
    }

    void aCurveIsFoundWhoseHopfPointsLieOutside()
    {
        const Plane part("ricker", {4, 8.2}, {500, 750});
        for (const Point point :
             {Point{4.74352790, 500}, {5.06560083, 750}, {7.15978992, 500}, {8.02550239, 750}}) {
            CHECK_NEAR(part.distanceOf(Type::PeriodDoubling, point), 0, 1e-6);
        }
    }

    void duffingsFoldsAndTorusPointsAreFollowed()
    {
        const Plane duffing(
            "tau = 1\nb = 0.6\nx' = v\nv' = -0.05*v - 0.5*x - x^3 - b*(x - x(t - tau))", {0, 10},
            {0.4, 0.6});
        CHECK_NEAR(duffing.distanceOf(Type::Fold, {0.93432966, 0.6}), 0, 1e-6);
        CHECK_NEAR(duffing.distanceOf(Type::Fold, {1.40098917, 0.4}), 0, 1e-6);
        CHECK_NEAR(duffing.distanceOf(Type::Torus, {7.05152336, 0.6}), 0, 1e-6);
        CHECK_NEAR(duffing.distanceOf(Type::Torus, {8.32473898, 0.4}), 0, 1e-6);
    }

    void mirrorImagesGiveEachCurveOnce()
    {
        const Plane neuron(
            "a = 2.34\ns = 1.5\nx' = -0.5*x - tanh(x(t - s)) + tanh(y(t - 0.2))\n"
            "y' = -0.5*y - tanh(y(t - s)) + a*tanh(x(t - 0.2))\nhistory x = 0.1\nhistory y = 0.1",
            {2, 3}, {1, 1.5});
        QCOMPARE(std::ranges::count(neuron.chart.curves, Bifurcation::Type::Hopf,
                                    &BifurcationCurve::type),
                 2);
        QCOMPARE(sizeOf(neuron.ofType(Type::Homoclinic)), 1);
        CHECK_NEAR(neuron.distanceOf(Type::Homoclinic, {2.34599633, 1.5}), 0, 1e-4);
        // It is born at the Bogdanov–Takens point.
        CHECK_NEAR(neuron.distanceOf(Type::Homoclinic, {2.25, 1.3}), 0, 1e-6);
    }

    void aCycleThatEndsOnAFoldOfEquilibriaGivesThatLine()
    {
        // On the unit circle θ' = w − a sin θ.
        const Plane snic("a = 0.5\nw = 1\nlet R = x^2 + y^2\nx' = x*(1 - R) - y*(w - a*y)\n"
                         "y' = y*(1 - R) + x*(w - a*y)\nhistory x = 1\nhistory y = 0",
                         {0.2, 1.6}, {0.8, 1.2});
        const std::vector<BifurcationCurve> curves = snic.ofType(Type::Homoclinic);
        QCOMPARE(sizeOf(curves), 1);
        QCOMPARE(std::abs(curves[0].points.front().at.y - curves[0].points.back().at.y), 0.4);
        for (const ChartPoint& point : curves[0].points) {
            CHECK_NEAR(point.at.x, point.at.y, 1e-4);
        }
    }

    void aCuspOfEquilibriaIsMarked()
    {
        const Setup setup = setUp("q = 0\ne = 0\nlet f = 1/(1 + exp(-4*u(t - 1))) - 1/2\n"
                                  "u' = -u + 2.6*f - q*v(t - 1) + e\nv' = -v + f");
        const Chart chart = computeChart(*setup.model, setup.values, chartOf(*setup.model, 0, 1),
                                         {{Range{0, 3}, Range{-1, 1}}});
        QCOMPARE(std::ranges::count(chart.marks, Bifurcation::Type::Cusp, &ChartMark::type), 1);
        const Point at =
            std::ranges::find(chart.marks, Bifurcation::Type::Cusp, &ChartMark::type)->at;
        CHECK_NEAR(deviation({at.x, at.y}, {1.6, 0}), 0, 1e-8);
    }

    void aFoldLeavesABautinPointThatNoLineComesNear()
    {
        // The fold r = −s²/4, for s > 0. With no lines, the Bautin point is all there is to go by.
        const Plane bautin(rotating("r + s*R - R^2", "s = 0"), {-1, 1}, {-1, 1}, 0);
        QCOMPARE(sizeOf(bautin.curves), 1);
        for (const ChartPoint& point : bautin.curves[0].points) {
            CHECK_NEAR(point.at.x, -point.at.y * point.at.y / 4, 1e-8);
        }
        CHECK_NEAR(bautin.distanceOf(Type::Fold, {0, 0}), 0, 1e-8);
        CHECK_NEAR(bautin.distanceOf(Type::Fold, {-0.25, 1}), 0, 1e-8);
    }

    void twoTorusCurvesLeaveADoubleHopfPoint()
    {
        // One cycle turns unstable at s = r/2, and the other at r = s/4.
        const Plane twice(rotating("r - R - 0.25*S",
                                   "s = 0\nlet S = u^2 + v^2\nlet h = s - S - 0.5*R\n"
                                   "u' = u*h - 0.73*v\nv' = v*h + 0.73*u"),
                          {-1, 1}, {-1, 1}, 0);
        QCOMPARE(sizeOf(twice.curves), 2);
        CHECK_NEAR(twice.distanceOf(Type::Torus, {1, 0.5}), 0, 1e-8);
        CHECK_NEAR(twice.distanceOf(Type::Torus, {0.25, 1}), 0, 1e-8);
    }

    void aCuspOfOrbitsIsMarked()
    {
        // r = z³ − s z, with z = R − 1, has its folds at 27 r² = 4 s³.
        const Plane cusp(rotating("r + s*(R - 1) - (R - 1)^3", "s = 0"), {-1.5, 1}, {-0.3, 0.5});
        QCOMPARE(sizeOf(cusp.curves), 1);
        for (const ChartPoint& point : cusp.curves[0].points) {
            CHECK_NEAR(27 * point.at.x * point.at.x, 4 * std::pow(point.at.y, 3), 1e-7);
        }
        QCOMPARE(sizeOf(cusp.cusps()), 1);
        CHECK_NEAR(std::hypot(cusp.cusps()[0].at.x, cusp.cusps()[0].at.y), 0, 1e-7);
    }

    void aClosedCurveIsFollowedOnce()
    {
        const Plane ring(rotating("r - R", "s = 0\nlet h = 0.09 - (R - 0.5)^2 - s^2\n"
                                           "u' = u*h - 0.73*v\nv' = v*h + 0.73*u"),
                         {-0.1, 1}, {-0.5, 0.5});
        QCOMPARE(sizeOf(ring.curves), 1);
        const std::vector<ChartPoint>& points = ring.curves[0].points;
        QVERIFY(points.front().at == points.back().at);
        double length = 0;
        for (std::size_t i = 1; i < points.size(); ++i) {
            CHECK_NEAR(std::hypot(points[i].at.x - 0.5, points[i].at.y), 0.3, 1e-8);
            length += std::hypot(points[i].at.x - points[i - 1].at.x,
                                 points[i].at.y - points[i - 1].at.y);
        }
        CHECK_DIGITS(length, 0.6 * std::acos(-1), 1e-3);
    }
};

LUCILIA_TEST(QCoreApplication, OrbitCurvesTest)
#include "orbit_curves_test.moc"
