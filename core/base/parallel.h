#pragma once

#include "core/base/progress.h"

namespace lucilia {

/// `wanted`, or with 0 the number of cores.
int threadCount(int wanted);

/// Calls `work(i)` for each i in [0, count), starting them in order, on up to `threads` threads
/// (0: one for each core), the caller's among them. The first exception ends it and is rethrown.
/// However many such calls are under way, they add fewer than twice that many threads in all.
void parallelFor(int count, int threads, const std::function<void(int)>& work);

/// The same for tasks that draw on one budget. Each gets its own part beforehand, so that what it
/// achieves does not depend on the others: twice an even share, as they seldom all need theirs.
void parallelFor(int count, int threads, const Progress& progress,
                 const std::function<void(int, const Progress& own)>& work);

} // namespace lucilia
