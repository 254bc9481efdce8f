#pragma once

#include "core/base/progress.h"
#include "core/expression/interval.h"

#include <cstdint>
#include <limits>
#include <optional>

namespace lucilia {

/// A function of time alone whose changes of sign are moments that no step may pass over.
struct TimeMark {
    /// At a jump or a corner. Otherwise at the peak or the flank of what may be a narrow pulse:
    /// a step that ends there sees the pulse, and the control of the error does the rest.
    bool isSwitch;
    NodeId value;
    NodeId derivative;
    Tape valueTape;
    Tape tape; ///< for the value and its derivative
};

/// Those of `outputs`, each after the switches inside it.
std::vector<TimeMark> timeMarksOf(Graph& graph, NodeId time, std::span<const NodeId> outputs);

/// Finds the changes of sign of some marks in order, however close together. It moves on only
/// across a stretch on which interval arithmetic shows that a mark keeps its sign or is monotone.
class MarkSearch {
public:
    MarkSearch() = default;
    /// `constants` has the values of all that does not depend on the time.
    MarkSearch(const std::vector<TimeMark>& marks, NodeId time, const Evaluator& constants,
               double from, double to, const Progress& progress);

    /// Infinite if there is none left.
    double next() const { return m_next; }
    /// Goes on to the one after; returns whether this one was a switch.
    bool pass();
    /// Whether a mark defeated the bounds, and was merely sampled from then on.
    bool hasSampled() const { return m_hasSampled; }

private:
    struct Cursor {
        const TimeMark* mark;
        double time;
        double stride;
        double finest;       ///< a stretch this short is judged by its ends
        std::int64_t budget; ///< how many more stretches may be tried
        int sign = 0;        ///< the last that was not zero
        bool isAtChange = false;
        double lastChange = -std::numeric_limits<double>::infinity();
    };

    void search();
    void advance(Cursor& cursor, double limit);
    /// Over a stretch with one change of sign at most. `value` bounds the mark on its `inner` part.
    void cross(Cursor& cursor, double end, Interval inner, Interval value);
    double valueAt(const TimeMark& mark, double time);

    std::vector<Cursor> m_cursors;
    std::optional<Evaluator> m_values;
    std::vector<Interval> m_bounds;
    NodeId m_time = 0;
    double m_to = 0;
    double m_span = 0;
    double m_next = std::numeric_limits<double>::infinity();
    Progress m_progress;
    bool m_hasSampled = false;
};

} // namespace lucilia
