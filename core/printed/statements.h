#pragma once

// What a text states, found by its equals signs and its tables. The prose between is not read.

#include "core/printed/assignments.h"

namespace lucilia {

/// factor x′ rest = right
struct PrintedEquation {
    QString variable;
    Span whole;
    Span factor = {};
    Span rest = {};
    Span right = {};
    /// What follows on its row, and is neither a number nor a condition on the time.
    Span leftOut = {};
    bool isHigherOrder = false;
    QString description = {};
};

struct PrintedSystem {
    std::vector<PrintedEquation> equations;
    QString label = {};
    /// Rows among or beside its equations that belong to none of them.
    std::vector<Span> strays = {};
};

struct Statements {
    std::vector<PrintedSystem> systems;
    std::vector<Assignment> assignments; ///< in the order of the text
};

/// Throws InputError if there are more than can be read in a moment.
Statements statementsIn(const Glyphs& glyphs);

} // namespace lucilia
