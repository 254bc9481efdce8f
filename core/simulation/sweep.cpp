#include "core/simulation/sweep.h"

#include "core/numerics/parallel.h"
#include "core/simulation/simulation.h"

#include <bit>
#include <mutex>

namespace lucilia {

Sweep sweep(const Model& model, const Parameters& at, const SweepOptions& options,
            const Progress& progress, const std::function<void(const Sweep&)>& onPartial)
{
    constexpr unsigned columnsInFirstPass = 24;
    const Dynamics dynamics(model, options.withLyapunov);
    const Progress stopOnly = progress.silent();
    Sweep columns(options.count);
    std::mutex reporting;
    int done = 0;

    const auto coarsest =
        static_cast<int>(std::bit_floor(std::max(1U, options.count / columnsInFirstPass)));
    for (int stride = coarsest; stride >= 1; stride /= 2) {
        std::vector<int> pending;
        for (int i = 0; i < options.count; i += stride) {
            if (stride == coarsest || i % (2 * stride) != 0) {
                pending.push_back(i);
            }
        }
        parallelFor(sizeOf(pending), options.threads, [&](int job) {
            const int i = pending[job];
            Parameters moved = at;
            moved[options.parameter] = options.range.at(i / std::max(1.0, options.count - 1.0));
            columns[i] = {moved[options.parameter],
                          findAttractor(dynamics, moved, options.run, stopOnly)};
            const std::scoped_lock lock(reporting);
            progress.advance(static_cast<double>(++done) / options.count);
        });
        if (onPartial && stride > 1) {
            Sweep partial;
            for (int i = 0; i < options.count; i += stride) {
                partial.push_back(columns[i]);
            }
            onPartial(partial);
        }
    }
    return columns;
}

double usualSweepDuration(const Model& model, Parameters at, int parameter, const Range& range)
{
    at[parameter] = range.at(0.5);
    return 8 * usualDuration(model, at);
}

} // namespace lucilia
