#pragma once

#include "core/base/progress.h"
#include "core/integration/lanes/lane_block.h"

namespace lucilia {

/// Keeps the memory of all threads' lanes bounded, however many threads there are. Once their pasts
/// together are large, only one large block goes on at a time. The others wait, which changes no
/// result.
class LaneRoom {
public:
    LaneRoom() = default;
    LaneRoom(const LaneRoom&) = delete;
    LaneRoom& operator=(const LaneRoom&) = delete;
    ~LaneRoom();

    /// Call this before each step of a block. It may wait, and throws Stopped if asked to stop.
    void admit(const LaneBlock& block, const Progress& progress);

private:
    std::int64_t m_bytes = 0;
    unsigned m_steps = 0;
    bool m_hasTurn = false;
};

} // namespace lucilia
