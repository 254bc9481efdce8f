// Disturbances that are far faster than their cycle. The numbers are those of fixed-step
// integration of the variational equation.
#include "core/orbits/states.h"
#include "core/reproduction/periodic_invasion.h"
#include "tests/support/support.h"

using namespace lucilia;

namespace {

const Solution& fullest(const Solutions& cycles)
{
    return cycles.all.back();
}

} // namespace

class SlowSeasonsTest : public QObject {
    Q_OBJECT

private slots:
    /// With one infected class and no delay, the number is that of the mean rates: bS/g.
    void aClosedEpidemicIsInvadedAtItsHistory()
    {
        const Setup setup = setUp("let f = b*(1 + 0.2*cos(2*pi*t/365))*S*I\nS' = -f\nI' = f - "
                                  "0.2*I\nhistory S = 1000, I = 1\nb = 0.0005");
        const std::vector<Invasion> all = invasionsAt(
            *setup.model, setup.values, statesOf(*setup.model, setup.values, {}, {}), {});
        QVERIFY(basicInvasion(all) != nullptr);
        CHECK_DIGITS(basicInvasion(all)->number, 2.5, 1e-6);
    }

    void aSlowSeasonHidesNoInstability()
    {
        const auto modulusAt = [](double g, double tau) {
            const Setup setup = setUp("N' = g/tau*N*(1 - N(t - tau)/(1 + 0.1*sin(2*pi*t/365)))\ng "
                                      "= 1, tau = 1\nhistory N = 0.9",
                                      {{"g", g}, {"tau", tau}});
            return std::abs(
                fullest(statesOf(*setup.model, setup.values)).floquet.multipliers.at(0));
        };
        CHECK_DIGITS(modulusAt(1.65, 1.5), 5050.1, 2e-5);
        CHECK_DIGITS(modulusAt(1.65, 3), 71.053, 2e-5);
        QVERIFY(modulusAt(1.5, 3) < 1);
    }

    void aSlowSeasonHasItsTorusPoint()
    {
        const Setup setup =
            setUp("N' = g/8*(1 + 0.1*sin(2*pi*t/365))*N*(1 - N(t - 8))\ng = 1.65\nhistory N = 0.9");
        const Switches found =
            switchesOf(*setup.model, setup.values, 0, {1, 2}, {.withRuns = true});
        QCOMPARE(sizeOf(found.points), 1);
        QCOMPARE(found.points[0].type, Bifurcation::Type::Torus);
        CHECK_DIGITS(found.points[0].value, 1.5745674, 1e-7);
    }

    void aHugeMultiplierHasItsDigits()
    {
        const Setup setup = setUp("C' = 0.8*C(t - 1.625)/(1 + C(t - 1.625)^8) - (0.4 + "
                                  "1e-9*cos(2*pi*t/365))*C\nhistory C = 0.8");
        const double growth =
            std::log(std::abs(statesOf(*setup.model, {}).all.at(0).floquet.multipliers.at(0))) /
            365;
        CHECK_NEAR(growth + 0.4 - (0.8 * std::exp(-1.625 * growth)), 0, 1e-8);
    }

    void narrowWindowsAreFound()
    {
        const Setup setup = setUp("x' = v\nv' = -0.02*v - (1 + 0.4*cos(2*pi*t/T))*x - 0.05*x(t - "
                                  "T)\nT = 6\nhistory x = 0.1, v = 0");
        const Switches found =
            switchesOf(*setup.model, setup.values, 0, {1, 30}, {.withRuns = true});
        QCOMPARE(sizeOf(found.points), 13);
        for (const double value : {2.791822, 6.112918, 6.304462, 22.38762, 25.21722}) {
            QVERIFY2(std::ranges::any_of(found.points,
                                         [&](const Bifurcation& point) {
                                             return std::abs(point.value - value) < 1e-5;
                                         }),
                     qPrintable(QString::number(value)));
        }
    }

    void developmentMaySwitchItsSpeed()
    {
        const Setup setup =
            setUp("let g = if(mod(t, 12) < 6, 0.5, 0.1)\nlet tau = threshold(g, 1)\nN' = 2*g/g(t - "
                  "tau)*exp(-0.1*tau)*N(t - tau) - 0.2*N - N^2\nhistory N = 1");
        const Solutions cycles = statesOf(*setup.model, {}, {.search = {}});
        QCOMPARE(sizeOf(cycles.all), 2);
        QVERIFY(cycles.all[0].local.isUnstable() &&
                fullest(cycles).local.stability == Stability::Stable);
        CHECK_DIGITS(fullest(cycles).state[0], 0.4522581, 2e-7);
    }
};

LUCILIA_TEST(QCoreApplication, SlowSeasonsTest)
#include "slow_seasons_test.moc"
