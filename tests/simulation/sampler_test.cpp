#include "core/integration/sampler.h"
#include "tests/support/support.h"

using namespace lucilia;

namespace {

std::vector<SampledRun> runsOf(const QString& text, const std::vector<Parameters>& sets,
                               const std::vector<Measurement>& measurements)
{
    const Setup setup = setUp(text);
    return sampleRuns(Dynamics(*setup.model), sets, measurements, {1e-9, 100'000}, {});
}

/// Of x' = −a x(t − 1) from x = 1, by the method of steps.
double solution(double a, double t)
{
    double sum = 1;
    for (int k = 1; k - 1 < t; ++k) {
        sum += std::pow(-a * (t - k + 1), k) / std::tgamma(k + 1);
    }
    return sum;
}

} // namespace

class SamplerTest : public QObject {
    Q_OBJECT

private slots:
    void variablesAndOutputsAreThoseOfTheMethodOfSteps_data()
    {
        QTest::addColumn<double>("lag");
        QTest::newRow("a*x") << 0.0;
        QTest::newRow("a*x(t - 1)") << 1.0;
    }

    void variablesAndOutputsAreThoseOfTheMethodOfSteps()
    {
        QFETCH(const double, lag);
        // More than there are lanes.
        std::vector<Parameters> sets(70);
        std::ranges::generate(sets, [a = 0.0]() mutable { return Parameters{a += 0.03}; });
        const std::vector<Measurement> wanted = {{0, 0}, {0.3, 1}, {2, 0},
                                                 {2, 0}, {8.7, 1}, {12.1, 0}};
        const std::vector<SampledRun> runs =
            runsOf(QString("x' = -a*x(t - 1)\na = 1\nhistory x = 1\noutput y = ") +
                       QTest::currentDataTag(),
                   sets, wanted);
        for (std::size_t run = 0; run < sets.size(); ++run) {
            const double a = sets[run][0];
            Vector expected;
            std::ranges::transform(
                wanted, std::back_inserter(expected), [&](const Measurement& each) {
                    return each.observable == 0 ? solution(a, each.time)
                                                : a * solution(a, each.time - lag);
                });
            CHECK_NEAR(deviation(runs[run].values, expected), 0, 1e-6);
        }
    }

    void aRunThatBlowsUpCostsOnlyItself()
    {
        // x = 1/(1 − at).
        const QString text = "x' = a*x^2\na = 1\nhistory x = 1";
        const std::vector<Measurement> wanted = {{0.5, 0}, {2, 0}};
        const std::vector<SampledRun> runs = runsOf(text, {{0.25}, {1}, {-1}}, wanted);
        CHECK_NEAR(deviation(runs[0].values, {8.0 / 7, 2}), 0, 1e-7);
        CHECK_NEAR(deviation(runs[1].values, {2}), 0, 1e-7);
        QVERIFY(!runs[1].outcome.isDone());
        QCOMPARE(runs[2].values, runsOf(text, {{-1}}, wanted)[0].values);
    }

    void aStiffRunLeavesItsLane()
    {
        // x follows cos t + sin t/k, to the order 1/k².
        const std::vector<SampledRun> runs =
            runsOf("x' = k*(cos(t) - x)\nk = 1\nhistory x = 1", {{1e7}}, {{20, 0}});
        CHECK_NEAR(deviation(runs[0].values, {std::cos(20) + (std::sin(20) / 1e7)}), 0, 1e-7);
    }
};

LUCILIA_TEST(QCoreApplication, SamplerTest)
#include "sampler_test.moc"
