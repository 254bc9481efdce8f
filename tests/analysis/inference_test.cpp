#include "core/analysis/inference.h"
#include "core/analysis/runs/diagram.h"
#include "core/analysis/runs/regime_map.h"
#include "core/analysis/runs/runs.h"
#include "core/analysis/stability/plane.h"
#include "core/base/names.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/simulation/run_length.h"
#include "core/simulation/simulation.h"
#include "core/study/library.h"
#include "core/study/requests.h"
#include "core/text/qt_text.h"
#include "tests/support/support.h"

#include <numbers>
#include <random>

using namespace lucilia;

namespace {

const QString hiv = LUCILIA_SOURCE "/tests/data/hiv.dde";
const QString immune = LUCILIA_SOURCE "/tests/data/immune-response.dde";
const QString logistic = "N' = r*N*(1 - N(t - tau)/K)\nhistory N = 0.5\n";

Setup inferred(const QString& model)
{
    const Study study = model.contains('=') ? Study{"test", model} : openStudy(model);
    return withInference(study, setupOf(study), 0, {});
}

/// A question mark follows one that a loss can overdraw.
QString populationsIn(const Setup& setup)
{
    QString names;
    for (const Variable& variable : setup.model->variables) {
        names +=
            variable.isPopulation() ? toQt(variable.name) + (variable.isOverdrawn ? "?" : "") : "";
    }
    return names;
}

Range rangeOf(const Setup& setup, const std::string& name)
{
    return setup.ranges[setup.model->parameterIndex(name)];
}

QString axesOf(const Setup& setup)
{
    const auto [x, y] = requestOf<Plane>(SavedOptions({}, setup)).definition.axes;
    return toQt(x.name + " " + y.name);
}

Sweep columnsOf(const Setup& setup, const QJsonObject& options, int columns)
{
    SweepChoice choice = requestOf<SweepChoice>(SavedOptions(options, setup));
    choice.columns = columns;
    return sweepOf({.setup = setup}, choice);
}

} // namespace

class InferenceTest : public QObject {
    Q_OBJECT

private slots:
    void fractionsWithNoHistoryStartWithinTheirWhole()
    {
        const auto startOf = [](const char* text) {
            const Setup setup = setUp(text);
            Vector start;
            for (const Vector& values :
                 simulate(*setup.model, setup.values, {.times = {0}}).values) {
                start.push_back(values.at(0));
            }
            return start;
        };
        QCOMPARE(startOf("S' = 0.1 - 2*S*I(t - 1) - 0.1*S\nI' = 2*S*I(t - 1) - I"),
                 (Vector{0.9, 0.1}));
        QCOMPARE(startOf("I' = 2*(1 - I - R)*I - I\nR' = I - R(t - 1)*R"), (Vector{0.1, 0.1}));
        // Here the whole is 50.
        QCOMPARE(startOf("S' = 5 - 2*S*I(t - 1) - 0.1*S\nI' = 2*S*I(t - 1) - I"), (Vector{1, 1}));
    }

    void aPopulationStartsAndStaysNonnegative_data()
    {
        QTest::addColumn<QString>("populations");
        const auto add = [](const char* model, const char* names) {
            QTest::newRow(model) << names;
        };
        add("N' = N*(1 - N(t - 1))", "N");
        add("N' = N*(1 - N(t - 1))\nhistory N = -1", "");
        add("N' = N*(1 - N(t - 1))\nsigned N", "");
        add("N' = 2*N(t - 9)/(1 + N(t - 9)^10) - N", "N");
        add("N' = 2*N(t - 9)/(1 + N(t - 9)^10) - N\nhistory N = cos(t)", "");
        add("N' = N*(1 - N(t - 1)) - 0.1", "N?");
        add("x' = -0.1*x(t - 1)*(1 + x)", "");
        add("x' = x(t - 1)/2 - x", "");
        add("x' = r*x(t - 1) - x^3\nr = 1", "x");
        add("x' = r*x(t - 1) - x^3\nr = 1 in [-1, 1]", "");
        add("x' = -x + 2*tanh(x(t - 1))", "");
        add("x' = 1 + 0.5*cos(t) - x", "x");
        add("x' = 1 + 1.5*cos(t) - x", "");
        add("x' = 1 + y(t - 1) - x\ny' = -x(t - 1) - y", "");
        add("x' = y^2 - x\ny' = -x(t - 1) - y", "x");
        add("x' = 1 + 2*y - y(t - 1) - 3*x\ny' = x - y", "x?y");
        add("A' = exp(-0.6)*A(t - 2) - A^2\nJ' = A - exp(-0.6)*A(t - 2) - 0.3*J", "AJ");
        add("A' = exp(-0.6)*A(t - 2) - A^2\nJ' = A - exp(-0.6)*A(t - 2) - 0.2*J", "AJ?");
        add("S' = I(t - 5) - 3*S*I\nI' = 3*S*I - I\nR' = I - I(t - 5)", "SIR?");
        add("S' = I(t - 5) - 3*S*I\nI' = 3*S*I - I\nR' = I - I(t - 5)\ninitial R = 5", "SIR");
        add("x' = -3 - 1/x(t - 1) - x", "");
        add("I' = 3*(N - I)*I/N - I\nN' = 1 - N - I", "IN");
    }

    void aPopulationStartsAndStaysNonnegative()
    {
        QFETCH(const QString, populations);
        QCOMPARE(populationsIn(setUp(QTest::currentDataTag())), populations);
    }

    /// Such a ring keeps all signs if and only if its couplings are not negative.
    void aRandomRingIsOfPopulationsJustIfItCooperates()
    {
        std::mt19937 random(13);
        for (int trial = 0; trial < 200; ++trial) {
            QString text;
            bool cooperates = true;
            for (const char* pair : {"xy", "yz", "zx"}) {
                const double sign = random() % 4 == 0 ? -1 : 1;
                cooperates = cooperates && sign > 0;
                text += QStringLiteral("%1' = %3*%2(t - 1) + %4*%1 - %1^3\nhistory %1 = 1e%5\n")
                            .arg(pair[0])
                            .arg(pair[1])
                            .arg(sign * std::pow(10, (random() % 9) - 4.0))
                            .arg((random() % 5) - 3.0)
                            .arg((random() % 13) - 6.0);
            }
            QVERIFY2(populationsIn(setUp(text)) == (cooperates ? "xyz" : ""), qPrintable(text));
        }
    }

    void aVariableIsNoPopulationIfAnyHistoryIsNegative()
    {
        QCOMPARE(populationsIn(setUp("x' = x - x(t - 1)^2*x", {}, {{"x", "0.5; 2"}})), "x");
        QCOMPARE(populationsIn(setUp("x' = x - x(t - 1)^2*x", {}, {{"x", "0.5; -2"}})), "");
    }

    void aVariableIsNoPopulationOverARangeThatLetsItTurnNegative()
    {
        const Setup setup = setUp("x' = a - x(t - 1)^2*x - x\na = 1");
        QCOMPARE(populationsIn(setup), "x");
        const Switches found = findSwitches(*setup.model, setup.values, 0, {-2, 2});
        QCOMPARE(sizeOf(found.branches), 1);
        CHECK_NEAR(std::ranges::min(found.branches[0], {}, &BranchVertex::value).state[0], -1,
                   1e-8);
        QVERIFY(toQt(found.notes.text()).contains("x may turn negative"));
    }

    void anInferredPopulationIsNotHeldAtZero()
    {
        // A is gone at once, so J = (exp(-t) - 1)/e up to t = 1.
        const Setup setup =
            setUp("A' = -1e9*A - A^2\nJ' = A - exp(-1)*A(t - 1) - J\nhistory J = 0");
        QCOMPARE(populationsIn(setup), "AJ");
        CHECK_DIGITS(simulate(*setup.model, {}, {.until = 0.5, .times = {0.5}}).values[1][0],
                     (std::exp(-0.5) - 1) / std::numbers::e, 1e-6);
        const LongRun run = runUntilSettled(Dynamics(*setup.model), {}, {.until = 3, .discard = 1});
        QVERIFY(toQt(run.outcome.notes.text())
                    .contains("J is taken for a population, but turns negative"));
        QVERIFY(toQt(simulate(*setup.model, {}, {.until = 3}).outcome.notes.text())
                    .contains("J is taken for a population"));
    }

    void theEquilibriaThatCannotBeReachedStayListedButDoNotCount()
    {
        // Without infection T solves 10 + 0.01 T - 2e-5 T² = 0: it is 1000 or -500.
        const Setup setup = setUp(hiv, {{"N", 100}});
        const Solutions found = analyseStability(*setup.model, setup.values);
        QCOMPARE(found.linearRegime(), LinearRegime::Partial);
        QCOMPARE(sizeOf(found.all), 1);
        Notes notes;
        const std::vector<Solution> all =
            withUnreachable(found, *setup.model, setup.values, {}, {}, notes);
        QCOMPARE(std::ranges::count(all, true, &Solution::isReachable), 1);
        CHECK_DIGITS(all[0].state[0], -500, 1e-10);
        QVERIFY(!all[0].isReachable);

        const Switches along =
            findSwitches(*setup.model, setup.values, setup.model->parameterIndex("N"), {0, 1500});
        QCOMPARE(sizeOf(along.points), 1);
        CHECK_DIGITS(along.points[0].value, 0.26 * (2.4 + 0.024) / (0.24 * 0.02), 1e-9);
        QVERIFY(along.changesRegime(along.points[0]));
        QCOMPARE(namesOf(*setup.model, along.intervals[0].survivors.absent), "I, V");
    }

    void anEquilibriumKeepsItsName()
    {
        const auto namesAt = [](const QString& model, const QJsonObject& values) {
            const Setup setup = setUp(model, values);
            const Solutions found = analyseStability(*setup.model, setup.values);
            QStringList names;
            for (const Solution& each : found.all) {
                names << toQt(plainText(nameOf(*setup.model, each, found.all)));
            }
            return names.join(' ');
        };
        QCOMPARE(namesAt(immune, {}), "E₀ E₁ E*");
        QCOMPARE(namesAt(immune, {{"q", 1e-4}}), "E₀ E₁");
        QCOMPARE(namesAt(immune, {{"N", 100}}), "E₀");
        QCOMPARE(namesAt("y' = y*(x(t - 1) - 0.7)\nx' = x*(1 - x)*(x - 0.2) - x*y", {}),
                 "E₀ E₁′ E₁ E*");
        QCOMPARE(namesAt("w' = w*(1 - w)*(w(t - 1) - 0.2)", {}), "E₀ w** w*");
    }

    void aRunGoesThroughItsTransientAndSomeCycles()
    {
        const auto lengthOf = [](const QString& model) {
            const Setup setup = setUp(model);
            return shownDuration(*setup.model, setup.values, {});
        };
        // The period is 325.46.
        QVERIFY(Range(5 * 325.46, 25 * 325.46).contains(lengthOf(immune)));
        // Half of the capacity is reached at t = ln(1e12)/0.02 = 1382.
        QVERIFY(
            Range(1600, 3000).contains(lengthOf("x' = 0.02*x*(1 - x(t - 1))\nhistory x = 1e-12")));
        // The period is 0.044.
        QVERIFY(
            Range(0.2, 2.2).contains(lengthOf("x' = 200*x*(1 - x(t - 0.01))\nhistory x = 0.5")));
        QVERIFY(Range(3 * 365, 12 * 365).contains(lengthOf("x' = 2 + cos(2*pi*t/365) - x")));
        QCOMPARE(lengthOf("x' = 0.02*x*(1 - x(t - 1))\nhistory x = 1e-12\nuntil 7"), 7.0);
        QCOMPARE(lengthOf("x' = 0.01*x(t - 2)"), 100.0);
    }

    void eachColumnRunsUntilItHasSettled()
    {
        const Setup setup = setUp(immune);
        QJsonObject options = {{"x", QJsonObject{{"min", 0.1}, {"max", 4.5}}}};
        const Sweep columns = columnsOf(setup, options, 6);
        QCOMPARE(columns[0].run.regime, Regime::Steady);
        CHECK_NEAR(columns[1].run.period.value_or(0), 387.884, 0.02);
        CHECK_NEAR(columns[5].run.period.value_or(0), 224.881, 0.02);
        options["until"] = 700;
        QCOMPARE(columnsOf(setup, options, 6)[1].run.regime, Regime::Unsettled);
    }

    void aRunThatNeverSettlesKeepsToItsBudget()
    {
        const Setup setup = setUp("x' = y\ny' = -x*(1 + z)\nz' = a/(1 + t)\na = 1");
        const LongRun run = columnsOf(setup, {{"variable", "y"}}, 2)[1].run;
        QCOMPARE(run.regime, Regime::Unsettled);
        QVERIFY(run.outcome.steps > enoughSteps && run.outcome.steps < 5 * enoughSteps);
    }

    void aRunThatCrawlsIsGivenUpEarly()
    {
        // The frequency grows as exp(t), so the steps so far equal the steps per unit of time. At
        // 5e7/390 of them, the 390 units that remain at t = 10 would take 50 million.
        const Setup setup = setUp("x' = w*y\ny' = -w*x\nw' = a*w\na = 1 in [1, 2]");
        const LongRun run = columnsOf(setup, {{"variable", "x"}}, 2)[0].run;
        QCOMPARE(run.regime, Regime::Failed);
        QCOMPARE(run.until, 400.0);
        CHECK_DIGITS(static_cast<double>(run.outcome.steps), 5e7 / 390, 0.15);
    }

    /// Shu, Wang and Wu's Theorem 3.8: for 1 < R₀ ≤ e every positive solution settles.
    void rickersMapIsSteadyWhereATheoremProvesIt()
    {
        const Setup setup = setUp("ricker");
        const SavedOptions saved({{"across", "tau"}, {"up", "b"}, {"count", 81}}, setup);
        const Plane plane = requestOf<Plane>(saved);
        const RunGrid map = regimeMapOf({setup}, plane, requestOf<MapOptions>(saved));
        int proved = 0;
        for (int cell = 0; cell < sizeOf(map.runs); ++cell) {
            const int row = cell / map.columns;
            const double tau = plane.ranges[0].at((cell % map.columns) / (map.columns - 1.0));
            const double r0 = plane.ranges[1].at(row / (map.rows - 1.0)) * std::exp(-0.5 * tau);
            if (r0 > 1 && r0 <= std::numbers::e) {
                QVERIFY2(map.runs[cell].regime == Regime::Steady, qPrintable(QString::number(r0)));
                ++proved;
            }
        }
        QVERIFY(proved > 400);
    }

    /// The delayed logistic equation switches at rτ = π/2.
    void aRangeReachesTheNearestSwitch()
    {
        const Setup small = inferred(logistic + "K = 2\nr = 1\ntau = 0.1");
        QVERIFY(rangeOf(small, "tau").contains(1.2 * std::numbers::pi / 2));
        QVERIFY(rangeOf(small, "r").contains(1.2 * std::numbers::pi / 0.2));
        QVERIFY(rangeOf(small, "K").log && rangeOf(small, "K").contains(2));
        QCOMPARE(axesOf(small), "tau r");

        const Setup large = inferred(logistic + "K = 2\nr = 1\ntau = 100");
        QVERIFY(rangeOf(large, "r").fractionOf(std::numbers::pi / 200) > 0.1);
        QCOMPARE(rangeOf(inferred(logistic + "K = 2\nr = 1\ntau = 0.1 in [0, 0.2]"), "tau"),
                 Range(0, 0.2));
    }

    void aRangeKeepsToWhatMakesSense()
    {
        QCOMPARE(rangeOf(inferred("x' = (1 - p)*3*x(t - 1)*exp(-x(t - 1)) - x\np = 0.5"), "p"),
                 Range(0, 1));
        const Setup two = inferred("x' = -x(t - (a - b))\na = 2\nb = 1");
        QVERIFY(Range(1, 1.01).contains(rangeOf(two, "a").min));
        QVERIFY(Range(1.99, 2).contains(rangeOf(two, "b").max));
    }

    void theFirstChartHasTheParametersThatMatter()
    {
        QCOMPARE(axesOf(inferred("x' = -a*x(t - s) - b*x(t - u)\na = 1\nb = 1\ns = 1\nu = 2")),
                 "s u");
        // The switch is at τ = π/(2 a b³).
        QCOMPARE(axesOf(inferred("x' = -a*b^3*x(t - tau)\na = 1\nb = 1\ntau = 1")), "tau b");
        const Setup still = inferred(
            "x' = c + a*x(t - tau)^0 - x\ny' = y*(b - 1 - y)\nc = 1\na = 1\ntau = 1\nb = 2");
        QCOMPARE(still.focus, 3);
        QCOMPARE(axesOf(still), "tau b");
    }

    void theDiagramShowsAVariableThatChanges()
    {
        const Setup setup = setUp("u' = 100 + 0.01*N - u\n" + logistic + "K = 1\nr = 1\ntau = 1");
        QCOMPARE(diagramOf({.setup = setup, .width = 8},
                           requestOf<DiagramOptions>(SavedOptions({}, setup)))
                     .variable,
                 1);
    }

    void eachOfAFewVariablesHasAnAxisOfItsOwn()
    {
        const auto axesIn = [](const QString& model) {
            QString text;
            for (const SharedAxis& axis : timeSeriesOf({setUp(model)}, {}).axes) {
                text += QString::number(axis.curves.size()) + (axis.floor ? "log " : " ");
            }
            return text;
        };
        QCOMPARE(axesIn(immune), "1 1log 1log 1log ");
        QCOMPARE(axesIn("x' = y\ny' = -x"), "1 1 ");
        QCOMPARE(axesIn("x' = 1000*y\ny' = -x/1000"), "1 1 ");
        QCOMPARE(axesIn("a' = -a\nb' = -b\nc' = -c\nd' = -d\nf' = -f\ng' = -g\nh' = -h"), "7 ");
    }

    void aNameWithoutAnUnderscoreGetsItsSubscript()
    {
        for (const auto& [name, printed] : {std::pair("muT", "μ T"),
                                            {"mum", "μ m"},
                                            {"Tmax", "T max"},
                                            {"k1p", "k 1p"},
                                            {"tauNP", "τ NP"},
                                            {"eps", "ε "},
                                            {"d1", "d 1"},
                                            {"rate", "rate "},
                                            {"music", "music "},
                                            {"NK", "NK "},
                                            {"beta", "β "}}) {
            QCOMPARE(symbolOf(name).base + " " + symbolOf(name).subscript, printed);
        }
        QVERIFY(plainText(setUp("e' = exp(-e)").model->equations[0]).ends_with("exp(−e)"));
    }

    void aSigmoidThatOverflowsKeepsItsEquilibrium()
    {
        const Setup setup = setUp("x' = 2 + 1/(1 + exp(500*y(t - 1))) - x\ny' = x - y");
        const Solutions found = analyseStability(*setup.model, setup.values);
        QCOMPARE(found.linearRegime(), LinearRegime::Steady);
        CHECK_DIGITS(found.all[0].state[0], 2, 1e-12);
    }

    void aConservedTotalIsKeptOverAWideRange()
    {
        // With the total 0.34 and no delay, plankton invade where μ 0.34/1.34 = 0.017.
        const Setup setup =
            setUp("N' = 0.017*P + 0.17*Z + 2.1*Z*P/(P + 1) - mu*P*N/(N + 1)\n"
                  "P' = mu*P*N/(N + 1) - 7*Z*P/(P + 1) - 0.017*P\n"
                  "Z' = 4.9*Z*P/(P + 1) - 0.17*Z\nmu = 5.9\nhistory N = 0.2, P = 0.04, Z = 0.1");
        const Switches found = findSwitches(*setup.model, setup.values, 0, {0.015, 17.7, true});
        CHECK_DIGITS(found.intervals[0].to, 0.017 * 1.34 / 0.34, 1e-8);
    }
};

LUCILIA_TEST(QCoreApplication, InferenceTest)
#include "inference_test.moc"
