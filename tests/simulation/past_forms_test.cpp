// Runs with kernels, thresholds, events and neutral terms.
#include "core/simulation/lyapunov.h"
#include "core/simulation/settling.h"
#include "core/simulation/simulation.h"
#include "core/text/qt_text.h"
#include "tests/support/support.h"
#include "tests/support/term_examples.h"

#include <numbers>
#include <random>

using namespace lucilia;

namespace {

/// Of the first variable.
Vector valuesAt(const QString& text, const Vector& times, double tolerance = 1e-10)
{
    const Setup setup = setUp(text);
    return simulate(*setup.model, setup.values, {times.back(), tolerance, times}).values.at(0);
}

/// Why it cannot be compiled, or run.
QString troubleWith(const QString& text)
{
    QString message;
    const QString error = errorOf([&] {
        const Setup setup = setUp(text);
        message = toQt(simulate(*setup.model, setup.values, {.until = 10}).outcome.message);
    });
    return error + message;
}

} // namespace

class PastFormsTest : public QObject {
    Q_OBJECT

private slots:
    void aRunHasItsClosedForm_data()
    {
        QTest::addColumn<QString>("text");
        QTest::addColumn<double>("time");
        QTest::addColumn<double>("value");
        const auto add = [](const QString& text, double time, double value) {
            QTest::addRow("%s at %g", qPrintable(text.simplified()), time) << text << time << value;
        };
        add("x' = -integral(x(s), s, t - 1, t)", 1, 1 - std::sin(1));
        add("x' = -integral(x(t + s), s, -1, 0)", 1, 1 - std::sin(1));
        // With y for the integral, x″ + x′ + x = 0.
        const double omega = std::numbers::sqrt3 / 2;
        add("x' = -integral(exp(s - t)*x(s), s, -inf, t)", 2,
            std::exp(-1) * (std::cos(2 * omega) - (std::sin(2 * omega) / (2 * omega))));
        // The share of the window in which y has been past ½.
        add("x' = integral(y(s) > 0.5, s, t - 1, t)\ny' = y\nhistory y = exp(t - 1)/2", 3, 2.5);
        add("x' = x(t - 1)\nwhen x > 3: x = 1", 2, 1.5);
        add("x' = x(t - 1)\nwhen x > 3: x = 1", 2.5, 127.0 / 48);
        add("x' = -x\nevery 1: x = x + 1", 2.5, std::exp(-2.5) + std::exp(-1.5) + std::exp(-0.5));
        add("x' = 0\nevery 2 from 0.5: x = 3*x", 3, 9);
        add("x' = 0\ny' = 0\nhistory y = 5\nat t = 1: y = x, x = y", 2, 5);
        // The jump returns in the rate a delay later.
        add("x' = y(t - 1)\ny' = 0\nhistory y = 0\nat t = 0.3: y = 2", 2, 2.4);
        add("x' = x'(t - 1)/2\nhistory x = t", 3, 0.875);
        // z = x − x(t − 1)/2 follows z′ = −z.
        add("x' = -x + (x(t - 1) + x'(t - 1))/2", 2.5,
            (std::exp(-2.5) / 2) + (std::exp(-1.5) / 4) + (std::exp(-0.5) / 8) + 0.125);
        // At the speed exp(t), the level 1/2 is reached back at ln(exp(t) − 1/2).
        add("x' = exp(y(t - tau))\ny' = 1\nhistory y = t\nlet tau = threshold(exp(y), 0.5)", 2,
            std::exp(2) - 1);
    }

    void aRunHasItsClosedForm()
    {
        QFETCH(const QString, text);
        QFETCH(const double, time);
        QFETCH(const double, value);
        CHECK_NEAR(deviation(valuesAt(text, {time}), {value}), 0, 2e-9);
    }

    void aRunAgreesWithAModelThatLacksTheTerm_data()
    {
        QTest::addColumn<QString>("with");
        QTest::addColumn<QString>("without");
        const QString growth = "x' = 1.2*x*(1 - y)\nhistory x = 0.5\n";
        const auto add = [&](const char* name, const QString& term, const QString& equations) {
            QTest::newRow(name) << growth + "let y = " + term << growth + equations;
        };
        add("window", "integral(x(s), s, t - 2, t)/2", "y' = (x - x(t - 2))/2\nhistory y = 0.5");
        add("triangle", "integral((1 - abs(s - 1))*x(t - s), s, 0, 2)",
            "u' = x - x(t - 1)\ny' = u - u(t - 1)\nhistory u = 0.5, y = 0.5");
        add("gamma", "integral(s*exp(-s)*x(t - s), s, 0, inf)", "let y = memory(x, 1, 2)");
        add("cut off", "integral(exp(-s)*x(t - s), s, 0, 2)",
            "y' = x - exp(-2)*x(t - 2) - y\nhistory y = (1 - exp(-2))/2");
        add("seasonal", "integral((1 + sin(s))*x(s), s, t - 1, t)",
            "y' = (1 + sin(t))*x - (1 + sin(t - 1))*x(t - 1)\nhistory y = cos(1)/2");
        const QString threshold = termExample("threshold").text;
        QTest::newRow("threshold")
            << threshold
            << QString(threshold).replace("let tau = threshold(g(A), 2)",
                                          "tau' = 1 - g(A)/g(A(t - tau))\nhistory tau = 2.4");
    }

    void aRunAgreesWithAModelThatLacksTheTerm()
    {
        QFETCH(const QString, with);
        QFETCH(const QString, without);
        const Vector times = {1, 3, 7, 15};
        const Vector expected = valuesAt(without, times, 1e-12);
        CHECK_NEAR(deviation(valuesAt(with, times), expected), 0, 1e-7);
        CHECK_NEAR(deviation(valuesAt(with, times, 1e-6), expected), 0, 1e-3);
    }

    void anyGammaKernelHasItsTransform()
    {
        // Along y = exp(t), the memory is exp(t) (a/(a + 1))ⁿ.
        std::mt19937 random(16);
        std::uniform_real_distribution<double> uniform(0.3, 6);
        for (int trial = 0; trial < 8; ++trial) {
            const double rate = uniform(random);
            const double order = uniform(random);
            const QString text =
                QStringLiteral("x' = memory(y, %1, %2)\ny' = y\nhistory x = 0, y = exp(t)")
                    .arg(rate, 0, 'g', 17)
                    .arg(order, 0, 'g', 17);
            CHECK_DIGITS(valuesAt(text, {2}).at(0),
                         std::expm1(2) * std::pow(rate / (rate + 1), order), 1e-8);
        }
    }

    void aThresholdDoesNotDrift()
    {
        // The clock y gains the level over every delay.
        const Setup setup = setUp(termExample("threshold").text +
                                  "\ny' = g(A)\nhistory y = t/1.2\noutput gain = y - y(t - tau)");
        const Simulation run = simulate(*setup.model, setup.values, {2000, 1e-8, {1, 2000}});
        CHECK_NEAR(deviation(run.values.at(2), {2, 2}), 0, 1e-5);
    }

    void theWorkOfAStepDoesNotGrowWithAWindow()
    {
        const auto workOf = [](double length) {
            const Setup setup =
                setUp("x' = cos(5*t) - x - integral(x(s), s, t - w, t)/w\nw = 1", {{"w", length}});
            const Outcome run = simulate(*setup.model, setup.values, {.until = 300}).outcome;
            return run.work / static_cast<double>(run.steps);
        };
        QVERIFY(workOf(1) > 0);
        QVERIFY(workOf(100) < 1.2 * workOf(1));
    }

    void anExponentSeesEachKindOfTerm_data()
    {
        QTest::addColumn<QString>("text");
        QTest::addColumn<double>("exponent");
        QTest::newRow("kernel") << "x' = -integral(exp(-s)*x(t - s), s, 0, inf)" << -0.5;
        QTest::newRow("pulses") << "x' = 1 - x\nevery 1: x = x/2" << -1 - std::numbers::ln2;
        QTest::newRow("neutral") << "x' = -x + (x(t - 1) + x'(t - 1))/2" << -std::numbers::ln2;
    }

    void anExponentSeesEachKindOfTerm()
    {
        QFETCH(const QString, text);
        QFETCH(const double, exponent);
        const Setup setup = setUp(text);
        const LyapunovSpectrum found =
            lyapunovSpectrum(*setup.model, setup.values, 1, {.until = 300, .discard = 50});
        CHECK_NEAR(found.exponents.at(0).value, exponent, 0.02);
    }

    void theGrowthThatAChainOfRootsCausesIsNoChaos()
    {
        const Setup setup = setUp("x' = -x - 1.2*x'(t - 1)");
        const LongRun run = runUntilSettled(Dynamics(*setup.model, 1), setup.values,
                                            {.until = 1500, .discard = 300});
        QVERIFY(run.regime == Regime::Unsettled || run.regime == Regime::Diverged);
    }

    void badInputGetsItsPlaceAndCause_data()
    {
        QTest::addColumn<QString>("cause");
        for (const auto& [text, cause] : std::vector<std::pair<const char*, const char*>>{
                 {"x' = -integral(x(t - s), s, 0, inf)", "line 1 does not decay"},
                 {"x' = -integral(exp(a*s)*x(t - s), s, 0, inf)\na = 1", "line 1 does not decay"},
                 {"x' = -integral(x(s), s, t - 1, t + 1)",
                  "column 16: this reads 'x' in the future"},
                 {"x' = -1\nlet tau = threshold(x, 2)\ny' = -y(t - tau)",
                  "line 2 turns negative at t = 1"},
                 {"x' = -x + sin(t)\nperiod 3", "line 2, column 8: the equations do not repeat"},
                 {"x' = v\nv' = -1\nwhen x < 0: v = -v/2, x = 0\nhistory v = 0",
                  "line 3 pile up at t = 4.242"},
                 {"x' = -x'(t)", "only an earlier derivative"}}) {
            QTest::newRow(text) << cause;
        }
    }

    void badInputGetsItsPlaceAndCause()
    {
        QFETCH(const QString, cause);
        const QString trouble = troubleWith(QTest::currentDataTag());
        QVERIFY2(trouble.contains(cause), qPrintable(trouble));
        QVERIFY(!trouble.contains("at t = 1."));
    }
};

LUCILIA_TEST(QCoreApplication, PastFormsTest)
#include "past_forms_test.moc"
