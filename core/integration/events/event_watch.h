#pragma once

#include "core/integration/right_hand_side.h"

namespace lucilia {

/// Knows which of a model's events are due in one run.
class EventWatch {
public:
    EventWatch(const Model& model, const RightHandSide& rates);

    /// Of the next that has a time; infinite if there is none.
    double nextTime() const;
    bool waits() const { return m_waits; }
    /// Whether one of these conditions has turned true.
    bool isTriggeredBy(const std::vector<bool>& conditions) const;
    /// Takes in the conditions of a moment, so that those that are false may turn true again.
    void see(const std::vector<bool>& conditions);
    /// The first in the text that is due at this moment, which is then taken for done.
    std::optional<int> take(double time, const std::vector<bool>& conditions);

    /// The line of an event that comes ever sooner, so that the run would never pass some moment.
    std::optional<int> pileUp() const { return m_pileUp; }
    /// Between the last two that waited for a condition: a step after them must be far shorter.
    double lastGap() const { return m_lastGap; }

private:
    struct Entry {
        const Event* event;
        double first;
        double period;
        double count = 0; ///< of the periods to the next
        bool isArmed = false;
        double last = -INFINITY;
        double gap = INFINITY;
        /// The gap since which all have been shorter, and how many those are.
        double longGap = INFINITY;
        int shortGaps = 0;

        double next() const;
    };

    void count(Entry& entry, double time);

    std::vector<Entry> m_entries;
    bool m_waits = false;
    double m_lastGap = INFINITY;
    std::optional<int> m_pileUp;
};

} // namespace lucilia
