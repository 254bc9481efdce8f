#include "core/bifurcation/plane/chart.h"
#include "core/equilibria/stability.h"
#include "tests/support/support.h"

#include <numbers>
#include <random>

using namespace lucilia;
using std::numbers::pi;

namespace {

/// In the model's first two parameters, over their ranges.
Chart chartOf(const QString& text)
{
    const Setup setup = setUp(text);
    return computeChart(*setup.model, setup.values, lucilia::chartOf(*setup.model, 0, 1),
                        {{setup.ranges[0], setup.ranges[1]}});
}

std::vector<ChartMark> marksOf(const Chart& chart, Bifurcation::Type type)
{
    std::vector<ChartMark> marks = chart.marks;
    std::erase_if(marks, [&](const ChartMark& mark) { return mark.type != type; });
    return marks;
}

} // namespace

class ChartTest : public QObject {
    Q_OBJECT

private slots:
    void aSmallIslandIsFoundAndClosed()
    {
        const Chart chart = chartOf("p = 0 in [-1, 1]\nq = 0 in [-1, 1]\nx' = -(pi/2)*exp(0.03^2 - "
                                    "(p - 0.11)^2 - (q + 0.07)^2)*x(t - 1)");
        QCOMPARE(sizeOf(chart.curves), 1);
        const auto& points = chart.curves[0].points;
        QVERIFY(sizeOf(points) > 3);
        QCOMPARE(points.front().at, points.back().at);
        for (const ChartPoint& point : points) {
            CHECK_NEAR(std::hypot(point.at.x - 0.11, point.at.y + 0.07), 0.03, 1e-10);
        }
        QCOMPARE(chart.regionAt({0.11, -0.07})->linearRegime, LinearRegime::Oscillating);
        QCOMPARE(chart.regionAt({0.11, 0})->linearRegime, LinearRegime::Steady);
    }

    void aHopfCurveEndsOnTheFoldAtBogdanovTakens()
    {
        // λ = 2x + a (1 - exp(-λ)) has a double zero at x = 0, a = 1.
        const Chart chart =
            chartOf("m = 0 in [-0.5, 0.3]\na = 1 in [0.2, 2]\nx' = m + x^2 + a*(x - x(t - 1))");
        const auto marks = marksOf(chart, Bifurcation::Type::BogdanovTakens);
        QCOMPARE(sizeOf(marks), 1);
        CHECK_NEAR(marks[0].at.x, 0, 1e-8);
        CHECK_NEAR(marks[0].at.y, 1, 1e-8);
        QCOMPARE(std::ranges::count(chart.curves, Bifurcation::Type::Fold, &BifurcationCurve::type),
                 1);
        QCOMPARE(chart.regionAt({0.1, 1})->linearRegime, LinearRegime::Unbounded);
        QCOMPARE(chart.regionAt({-0.2, 0.5})->linearRegime, LinearRegime::Steady);
    }

    void theCriticalityChangesAtBautin()
    {
        const Chart chart =
            chartOf("r = 1 in [1, 2]\nc = 0 in [-1, 1]\nx' = -r*x(t - 1) + (c - 0.2)*x(t - 1)^3");
        const auto marks = marksOf(chart, Bifurcation::Type::Bautin);
        QCOMPARE(sizeOf(marks), 1);
        CHECK_NEAR(marks[0].at.x, pi / 2, 1e-10);
        CHECK_NEAR(marks[0].at.y, 0.2, 1e-10);
    }

    void twoHopfCurvesCrossAtADoubleHopfPoint()
    {
        // λ² + 1 = -k exp(-λ s) has roots iω where ω s = n π and ω² = 1 + (-1)^n k.
        const Chart chart =
            chartOf("s = 5 in [4, 5.5]\nk = 0.5 in [0.4, 0.8]\nx' = v\nv' = -x - k*x(t - s)");
        const auto marks = marksOf(chart, Bifurcation::Type::DoubleHopf);
        QCOMPARE(sizeOf(marks), 1);
        CHECK_NEAR(marks[0].at.x, pi / std::sqrt(0.4), 1e-9);
        CHECK_NEAR(marks[0].at.y, 0.6, 1e-9);
        CHECK_NEAR(deviation(marks[0].omegas, {std::sqrt(0.4), std::sqrt(1.6)}), 0, 1e-9);
    }

    void everyRegionHasTheOutlookOfItsPoints_data()
    {
        QTest::addColumn<int>("unused");
        for (const char* model :
             {"ricker", "nicholson", "mackey-glass", "aiello-freedman", "shi-chen", "predator-prey",
              "a = 0 in [-3, 2]\nb = 0 in [-4, 4]\nx' = a*x + b*x(t - 1)",
              "r = 0 in [-1, 1]\nc = 0 in [-1, 2]\nx' = r + c*x - x(t - 1)^3",
              "p = 1 in [0, 4]\nq = 1 in [0, 4]\nx' = -0.3*x - x(t - p) - 0.8*x(t - q)",
              "s = 1 in [0, 20]\nk = 0 in [-0.6, 0.6]\nx' = v\nv' = -0.1*v - x - k*x(t - s)",
              "a = 1 in [0, 2]\ns = 1 in [0, 4]\nx' = x*(1 - x(t - s) - a*y)\ny' = y*(1 - y(t - "
              "0.5) - 0.6*x)\nnonnegative x, y",
              "K = 1 in [0.2, 5]\ns = 1 in [0, 3]\nx' = x*(1 - x/K) - x*y/(1 + x)\ny' = x(t - "
              "s)*y(t - s)*exp(-0.2*s)/(1 + x(t - s)) - 0.4*y\nnonnegative x, y",
              "a = 1 in [0.5, 4]\ns = 0.1 in [0, 1]\nx' = a/(1 + y(t - s)^2) - x\ny' = a/(1 + x(t "
              "- s)^2) - y\nnonnegative x, y",
              "h = 0.1 in [0, 0.4]\ns = 1 in [0, 3]\nN' = N*(1 - N(t - s)) - h\nnonnegative N",
              "b = 2 in [0.2, 5]\ns = 2 in [0.1, 12]\nS' = -b*S*I + I(t - s)\nI' = b*S*I - I\nR' = "
              "I - I(t - s)\nhistory S = 0.99, I = 0.01\ninitial R = 0.01*s\nnonnegative S, I, "
              "R"}) {
            QTest::newRow(model) << 0;
        }
    }

    void everyRegionHasTheOutlookOfItsPoints()
    {
        const Setup setup = setUp(QTest::currentDataTag());
        const Chart chart = chartOf(QTest::currentDataTag());
        std::mt19937 random(2);
        std::uniform_real_distribution<double> uniform(0.01, 0.99);
        for (int trial = 0; trial < 80; ++trial) {
            Parameters at = setup.values;
            at[0] = setup.ranges[0].at(uniform(random));
            at[1] = setup.ranges[1].at(uniform(random));
            const ChartRegion* region = chart.regionAt({at[0], at[1]});
            QVERIFY(region != nullptr);
            const LinearRegime linearRegime =
                analyseStability(*setup.model, at, {std::nullopt}).linearRegime();
            QVERIFY2(region->linearRegime == linearRegime,
                     qPrintable(QStringLiteral("at (%1, %2): %3, not %4")
                                    .arg(at[0])
                                    .arg(at[1])
                                    .arg(nameOf(region->linearRegime).c_str(),
                                         nameOf(linearRegime).c_str())));
        }
    }

    void anEpidemicsThresholdBoundsTheStableStateWithoutIt()
    {
        const Setup setup = setUp("new-epidemic");
        const Chart chart = computeChart(*setup.model, setup.values, chartOf(*setup.model, 0, 1),
                                         {.ranges = {Range{1, 4}, Range{0.2, 2}}});
        QCOMPARE(chart.regionAt({2, 0.5})->linearRegime, LinearRegime::Partial);
        QCOMPARE(sizeOf(chart.curves), 1);
        QVERIFY(sizeOf(chart.curves[0].points) > 1);
        for (const ChartPoint& point : chart.curves[0].points) {
            // β N = γ, where N counts those who recovered during the history.
            CHECK_DIGITS(point.at.y * (1 + (0.01 * point.at.x)), 1, 1e-8);
            QCOMPARE(point.otherUnstable, 0);
        }
    }
};

LUCILIA_TEST(QCoreApplication, ChartTest)
#include "chart_test.moc"
