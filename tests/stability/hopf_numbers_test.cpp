#include "core/bifurcation/line/switches.h"
#include "core/equilibria/quasi_polynomial.h"
#include "core/equilibria/stability.h"
#include "core/orbits/line/orbits.h"
#include "tests/support/generated.h"
#include "tests/support/support.h"

#include <numbers>

using namespace lucilia;
using std::numbers::pi;

namespace {

Bifurcation firstHopf(const Setup& setup, const Range& range)
{
    const Switches found = findSwitches(*setup.model, setup.values, 0, range);
    const auto point = std::ranges::find(found.points, Bifurcation::Type::Hopf, &Bifurcation::type);
    return point != found.points.end() ? *point : Bifurcation();
}

/// The product of the factors at λ.
Complex valueOf(const std::vector<QuasiPolynomial>& factors, const Vector& delays, Complex lambda)
{
    Complex product = 1;
    for (const QuasiPolynomial& factor : factors) {
        Complex sum = 0;
        for (const QuasiPolynomial::Term& term : factor.terms) {
            const double tau = dot(Vector(term.multiples.begin(), term.multiples.end()), delays);
            for (int power = 0; power < sizeOf(term.coefficients); ++power) {
                sum += term.coefficients[power] * std::pow(lambda, power) * std::exp(-lambda * tau);
            }
        }
        product *= sum;
    }
    return product;
}

} // namespace

class HopfNumbersTest : public QObject {
    Q_OBJECT

private slots:
    /// Its cycle of amplitude A lies at π/2 + A²(3π − 2)/40, and λ′ = (π/2 + i)/(1 + π²/4).
    void wrightsEquationHasItsClosedForms()
    {
        const HopfNumbers hopf =
            hopfNumbersOf(firstHopf(setUp("x' = -a*x(t - 1)*(1 + x)\na = 1"), {1, 2})).value();
        const double mu2 = ((3 * pi) - 2) / 10;
        CHECK_DIGITS(hopf.mu2, mu2, 1e-9);
        CHECK_DIGITS(hopf.t2, 2 / (5 * pi), 1e-9);
        CHECK_DIGITS(hopf.beta2, -mu2 * pi / (1 + (pi * pi / 4)), 1e-9);
        CHECK_DIGITS(hopf.c1.real(), hopf.beta2 / 2, 1e-14);
    }

    /// z′ = (p + i)z − (2 + 3i)z|z|² for z = x + iy. With x = w + w̄, z is 2w.
    void theNormalFormItselfGivesBackItsCoefficient_data()
    {
        QTest::addColumn<QString>("before");
        QTest::newRow("alone") << "";
        QTest::newRow("after a variable that does not take part") << "u' = 1 - u\n";
    }

    void theNormalFormItselfGivesBackItsCoefficient()
    {
        QFETCH(const QString, before);
        const Setup setup = setUp(before + "x' = p*x - y - (2*x - 3*y)*(x^2 + y^2)\n"
                                           "y' = x + p*y - (3*x + 2*y)*(x^2 + y^2)\np = 0.5");
        const HopfNumbers hopf = hopfNumbersOf(firstHopf(setup, {-1, 0.7})).value();
        CHECK_NEAR(std::abs(hopf.c1 - Complex(-8, -12)), 0, 1e-8);
    }

    void smallOrbitsHaveTheAmplitudeThePeriodAndTheExponentPromised_data()
    {
        QTest::addColumn<QString>("text");
        QTest::addColumn<double>("epsilon");
        QTest::newRow("along a delay that the coefficients depend on")
            << "N' = 750*exp(-tau/2)*N(t - tau)*exp(-N(t - tau)) - N\ntau = 0.3 in [0.2, 0.5]"
            << 0.02;
        QTest::newRow("a system")
            << "x' = x*(1 - x(t - tau) - y)\ny' = y*(2*x - 1 - y)\ntau = 1.7 in [1.6, 2]" << 0.002;
        QTest::newRow("subcritical")
            << "x' = -a*x(t - 1)*(1 + x^2) - x(t - 1)^3\na = 1 in [1, 2]" << 0.003;
    }

    void smallOrbitsHaveTheAmplitudeThePeriodAndTheExponentPromised()
    {
        QFETCH(const QString, text);
        QFETCH(const double, epsilon);
        const Setup setup = setUp(text);
        const Bifurcation point = firstHopf(setup, setup.ranges[0]);
        const HopfNumbers hopf = hopfNumbersOf(point).value();
        const double square = epsilon * epsilon;
        const double reach = 50 * std::abs(hopf.mu2) * square;
        const OrbitOptions options{0, {point.value - reach, point.value + reach}, 0};
        const std::vector<Orbit> orbits = orbitsAt(*setup.model, setup.values, options,
                                                   findOrbits(*setup.model, setup.values, options),
                                                   point.value + (hopf.mu2 * square));
        QCOMPARE(orbits.size(), 1);
        const Orbit& orbit = orbits[0];
        // The terms of the next order are below a thousandth at these amplitudes.
        CHECK_DIGITS((orbit.max[0] - orbit.min[0]) / 4, epsilon, 2e-3);
        CHECK_DIGITS(((orbit.cycle.period() * point.omega / (2 * pi)) - 1) / square + 1,
                     hopf.t2 + 1, 2e-3);
        CHECK_DIGITS(std::log(std::abs(orbit.floquet.multipliers[0])) / orbit.cycle.period(),
                     hopf.beta2 * square, 2e-3);
    }

    /// (λ + 1 + 2z)² − 15w² with z = exp(−λ) and w = exp(−2.5λ), beside λ + 7.
    void theCharacteristicEquationIsMultipliedOut()
    {
        const Setup setup = setUp("x' = -x - 2*x(t - 1) + 3*y(t - 2.5)\ny' = -y - 2*y(t - 1) + "
                                  "5*x(t - 2.5)\nz' = x - 7*z");
        SteadyProblem problem(*setup.model, ParameterSlice::point(setup.values), {});
        const std::vector<QuasiPolynomial> factors =
            characteristicFactors(problem, {0, 0, 0}, setup.values);
        QCOMPARE(factors.size(), 2);
        std::map<std::vector<int>, Vector> terms;
        std::ranges::for_each(factors[0].terms,
                              [&](const auto& term) { terms[term.multiples] = term.coefficients; });
        const std::map<std::vector<int>, Vector> expected = {
            {{0, 0}, {1, 2, 1}}, {{1, 0}, {4, 4}}, {{2, 0}, {4}}, {{0, 2}, {-15}}};
        QVERIFY(terms == expected);
        QCOMPARE(factors[1].terms[0].coefficients, (Vector{7, 1}));
    }

    void itsZerosAreTheRoots_data() { addSeedRows(20); }

    void itsZerosAreTheRoots()
    {
        QFETCH(const int, seed);
        Generated generated(seed);
        const Setup setup = setUp(generated.text(generated.randomDisguise()));
        SteadyProblem problem(*setup.model, ParameterSlice::point(setup.values), {});
        Vector delays;
        for (const Delay& delay : setup.model->delays) {
            delays.push_back(setup.model->evaluate(delay.length, setup.values));
        }
        const Solutions found = analyseStability(*setup.model, setup.values);
        const Complex root = found.leading()->roots.values.at(0);
        const auto factors = characteristicFactors(problem, found.leading()->state, setup.values);
        const Complex beside = root + (1e-3 * Complex(std::abs(root), 1 / maxNorm(delays)));
        QVERIFY(std::abs(valueOf(factors, delays, root)) <
                1e-5 * std::abs(valueOf(factors, delays, beside)));
    }
};

LUCILIA_TEST(QCoreApplication, HopfNumbersTest)
#include "hopf_numbers_test.moc"
