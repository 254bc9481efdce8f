#pragma once

#include "core/base/range.h"
#include "core/integration/events/event_watch.h"
#include "core/integration/history/break_points.h"
#include "core/integration/history/trajectory.h"
#include "core/integration/outcome.h"

namespace lucilia {

/// All that a run needs in order to go on from where it ended, alone or in the vector lanes.
struct Checkpoint {
    double time = 0;
    Vector state;
    Trajectory past; ///< as far back as the delays read
    BreakPoints breakPoints;
    double nextLength = 0;
    Outcome outcome;
    /// The range that each variable has covered, which its tolerance depends on.
    std::vector<Range> covered = {};
    /// The remaining members mirror those of `Integrator` and `StepControl`. The lanes need none.
    std::optional<EventWatch> events = {};
    std::vector<int> pointsBehind = {};
    std::vector<char> hasFaded = {};
};

} // namespace lucilia
