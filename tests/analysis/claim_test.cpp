#include "core/analysis/verdict/verdict.h"
#include "core/text/claims.h"
#include "core/text/qt_text.h"
#include "tests/support/support.h"

#include <random>

using namespace lucilia;

namespace {

/// Hutchinson's equation: N* = 5 is stable below τ = π/2, and a cycle attracts beyond.
const QString logistic = "N' = N*(1 - N(t - tau)/5)\ntau = 1\nhistory N = 1\n";
/// The predator lives on the prey at x = m if m < 1, and starves otherwise.
const QString predation = "x' = x*(1 - x - y) \"prey\"\ny' = y*(x(t - 0.1) - m) \"predators\"\n"
                          "m = 0.5\nhistory x = 0.5\nhistory y = 0.2\nnonnegative x, y\n";

/// R₀ = 2b.
const QString epidemic =
    "S' = 0.1 - 0.1*S - b*S*I(t - 1)\nI' = b*S*I(t - 1) - 0.5*I\nb = 1\nnonnegative S, I\n";

Setup claiming(const QString& model, const QString& conclusion, const QJsonObject& values = {},
               const HistoryTexts& histories = {})
{
    return setUp(model + "theorem \"Mine\" if 1 > 0: \"" + conclusion + "\"", values, histories);
}

} // namespace

class ClaimTest : public QObject {
    Q_OBJECT

private slots:
    void aFalseConclusionIsContradictedAndATrueOneIsNot_data()
    {
        QTest::addColumn<QString>("model");
        QTest::addColumn<QJsonObject>("holds");
        QTest::addColumn<QJsonObject>("fails");
        QTest::addColumn<QString>("finding");
        const QJsonObject calm = {{"tau", 1}};
        const QJsonObject cycling = {{"tau", 2}};
        const QJsonObject fed = {{"m", 0.5}};
        const QJsonObject starved = {{"m", 2}};
        const QString declared = logistic + "nonnegative N\n";
        const QString decay = "x' = r*x - x*x(t - 0.1)\nr = 1\nnonnegative x\n";
        QTest::newRow("N* is locally asymptotically stable.")
            << logistic << calm << cycling << "N = 5 is unstable";
        QTest::newRow("The positive equilibrium is unstable")
            << declared << cycling << calm << "N = 5 is stable";
        QTest::newRow("every positive solution converges to N*")
            << logistic << calm << cycling << "N keeps oscillating";
        QTest::newRow("the predator dies out, and the prey persists")
            << predation << starved << fed << "y settles at 0.5";
        QTest::newRow("both species persist") << predation << fed << starved << "y dies out";
        QTest::newRow("the predator-free equilibrium E1 is stable")
            << predation << starved << fed << "is unstable";
        QTest::newRow("every solution dies out")
            << decay << QJsonObject{{"r", -1}} << QJsonObject{{"r", 2}} << "x settles at 2";
        QTest::newRow("the population persists")
            << decay << QJsonObject{{"r", 2}} << QJsonObject{{"r", -1}} << "dies out";
        QTest::newRow("the disease dies out")
            << epidemic << QJsonObject{{"b", 0.3}} << QJsonObject{{"b", 1}} << "I settles at 0.1";
        QTest::newRow("then the DFE of system (1.1) is GAS for all tau >= 0")
            << epidemic << QJsonObject{{"b", 0.3}} << QJsonObject{{"b", 1}}
            << "S = 1, I = 0 is unstable";
        // An Allee effect for a > 0. The run itself goes to the positive state.
        QTest::newRow("the positive equilibrium is globally attractive")
            << "N' = N*(N - a)*(1 - N(t - 0.1))\na = 0.3\nnonnegative N\n"
            << QJsonObject{{"a", -0.3}} << QJsonObject{{"a", 0.3}} << "N = 0 is stable too";
        QTest::newRow("all solutions tend to zero")
            << "x' = r*x(t - 0.1)\nr = 1\n"
            << QJsonObject{{"r", -1}} << QJsonObject{{"r", 9}} << "without bound";
    }

    void aFalseConclusionIsContradictedAndATrueOneIsNot()
    {
        QFETCH(const QString, model);
        QFETCH(const QJsonObject, holds);
        QFETCH(const QJsonObject, fails);
        QFETCH(const QString, finding);
        const Verdict right = verdictOf(claiming(model, QTest::currentDataTag(), holds));
        QCOMPARE(sizeOf(right.theorems), 1);
        QVERIFY(right.contradictions.empty());

        const Setup wrong = claiming(model, QTest::currentDataTag(), fails);
        const Verdict verdict = verdictOf(wrong);
        QCOMPARE(sizeOf(verdict.contradictions), 1);
        const QString note = toQt(verdict.notes().begin()->sentence());
        QVERIFY2(note.contains("'Mine'") && note.contains(finding), qPrintable(note));
        QVERIFY(toQt(theoryOf(wrong).notes.warnings().text()).contains(note));
    }

    void aHedgedOrUnknownConclusionIsNotRead()
    {
        const Model model = *setUp(logistic).model;
        QCOMPARE(sizeOf(claimsIn(model, "N* is stable")), 1);
        for (const char* text :
             {"N* is stable if tau is small", "N* is not stable", "for small delays, N* is stable",
              "either N dies out or N persists", "almost every solution settles",
              "some solution dies out", "no solution dies out", "M* is stable",
              "it is false that N persists and N* is stable", "N* is stable for R0 < 2",
              "N* is stable; this needs a small delay", ""}) {
            QVERIFY2(claimsIn(model, text).empty(), text);
        }
    }

    void aPopulationThatStartsAbsentContradictsNothing()
    {
        const Verdict verdict =
            verdictOf(claiming(predation, "both species persist", {}, {{"y", "0"}}));
        QVERIFY(!verdict.lost().empty());
        QVERIFY(verdict.contradictions.empty());
    }

    void aTrueConclusionStandsWhereARunMisleads_data()
    {
        QTest::addColumn<QString>("model");
        QTest::addColumn<QString>("conclusion");
        QTest::newRow("rounding is left")
            << "x' = 1 - exp(x(t - 1))" << "all solutions tend to zero";
        QTest::newRow("just below pi/2") << "x' = -x(t - 1.57078)" << "all solutions tend to zero";
        QTest::newRow("the ghost of a fold")
            << "N' = N*(-1e-8 - (N - 1)^2)\nhistory N = 2\nnonnegative N"
            << "the population goes extinct";
        QTest::newRow("a late change")
            << "N' = N*(if(t < 1e4, 1, -1) - N(t - 1))\nnonnegative N" << "the population dies out";
        QTest::newRow("washout")
            << "S' = 1 - S - 0.5*S*x\nx' = 0.5*S(t - 1)*x(t - 1) - x\nnonnegative S, x"
            << "the trivial equilibrium is globally stable";
    }

    void aTrueConclusionStandsWhereARunMisleads()
    {
        QFETCH(const QString, model);
        QFETCH(const QString, conclusion);
        const Setup setup = claiming(model + '\n', conclusion);
        QVERIFY(!claimsIn(*setup.model, conclusion.toStdString()).empty());
        const Verdict verdict = verdictOf(setup);
        QCOMPARE(sizeOf(verdict.theorems), 1);
        QVERIFY2(verdict.contradictions.empty(), verdict.notes().text().c_str());
    }

    void aLaterTheoremIsCheckedToo()
    {
        const Verdict verdict = verdictOf(
            claiming(logistic + "theorem \"First\" if tau > 0: \"N persists\"\n", "N dies out"));
        QCOMPARE(sizeOf(verdict.theorems), 2);
        QCOMPARE(verdict.contradictions.at(0).theorem.name, "Mine");
    }

    void thePapersTheoremsStandAtRandomValues()
    {
        std::mt19937 random(1);
        int checked = 0;
        for (const char* name : {"ricker", "nicholson", "predator-prey"}) {
            for (int sample = 0; sample < 25; ++sample) {
                Setup setup = setUp(name);
                for (int i = 0; i < sizeOf(setup.values); ++i) {
                    setup.values[i] =
                        setup.ranges[i].at(std::uniform_real_distribution(0.05, 0.95)(random));
                }
                const Notes notes = contradictionsAt(setup, {});
                QVERIFY2(notes.empty(), notes.text().c_str());
                checked += std::ranges::any_of(theoremsOf(setup), [&](const Statement& theorem) {
                    return std::get<bool>(theorem.value) &&
                           !claimsIn(*setup.model, theorem.description).empty();
                });
            }
        }
        QVERIFY(checked > 40);
    }
};

LUCILIA_TEST(QCoreApplication, ClaimTest)
#include "claim_test.moc"
