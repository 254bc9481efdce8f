#pragma once

#include "core/model/structure/forcing.h"

namespace lucilia {

/// A periodic model with its seasons evened out. Each part of the equations that depends on the
/// time alone becomes a parameter, which holds its mean, and each recurring event a steady flow.
/// Its equilibria are guesses at the cycles, and nothing more.
class Averaged {
public:
    Averaged(const Model& source, const Forcing& forcing);

    /// It has the source's parameters, and then the means.
    Model model;

    Parameters parametersAt(const Parameters& at) const;
    /// With one more parameter, which leads from `model` at 0 to the source at 1.
    Model blended() const;
    /// The source with one more parameter, by which some terms of `model` are multiplied. They are
    /// nodes of `graph`, which grew from the model's, each with the variable in whose rate it is.
    Model withScaled(Graph graph, const std::vector<std::pair<int, NodeId>>& terms) const;
    /// The source's term for one of `model`; for that of an event, the jump.
    NodeId inSource(Graph& graph, NodeId term) const;

private:
    struct Mean {
        NodeId input;
        NodeId of;
        std::optional<int> event = {}; ///< whose frequency it is
    };

    NodeId meanOf(NodeId node);
    std::vector<NodeId> evenedOut(const std::vector<NodeId>& nodes);
    /// The means as what they stand for, with this for the frequencies of events.
    InputMap seasons(NodeId frequency) const;

    const Model& m_source;
    Forcing m_forcing;
    std::vector<Mean> m_means;
    /// What depends on the time alone, operands first. A time that is moved by an age counts as
    /// the time itself, since the mean is the same.
    std::map<NodeId, bool> m_isTime;
};

} // namespace lucilia
