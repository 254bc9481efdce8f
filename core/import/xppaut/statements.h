#pragma once

#include "core/import/xppaut/lines.h"

#include <cstdint>

namespace lucilia::ode {

struct Statement {
    enum class Kind : std::uint8_t {
        Equation,
        Parameter,
        Number,
        Derived,
        Fixed,
        Function,
        Output,
        History,
        Initial,
        Event, ///< a `global`, whose sign is stored as its name
        Comment,
        Unread ///< prose, or a piece of a formula
    };

    Kind kind;
    int line;
    std::string name;
    std::string value = {};
    std::vector<std::string> arguments = {};
    bool isFromArray = false; ///< if so, XPPAUT evaluates a starting value as a formula

    bool isConstant() const
    {
        return kind == Kind::Parameter || kind == Kind::Number || kind == Kind::Derived;
    }
    /// Whether a formula can refer to its name.
    bool definesName() const
    {
        return isConstant() || kind == Kind::Equation || kind == Kind::Fixed ||
               kind == Kind::Function;
    }
};

/// An `@` option. If its line is 0, the file does not set it, and the value is XPPAUT's default.
struct Option {
    double value = 0;
    int line = 0;
};

struct File {
    std::vector<Statement> statements;
    Option total = {20};
    Option step = {0.05};
    Option startTime;
    Option longestDelay;
};

/// Splits a file into statements, whose formulas are still text. Throws InputError.
File statementsOf(std::string_view text, const AddNote& note);

/// The note for a piece of a formula that no statement holds.
std::string droppedTermText(const std::string& text);

/// The number at the start of a text, which is all that XPPAUT reads of a value.
double leadingNumber(const std::string& text);

} // namespace lucilia::ode
