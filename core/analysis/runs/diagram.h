#pragma once

#include "core/analysis/runs/long_runs.h"
#include "core/analysis/stability/orbit_choice.h"
#include "core/bifurcation/line/switches.h"
#include "core/simulation/sweeps/sweep.h"

namespace lucilia {

/// A logarithmic axis reaches down to this share of the peaks. Any further would flatten the rest.
constexpr double deepestTrough = 1e-9;

/// The runs of a diagram, which the command `sweep` makes too.
struct SweepChoice {
    ParameterRange along;
    RunChoice run;
    bool withLyapunov = false;
    bool isStroboscopic = false;
    std::optional<int> columns =
        {}; ///< none: as many as the plot has room for and the effort allows
    SweepOptions::Start start = SweepOptions::Start::History;
};

Sweep sweepOf(const Context& context, const SweepChoice& choice);

struct DiagramOptions {
    SweepChoice sweep;
    SweepStarts starts = SweepStarts::History;
    std::optional<OrbitChoice> orbits;
    bool choosesVariable = false; ///< pick the first variable that shows the change
    bool isBrief = false;         ///< as many runs as a fraction of a second allows
};

/// A bifurcation diagram, as far as it has been computed.
struct Diagram {
    int variable = 0; ///< a variable or an output
    Switches equilibria;
    /// There is no sweep, or one from the history, or one upward and one downward.
    std::vector<Sweep> sweeps;
    int columns = 0; ///< the number that each sweep will have when it is done
    bool hasExponents = false;
    std::shared_ptr<const Orbits> orbits;
};

/// `onPartial` is called by one thread at a time.
Diagram diagramOf(const Context& context, const DiagramOptions& options,
                  const std::function<void(const Diagram&)>& onPartial = {});

} // namespace lucilia
