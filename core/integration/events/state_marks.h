#pragma once

#include "core/expression/evaluator.h"

namespace lucilia {

/// Functions of the state whose changes of sign no step may pass over unseen.
struct StateMarks {
    struct Mark {
        /// At a jump of a rate. Otherwise at a corner, a flank or a peak of what may be a narrow
        /// pulse: a step that ends there sees the pulse, and the control of the error does the
        /// rest.
        bool isJump;
        NodeId value;
        NodeId termSize;
    };

    std::vector<Mark> all;
    Tape tape;
    /// Whether the rates can be alike on both sides of a narrow stretch in which they differ.
    bool mayHidePulse = false;
};

StateMarks stateMarksOf(Graph& graph, std::span<const NodeId> rates);

} // namespace lucilia
