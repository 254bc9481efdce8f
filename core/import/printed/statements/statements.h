#pragma once

// What a text states, found by its equals signs and its tables. The prose between is not read.

#include "core/import/printed/statements/assignments.h"
#include "core/import/printed/statements/left_sides.h"

namespace lucilia {

struct PrintedSystem {
    std::vector<PrintedEquation> equations;
    QString label = {};
    /// In a copy, lines among or beside its equations that belong to none of them.
    std::vector<Span> strays = {};

    Span span() const { return {equations.front().whole.from, equations.back().whole.to}; }
    bool has(const QString& variable) const
    {
        return std::ranges::count(equations, variable, &PrintedEquation::variable) > 0;
    }
    bool sharesVariableWith(const PrintedSystem& other) const;
    /// Adds the other's equations, in the order of the text.
    void join(const PrintedSystem& other);
};

/// An equals sign that makes neither an equation of a system nor an assignment.
struct OtherStatement {
    Span left;
    Span right;
};

/// Each equals sign of the text is in one of these.
struct Statements {
    std::vector<PrintedSystem> systems;
    std::vector<Assignment> assignments; ///< in the order of the text
    std::vector<OtherStatement> others;
};

/// Throws InputError if there are more than can be read in a moment.
Statements statementsIn(const Glyphs& glyphs);

} // namespace lucilia
