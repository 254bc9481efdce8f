#include "core/model/linearisation.h"
#include "core/model/structure/applicability.h"
#include "core/text/qt_text.h"
#include "tests/support/patches.h"
#include "tests/support/support.h"

using namespace lucilia;

class TermsTest : public QObject {
    Q_OBJECT

private slots:
    void theThreeAnswersOfEachKindOfTermAgree()
    {
        using Kind = PastTerm::Kind;
        constexpr double tau = 0.8;
        const Complex lambda(-0.3, 1.7);
        for (const Kind kind : {Kind::Present, Kind::Delayed, Kind::DelayedDerivative}) {
            const PastTerm term{kind};
            const auto kernelAt = [&](double length) {
                return term.isPresent() ? Kernel() : Kernel(kind, length, 1);
            };
            // Along x = exp(λt) at t = 0, part by part.
            const auto along = [&](Complex rate, Complex unit) {
                return term.along(
                    tau, [&](double s) { return (unit * std::exp(-rate * s)).real(); },
                    [&](double s) { return (unit * rate * std::exp(-rate * s)).real(); });
            };
            const Kernel kernel = kernelAt(tau);
            const auto [value, derivative, change] = kernel.transform(lambda);
            CHECK_NEAR(value.real(), along(lambda, 1), 1e-15);
            CHECK_NEAR(value.imag(), along(lambda, {0, -1}), 1e-15);
            QCOMPARE(term.atRest(3.0), along(0, 3));

            constexpr double h = 1e-6;
            const auto at = [&](double byLambda, double byTau) {
                return kernelAt(tau + byTau).transform(lambda + byLambda).value;
            };
            CHECK_NEAR(std::abs(derivative - ((at(h, 0) - at(-h, 0)) / (2 * h))), 0, 1e-8);
            CHECK_NEAR(std::abs(change - ((at(0, h) - at(0, -h)) / (2 * h))), 0, 1e-8);

            Kernel shifted = kernel;
            const double growth = shifted.shift(0.4);
            CHECK_NEAR(std::abs((growth * shifted.transform(lambda).value) - at(0.4, 0)), 0, 1e-15);
            QVERIFY(std::abs(kernel.transform({0, 50}).value) <=
                    kernel.bound(50) + (kernel.isNeutral() ? 50 : 0) + 1e-14);
            QCOMPARE(kernel.pointDelay().has_value(), kind != Kind::DelayedDerivative);
        }
    }

    void aKernelsTransformKeepsWithinItsBound()
    {
        const std::vector<RealFunction> kernels = {
            [](double) { return 1.0; }, [](double s) { return std::abs(s - 0.3); },
            [](double s) { return std::exp(-30 * s) / std::sqrt(s); },
            [](double s) { return s < 0.6 ? std::sin(9 * s) : -2; }};
        for (const RealFunction& kernel : kernels) {
            const Density density{panelsOf(kernel, kernelCuts(), GaussRule::with(16), 1e-12),
                                  {1, 3}};
            for (const double sigma : {-1, 0, 2}) {
                for (int k = 0; k < 40; ++k) {
                    const double omega = 0.1 * std::pow(1.3, k);
                    QVERIFY(std::abs(density.transform({sigma, omega}).value) <=
                            density.bound(sigma, omega));
                }
            }
            QVERIFY(density.bound(0, 1e5) < density.bound(0, 0) / 10);
        }
    }

    void theCoefficientsAreThePartialDerivativesThatDoNotVanish()
    {
        Model model = *setUp("x' = x(t - 1)^2*y - 3*x\ny' = sin(x(t - 2))").model;
        const std::vector<Coefficient<NodeId>> found = coefficientsOf(model, model.graph);
        Evaluator values(model.graph);
        for (const PastTerm& term : model.arguments()) {
            values[term.input] = term.isPresent() ? 5 + term.variable : 2 + term.delay;
        }
        // By row, variable and delay.
        std::map<std::tuple<int, int, std::optional<int>>, double> numbers;
        for (const auto& [row, term, value] : found) {
            values.run(record(model.graph, {&value, 1}));
            numbers[{row, term.variable,
                     term.isPresent() ? std::nullopt : std::optional(term.delay)}] = values[value];
        }
        const decltype(numbers) expected = {{{0, 0, std::nullopt}, -3},
                                            {{0, 1, std::nullopt}, 2 * 2},
                                            {{0, 0, 0}, 2 * 2 * 6},
                                            {{1, 0, 1}, std::cos(3)}};
        QVERIFY(numbers == expected);
    }

    void eachAnalysisRefusesWhatItCannotTakeByName()
    {
        const auto causeOf = [](Analysis analysis, const QString& text, const Domain& domain = {}) {
            const std::optional<InputError> refusal =
                refusalOf(analysis, *setUp(text).model, domain);
            return refusal ? toQt(refusal->cause()) : QString();
        };
        const QString plain = "x' = -x(t - 1)";
        const QString forced = "x' = -x(t - 1) + a*sin(t)\na = 1";
        const QString moving = "x' = -x(t - 1 - x^2)";
        for (const Analysis analysis : {Analysis::Equilibria, Analysis::Orbits,
                                        Analysis::LyapunovExponents, Analysis::VectorLanes}) {
            QCOMPARE(causeOf(analysis, plain), "");
        }
        QVERIFY(causeOf(Analysis::Equilibria, forced).contains("time"));
        QCOMPARE(causeOf(Analysis::Equilibria, forced, {{0}}), "");
        QCOMPARE(causeOf(Analysis::Cycles, forced, {{0}, {0}}), "");
        QVERIFY(causeOf(Analysis::Orbits, "x' = -x(t - 1) + sin(t) + sin(pi*t)").contains("time"));
        QVERIFY(causeOf(Analysis::Orbits, "x' = 1\nwhen x > 2: x = 0").contains("events"));
        QCOMPARE(causeOf(Analysis::VectorLanes, forced), "");
        QCOMPARE(causeOf(Analysis::Equilibria, moving), "");
        QCOMPARE(causeOf(Analysis::Orbits, moving), "");

        QVERIFY(causeOf(Analysis::VectorLanes, moving).contains("constant point delays"));
        QVERIFY(causeOf(Analysis::LyapunovExponents, "x' = -sign(x(t - 1))").contains("jumps"));
        QVERIFY(causeOf(Analysis::Equilibria, patchModel(Patches::Ring, 501))
                    .contains("500 variables"));
    }
};

LUCILIA_TEST(QCoreApplication, TermsTest)
#include "terms_test.moc"
