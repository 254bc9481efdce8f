#include "core/bifurcation/line/switches.h"
#include "core/import/xppaut/ode_import.h"
#include "core/simulation/simulation.h"
#include "core/study/library.h"
#include "tests/support/support.h"

using namespace lucilia;

namespace {

Vector stateAt(const Setup& setup, double time)
{
    Vector state;
    for (const Vector& values :
         simulate(*setup.model, setup.values, {time, 1e-11, {time}}).values) {
        state.push_back(values.at(0));
    }
    return state;
}

Setup imported(const char* text)
{
    return setUp(QString::fromStdString(importOde(text).text));
}

QString notesOf(const char* text)
{
    return QString::fromStdString(importOde(text).notes.text());
}

} // namespace

class ImportTest : public QObject {
    Q_OBJECT

private slots:
    /// The values are those that XPPAUT 6.11 gives.
    void expressionsAreReadAsXppautReadsThem_data()
    {
        QTest::addColumn<double>("value");
        const std::vector<std::pair<const char*, double>> cases = {
            {"2^3^2", 64},
            {"3<1+5", 5},
            {"-2**2", -4},
            {"2*3>1", 2},
            {"1|0+1", 2},
            {"log(exp(2))", 2},
            {"heav(0)", 1},
            {"mod(-1,3)", 2},
            {"IF(1>2)then(3)ELSE(flr(4.7))", 4},
            {"sum(1,4)of(i'^2)", 30},
            {"8/4/2-1-1", -1},
            {"not(0)&(2>=2)", 1},
            {"2*(-3)", -6},
            {"not(0.3)>0.5", 1},
            {"not(2)^0", 0},
            {"1+not(1)<2", 1},
            {"not(0)*3", 3},
            {"mod(5,-3)", 2},
            {"mod(-5,-3)", -5},
            {"mod(-6,-3)", 0},
            {"sum(1,2.7)of(i')", 3}};
        for (const auto& [text, value] : cases) {
            QTest::newRow(text) << value;
        }
    }

    void expressionsAreReadAsXppautReadsThem()
    {
        QFETCH(const double, value);
        CHECK_NEAR(stateAt(imported((std::string("x'=") + QTest::currentDataTag()).c_str()), 1)[0],
                   value, 1e-12);
    }

    /// The states at the end of `xppaut -silent` with total=1, from XPPAUT 6.11.
    void statementsAreReadAsXppautReadsThem_data()
    {
        QTest::addColumn<Vector>("state");
        const std::vector<std::pair<const char*, Vector>> cases = {
            {"x'=-delay(x,1)\nx(0)=1\n%aux y=2*x\n@ delay=2", {0}},
            {"x'=1\n% see [a]\n%\ny'=2", {1, 2}},
            {"x[3..1]'=[j]", {3, 2, 1}},
            {"%[3..1]\nx[j]'=[j]\n%", {3, 2, 1}},
            {"x[1..3]'=0\ninit x[3..1]=[j]", {1, 2, 3}},
            {"x[1..3]'=0\nx[3..1](0)=[j]", {0, 0, 0}},
            {"x'=x+t\ninit x=1\n@ dt=-.0005", {0.7357589}},
            {"x'=x+t\ninit x=1\n@ dt=-.0005,t0=2", {-0.52848226}},
            {"x'=t\n@ t0=1,t0=0", {0.5}},
            {"x'=a+b\nparm a=2\nnumb_ b=3\nic x=2", {7}},
            {"x'=1+a\np a", {1}},
            {"x'=a+b\npar a=2; b=3;\ny'=0\ninit x=2; y=3", {7, 3}},
            {"x'=a\npar a=1.5mV % the rate", {1.5}},
            {"y'=x\nv x=1", {0.5, 1}},
            {"y'=x\nvolt x=1+t\ninit x=5", {5.6666665, 6.5}},
            {"x'=mod(5,a)+f(-5,a)+f(-5,3)\nf(u,v)=mod(u,v)\npar a=-3", {-2}},
            {"x'=sum(1,n)of(i')\nnum n=3", {6}},
            {"x'=shift(a,1)\npar a=1\nnum b=2\npar c=3", {2}},
            {"x'=shift(a,1)\na=1\nnum b=2\nf(x)=x\nc=3", {3}},
            {"x'=1\na=b+1\nb=a\nc=a", {1}},
            {"x'=1\\\\\n+2\naux Glucose(mM)=2*x", {3, 6}},
            {"x'=1\nt is the time\ndone;\nz'=3", {1}}};
        for (const auto& [text, state] : cases) {
            QTest::newRow(text) << state;
        }
    }

    void statementsAreReadAsXppautReadsThem()
    {
        QFETCH(const Vector, state);
        const Vector ours = stateAt(imported(QTest::currentDataTag()), 1);
        // XPPAUT's output has single precision.
        CHECK_NEAR(deviation(ours, state), 0, 5e-7);
    }

    /// From XPPAUT 6.11. In all of these it is itself of first order in dt.
    void whatDependsOnXppautsStepAgreesWithinOneStep()
    {
        constexpr double step = 0.0005;
        for (const auto& [text, value] :
             {std::pair("x'=a\na=b/2+1\nb=a/2\n@ dt=.0005", 1.3332876),
              {"x'=a\na=a/2+1\n@ dt=.0005", 1.9997667},
              {"x'=a\na=if(t<.5)then(t)else(a)\n@ dt=.0005", 0.37487498},
              {"x'=delay(x,1)\nx(0)=1+t\n@ dt=-.0005,delay=1", 0.49974999}}) {
            CHECK_NEAR(stateAt(imported(text), 1)[0], value, step);
        }
    }

    void aDroppedTermIsQuotedWithTheWayToContinueALine_data()
    {
        QTest::addColumn<int>("unused");
        for (const char* term : {"- x", "+2*x", "* x", "/ 2", "(1-x)", "^2", "+exp(x)", "b * x",
                                 "g - x", "x", "0.5", "- 2 x", "+ (x>=0)", "b*(x==1)", "sin(t)"}) {
            QTest::newRow(term) << 0;
        }
    }

    void aDroppedTermIsQuotedWithTheWayToContinueALine()
    {
        const std::string term = QTest::currentDataTag();
        std::string text;
        for (int i = 0; i < 50; ++i) {
            text += "Much prose must not crowd it out\npar a" + std::to_string(i) + "=1/2\n";
        }
        text += "x'=3\n  " + term;
        const QString first = notesOf(text.c_str()).section('\n', 0, 0);
        QVERIFY2(first.startsWith(QString::fromStdString("line 102: '" + term + "'")) &&
                     first.contains("term is dropped") && first.contains('\\'),
                 qPrintable(first));
        QVERIFY(notesOf(text.c_str()).contains("There are more notes"));
        CHECK_NEAR(stateAt(imported(text.c_str()), 1)[0], 3, 1e-12);
    }

    /// XPPAUT 6.11 gives another value for each of these, or reads it in a way few would expect.
    void whatIsNotReadAsWrittenOrAsXppautDoesHasANote_data()
    {
        QTest::addColumn<QString>("words");
        const std::vector<std::pair<const char*, const char*>> cases = {
            {"y'=not(x)>0.5", "as not(x > 0.5)"},
            {"y'=-x<1", "as -(x < 1)"},
            {"y'=3*not(x)", "loses what stands before"},
            {"@ dt=-0.01", "backwards"},
            {"@ meth=lsoda", "no method 'lsoda'"},
            {"v y=1", "derivative"},
            {"init x=2;x=3", "';'"},
            {"x(0)=2;", "';'"},
            {"par a=1d-3", "read as 1"},
            {"num a=1/2", "reads a=1/2 as 1"},
            {"a=a/2+1\ny'=a", "lag of 0.0125"},
            {"a=a+1", "skipped"},
            {"!a=b\nb=x", "once"},
            {"y'=delay(a,1)\na=x\n@ delay=1", "no past"},
            {"y[1..2]'=[2*j]", "index [2*j]"},
            {"y[1..2]'=[j-2]^2", "sign"},
            {"y[1](0)=2\ny1'=0", "one index"},
            {"y'=sum(1,n)of(x)\npar n=2", "keep the values"},
            {"Delayed growth", "'done'"}};
        for (const auto& [text, words] : cases) {
            QTest::newRow(text) << words;
        }
    }

    void whatIsNotReadAsWrittenOrAsXppautDoesHasANote()
    {
        QFETCH(const QString, words);
        const QString notes = notesOf((std::string("x'=-x\n") + QTest::currentDataTag()).c_str());
        QVERIFY2(notes.startsWith("line 2") && notes.contains(words), qPrintable(notes));
    }

    void ordinaryLinesHaveNoNote()
    {
        QCOMPARE(notesOf("% by hand\nparm a=2; b=1\nx[3..1]'=a*sum(0,2)of(i')-mod(t,a)+[j-1]\n"
                         "y'=c*(not(y))\nc=d\nd=x1\n!e=2*a\n# \\tau\n\nic y=1"),
                 "");
    }

    void aBackslashInACommentAndAZeroDelayAreNotedAndProseIsNoTerm()
    {
        QVERIFY(notesOf("# \\tau\nx'=1").startsWith("line 2: XPPAUT takes this line for part of"));
        QVERIFY(notesOf("x'=delay(x,1)\n@ delay=0").contains("no '@ delay='"));
        QVERIFY(!notesOf("x'=1\n-----\nA model (of growth)\nbndry x-1").contains("term"));
    }

    void historiesFollowXppautsRules_data()
    {
        QTest::addColumn<double>("atOne");
        // x' = x(t - 1), so x(1) is x(0) plus the integral of the history.
        QTest::newRow("init x=3") << 3.0;
        QTest::newRow("x(0)=3") << 6.0;
        QTest::newRow("x(0)=3\ninit x=5") << 8.0;
        QTest::newRow("x(0)=2+t") << 3.5;
        QTest::newRow("# nothing") << 0.0;
    }

    void historiesFollowXppautsRules()
    {
        QFETCH(const double, atOne);
        CHECK_NEAR(
            stateAt(
                imported(
                    (std::string("x'=delay(x,1)\n@ delay=2\n") + QTest::currentDataTag()).c_str()),
                1)[0],
            atOne, 1e-10);
    }

    /// From `xppaut -silent` at dt = 1e-4, where its first-order error is below the tolerance. It
    /// was
    /// given mixed.ode without the spaces around one `=`, which it refuses.
    void wholeFilesAgreeWithXppaut()
    {
        const Vector mixed = stateAt(setupOf(openStudy(LUCILIA_SOURCE "/tests/data/mixed.ode")), 5);
        CHECK_NEAR(deviation(mixed, {0.29872257, 1.1043068, 0.17847036}), 0, 5e-4);
        const Vector ring = stateAt(setupOf(openStudy(LUCILIA_SOURCE "/tests/data/ring.ode")), 5);
        CHECK_NEAR(deviation(ring, {-0.14672765, -0.23484845, -0.30350983, -0.1527254, -0.16714123,
                                    -0.031112541, 0.060580406, -0.20945284}),
                   0, 5e-4);
    }

    void accidentsAreReportedRatherThanCopied()
    {
        const char* const text =
            "par a=1/2\nx'=-a*delay(x,1)\nx(0)=4*a\nThis line is prose\naux x=2*x";
        const QString notes = notesOf(text);
        for (const char* expected : {"line 1: XPPAUT reads a=1/2 as 1; here it is 0.5",
                                     "line 3: XPPAUT reads x=4*a as 4; here it is 2",
                                     "no '@ delay='", "line 4: this is no statement", "x_aux"}) {
            QVERIFY2(notes.contains(expected), qPrintable(notes));
        }
        CHECK_NEAR(deviation(stateAt(imported(text), 1), {1, 2}), 0, 1e-10);
        QVERIFY(notesOf("x'=3<1+5").contains("precedence"));
        QCOMPARE(notesOf("par a=1\nx'=-a*x^2+(x<1)*2-x/3"), "");
    }

    /// The values are those that XPPAUT 6.11 gives.
    void aGlobalBecomesAnEvent()
    {
        const auto deviationOf = [](const char* text, const Vector& expected) {
            return deviation(stateAt(imported(text), 2.5), expected);
        };
        CHECK_NEAR(deviationOf("x'=1\ny'=0\nglobal 1 x-1 {x=0;y=y+1}", {0.5, 2}), 0, 1e-9);
        CHECK_NEAR(deviationOf("x'=1\ny'=0\nglobal -1 {1-x} {x=0;y=y+1}", {0.5, 2}), 0, 1e-9);
        CHECK_NEAR(deviationOf("x'=0\ny'=0\nglobal 1 t-1 {x=5;y=2*x}", {5, 10}), 0, 0);
        CHECK_NEAR(deviationOf("x'=0\nglobal 0 t {x=3}", {3}), 0, 0);
        const char* setsParameter = "par a=1\nx'=a\nglobal 1 t-2 {a=3}";
        CHECK_NEAR(deviationOf(setsParameter, {3.5, 3}), 0, 1e-12);
        QVERIFY(notesOf(setsParameter).contains("variable"));
        QVERIFY(notesOf("x'=1\nglobal 0 x-1 {x=0}").contains("skipped"));
    }

    void whatIsNotSupportedIsRefusedByNameAndLine_data()
    {
        QTest::addColumn<QString>("name");
        const std::vector<std::pair<const char*, const char*>> cases = {
            {"table w % 3 0 2 t", "table"},
            {"global 1 x-1 x=0", "global"},
            {"y=int{exp(-t)#x}", "Volterra"},
            {"special k=conv(even,3,1,w,x)", "special"},
            {"v y=x\n@ meth=volterra", "Volterra"},
            {"globals up x-1 {x=0}", "global"},
            {"%[1..2]", "never closed"},
            {"wiener w", "noise"},
            {"y=ran(1)", "noise"},
            {"y(t+1)=y", "map"},
            {"y=Q", "'Q' is not defined"},
            {"X'=1", "twice"},
            {"par a=0,5", "point"},
            {"u[0..999999]'=1", "expand"},
            {"y=delay(x,-1)\nz'=y", "future"}};
        for (const auto& [text, name] : cases) {
            QTest::newRow(text) << name;
        }
    }

    void whatIsNotSupportedIsRefusedByNameAndLine()
    {
        QFETCH(const QString, name);
        const QString message =
            errorOf([] { importOde(std::string("x'=-x\n") + QTest::currentDataTag()); });
        QVERIFY2(message.startsWith("line 2") && message.contains(name), qPrintable(message));
    }

    void zhasMemoryTypedAsPrintedGivesTheChain()
    {
        const Setup typed =
            setUp("x1' = alpha*x2 - d1*x1 - alpha*exp(-d1*tau)*x2(t - tau)\n"
                  "x2' = alpha*exp(-d1*tau)*x2(t - tau) - d2*x2 - d3*x2^2 - p*x2*y/(m*y + x2)\n"
                  "y' = -d4*y + h*memory(x2*y/(m*y + x2), delta)\n"
                  "tau = 0.8\nalpha = 2\nd1 = 0.4\nd2 = 0.03\nd3 = 1\np = 2.2\nm = 1\nd4 = "
                  "1\ndelta = 0.3\nh = 2\n"
                  "history x2 = 0.8, y = 0.5, x1 = 1.1\nnonnegative x1, x2, y");
        const Vector chain = stateAt(setUp("predator-prey", {}, {{"z", "0.8*0.5/1.3"}}), 30);
        CHECK_NEAR(deviation({stateAt(typed, 30)[1], stateAt(typed, 30)[2]}, {chain[0], chain[1]}),
                   0, 1e-9);
        CHECK_DIGITS(findSwitches(*typed.model, typed.values, 0, {0, 1}).points.at(0).value,
                     0.796390261991181, 1e-9);
    }

    void aMemoryStartsFromTheHistory()
    {
        // With x = exp(t) for all time, the gamma kernel gives (2/3)³ exp(t).
        const Setup setup =
            setUp("x' = x\nlet w = memory(x(t - 1), 2, 3)\ny' = w\nhistory x = exp(t), y = 0");
        QCOMPARE(setup.model->variables.back().name, "w");
        CHECK_DIGITS(stateAt(setup, 2)[1], 8.0 / 27 * (std::exp(1) - std::exp(-1)), 1e-9);
        QVERIFY(errorOf([] { setUp("x' = memory(x, x)"); }).contains("rate"));
        QVERIFY(errorOf([] { setUp("x' = memory(x, 1, -2)"); }).contains("order"));
    }

    void anIntegralIsExactOverAnyLengthAndAcrossAJump()
    {
        for (const double length : {1e-4, 1.0, 1e4}) {
            const Setup setup =
                setUp("x' = 0\nL = 1\ninitial x = integral(if(s < 0.3*L, sqrt(s/L), 2), s, 0, L)",
                      {{"L", length}});
            CHECK_DIGITS(stateAt(setup, 1)[0], length * ((2 * std::pow(0.3, 1.5) / 3) + 1.4),
                         1e-11);
        }
    }

    void whatIsFarTooLargeIsRefused()
    {
        QString many;
        for (int i = 0; i <= mostVariables; ++i) {
            many += QStringLiteral("x%1' = 1\n").arg(i);
        }
        QVERIFY(errorOf([&] { setUp(many); }).contains("at most 2000 variables"));
        QVERIFY(errorOf([] { setUp("x' = " + QString(5000, '(') + "x"); }).contains("nested"));
        QVERIFY(
            errorOf([] { importOde("x'=sum(0,9999)of(sum(0,9999)of(x))"); }).contains("too large"));
    }
};

LUCILIA_TEST(QCoreApplication, ImportTest)
#include "import_test.moc"
