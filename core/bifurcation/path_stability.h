#pragma once

#include "core/bifurcation/crossings.h"
#include "core/continuation/path.h"
#include "core/equilibria/linear_regime.h"

namespace lucilia {

/// The stability of the equilibria along a path, and every place where it changes.
class PathStability {
public:
    /// Takes a root that is on the axis all along the path out of its block.
    using Deflation = std::function<void(const Vector& y, std::vector<Characteristic>& blocks)>;

    struct Event {
        int block;
        Crossing crossing;
    };

    /// The unknowns of `curve` begin with those of `states`.
    PathStability(const SteadyProblem& problem, EquilibriumCurve& states, ImplicitCurve& curve,
                  const Path& path, const Vector& stations, int mostUnstable,
                  const Deflation& deflate, const Progress& progress);

    /// The crossings of all the blocks, in order of position.
    const std::vector<Event>& events() const { return m_events; }
    /// The position and the distance from the axis, wherever a root turned back.
    const std::vector<std::pair<double, double>>& nearMisses() const { return m_nearMisses; }
    LocalStability localStabilityAt(double position) const;

private:
    const SteadyProblem& m_problem;
    const Face& m_face;
    std::vector<Crossings> m_blocks;
    std::vector<Event> m_events;
    std::vector<std::pair<double, double>> m_nearMisses;
    bool m_isMarginal = false;
};

} // namespace lucilia
