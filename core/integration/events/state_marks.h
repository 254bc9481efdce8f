#pragma once

#include "core/expression/evaluator.h"

namespace lucilia {

/// Functions of the state whose changes of sign no step may pass over unseen.
struct StateMarks {
    struct Mark {
        /// True at a jump of a rate. False at a corner, a flank or a peak of a possibly narrow
        /// pulse: a step that ends there sees the pulse, and error control does the rest.
        bool isJump;
        NodeId value;
        NodeId termSize;
    };

    std::vector<Mark> all;
    Tape tape;
    /// Whether the rates can be alike on both sides of a narrow interval in which they differ.
    bool mayHidePulse = false;
};

StateMarks stateMarksOf(Graph& graph, std::span<const NodeId> rates);

} // namespace lucilia
