#pragma once

// Finds a text's equations and assignments, by its equals signs, tables and some set phrases.

#include "core/import/printed/statements/assignments.h"
#include "core/import/printed/statements/left_sides.h"

#include <QSet>

namespace lucilia {

struct PrintedSystem {
    std::vector<PrintedEquation> equations;
    QString label = {};
    /// In a PDF copy, the lines among or beside the equations that belong to none of them.
    std::vector<Span> strays = {};

    Span span() const { return {equations.front().whole.from, equations.back().whole.to}; }
    bool has(const QString& variable) const
    {
        return std::ranges::count(equations, variable, &PrintedEquation::variable) > 0;
    }
    QSet<QString> variables() const;
    bool sharesVariableWith(const PrintedSystem& other) const
    {
        return variables().intersects(other.variables());
    }
    /// Adds the other's equations, in the order of the text.
    void join(const PrintedSystem& other);
};

/// An equals sign that makes neither an equation of a system nor an assignment.
struct OtherStatement {
    Span left;
    Span right;
};

/// Everything that a text states. Each of its equals signs belongs to one of these lists.
struct Statements {
    std::vector<PrintedSystem> systems;
    std::vector<Assignment> assignments; ///< in the order of the text
    std::vector<OtherStatement> others;
};

/// Throws InputError if the text has too many equals signs to be read quickly.
Statements statementsIn(const Glyphs& glyphs);

} // namespace lucilia
