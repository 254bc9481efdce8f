#include "core/bifurcation/plane/chart.h"
#include "core/equilibria/stability.h"
#include "core/simulation/settling.h"
#include "core/simulation/sweeps/sweep.h"
#include "tests/support/generated.h"
#include "tests/support/support.h"

using namespace lucilia;

/// Analyses that share little code give one answer.
class AgreementTest : public QObject {
    Q_OBJECT

    static LinearRegime linearRegimeAt(const Setup& setup, const Parameters& at)
    {
        return analyseStability(*setup.model, at, {std::nullopt}).linearRegime();
    }

    Tally m_tally;

private slots:
    void cleanupTestCase() { QCOMPARE(m_tally.shortfalls(0.6), ""); }

    void aTrackSaysWhatStabilitySaysInsideEachInterval_data() { addSeedRows(50); }

    void aTrackSaysWhatStabilitySaysInsideEachInterval()
    {
        QFETCH(int, seed);
        Generated model(seed);
        const QString text = model.text(model.randomDisguise());
        const Setup setup = setUp(text);
        for (int parameter = 0; parameter < 2; ++parameter) {
            // With the least effort that the window spends on a track.
            const Switches found =
                findSwitches(*setup.model, setup.values, parameter, setup.ranges[parameter],
                             {.mostUnstable = 0, .effort = Effort::Drag});
            QVERIFY2(!found.intervals.empty(), qPrintable(text));
            for (const RegimeInterval& interval : found.intervals) {
                for (const double share : {0.01, model.uniform(0.1, 0.9), 0.99}) {
                    Parameters at = setup.values;
                    at[parameter] = std::lerp(interval.from, interval.to, share);
                    m_tally.add(interval.linearRegime != LinearRegime::Undecided);
                    // No track follows a continuum, of which a run can pick a member.
                    QVERIFY2(interval.linearRegime == (model.isClosed()
                                                           ? LinearRegime::Undecided
                                                           : linearRegimeAt(setup, at)),
                             qPrintable(text + QString("at %1, %2: ").arg(at[0]).arg(at[1]) +
                                        nameOf(interval.linearRegime, interval.survivors).c_str() +
                                        found.notes.text().c_str()));
                }
            }
        }
    }

    void aChartSaysWhatStabilitySaysInsideEachRegion_data() { addSeedRows(15); }

    void aChartSaysWhatStabilitySaysInsideEachRegion()
    {
        QFETCH(int, seed);
        Generated model(seed);
        const QString text = model.text(model.randomDisguise());
        const Setup setup = setUp(text);
        const Chart chart =
            computeChart(*setup.model, setup.values, chartOf(*setup.model, 0, 1),
                         {.ranges = {setup.ranges[0], setup.ranges[1]}, .lines = 3});
        for (int trial = 0; trial < 10; ++trial) {
            const Parameters at = {setup.ranges[0].at(model.uniform(0.01, 0.99)),
                                   setup.ranges[1].at(model.uniform(0.01, 0.99))};
            const LinearRegime linearRegime = linearRegimeAt(setup, at);
            // A drawn curve may lie a little beside the true one.
            bool agrees = false;
            bool isWithheld = false;
            for (const Point offset : {Point{0, 0}, {-1e-3, 0}, {1e-3, 0}, {0, -1e-3}, {0, 1e-3}}) {
                const ChartRegion* region =
                    chart.regionAt({at[0] + (offset.x * setup.ranges[0].max),
                                    at[1] + (offset.y * setup.ranges[1].max)});
                agrees = agrees || (region != nullptr && region->linearRegime == linearRegime);
                isWithheld = isWithheld ||
                             (region != nullptr && region->linearRegime == LinearRegime::Undecided);
            }
            m_tally.add(agrees);
            QVERIFY2(agrees || isWithheld,
                     qPrintable(text + QString("at %1, %2\n").arg(at[0]).arg(at[1]) +
                                chart.notes.text().c_str()));
        }
    }

    void aRunSettlesOnlyOnAStableEquilibriumOfTheList_data() { addSeedRows(100); }

    void aRunSettlesOnlyOnAStableEquilibriumOfTheList()
    {
        QFETCH(int, seed);
        Generated model(seed);
        const Disguise disguise = model.randomDisguise();
        const QByteArray text = model.text(disguise).toUtf8();
        const Setup setup = setUp(text);
        const LongRun run = runUntilSettled(
            Dynamics(*setup.model), setup.values,
            {.until = 3000 * disguise.timeUnit, .discard = 1500 * disguise.timeUnit});
        // Without the run's help, and with as few starts as a panel has.
        const Solutions found = analyseStability(*setup.model, setup.values, {std::nullopt, {4}});
        QVERIFY2(run.outcome.isDone() || run.outcome.message.ends_with("would recover"),
                 text + run.outcome.message.c_str());
        const auto isReached = [&](const Solution& each) {
            const Vector exact = model.plain(each.state, disguise);
            return each.local.stability == Stability::Stable &&
                   std::ranges::equal(
                       exact, model.plain(run.final, disguise), [](double a, double b) {
                           return std::abs(a - b) <= (a != 0 ? 1e-3 * std::abs(a) : 1e-5);
                       });
        };
        const bool isAtOne = isAtRest(run.regime) && !model.isClosed();
        m_tally.add(isAtOne);
        QVERIFY2(!isAtOne || std::ranges::any_of(found.all, isReached), text);
    }

    void theLanesGiveWhatTheSingleIntegratorGives_data() { addSeedRows(100); }

    void theLanesGiveWhatTheSingleIntegratorGives()
    {
        QFETCH(int, seed);
        Generated model(seed, Generated::Kind::Forced);
        const Disguise disguise = model.randomDisguise();
        const QByteArray text = model.text(disguise).toUtf8();
        const Setup setup = setUp(text);
        SweepOptions options;
        options.parameter = 1;
        options.range = {0.5 * setup.values[1], setup.values[1]};
        options.count = 3;
        options.threads = 1;
        // Too short for chaos to part them.
        options.run = {
            .until = 20 * disguise.timeUnit, .discard = 10 * disguise.timeUnit, .tolerance = 1e-9};
        const Sweep columns = sweep(*setup.model, setup.values, options);
        QCOMPARE(sizeOf(columns), 3);
        for (const SweepColumn& column : columns) {
            LongRunOptions exact = options.run;
            exact.tolerance = 1e-11;
            const LongRun alone =
                runOnce(Dynamics(*setup.model), {setup.values[0], column.value}, exact, {});
            QVERIFY2(column.run.outcome.isDone() && alone.outcome.isDone(), text);
            const Vector expected = model.plain(alone.final, disguise);
            const Vector found = model.plain(column.run.final, disguise);
            QCOMPARE(sizeOf(found), setup.model->dimension());
            for (int i = 0; i < sizeOf(found); ++i) {
                CHECK_NEAR(found[i], expected[i],
                           1e-5 * (setup.model->variables[0].isNonnegative ? expected[i] : 1));
            }
        }
    }
};

LUCILIA_TEST(QCoreApplication, AgreementTest)
#include "agreement_test.moc"
