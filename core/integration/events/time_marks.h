#pragma once

#include "core/base/progress.h"
#include "core/expression/interval.h"

#include <cstdint>
#include <limits>
#include <optional>

namespace lucilia {

/// A function of time alone whose changes of sign are moments that no step may pass over.
struct TimeMark {
    /// True at a jump or a corner. False at the peak or the flank of a possibly narrow pulse: a
    /// step that ends there sees the pulse, and error control does the rest.
    bool isSwitch;
    NodeId value;
    NodeId derivative;
    Tape valueTape;
    Tape tape; ///< for the value and its derivative
};

/// The time marks of `outputs`. Each comes after the switches that it contains.
std::vector<TimeMark> timeMarksOf(Graph& graph, NodeId time, std::span<const NodeId> outputs);

/// Finds the changes of sign of some marks in order, however close together. It moves across an
/// interval only if interval arithmetic shows that a mark keeps its sign or is monotone there.
class MarkSearch {
public:
    MarkSearch() = default;
    /// `constants` has the values of all that does not depend on the time.
    MarkSearch(const std::vector<TimeMark>& marks, NodeId time, const Evaluator& constants,
               double from, double to, const Progress& progress);

    /// The time of the next change of sign; infinite if there is none left.
    double next() const { return m_next; }
    /// Moves on to the next change of sign, and returns whether the one passed was a switch.
    bool pass();
    /// Whether interval arithmetic failed for a mark, which was then only sampled.
    bool hasSampled() const { return m_hasSampled; }

private:
    struct Cursor {
        const TimeMark* mark;
        double time;
        double stride;
        double finest;       ///< an interval this short is judged by its ends
        std::int64_t budget; ///< how many more intervals may be tried
        int sign = 0;        ///< the last nonzero sign
        bool isAtChange = false;
        double lastChange = -std::numeric_limits<double>::infinity();
    };

    void search();
    void advance(Cursor& cursor, double limit);
    /// Moves over an interval with at most one change of sign. `value` bounds the mark on `inner`.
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
