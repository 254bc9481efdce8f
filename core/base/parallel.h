#pragma once

#include "core/base/progress.h"

namespace lucilia {

/// Returns `wanted`, or the number of cores if it is 0.
int threadCount(int wanted);

/// Calls `work(i)` for each i in [0, count), starting them in order, on up to `threads` threads
/// (0: one for each core), the caller's among them. The first exception ends it and is rethrown.
/// However many such calls are under way, they add fewer than twice that many threads in all.
void parallelFor(int count, int threads, const std::function<void(int)>& work);

/// The same for tasks that share one budget. Each gets a fixed part beforehand, so that its result
/// does not depend on the others. The part is twice an even share, as few tasks need all of it.
void parallelFor(int count, int threads, const Progress& progress,
                 const std::function<void(int, const Progress& own)>& work);

} // namespace lucilia
