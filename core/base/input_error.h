#pragma once

#include <stdexcept>
#include <string>

namespace lucilia {

/// A place in a text, counted from 1 in characters. 0 means that it is not known.
struct Position {
    int line = 0;
    int column = 0;
};

/// A mistake in what the user gave: where it is, its cause and, if one is likely, the fix.
class InputError : public std::runtime_error {
public:
    explicit InputError(const std::string& cause, Position position = {},
                        const std::string& fix = {})
        : std::runtime_error(placeText(position) + cause + (fix.empty() ? "" : ". " + fix))
        , m_problem(cause + (fix.empty() ? "" : ". " + fix))
        , m_position(position)
    {
    }

    /// The cause and the fix, without the place.
    std::string problem() const { return m_problem.what(); }
    /// The first sentence of `problem`.
    std::string cause() const { return problem().substr(0, problem().find(". ")); }
    Position position() const { return m_position; }

    /// The same error, attributed to a file, a field or an option.
    InputError within(const std::string& source) const
    {
        return InputError(source + (m_position.line > 0 ? ", " : ": ") + what());
    }

    /// Like `within`, for a source that has only one line.
    InputError withinField(const std::string& field) const
    {
        const std::string column = ", column " + std::to_string(m_position.column);
        return InputError(field + (m_position.line > 0 ? column : "") + ": " + problem());
    }

private:
    static std::string placeText(Position position)
    {
        return position.line == 0
                   ? std::string()
                   : "line " + std::to_string(position.line) +
                         (position.column > 0 ? ", column " + std::to_string(position.column)
                                              : "") +
                         ": ";
    }

    std::runtime_error m_problem; // a string that can be copied without throwing
    Position m_position;
};

/// The error for an undefined name, which could be made a parameter.
class UndefinedName : public InputError {
public:
    UndefinedName(const InputError& error, const std::string& name)
        : InputError(error)
        , m_name(name)
    {
    }

    const char* name() const { return m_name.what(); }

private:
    std::runtime_error m_name;
};

inline std::string inQuotes(const std::string& text)
{
    return "'" + text + "'";
}

} // namespace lucilia
