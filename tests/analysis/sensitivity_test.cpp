#include "core/analysis/stability/sensitivity.h"
#include "core/text/qt_text.h"
#include "tests/support/support.h"

#include <set>

using namespace lucilia;

Q_DECLARE_METATYPE(Target)

namespace {

Sensitivity sensitivity(const Setup& setup, Target target, Measure measure = Measure::Elasticity,
                        int threads = 0)
{
    return sensitivityOf({setup, {}, {}, threads}, {target, measure, {0, setup.ranges[0]}});
}

/// Spearman's, by the differences of ranks.
double rankCorrelation(const Vector& a, const Vector& b)
{
    const auto rankIn = [](const Vector& all, double value) {
        return static_cast<double>(
            std::ranges::count_if(all, [&](double each) { return each < value; }));
    };
    double squares = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        squares += std::pow(rankIn(a, a[i]) - rankIn(b, b[i]), 2);
    }
    return 1 - (6 * squares / (std::pow(a.size(), 3) - sizeOf(a)));
}

} // namespace

class SensitivityTest : public QObject {
    Q_OBJECT

private slots:
    void elasticitiesAreThoseOfTheClosedForm_data()
    {
        QTest::addColumn<QString>("text");
        QTest::addColumn<Target>("target");
        QTest::addColumn<QString>("closedForm");
        const QString ricker = "N' = b*exp(-m*tau)*N(t - tau)*exp(-a*N(t - tau)) - d*N\ntau = 3 in "
                               "[0, 9], b = 5, m = 0.3, a = 2, d = 0.8";
        const QString closed = "S' = g*I - b*S*I\nI' = b*S*I - g*I\nb = 2 in [0.1, 3], g = 0.7, n "
                               "= 3\nhistory S = n - 1, I = 1";
        QTest::newRow("R0") << ricker << Target::Reproduction << "b*exp(-m*tau)/d";
        QTest::newRow("an equilibrium") << ricker << Target::Equilibrium << "(ln(b/d) - m*tau)/a";
        QTest::newRow("a branch point") << ricker << Target::Switch << "ln(b/d)/m";
        QTest::newRow("a Hopf point")
            << "N' = b*N(t - tau)*exp(-a*N(t - tau)) - d*N\ntau = 2 in [0, 5], b = 15, d = 1.1, a "
               "= 3"
            << Target::Switch << "acos(1/(1 - ln(b/d)))/(d*sqrt(ln(b/d)*(ln(b/d) - 2)))";
        QTest::newRow("a fold")
            << "x' = r*x(t - 1) - c*x^2 - h\nh = 0.1 in [0.01, 2], r = 1.2, c = 0.7\nsigned x"
            << Target::Switch << "r^2/(4*c)";
        QTest::newRow("R0 at a state that has no linear equation")
            << "T' = s + r*T*(1 - T/K) - b*T*V\nV' = b*T*V - c*V\ns = 2, r = 0.3, K = 9, b = 0.2, "
               "c = 1.5"
            << Target::Reproduction << "b*K*(1 + sqrt(1 + 4*s/(r*K)))/(2*c)";
        QTest::newRow("R0 of two patches")
            << "x' = (a - d - x)*x + m*(y - x)\ny' = (b - d - y)*y + m*(x - y)\na = 1, b = 2, d = "
               "0.6, m = 0.4"
            << Target::Reproduction
            << "((a + b)*(d + m) + sqrt((a - b)^2*(d + m)^2 + 4*a*b*m^2))/(2*d*(d + 2*m))";
        QTest::newRow("R0 with a conserved total") << closed << Target::Reproduction << "b*n/g";
        QTest::newRow("a switch with a conserved total") << closed << Target::Switch << "g/n";
    }

    void elasticitiesAreThoseOfTheClosedForm()
    {
        QFETCH(const QString, text);
        QFETCH(const Target, target);
        QFETCH(const QString, closedForm);
        const Setup setup = setUp(text);
        const Function exact = compileFunction(setup.model->text, closedForm.toStdString(), {});
        const Sensitivity found = sensitivity(setup, target);
        CHECK_DIGITS(found.value, exact.model.evaluate(exact.value, setup.values), 1e-9);
        QCOMPARE(found.effects.size(), setup.values.size() - (target == Target::Switch ? 1 : 0));
        for (const auto& [parameter, size] : found.effects) {
            const auto logAt = [&, moved = parameter](double step) {
                Parameters at = setup.values;
                at[moved] *= std::exp(step);
                return std::log(exact.model.evaluate(exact.value, at));
            };
            CHECK_NEAR(size.value, (logAt(1e-5) - logAt(-1e-5)) / 2e-5, 1e-7);
        }
    }

    void whatIsNotThereIsRefusedByName()
    {
        const Setup setup = setUp("x' = a - b*x\na = 1, b = 2");
        QVERIFY(errorOf([&] {
                    sensitivity(setup, Target::Switch);
                }).contains("does not change along a"));
        QVERIFY(errorOf([&] { sensitivity(setup, Target::Reproduction); }).contains("no R₀"));
        QCOMPARE(sensitivity(setup, Target::Automatic).target, Target::Equilibrium);
    }

    void aLatinHypercubeHasOnePointInEachSlice()
    {
        const std::vector<Vector> points = latinHypercube(50, 3, 7);
        for (int axis = 0; axis < 3; ++axis) {
            std::set<int> slices;
            std::ranges::for_each(points, [&](const Vector& point) {
                slices.insert(static_cast<int>(50 * point[axis]));
            });
            QCOMPARE(slices.size(), 50);
            QCOMPARE(*slices.rbegin(), 49);
        }
        QVERIFY(points == latinHypercube(50, 3, 7) && points != latinHypercube(50, 3, 8));
    }

    void aPartialCorrelationIsThatOfTheTextbooksFormula()
    {
        std::vector<Vector> points = latinHypercube(60, 3, 1);
        std::array<Vector, 3> columns;
        for (Vector& point : points) {
            columns[2].push_back(std::exp(point[0]) - (point[1] * point[2]));
            point.pop_back();
            columns[0].push_back(point[0]);
            columns[1].push_back(point[1]);
        }
        const double among = rankCorrelation(columns[0], columns[1]);
        const double first = rankCorrelation(columns[0], columns[2]);
        const double second = rankCorrelation(columns[1], columns[2]);
        CHECK_NEAR(partialRankCorrelations(points, columns[2]).value()[0].value,
                   (first - (among * second)) /
                       std::sqrt((1 - (among * among)) * (1 - (second * second))),
                   1e-12);
        QVERIFY(!partialRankCorrelations(points, Vector(60, 1)));
    }

    void theIntervalOfWhatHasNoEffectHoldsZeroAsOftenAsItClaims()
    {
        int held = 0;
        for (unsigned seed = 0; seed < 1000; ++seed) {
            const std::vector<Vector> points = latinHypercube(60, 3, seed);
            Vector results;
            std::ranges::for_each(
                points, [&](const Vector& point) { results.push_back(point[0] * point[1]); });
            const Correlation idle = partialRankCorrelations(points, results).value()[2];
            held += idle.low < 0 && idle.high > 0 ? 1 : 0;
        }
        // Three standard deviations of the count.
        CHECK_NEAR(held, 950, 21);
    }

    void correlationsHaveTheSignsOfTheFormulaWhateverTheThreads()
    {
        const Setup setup = setUp("N' = r*N*(1 - N(t - tau)/K)\ntau = 1 in [0.01, 2], r = 1 in "
                                  "[0.5, 3], K = 5 in [1, 9]");
        const Sensitivity found = sensitivity(setup, Target::Switch, Measure::RankCorrelation, 1);
        // τ₀ = π/2r lies in the range for r above π/4.
        CHECK_NEAR(1.0 * found.kept / found.drawn, (3 - 0.7853982) / 2.5, 0.005);
        CHECK_NEAR(found.effects[0].size.value, -1, 1e-6);
        QVERIFY(found.effects[1].size.low < 0 && found.effects[1].size.high > 0);
        QCOMPARE(
            sensitivity(setup, Target::Switch, Measure::RankCorrelation, 2).effects[1].size.low,
            found.effects[1].size.low);
    }
};

LUCILIA_TEST(QCoreApplication, SensitivityTest)
#include "sensitivity_test.moc"
