#include "core/bifurcation/plane/chart.h"
#include "core/equilibria/stability.h"
#include "tests/support/support.h"

using namespace lucilia;

namespace {

constexpr double tolerance = 1e-9;

std::vector<Bifurcation> switchesOf(const Setup& setup, const QString& name, const Range& range,
                                    Bifurcation::Type type)
{
    std::vector<Bifurcation> points =
        findSwitches(*setup.model, setup.values, setup.model->parameterIndex(name.toStdString()),
                     range)
            .points;
    std::erase_if(points, [&](const Bifurcation& point) { return point.type != type; });
    return points;
}

/// The Hopf curve with `k` pairs already unstable, in a chart whose right edge is at `x`.
double heightOfCurve(const Setup& setup, int k, double x)
{
    const Chart chart =
        computeChart(*setup.model, setup.values, *setup.model->findChart("li"),
                     {.ranges = {Range{x / 2, x}, Range{2, 90}}, .withRegions = false});
    for (const BifurcationCurve& curve : chart.curves) {
        const ChartPoint end =
            std::ranges::max(curve.points, {}, [](const ChartPoint& point) { return point.at.x; });
        if (curve.type == Bifurcation::Type::Hopf && end.otherUnstable == 2 * k && end.at.x == x) {
            return end.at.y;
        }
    }
    return NAN;
}

} // namespace

class PapersTest : public QObject {
    Q_OBJECT

private slots:
    void everySwitchIsFoundAndNoOther_data() { addPaperRows("switches", 11); }
    void everySwitchIsFoundAndNoOther()
    {
        QFETCH(const QJsonObject, entry);
        const Setup setup = setUp(entry["model"].toString(), entry["set"].toObject());
        const Range range{0, entry["to"].toDouble()};
        const auto hopf =
            switchesOf(setup, entry["vary"].toString(), range, Bifurcation::Type::Hopf);
        QCOMPARE(sizeOf(hopf), entry["hopf"].toArray().size());
        for (int i = 0; i < sizeOf(hopf); ++i) {
            const QJsonArray expected = entry["hopf"][i].toArray();
            const Vector found = {hopf[i].value,           hopf[i].omega,
                                  1.0 * hopf[i].direction, hopf[i].velocity.real(),
                                  hopf[i].state[0],        hopf[i].firstLyapunov.value()};
            QVERIFY(expected.size() >= 3);
            for (int field = 0; field < expected.size(); ++field) {
                CHECK_DIGITS(found[field], expected[field].toDouble(), tolerance);
            }
        }
        const auto branch =
            switchesOf(setup, entry["vary"].toString(), range, Bifurcation::Type::BranchPoint);
        QCOMPARE(sizeOf(branch), entry["branch"].toArray().size());
        for (int i = 0; i < sizeOf(branch); ++i) {
            CHECK_DIGITS(branch[i].value, entry["branch"][i].toDouble(), tolerance);
        }
    }

    void equilibriaAndTheirRootsAgree_data() { addPaperRows("roots", 32); }
    void equilibriaAndTheirRootsAgree()
    {
        QFETCH(const QJsonObject, entry);
        const Setup setup = setUp(entry["model"].toString(), entry["set"].toObject());
        const Solutions found = analyseStability(*setup.model, setup.values);
        const Solution nearest = std::ranges::min(found.all, {}, [&](const Solution& e) {
            return std::abs(e.state[0] - entry["state"].toDouble());
        });
        CHECK_DIGITS(nearest.state[0], entry["state"].toDouble(), tolerance);
        QVERIFY(nearest.roots.isComplete);
        ComplexVector roots = nearest.roots.values;
        if (setup.model->dimension() > 1) {
            // The papers leave out the juveniles, whose root is -d1.
            const double juveniles = -setup.values[setup.model->parameterIndex("d1")];
            QCOMPARE(std::erase(roots, Complex(juveniles)), 1U);
        }
        const auto unstable =
            std::ranges::count_if(roots, [](Complex root) { return root.real() > 0; });
        QCOMPARE(nearest.local.unstableRoots, entry["unstable"].toInt(static_cast<int>(unstable)));
        std::erase_if(roots, [](Complex root) { return root.imag() < 0; });
        for (int i = 0; i < 3; ++i) {
            CHECK_NEAR(roots.at(i).real(), entry["roots"][i][0].toDouble(), tolerance);
            CHECK_NEAR(roots.at(i).imag(), entry["roots"][i][1].toDouble(), tolerance);
        }
    }

    void theChartHasLisCurves_data() { addPaperRows("curves", 6); }
    void theChartHasLisCurves()
    {
        QFETCH(const QJsonObject, entry);
        const Setup setup = setUp("ricker", entry["set"].toObject());
        QCOMPARE(entry["points"].toArray().size(), 5);
        for (const auto& point : entry["points"].toArray()) {
            CHECK_DIGITS(heightOfCurve(setup, entry["k"].toInt(), point[0].toDouble()),
                         point[1].toDouble(), tolerance);
        }
    }

    void lisFirstCurvesForTwoDelaysCross()
    {
        const std::vector<Vector> crossings = {{2, 1, 0.758283071295382, 4.75046294159712},
                                               {1, 0.5, 2.83932037441709, 3.31693741462188},
                                               {3, 1, 0.510947702691234, 5.74016491086395}};
        for (const Vector& crossing : crossings) {
            for (const double tau : {crossing[0], crossing[1]}) {
                CHECK_DIGITS(
                    heightOfCurve(setUp("ricker", {{"d1", 1}, {"tau", tau}}), 0, crossing[2]),
                    crossing[3], tolerance);
            }
        }
    }

    void lisThresholdsAreSwitches()
    {
        const QJsonArray thresholds = paperValues("thresholds");
        QCOMPARE(thresholds.size(), 33);
        for (const auto& entry : thresholds) {
            const Setup setup = setUp("ricker", entry[0].toObject());
            const Range range = entry[1] == "b" ? Range{0, 2000} : Range{-0.5, 1};
            const auto hopf =
                switchesOf(setup, entry[1].toString(), range, Bifurcation::Type::Hopf);
            const auto first = std::ranges::find(hopf, 0, &Bifurcation::otherUnstable);
            QVERIFY(first != hopf.end());
            CHECK_DIGITS(first->value, entry[2].toDouble(), tolerance);
            CHECK_DIGITS(
                switchesOf(setup, entry[1].toString(), range, Bifurcation::Type::BranchPoint)
                    .at(0)
                    .value,
                entry[3].toDouble(), tolerance);
        }
    }

    void theTwoChartsOfRickerAgreeWithEachOther()
    {
        const Setup setup = setUp("ricker");
        const auto chartOf = [&](const char* name) {
            const ChartDefinition& definition = *setup.model->findChart(name);
            return computeChart(*setup.model, setup.values, definition,
                                {rangesOf(*setup.model, definition, setup.ranges)});
        };
        const Chart zheng = chartOf("zheng");
        const Chart li = chartOf("li");
        // At d1 = 0.5 extinction ends at b = exp(3.05) = 21.1, and stability at 171.6.
        for (const auto& [b, linearRegime] : {std::pair(20.0, LinearRegime::Extinct),
                                              {22.0, LinearRegime::Steady},
                                              {168.0, LinearRegime::Steady},
                                              {175.0, LinearRegime::Oscillating}}) {
            QCOMPARE(zheng.regionAt({b, 0.5})->linearRegime, linearRegime);
            QCOMPARE(li.regionAt({2, std::log(b)})->linearRegime, linearRegime);
        }
        QCOMPARE(zheng.regionAt({750, 0.5})->unstableRoots, 4);
    }

    void closeSwitchesAreFoundInAnyRange()
    {
        for (const double end : {71.0, 1e3, 1e6}) {
            QCOMPARE(sizeOf(switchesOf(setUp("ricker", {{"b", 15}, {"d1", 0.01}}), "tau", {0, end},
                                       Bifurcation::Type::Hopf)),
                     12);
        }
        // On the first Hopf curve τ = -ω/tan ω and ln b = τ/2 + 1 - 1/cos ω, which has a minimum.
        double least = 1e9;
        for (int i = 0; i < 1'000'000; ++i) {
            const double omega = 1.6 + (i * 1e-6);
            least = std::min(least, (-omega / std::tan(omega) / 2) + 1 - (1 / std::cos(omega)));
        }
        for (const double end : {3.0, 15.0, 1e4}) {
            QCOMPARE(sizeOf(switchesOf(setUp("ricker", {{"b", std::exp(least + 1e-8)}}), "tau",
                                       {0, end}, Bifurcation::Type::Hopf)),
                     2);
            QCOMPARE(sizeOf(switchesOf(setUp("ricker", {{"b", std::exp(least - 1e-8)}}), "tau",
                                       {0, end}, Bifurcation::Type::Hopf)),
                     0);
        }
    }

    void zhasOriginHasNoLinearisationAndTheoremFourOneNoProof()
    {
        const Setup setup = setUp("predator-prey", {{"tau", 0}});
        QCOMPARE(analyseStability(*setup.model, setup.values).all.at(0).local.stability,
                 Stability::NotLinearisable);
        CHECK_DIGITS(switchesOf(setup, "alpha", {0.5, 5}, Bifurcation::Type::Hopf).at(0).value,
                     1.6096218926693, tolerance);
    }
};

LUCILIA_TEST(QCoreApplication, PapersTest)
#include "papers_test.moc"
