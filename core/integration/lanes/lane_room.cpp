#include "core/integration/lanes/lane_room.h"

#include "core/base/platform.h"

#include <atomic>
#include <chrono>
#include <semaphore>
#include <utility>

namespace lucilia {
namespace {

struct Shared {
    std::atomic<std::int64_t> bytes = 0;
    std::binary_semaphore turn{1};
};

Shared& shared()
{
    static Shared all;
    return all;
}

} // namespace

LaneRoom::~LaneRoom()
{
    shared().bytes -= m_bytes;
    if (m_hasTurn) {
        shared().turn.release();
    }
}

void LaneRoom::admit(const LaneBlock& block, const Progress& progress)
{
    using namespace std::chrono_literals;
    // The limits are in bytes. A small block, such as that of a slider drag, never waits.
    constexpr std::int64_t roomForAll = 300'000'000;
    constexpr std::int64_t small = 4'000'000;
    // Memory is checked at this interval of steps, in which a past grows little.
    constexpr unsigned stepsBetween = 256;
    progress.throwIfStopped();
    if (++m_steps % stepsBetween != 0) {
        return;
    }
    std::int64_t bytes = 0;
    for (const auto& history : block.histories) {
        bytes += history.bytes();
    }
    const std::int64_t growth = bytes - std::exchange(m_bytes, bytes);
    shared().bytes += growth;
    // The buffers that the pasts have outgrown would otherwise stay in each thread's heap.
    if (growth > small && shared().bytes > roomForAll / 2) {
        returnFreeMemory();
    }
    while (!m_hasTurn && m_bytes > small && shared().bytes > roomForAll) {
        m_hasTurn = shared().turn.try_acquire_for(10ms);
        progress.throwIfStopped();
    }
}

} // namespace lucilia
