// Models with kernels, thresholds, neutral terms, seasons and pulses, in any units.
#include "core/integration/dynamics.h"
#include "core/orbits/states.h"
#include "core/reproduction/periodic_invasion.h"
#include "core/simulation/settling.h"
#include "tests/support/generated.h"
#include "tests/support/support.h"

using namespace lucilia;

namespace {

/// Families and kinds are coprime in number, so that the seeds go through all pairs.
Generated generated(int seed)
{
    using Kind = Generated::Kind;
    constexpr std::array kinds = {Kind::Plain,   Kind::Kernel,   Kind::Threshold,
                                  Kind::Neutral, Kind::Seasonal, Kind::Pulsed};
    return Generated(seed, kinds.at(seed % kinds.size()));
}

/// How fast the leading disturbance of a state grows; NaN if that is not known.
double growthOf(const Solution& state)
{
    if (state.isPeriodic()) {
        return state.floquet.multipliers.empty()
                   ? NAN
                   : std::log(std::abs(state.floquet.multipliers[0])) / state.period;
    }
    return state.roots.values.empty() ? NAN : state.roots.values[0].real();
}

Solutions statesIn(const Setup& setup)
{
    return statesOf(*setup.model, setup.values, {RootOptions{.stableRoots = 2}, {6}});
}

} // namespace

class EveryKindTest : public QObject {
    Q_OBJECT

    Tally m_tally;

private slots:
    void cleanupTestCase() { QCOMPARE(m_tally.shortfalls(0.4), ""); }

    void statesAndNumbersAreTheSameInAnyUnits_data() { addSeedRows(42); }

    void statesAndNumbersAreTheSameInAnyUnits()
    {
        QFETCH(int, seed);
        Generated model = generated(seed);
        const Disguise disguise = model.randomDisguise();
        const QByteArray text = model.text(disguise).toUtf8();
        const Setup plain = setUp(model.text());
        const Setup other = setUp(text);
        const Solutions expected = statesIn(plain);
        const Solutions found = statesIn(other);
        QVERIFY2(found.all.size() == expected.all.size(), text);
        bool isCompared = false;
        for (const Solution& each : found.all) {
            const auto same = std::ranges::find_if(expected.all, [&](const Solution& known) {
                return isSameState(known.state, model.plain(each.state, disguise), 1e-5);
            });
            if (same == expected.all.end()) {
                QVERIFY2(model.isClosed() && !each.isOfHistory, text);
                continue;
            }
            QVERIFY2(same->local.stability == each.local.stability, text);
            // A multiplier that is tiny has few digits.
            // No root is listed left of a neutral chain.
            if (same->local.isDecided() && !std::isnan(growthOf(*same)) &&
                (!same->isPeriodic() || growthOf(*same) * same->period > -5)) {
                QVERIFY2(std::abs((growthOf(each) * disguise.timeUnit) - growthOf(*same)) < 1e-4,
                         text);
                isCompared = true;
            }
        }
        m_tally.add(isCompared);
        const auto numberOf = [](const Setup& setup, const Solutions& states) {
            const std::vector<Invasion> all = invasionsAt(*setup.model, setup.values, states, {});
            return basicInvasion(all) != nullptr ? basicInvasion(all)->number : 0;
        };
        // An offset that cancels is one more birth and death.
        QVERIFY2(disguise.offset != 0 ||
                     std::abs(numberOf(other, found) - numberOf(plain, expected)) <=
                         1e-6 * numberOf(plain, expected),
                 text);
    }

    void aRunThatRestsHasTheExponentOfItsState_data() { addSeedRows(42); }

    void aRunThatRestsHasTheExponentOfItsState()
    {
        QFETCH(int, seed);
        Generated model = generated(seed);
        const Disguise disguise = model.randomDisguise();
        const QByteArray text = model.text(disguise).toUtf8();
        const Setup setup = setUp(text);
        const std::optional<double> season = forcingPeriod(*setup.model, setup.values);
        // A whole number of seasons in each block of the exponent.
        const double unit = 20 * (season ? *season * std::ceil(10 * disguise.timeUnit / *season)
                                         : 10 * disguise.timeUnit);
        const LongRun run = runUntilSettled(Dynamics(*setup.model, 1), setup.values,
                                            {.until = 2 * unit, .discard = unit});
        const bool rests = isAtRest(run.regime) ||
                           (run.period && isInStep(*setup.model, setup.values, *run.period));
        m_tally.add(rests && run.lyapunov && !model.isClosed());
        if (!rests || !run.lyapunov || model.isClosed()) {
            return;
        }
        const Solutions found =
            statesOf(*setup.model, setup.values, {RootOptions{.stableRoots = 2}, {6, true}});
        // Blocks tell a rate to about an e-fold of the run, and multipliers are lost below e⁻²⁰.
        const auto agrees = [&](const Solution& each) {
            const double growth = growthOf(each);
            return each.local.stability == Stability::Stable &&
                   (std::isnan(growth) ||
                    std::abs(growth - run.lyapunov->value) <
                        (3 / unit) + (0.05 * std::abs(growth)) ||
                    std::max(growth, run.lyapunov->value) * season.value_or(0) < -15);
        };
        QVERIFY2(std::ranges::any_of(found.all, agrees),
                 text + QByteArray::number(run.lyapunov->value));
    }
};

LUCILIA_TEST(QCoreApplication, EveryKindTest)
#include "every_kind_test.moc"
