#include "core/study/library.h"
#include "tests/support/support.h"

#include <numbers>

using namespace lucilia;

class LanguageTest : public QObject {
    Q_OBJECT

private slots:
    void arithmeticIsThatOfMathematics_data()
    {
        QTest::addColumn<double>("value");
        const std::vector<std::pair<const char*, double>> cases = {
            {"-3^2", -9},
            {"2^3^2", 512},
            {"2^-1", 0.5},
            {"8/4/2", 1},
            {"1 - 2 - 3", -4},
            {"2*−3", -6},
            {"1e-3", 0.001},
            {"3/exp(1)", 3 / std::numbers::e},
            {"ln(exp(2))", 2},
            {"cos(pi)", -1},
            {"if(1 < 2, 5, 6)", 5},
            {"1 < 3 < 2", 0},
            {"max(1, 7, 3)", 7},
            {"mod(-1, 3)", 2},
            {"2 >= 2 and 1 != 1", 0}};
        for (const auto& [text, value] : cases) {
            QTest::newRow(text) << value;
        }
    }

    void arithmeticIsThatOfMathematics()
    {
        QFETCH(const double, value);
        CHECK_NEAR(parseNumber(QTest::currentDataTag()), value, 1e-15);
    }

    void linesMayComeInAnyOrderAndNotation()
    {
        const AnnotatedModel model = compileModel(
            "nonnegative N\nτ = 2 in [1, 8] log \"delay\"\nhistory N = 1 + 0.1*cos(t)\n"
            "dN/dt = gamma*f(N(t − tau)) - e*N(t)  # comment\nlet f(u) = u*exp(-u)\ngamma = 3\ne = "
            "1");
        QCOMPARE(model.dimension(), 1);
        QCOMPARE(sizeOf(model.delays), 1);
        QVERIFY(model.variables[0].isNonnegative);
        const Parameter& tau = model.parameters[model.parameterIndex("tau")];
        QCOMPARE(tau.range, (Range{1, 8, true}));
        QCOMPARE(tau.description, "delay");
        QCOMPARE(model.evaluate(model.delays[0].length, model.defaults()), 2.0);
    }

    void aMistakeGivesItsPlaceAndALikelyFix_data()
    {
        QTest::addColumn<QString>("place");
        QTest::addColumn<QString>("words");
        const std::vector<std::array<const char*, 3>> cases = {
            {"x' = -gama*x\ngamma = 1", "line 1, column 7", "gamma"},
            {"x' = -x\nx' = x", "line 2, column 1", "twice"},
            {"x' = 2x", "line 1, column 7", "*"},
            {"x' = -x(t + 1)", "line 1, column 7", "future"},
            {"x' = (1 + x", "line 1", ")"},
            {"x' = a\nlet a = b\nlet b = a", "line 2", "circular"},
            {"x' = -a*x\na = 0,5", "line 2, column 6", "point"},
            {"x' = -a*x\na = 1 in [2, 0]", "line 2", "empty"},
            {"x' = -a*x\na = 1 in [0, 2] log", "line 2", "positive"},
            {"x' = -Tau*x\ntau = 1", "line 1, column 7", "tau"},
            {"x' = -x\nhistory y = 1", "line 2, column 9", "no variable"},
            {"a = 1", "line 1", "no equation"}};
        for (const auto& [text, place, words] : cases) {
            QTest::newRow(text) << place << words;
        }
    }

    void aMistakeGivesItsPlaceAndALikelyFix()
    {
        QFETCH(const QString, place);
        QFETCH(const QString, words);
        const QString message = errorOf([] { compileModel(QTest::currentDataTag()); });
        QVERIFY2(message.startsWith(place) && message.contains(words), qPrintable(message));
    }

    void zerosMayBeNestedAndMayNotExist()
    {
        const AnnotatedModel model =
            compileModel("x' = -x\np = 3\nlet root(v) = solve(u^2 - v, u, 0, "
                         "10)\nlet q = solve(root(v) - p, v, 1, 50)\n"
                         "let none = solve(1/(u - 1.01), u, 0, 2)\nshow q, none");
        CHECK_NEAR(model.evaluate(model.shown[0].value, {3}), 9, 1e-13);
        QVERIFY(std::isnan(model.evaluate(model.shown[1].value, {3})));
        QVERIFY(errorOf([] {
                    compileModel("x' = solve(u - x, u, 0, 1)");
                }).contains("not for equations"));
    }

    void equationsAreTypesetWithSymbols()
    {
        const AnnotatedModel model = compileModel("N' = exp(-d1*tau)*N(t - tau)\nd1 = 1\ntau = 1");
        const QString text = QString::fromStdString(plainText(model.equations[0]))
                                 .remove(u'\u2009')
                                 .remove(u'\u200A');
        QCOMPARE(text, "N′ = e^(−d₁τ)N(t−τ)");
    }

    void everyLibraryModelHasASourceAndDescriptions()
    {
        QCOMPARE(libraryNames().size(), 6);
        for (const QString& name : libraryNames()) {
            const Setup setup = setUp(name);
            QVERIFY(!setup.model->title.empty() && !setup.model->source.empty());
            QVERIFY(!setup.model->parameters.empty());
            QVERIFY(std::ranges::none_of(setup.model->parameters, &std::string::empty,
                                         &Parameter::description));
        }
    }
};

LUCILIA_TEST(QCoreApplication, LanguageTest)
#include "language_test.moc"
