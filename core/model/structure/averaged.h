#pragma once

#include "core/model/structure/forcing.h"

namespace lucilia {

/// A periodic model averaged over its period. Each part of the equations that depends on the time
/// alone becomes a parameter that holds its mean, and each recurring event becomes a steady flow.
/// Its equilibria serve only as first guesses at the cycles.
class Averaged {
public:
    Averaged(const Model& source, const Forcing& forcing);

    /// The averaged model. Its parameters are those of the source, followed by the means.
    Model model;

    Parameters parametersAt(const Parameters& at) const;
    /// A homotopy, with one more parameter that leads from `model` at 0 to the source at 1.
    Model blended() const;
    /// The source with one more parameter, which multiplies the given terms of `model`. Each is a
    /// pair of a variable and a term of its rate in `graph`, an extension of the model's graph.
    Model withScaled(Graph graph, const std::vector<std::pair<int, NodeId>>& terms) const;
    /// The term of the source that corresponds to a term of `model`. For an event it is the jump.
    NodeId inSource(Graph& graph, NodeId term) const;

private:
    struct Mean {
        NodeId input;
        NodeId of;
        std::optional<int> event = {}; ///< the event, if the mean is its frequency
    };

    NodeId meanOf(NodeId node);
    std::vector<NodeId> evenedOut(const std::vector<NodeId>& nodes);
    /// Maps each mean back to its expression in the time, or to `frequency` if it is an event's.
    InputMap seasons(NodeId frequency) const;

    const Model& m_source;
    Forcing m_forcing;
    std::vector<Mean> m_means;
    /// What depends on the time alone, operands first. A time that is moved by an age counts as
    /// the time itself, since the mean is the same.
    std::map<NodeId, bool> m_isTime;
};

} // namespace lucilia
