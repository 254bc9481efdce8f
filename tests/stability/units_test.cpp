// Models whose variables differ by many decades. The numbers are those of Chebyshev collocation.
#include "core/analysis/stability/reproduction.h"
#include "core/model/structure/natural_sizes.h"
#include "core/orbits/line/orbits.h"
#include "core/orbits/states.h"
#include "tests/support/support.h"

using namespace lucilia;

namespace {

constexpr auto virus = "T' = 10 - 0.1*T - 0.002*T*V/u\nE' = 0.002*T*V/u - 1.1*E\nI' = E - "
                       "0.5*I\nV' = 20*u*I - 3*V\nu = 1\nhistory T = 100, E = 0, I = 0, V = 0";

} // namespace

class UnitsTest : public QObject {
    Q_OBJECT

private slots:
    void aNaturalSizeChangesWithItsUnit()
    {
        const Setup setup = setUp(virus);
        const Vector plain = naturalSizes(*setup.model, {1});
        const Vector other = naturalSizes(*setup.model, {std::ldexp(1, 30)});
        QCOMPARE(quotients(other, plain), (Vector{1, 1, 1, std::ldexp(1, 30)}));
    }

    void theRootsDoNotDependOnUnits()
    {
        for (const double unit : {1.0, 1e5, 1e-9}) {
            const Setup setup = setUp("X' = 10*u/(1 + (Z*u)^12) - X\nY' = X/u - Y\nZ' = Y/u - Z\nu "
                                      "= 1\nhistory X = u, Y = 1, Z = 1/u",
                                      {{"u", unit}});
            const Roots roots = analyseStability(*setup.model, setup.values).leading()->roots;
            CHECK_NEAR(std::abs(roots.values.at(0) - Complex(0.0977, 1.901)), 0, 3e-4);
        }
        const Setup hormone = setUp(
            "R' = 1e22*E - 0.01*R\nE' = 1e-11/(1 + (R/5e12)^4) - E\nhistory R = 4e12, E = 5e-12");
        // λ² + 1.01λ + 0.03 = 0
        CHECK_DIGITS(analyseStability(*hormone.model, {}).leading()->roots.values.at(0).real(),
                     (std::sqrt((1.01 * 1.01) - 0.12) - 1.01) / 2, 1e-9);
    }

    void r0DoesNotDependOnUnits()
    {
        for (const double unit : {1e-10, 1e7, 1e10}) {
            const Reproduction found = reproductionOf({setUp(virus, {{"u", unit}})});
            CHECK_DIGITS(found.numbers.at(0).invasion.number, 0.002 * 100 * 20 / (1.1 * 0.5 * 3),
                         1e-10);
        }
    }

    void multipliersDoNotDependOnUnits()
    {
        for (const double unit : {1.0, 1e6, 1e-10}) {
            const Setup setup = setUp("let beta = b*(1 + 0.8*cos(2*pi*t))\nT' = 1 - T - "
                                      "beta*T*V/K\nI' = beta(t - 1)*T(t - 1)*V(t - 1)/K - I\nV' = "
                                      "3*K*I - 8*V\nb = 2, K = 1\nhistory T = 1, I = 0.1, V = 0",
                                      {{"K", unit}});
            CHECK_DIGITS(
                std::abs(statesOf(*setup.model, setup.values).all.at(0).floquet.multipliers.at(0)),
                0.8699294, 1e-7);
        }
    }

    void aSeasonIsSeenBesideLargeNumbers()
    {
        const Setup setup = setUp("N' = N*(K*(1 + 0.3*sin(2*pi*t/365)) - N(t - 1))/(K*(1 + "
                                  "0.3*sin(2*pi*t/365)) + N(t - 1))\nK = 4e14\nhistory N = 3e14");
        CHECK_DIGITS(forcingPeriod(*setup.model, setup.values).value_or(0), 365, 1e-12);
    }

    void orbitsDoNotDependOnUnits()
    {
        const auto periodIn = [](double unit) {
            const Setup setup =
                setUp("E' = 0.013*u + 0.1245*E(t - tau)*T(t - tau)/(20.19*u + T(t - tau)) - "
                      "3.422e-4/u*E(t - tau)*T(t - tau) - 0.0412*E\nT' = 0.18*T*(1 - 0.002*T/u) - "
                      "0.1101/u*E*T\ntau = 3.5, u = 1\nhistory E = 0.32*u, T = u",
                      {{"u", unit}});
            const OrbitOptions options{.range = {0, 4}, .depth = 0};
            const auto found = orbitsAt(*setup.model, setup.values, options,
                                        findOrbits(*setup.model, setup.values, options), 3.5);
            return found.size() == 1 ? found[0].cycle.period() : NAN;
        };
        CHECK_DIGITS(periodIn(1e6), periodIn(1), 1e-8);
    }
};

LUCILIA_TEST(QCoreApplication, UnitsTest)
#include "units_test.moc"
