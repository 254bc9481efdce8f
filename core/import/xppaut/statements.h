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
        Output, ///< from here on, no formula can use the name
        History,
        Initial,
        Event, ///< a `global`, with its sign for a name
        Comment,
        Unread ///< prose, or a piece of a formula
    };

    Kind kind;
    int line;
    std::string name;
    std::string value = {};
    std::vector<std::string> arguments = {};
    bool isFromArray = false; ///< then XPPAUT evaluates a starting value in full
};

/// An `@` option, which is XPPAUT's default if its line is 0.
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

/// What each line says, with its formula still as text. Throws InputError.
File statementsOf(std::string_view text, const AddNote& note);

/// The note for a piece of a formula that no statement holds.
std::string droppedTermText(const std::string& text);

/// The number at the start of a text, which is all that XPPAUT reads of a value.
double leadingNumber(const std::string& text);

} // namespace lucilia::ode
