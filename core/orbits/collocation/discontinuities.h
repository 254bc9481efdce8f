#pragma once

#include "core/integration/events/time_marks.h"
#include "core/model/model.h"
#include "core/orbits/collocation/profile.h"

namespace lucilia {

/// The phases at which a cycle of a periodic model is not smooth, and which its mesh must hold:
/// the events, the switches of the seasons, and their returns through the delays.
struct Discontinuities {
    /// The phases from 0 to 1, with both ends of each event's interval. Empty if there are none.
    Vector all;
    /// The phases at which the cycle or its rate jumps. No collocation point may pass one, so the
    /// mesh moves with them as the parameters change.
    Vector anchors;
    std::vector<int> events; ///< in the order of their intervals
    std::vector<int> anchorsOfEvents;

    /// Whether a mesh for these discontinuities can be deformed into one for the other's.
    bool isLike(const Discontinuities& other) const
    {
        return anchors.size() == other.anchors.size() && events == other.events &&
               anchorsOfEvents == other.anchorsOfEvents;
    }
    /// Interpolates numbers that are given at the anchors, linearly, to each point of a mesh.
    Vector atMesh(const Vector& mesh, const Vector& ofAnchors) const;
};

class DiscontinuityFinder {
public:
    explicit DiscontinuityFinder(const Model& model);

    /// The discontinuities of a cycle with this period.
    Discontinuities operator()(const Parameters& at, double period);

private:
    struct Discontinuity {
        double phase;
        int order; ///< of the derivative that jumps
        int event = -1;
        bool isSeason = false; ///< whether the equations themselves switch here
    };

    Graph compile();
    double valueAt(NodeId node, double time);
    /// The phases at which a delay that changes with the time reads this one.
    Vector returnsOf(const Delay& delay, double phase, double period);
    /// The same for a threshold, whose speed is smooth between the `switches`.
    double returnOf(const Threshold& threshold, double phase, double period,
                    const Vector& switches);
    void addPropagated(std::vector<Discontinuity>& discontinuities, double period);

    const Model& m_model;
    std::vector<TimeMark> m_marks;
    Tape m_constants;
    std::map<NodeId, Tape> m_ofTime; ///< for the delays and speeds that depend on nothing else
    Evaluator m_values;
};

} // namespace lucilia
