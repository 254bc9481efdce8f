#include "core/bifurcation/plane/chart.h"
#include "core/equilibria/search/index_count.h"
#include "core/equilibria/stability.h"
#include "tests/support/support.h"

#include <numbers>

using namespace lucilia;

namespace {

const QString toggle = "x' = 100/(1 + (y(t - 1)/2)^3) - x\ny' = 100/(1 + (x(t - 1)/0.2)^3) - y\n";

Switches switchesOf(const Setup& setup, const std::string& parameter, const Range& range)
{
    return findSwitches(*setup.model, setup.values, setup.model->parameterIndex(parameter), range);
}

/// In the model's first two parameters.
Chart chartOver(const Setup& setup, const Range& x, const Range& y, int mostUnstable)
{
    return computeChart(*setup.model, setup.values, chartOf(*setup.model, 0, 1),
                        {.ranges = {x, y}, .mostUnstable = mostUnstable});
}

} // namespace

/// No equilibrium is lost, and no special point is made up. Values are from closed forms or mpmath.
class TruePointsTest : public QObject {
    Q_OBJECT

private slots:
    void aSwitchHasBothItsStatesHoweverFarApart()
    {
        for (const QString declared : {"", "nonnegative x, y"}) {
            const Setup setup = setUp(toggle + declared);
            std::vector<Solution> all = analyseStability(*setup.model, {}, {std::nullopt, {3}}).all;
            std::erase_if(all,
                          [](const Solution& each) { return std::ranges::min(each.state) < 0; });
            QCOMPARE(sizeOf(all), 3);
            CHECK_DIGITS(all[0].state[0], 0.000799993754, 1e-9);
            CHECK_DIGITS(all[0].state[1], 99.9999936, 1e-9);
            QCOMPARE(all[0].local.stability, Stability::Stable);
        }
        const Setup ring =
            setUp("x' = 7.25e-5 + 1.88/(1 + (w/13.3)^6) - x\ny' = 0.00032 + 102/(1 + "
                  "(x/0.00644)^6) - y\nz' = 3.38e-5 + 73.7/(1 + (y/10.4)^6) - z\nw' = 0.383 + "
                  "88.9/(1 + (z/0.687)^4) - w\nnonnegative x, y, z, w");
        const Solutions found = analyseStability(*ring.model, {}, {std::nullopt, {3}});
        QVERIFY(found.has({9.30424e-5, 102.00032, 1.16605e-4, 89.283}) &&
                found.has({0.00797645, 22.1247, 0.786604, 33.0826}));
        const Setup steep =
            setUp("x' = 1e4/(1 + y^8) - x\ny' = 1e4/(1 + x^8) - y\nnonnegative x, y");
        CHECK_DIGITS(analyseStability(*steep.model, {}).all.at(0).state[0], 1e-28, 1e-9);
    }

    void theIndicesShowThatOneIsMissing()
    {
        for (const QString& text :
             QStringList{toggle + "nonnegative x, y", "x' = 2*tanh(y) - x\ny' = 2*tanh(x) - y",
                         "x' = x*(1 - x - y/2)\ny' = y*(1 - y - x/2)\nnonnegative x, y"}) {
            const Setup setup = setUp(text);
            SteadyProblem problem(*setup.model, ParameterSlice::point({}), {});
            std::vector<SteadyState> all = findEquilibria(problem, {}, {}, {}).all;
            QVERIFY2(!violatesIndexSum(problem, {}, all), qPrintable(text));
            all.pop_back();
            QVERIFY2(violatesIndexSum(problem, {}, all), qPrintable(text));
        }
    }

    void growthWithoutBoundRaisesNoFalseAlarm()
    {
        for (const char* text : {"x' = 1.001*y - x\ny' = x - y\nnonnegative x, y", "x' = x^2 - 1",
                                 "x' = y\ny' = x", "x' = 1"}) {
            QVERIFY2(analyseStability(*setUp(text).model, {}).notes.empty(), text);
        }
    }

    void whereARunSettlesIsInTheList()
    {
        // A well far narrower than the distance between any starts, on the way of the run.
        const Setup setup =
            setUp("x' = 1 - 2*exp(-((x + y - 77.7)/0.3)^2)\ny' = x - y\nhistory x = 30, y = 30");
        Model model = *setup.model;
        model.longestStep = 0.05;
        const double x = (77.7 - (0.3 * std::sqrt(std::numbers::ln2))) / 2;
        QVERIFY(analyseStability(model, {}).has({x, x}));
    }

    void aDegenerateEdgeBreedsNoSwitches()
    {
        const Switches found =
            switchesOf(setUp("w' = 50*exp(-1.8)*w(t - 9)^2/(w(t - 9) + g) - (0.2 + 0.1*(w + "
                             "g))*w\ng = 10\nhistory w = 5\nnonnegative w"),
                       "g", {0, 50});
        CHECK_DIGITS(found.points.at(0).value, 1.431445689, 1e-9);
    }

    void aRootThatOnlyFadesMakesNoZeroHopfPoint()
    {
        // Marchuk's model. Its real root shrinks with h1 but keeps its sign.
        const Setup setup =
            setUp("V' = (h1 - 0.8*F)*V\nC' = if(m <= 0.1, 1, (1 - m)*10/9)*1e4*F(t - tau)*V(t - "
                  "tau) - 0.5*(C - 1)\nF' = 0.17*(C - F) - 8*F*V\nm' = 10*V - 0.12*m\ntau = "
                  "0.5\nh1 = 2\nhistory V = 1e-6, m = 0\nnonnegative V, C, F, m");
        const Chart chart = chartOver(setup, {0, 1.5}, {0, 6}, 6);
        QVERIFY(sizeOf(chart.curves) > 2);
        QCOMPARE(sizeOf(chart.marks), 0);
    }

    void aPoleOfTheCoefficientIsNoBautinPoint()
    {
        const Setup setup =
            setUp("x' = -x - a*g(2*x(t - 12.7)) + c*g(1.2*y(t - 20.2))\ny' = -y - a*g(2*y(t - "
                  "12.7)) + c*g(1.2*x(t - 20.2))\nlet g(z) = (tanh(z - 1) + tanh(1))*cosh(1)^2\na "
                  "= 0.25\nc = 0.5\nhistory x = 0.1, y = 0.2");
        std::vector<ChartMark> marks = chartOver(setup, {0, 0.55}, {0, 1}, 8).marks;
        std::erase_if(marks, [](const ChartMark& mark) {
            return std::hypot(mark.at.x - 0.008313, mark.at.y - 0.440268) > 1e-5;
        });
        QVERIFY(marks.size() == 1 && marks[0].type == Bifurcation::Type::ZeroHopf);
    }

    void aBautinPointIsFoundInAnyUnits()
    {
        // The normal form itself, whose coefficient is b/K².
        for (const double unit : {1e-9, 1.0, 1e12}) {
            const Setup setup = setUp("x' = a*x - y + b*x*(x^2 + y^2)/K^2\ny' = x + a*y + b*y*(x^2 "
                                      "+ y^2)/K^2\na = 0\nb = 1\nK = 1\nhistory x = K, y = K",
                                      {{"K", unit}});
            const Chart chart = chartOver(setup, {-1, 1.3}, {-1, 1.7}, 2);
            QVERIFY(chart.marks.size() == 1 && chart.marks[0].type == Bifurcation::Type::Bautin);
            CHECK_NEAR(std::hypot(chart.marks[0].at.x, chart.marks[0].at.y), 0, 1e-9);
        }
    }

    void hostsAndInfectedThatVanishTogetherHaveTheirCurve()
    {
        const Setup setup =
            setUp("I' = lambda*(N - I)*I/N - 11.5*I\nN' = 80*exp(-N(t - T) - T)*N(t - T) - N - "
                  "10*I\nT = 0.2\nlambda = 20\nhistory N = 3.5, I = 2\nnonnegative I, N");
        const Chart chart = chartOver(setup, {0, 4}, {5, 40}, 8);
        QCOMPARE(chart.regionAt({2.2, 20})->linearRegime, LinearRegime::Steady);
        const auto isExtinction = [](const BifurcationCurve& curve) {
            return sizeOf(curve.points) > 1 &&
                   std::ranges::all_of(curve.points, [](const ChartPoint& point) {
                       return std::abs(point.at.x - std::log(80 / (11 - (115 / point.at.y)))) <
                              1e-8;
                   });
        };
        QCOMPARE(std::ranges::count_if(chart.curves, isExtinction), 1);
        QVERIFY(chart.notes.text().find("could not be followed") == std::string::npos);
    }

    void curvesThatTouchPartTheRegionsBetweenThem()
    {
        // A Hopf curve is tangent to a fold curve at a zero–Hopf point.
        const Setup setup =
            setUp("x' = -x - 0.41*tanh(x(t - tau)) + p*tanh(y(t - tau) + 0.907)\ny' = -y + "
                  "1.209*tanh(y) + 0.7585*tanh(x(t - tau))\ntau = 3\np = 1.4");
        const Chart chart = chartOver(setup, {0, 9.8}, {0, 4.27}, 8);
        for (const Point point : {Point{1.5, 1.6}, {7, 1.4}}) {
            QCOMPARE(chart.regionAt(point)->linearRegime,
                     analyseStability(*setup.model, {point.x, point.y}).linearRegime());
        }
    }

    void oneStableEquilibriumIsNotSeveral()
    {
        const Setup setup = setUp(
            "x' = x*(1 - x)*(x - 0.2) - x*y\ny' = y*(x(t - tau) - 0.7)\ntau = 3\nnonnegative x, y");
        const Switches found = switchesOf(setup, "tau", {0, 6});
        QVERIFY(found.intervals.size() == 2 &&
                found.intervals[0].linearRegime == LinearRegime::Multistable &&
                found.intervals[1].linearRegime == LinearRegime::Extinct);
        CHECK_DIGITS(found.intervals[0].to, 1.374346885, 1e-9);
        QVERIFY(found.notes.text().find("a cycle may attract") != std::string::npos);
    }

    void aRangeOfAnyWidthHasTheSameSwitches()
    {
        const Setup setup = setUp("ricker");
        for (const Range& range : {Range{0, 1e9}, {0, 1e300}, {1e-200, 1e200, true}}) {
            const Switches found = switchesOf(setup, "tau", range);
            QCOMPARE(sizeOf(found.points), 7);
            CHECK_DIGITS(found.points[5].value, 9.14591142899184, 1e-9);
            CHECK_DIGITS(found.points[6].value, 2 * std::log(750), 1e-9);
        }
        QVERIFY(chartOver(setup, {0, 1e12}, {1, 5000}, 0).notes.text().find("so wide") !=
                std::string::npos);
    }

    void aForcingOfAmplitudeZeroIsNone()
    {
        const Setup setup = setUp("N' = (1 + (high - low)*cos(2*pi*t))*N*(1 - N(t - tau))\ntau = "
                                  "1\nhigh = 2\nlow = 2\nnonnegative N");
        QCOMPARE(analyseStability(*setup.model, setup.values).linearRegime(), LinearRegime::Steady);
        CHECK_DIGITS(switchesOf(setup, "tau", {0, 3}).points.at(0).value, std::numbers::pi / 2,
                     1e-12);
        QVERIFY(
            errorOf([&] { switchesOf(setup, "high", {2, 3}); }).contains("periodic in the time"));
    }
};

LUCILIA_TEST(QCoreApplication, TruePointsTest)
#include "true_points_test.moc"
