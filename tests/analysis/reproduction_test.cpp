#include "core/analysis/stability/reproduction.h"
#include "core/bifurcation/line/switches.h"
#include "core/study/disk/text_file.h"
#include "core/text/qt_text.h"
#include "tests/support/generated.h"
#include "tests/support/support.h"

using namespace lucilia;

namespace {

const QString values = "\nb = 0.9, c = 0.23, d = 0.11, g = 0.37, h = 0.6, k = 1.7, m = 0.05, p = "
                       "0.3, L = 2, tau = 1.3";
const QString virus =
    "T' = L - d*T - b*T*V\nI' = b*exp(-m*tau)*T(t - tau)*V(t - tau) - g*I\nV' = k*g*I - c*V";

double evaluated(const Setup& setup, const QString& formula)
{
    const Function function = compileFunction(setup.model->text, formula.toStdString(), {});
    return function.model.evaluate(function.value, setup.values);
}

double r0Of(const Setup& setup)
{
    const Reproduction found = reproductionOf({setup});
    return found.basic() != nullptr ? found.basic()->invasion.number : NAN;
}

} // namespace

class ReproductionTest : public QObject {
    Q_OBJECT

    Tally m_tally;

private slots:
    void cleanupTestCase() { QCOMPARE(m_tally.shortfalls(0.3), ""); }

    void r0IsTheFields_data()
    {
        QTest::addColumn<QString>("text");
        QTest::addColumn<double>("r0");
        QTest::newRow("closed, with no recovered class")
            << "S' = -0.5*S*I(t - 2)/1e6\nI' = 0.5*S*I(t - 2)/1e6 - 0.2*I\nhistory S = 1e6, I = 10"
            << 2.5;
        QTest::newRow("target cells that are not renewed")
            << "T' = -2.7e-5*T*V\nI' = 2.7e-5*T(t - 0.25)*V(t - 0.25) - 4*I\nV' = 0.012*I - "
               "3*V\nhistory T = 4e8, I = 0, V = 0.093"
            << 10.8;
        QTest::newRow("deaths that depend on density")
            << "X' = (a - b)*X*(1 - (X + Y)/3) - 0.8*X*Y\nY' = 0.8*X(t - 0.2)*Y(t - 0.2) - (0.3 + "
               "b + (a - b)*(X + Y)/3)*Y\na = 1, b = 0.5\nhistory X = 2, Y = 0.1"
            << 2.4 / 1.3;
        QTest::newRow("delayed treatment") << "S' = 1 - 0.006*S*I - 0.01*S\nI' = 0.006*S*I - "
                                              "0.11*I - 0.1*I(t - 3)\nhistory S = 90, I = 5"
                                           << 0.6 / 0.21;
        QTest::newRow("the same with standard incidence")
            << "S' = 1 - 0.6*S*I/(S + I) - 0.01*S\nI' = 0.6*S*I/(S + I) - 0.11*I - 0.1*I(t - "
               "3)\nhistory S = 90, I = 5"
            << 0.6 / 0.21;
    }

    void r0IsTheFields()
    {
        QFETCH(QString, text);
        QFETCH(double, r0);
        CHECK_DIGITS(r0Of(setUp(text)), r0, 1e-9);
    }

    void withoutADerivativeThereIsNoNumber()
    {
        const Setup bees = setUp(
            "H' = 2000*(H(t - 21) + F(t - 21))/(27000 + H(t - 21) + F(t - 21)) - H*(0.25 - "
            "0.75*F/(H + F))\nF' = H*(0.25 - 0.75*F/(H + F)) - 0.24*F\nhistory H = 9000, F = 3000");
        QVERIFY(errorOf([&] { reproductionOf({bees}); }).contains("no derivative"));
    }

    void hostsAndVectorsTakeTwoGenerations()
    {
        const Invasion found =
            reproductionOf(
                {setUp(
                    "x' = a*y*(1 - x) - r*x\ny' = b*x*(1 - y) - m*y\na = 2, b = 8, r = 1, m = 1")})
                .numbers.at(0)
                .invasion;
        CHECK_DIGITS(found.number, 4, 1e-12);
        QCOMPARE(found.generations, 2);
    }

    void textbookModelsHaveTheirR0AndItsFormula_data()
    {
        QTest::addColumn<QString>("equations");
        QTest::addColumn<QString>("r0");
        const auto add = [](const char* name, const QString& equations, const QString& r0) {
            QTest::newRow(name) << equations << r0;
        };
        add("survival through the delay", "N' = b*exp(-m*tau)*N(t - tau)*exp(-N(t - tau)) - d*N",
            "b*exp(-m*tau)/d");
        add("births and deaths in one bracket", "N' = (b - d - N)*N", "b/d");
        add("stages", "J' = k*A - (g + m)*J\nA' = g*J - d*A - A^2", "k*g/((g + m)*d)");
        add("SEIR",
            "S' = L - b*S*I - d*S\nE' = b*S*I - (k + d)*E\nI' = k*E - (g + d)*I\nR' = g*I - d*R",
            "b*L*k/(d*(k + d)*(g + d))");
        add("SEIR without S", "E' = b*(1 - E - I)*I - (k + d)*E\nI' = k*E - (g + d)*I",
            "b*k/((k + d)*(g + d))");
        add("a latent period as a delay",
            "S' = L - b*S*I - d*S\nE' = b*S*I - b*exp(-d*tau)*S(t - tau)*I(t - tau) - d*E\nI' = "
            "b*exp(-d*tau)*S(t - tau)*I(t - tau) - (g + d)*I\nnonnegative S, E, I",
            "b*L*exp(-d*tau)/(d*(g + d))");
        add("standard incidence",
            "S' = L - b*S*I/N - d*S\nI' = b*S*I/N - (g + d)*I\nR' = g*I - d*R\nlet N = S + I + R",
            "b/(g + d)");
        add("some without symptoms",
            "S' = L - b*S*(I + h*A) - d*S\nA' = p*b*S*(I + h*A) - c*A\nI' = (1 - p)*b*S*(I + h*A) "
            "- g*I",
            "b*L/d*(p*h/c + (1 - p)/g)");
        add("relapse", "S' = L - b*S*I - d*S\nI' = b*S*I - (g + d)*I + c*R\nR' = g*I - (c + d)*R",
            "b*L/d*(c + d)/((g + d)*(c + d) - g*c)");
        add("relapse after a delay",
            "S' = L - b*S*I - d*S\nI' = b*S*I - (g + d)*I + g*exp(-d*tau)*I(t - tau)",
            "b*L/(d*(g + d - g*exp(-d*tau)))");
        add("relapse through a memory",
            "S' = L - b*S*I - d*S\nI' = b*S*I - (g + d)*I + p*g*memory(I, k)",
            "b*L/(d*(g + d - p*g))");
        add("a fixed infectious period",
            "S' = L - b*S*I - d*S\nI' = b*S*I - b*exp(-d*tau)*S(t - tau)*I(t - tau) - d*I",
            "b*L*(1 - exp(-d*tau))/d^2");
        add("delayed bites",
            "x' = b*y(t - tau)*(1 - x(t - tau)) - g*x\ny' = k*x(t - 1)*(L - y(t - 1)) - d*y",
            "sqrt(b*k*L/(g*d))");
        add("a virus", virus, "b*L*k*exp(-m*tau)/(d*c)");
        add("hosts and vectors", "x' = b*y*(1 - x) - g*x\ny' = k*x*(1 - y) - d*y",
            "sqrt(b*k/(g*d))");
        add("a predator on logistic prey",
            "x' = g*x*(1 - x/L) - b*x*y\ny' = h*b*x(t - tau)*y(t - tau) - d*y", "h*b*L/d");
        add("a ratio", "x' = L - x - x*y/(m*y + x)\ny' = h*x*y/(m*y + x) - d*y", "h/d");
        add("a disease in a host that may die out",
            "N' = b*N*exp(-N) - d*N\nI' = k*(N - I)*I/N - (d + g)*I\nnonnegative N, I",
            "k/(d + g)");
    }

    void textbookModelsHaveTheirR0AndItsFormula()
    {
        QFETCH(const QString, equations);
        QFETCH(const QString, r0);
        const Setup setup = setUp(equations + values);
        const Reproduction found = reproductionOf({setup});
        QVERIFY(found.basic() != nullptr);
        CHECK_DIGITS(found.basic()->invasion.number, evaluated(setup, r0), 1e-10);
        // The formula must hold at other values too.
        Setup other = setup;
        for (double factor = 1; double& value : other.values) {
            value *= factor += 0.01;
        }
        CHECK_DIGITS(evaluated(other, toQt(found.basic()->formula.value_or("0"))),
                     evaluated(other, r0), 1e-12);
    }

    void theFormulaIsAsOneWouldWriteIt()
    {
        const Setup setup =
            setUp(readFile(LUCILIA_SOURCE "/tests/data/immune-response.dde", 10'000));
        const Reproduction found = reproductionOf({setup});
        QCOMPARE(found.numbers.at(0).formula.value(), "(1 - m)*lambda*beta*N/(d*c)");
        CHECK_DIGITS(found.numbers[0].invasion.number, 3.099130435, 1e-9);
        QCOMPARE(found.numbers.at(1).invasion.name, "R_Z");
    }

    void aFormulaHoldsNoParameterThatSwitchesATermOff()
    {
        const Setup setup = setUp("S' = (1 - p) - S - b*S*I\nV' = p - V - h*b*V*I\nI' = b*(S + "
                                  "h*V)*I - g*I\np = 0, b = 3, h = 0.1, g = 2");
        QCOMPARE(reproductionOf({setup}).numbers.at(0).formula.value(), "b/g");
    }

    void aClosedEpidemicHasTheR0OfItsTotal()
    {
        CHECK_DIGITS(
            r0Of(setUp("S' = -3*S*I\nI' = 3*S*I - 2*I\nR' = 2*I\nhistory S = 4.9, I = 0.1, R = 0")),
            7.5, 1e-9);
    }

    void eachStrainHasItsNumbersAndR0IsTheGreater()
    {
        const Setup setup = setUp("S' = 1 - S - 2*S*I - 3*S*J\nI' = 2*S*I - I\nJ' = 3*S*J - J");
        const Reproduction found = reproductionOf({setup});
        std::map<std::pair<std::string, bool>, double> numbers;
        for (const Reproduction::Number& each : found.numbers) {
            numbers[{each.invasion.name, each.invasion.isBasic}] = each.invasion.number;
        }
        QCOMPARE(numbers.size(), 4);
        CHECK_DIGITS((numbers[{"R_I", true}]), 2, 1e-12);
        CHECK_DIGITS((numbers[{"R_I", false}]), 2.0 / 3, 1e-12);
        CHECK_DIGITS((numbers[{"R_J", false}]), 1.5, 1e-12);
        CHECK_DIGITS(r0Of(setup), 3, 1e-12);
    }

    void theUserCanCountOtherTermsAndNameOtherInvaders()
    {
        const Setup setup = setUp(virus + values);
        const Reproduction::Number number = reproductionOf({setup}).numbers.at(0);
        QCOMPARE(number.gains.size(), 2);
        const Setup both = setUp(toQt(withGainTurned(*setup.model, number, 1)));
        CHECK_DIGITS(r0Of(both), std::sqrt(r0Of(setup)), 1e-12);
        const Setup back =
            setUp(toQt(withGainTurned(*both.model, reproductionOf({both}).numbers.at(0), 1)));
        CHECK_DIGITS(r0Of(back), r0Of(setup), 1e-12);

        const Setup prey = setUp("predator-prey");
        CHECK_DIGITS(r0Of(prey), 2, 1e-12);
        CHECK_DIGITS(
            r0Of(setUp(toQt(withBasicNumber(*prey.model, reproductionOf({prey}).numbers.at(1))))),
            2 * std::exp(-0.32) / 0.03, 1e-12);
        QVERIFY(errorOf([] {
                    setUp(virus + values + "\nnew I = T(t - 5)");
                }).contains("no equation reads"));
    }

    void theTextsOwnR0IsCompared()
    {
        const auto with = [](const QString& r0) {
            return reproductionOf({setUp(virus + values + "\nlet R0 = " + r0)});
        };
        const QString right = "b*L*k*exp(-m*tau)/(d*c)";
        QVERIFY(toQt(with(right).comparison).contains("agrees"));
        QVERIFY(toQt(with("sqrt(" + right + ")").comparison).contains("same threshold"));
        QVERIFY(toQt(with("b*L*k/(d*c)").comparison).contains("differs"));
        QVERIFY(with("b*L*k/(d*c)").notes.warnings().empty());
        QVERIFY(toQt(with("d*c").notes.warnings().text()).contains("other side of 1"));
    }

    void whatANumberCannotDecideIsSaid()
    {
        QVERIFY(errorOf([] {
                    reproductionOf({setUp("N' = N*(1 - N(t - 1))")});
                }).contains("no losses"));
        QVERIFY(errorOf([] {
                    reproductionOf({setUp("x' = 1 - x")});
                }).contains("no equilibrium at which"));
        QVERIFY(!errorOf([] { reproductionOf({setUp("x' = -x + 2*tanh(x(t - 1))")}); }).isEmpty());
        const auto notesOn = [](const QString& text) {
            return toQt(reproductionOf({setUp(text)}).notes.text());
        };
        QVERIFY(
            notesOn("x' = x - 2*x(t - 1) - x^2\nnonnegative x").contains("although R₀ is below 1"));
        QVERIFY(notesOn("x' = x*(1 - x(t - 2) - y)\ny' = y*(2*x - 1)")
                    .contains("even without invaders"));
    }

    void aNumberIsOneAtEveryInvasionAndAboveItWhereARootIsPositive_data() { addSeedRows(40); }

    void aNumberIsOneAtEveryInvasionAndAboveItWhereARootIsPositive()
    {
        QFETCH(const int, seed);
        Generated generated(seed);
        const Setup setup = setUp(generated.text(generated.randomDisguise()));
        const Model& model = *setup.model;
        const int p = model.parameterIndex("p");
        const Switches along =
            findSwitches(model, setup.values, p, {setup.values[p] / 50, 3 * setup.values[p], true});
        int invasions = 0;
        for (const Bifurcation& point : along.points) {
            Setup there = setup;
            there.values[p] = point.value;
            if (point.type != Bifurcation::Type::BranchPoint ||
                point.local.composition.absent.empty() || point.otherUnstable > 0) {
                continue;
            }
            const std::optional<std::string> name =
                numberAtThreshold(model, there.values, 1e-8, {});
            QVERIFY(name);
            there.values[p] *= 1.001;
            const Reproduction beyond = reproductionOf({there});
            const auto nearest = std::ranges::min(beyond.numbers, {}, [](const auto& each) {
                return std::abs(each.invasion.number - 1);
            });
            QCOMPARE(nearest.invasion.number > 1 ? 1 : -1, point.direction);
            ++invasions;
        }
        m_tally.add(invasions > 0);
    }
};

LUCILIA_TEST(QCoreApplication, ReproductionTest)
#include "reproduction_test.moc"
