#pragma once

#include <functional>

namespace lucilia {

/// `wanted`, or with 0 the number of cores.
int threadCount(int wanted);

/// Calls `work(i)` for each i in [0, count), starting them in order, on `threads` threads
/// (0: one for each core), the caller's among them. The first exception ends it and is rethrown.
void parallelFor(int count, int threads, const std::function<void(int)>& work);

} // namespace lucilia
