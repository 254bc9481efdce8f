#pragma once

#include "core/base/input_error.h"

#include <cstdint>
#include <optional>
#include <vector>

/// A model as it is written, before its names mean anything.
namespace lucilia::syntax {

struct Expression {
    enum class Kind : std::uint8_t { Number, Name, Call, Negation, Binary };

    Kind kind = Kind::Number;
    std::string text; ///< the digits, the name or the operator
    Position position;
    double number = 0;
    std::vector<Expression> operands = {};
    int depth = 1;
    std::string key = {};      ///< the canonical spelling of a name
    bool isDerivative = false; ///< a call such as x'(t - 1)
};

struct Name {
    std::string text;
    Position position;
};

struct Bounds {
    Expression min;
    Expression max;
    bool log = false;
};

/// `name(arguments) = value in [min, max] log "description"`. Most statements use only some parts.
struct Definition {
    Name name;
    std::vector<Name> arguments = {};
    Expression value = {};
    std::optional<Bounds> bounds = {};
    std::string description = {};
    std::optional<Position> blank = {}; ///< where a `?` stands in place of the value
};

struct Chart {
    Name name;
    std::vector<Definition> axes = {};
    std::vector<Definition> back = {};
    std::vector<Definition> labels = {};
};

struct Theorem {
    std::string name;
    Expression condition;
    std::string conclusion;
};

/// `at t = time`, `every period from time` or `when condition`, with its assignments.
struct Event {
    Position position;
    std::optional<Expression> time = {};
    std::optional<Expression> period = {};
    std::optional<Expression> condition = {};
    std::vector<Definition> assignments = {};
};

struct File {
    std::string title;
    std::string source;
    std::vector<Definition> equations;
    std::vector<Definition> parameters;
    std::vector<Definition> lets;
    std::vector<Definition> outputs;
    std::vector<Definition> histories;
    std::vector<Definition> initials;
    std::vector<Name> nonnegative;
    std::vector<Name> signedVariables;
    std::vector<Name> invaders;
    std::vector<Definition> newTerms;
    std::vector<Definition> shown; ///< the description is the heading
    std::optional<Expression> duration;
    std::optional<Expression> period;
    std::vector<Event> events;
    std::vector<Chart> charts;
    std::vector<Theorem> theorems;
};

} // namespace lucilia::syntax
