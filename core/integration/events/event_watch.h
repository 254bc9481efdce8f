#pragma once

#include "core/integration/right_hand_side.h"

namespace lucilia {

/// Knows which of a model's events are due in one run.
class EventWatch {
public:
    EventWatch(const Model& model, const RightHandSide& rates);

    /// The time of the next scheduled event; infinite if there is none.
    double nextTime() const;
    bool waits() const { return m_waits; }
    /// Whether one of these conditions has turned true.
    bool isTriggeredBy(const std::vector<bool>& conditions) const;
    /// Records the present conditions, so that those that are false can trigger again.
    void see(const std::vector<bool>& conditions);
    /// Returns the first event in the text that is due at this moment, and marks it as done.
    std::optional<int> take(double time, const std::vector<bool>& conditions);

    /// The line of an event that recurs ever sooner, so that the run could never pass some moment.
    std::optional<int> pileUp() const { return m_pileUp; }
    /// The time between the last two conditional events. The step after them must be far shorter.
    double lastGap() const { return m_lastGap; }

private:
    struct Entry {
        const Event* event;
        double first;
        double period;
        double count = 0; ///< the number of periods up to the next occurrence
        bool isArmed = false;
        double last = -INFINITY;
        double gap = INFINITY;
        /// The last long gap between occurrences, and how many shorter gaps have followed it.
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
