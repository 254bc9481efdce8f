#include "core/simulation/long_run.h"

#include "core/simulation/regimes/judged_run.h"

namespace lucilia {

std::string nameOf(Regime regime)
{
    constexpr std::array names = {"extinct",   "steady",   "periodic", "quasi-periodic", "chaotic",
                                  "unsettled", "diverged", "negative", "failed"};
    return names.at(static_cast<std::size_t>(regime));
}

LongRun runOnce(const Dynamics& dynamics, const Parameters& at, const LongRunOptions& options,
                const Progress& progress, const RunEnd* from)
{
    LongRun result;
    JudgedRun run(dynamics, at, options, from, progress,
                  [&](LongRun found) { result = std::move(found); });
    run.followCourse();
    runAlone(dynamics, run);
    return result;
}

} // namespace lucilia
