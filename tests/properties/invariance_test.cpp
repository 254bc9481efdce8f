#include "core/bifurcation/line/switches.h"
#include "core/equilibria/stability.h"
#include "core/simulation/settling.h"
#include "core/simulation/simulation.h"
#include "tests/support/generated.h"
#include "tests/support/support.h"

using namespace lucilia;

/// Other units of time and of the variables, offsets that cancel and another order of the
/// equations change no answer.
class InvarianceTest : public QObject {
    Q_OBJECT

    struct Pair {
        explicit Pair(int seed, Generated::Kind kind = Generated::Kind::Plain)
            : model(seed, kind)
            , disguise(model.randomDisguise())
            , plain(setUp(model.text()))
            , other(setUp(model.text(disguise)))
            , text(model.text(disguise).toUtf8())
        {
        }

        Generated model;
        Disguise disguise;
        Setup plain;
        Setup other;
        QByteArray text;
    };

    static Vector lastOf(const Simulation& run)
    {
        Vector state;
        std::ranges::transform(run.values, std::back_inserter(state),
                               [](const Vector& each) { return each.back(); });
        return state;
    }

    Tally m_tally;

private slots:
    void cleanupTestCase() { QCOMPARE(m_tally.shortfalls(0.4), ""); }

    void theEquilibriaAreTheSame_data() { addSeedRows(100); }

    void theEquilibriaAreTheSame()
    {
        QFETCH(int, seed);
        const Pair pair(seed);
        const Solutions expected =
            analyseStability(*pair.plain.model, pair.plain.values, {std::nullopt});
        const Solutions found =
            analyseStability(*pair.other.model, pair.other.values, {std::nullopt});
        QVERIFY2(found.all.size() == expected.all.size() && found.notes == expected.notes,
                 pair.text);
        QVERIFY2(!found.all.empty(), pair.text);
        for (const Solution& each : found.all) {
            QVERIFY2(std::ranges::any_of(
                         expected.all,
                         [&](const Solution& known) {
                             return known.local.stability == each.local.stability &&
                                    known.local.presence == each.local.presence &&
                                    known.local.unstableRoots == each.local.unstableRoots &&
                                    known.isOfHistory == each.isOfHistory &&
                                    (isSameState(known.state,
                                                 pair.model.plain(each.state, pair.disguise),
                                                 1e-8) ||
                                     !(each.isIsolated || each.isOfHistory));
                         }),
                     pair.text);
        }
    }

    void theSwitchesAreTheSame_data() { addSeedRows(50); }

    void theSwitchesAreTheSame()
    {
        QFETCH(int, seed);
        const Pair pair(seed);
        bool hasSwitch = false;
        for (int parameter = 0; parameter < 2; ++parameter) {
            const auto along = [&](const Setup& setup) {
                return findSwitches(*setup.model, setup.values, parameter, setup.ranges[parameter]);
            };
            const Switches expected = along(pair.plain);
            const Switches found = along(pair.other);
            QVERIFY2(found.points.size() == expected.points.size() &&
                         found.intervals.size() == expected.intervals.size(),
                     pair.text);
            // A range may have no switch, and then it is one interval.
            QVERIFY2(!found.intervals.empty(), pair.text);
            hasSwitch = hasSwitch || !found.points.empty();
            for (std::size_t i = 0; i < found.points.size(); ++i) {
                const Bifurcation& point = found.points[i];
                const Bifurcation& known = expected.points[i];
                QVERIFY2(point.type == known.type && point.direction == known.direction, pair.text);
                CHECK_NEAR(point.value, known.value, 1e-7 * pair.plain.ranges[parameter].max);
                CHECK_DIGITS(point.omega * pair.disguise.timeUnit, known.omega, 1e-6);
                QCOMPARE(point.firstLyapunov.value_or(0) > 0, known.firstLyapunov.value_or(0) > 0);
            }
        }
        m_tally.add(hasSwitch);
    }

    void aForcedRunIsTheSame_data() { addSeedRows(100); }

    void aForcedRunIsTheSame()
    {
        QFETCH(int, seed);
        const Pair pair(seed, Generated::Kind::Forced);
        constexpr double until = 10;
        // A far longer run, whose steps are long beside the pulses, against one in small steps.
        const Simulation run = simulate(*pair.other.model, pair.other.values,
                                        {.until = 1e4 * until * pair.disguise.timeUnit,
                                         .times = {until * pair.disguise.timeUnit}});
        const Simulation exact = simulate(*pair.plain.model, pair.plain.values,
                                          {.until = until, .tolerance = 1e-11, .times = {until}});
        QVERIFY2(run.outcome.isDone() && exact.outcome.isDone() && run.outcome.notes.empty(),
                 pair.text + run.outcome.notesWithEnd().text().c_str());
        const Vector state = pair.model.plain(lastOf(run), pair.disguise);
        QCOMPARE(sizeOf(state), pair.plain.model->dimension());
        for (int i = 0; i < sizeOf(state); ++i) {
            const bool isPopulation = pair.plain.model->variables[i].isNonnegative;
            CHECK_NEAR(state[i], lastOf(exact)[i], 1e-5 * (isPopulation ? lastOf(exact)[i] : 1));
        }
    }

    void theRegimeIsTheSame_data() { addSeedRows(50); }

    void theRegimeIsTheSame()
    {
        QFETCH(int, seed);
        const Pair pair(seed);
        const auto settle = [](const Setup& setup, double unit) {
            return runUntilSettled(Dynamics(*setup.model), setup.values,
                                   {.until = 1500 * unit, .discard = 1000 * unit});
        };
        LongRun expected = settle(pair.plain, 1);
        LongRun found = settle(pair.other, pair.disguise.timeUnit);
        // Rounding decides when a chaotic transient ends, as in seed 0, so it is given longer.
        if ((found.regime == Regime::Chaotic) != (expected.regime == Regime::Chaotic)) {
            expected = settle(pair.plain, 10);
            found = settle(pair.other, 10 * pair.disguise.timeUnit);
        }
        // One may be only just settled.
        m_tally.add(found.regime == expected.regime && found.regime != Regime::Unsettled);
        QVERIFY2(found.regime == expected.regime || found.regime == Regime::Unsettled ||
                     expected.regime == Regime::Unsettled,
                 pair.text + nameOf(found.regime).c_str() + nameOf(expected.regime).c_str());
        if (found.period && expected.period) {
            // A doubling that is only just visible may be so in one variable alone.
            const double ratio = *found.period / pair.disguise.timeUnit / *expected.period;
            CHECK_NEAR(std::remainder(std::log2(ratio), 1), 0, 1e-3);
        }
    }
};

LUCILIA_TEST(QCoreApplication, InvarianceTest)
#include "invariance_test.moc"
