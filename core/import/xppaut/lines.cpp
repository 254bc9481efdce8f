#include "core/import/xppaut/lines.h"

#include "core/language/compiler.h"

#include <array>
#include <charconv>
#include <utility>

namespace lucilia::ode {
namespace {

constexpr std::size_t mostLines = 20'000;
constexpr std::size_t mostBytes = 4'000'000;

struct Span {
    int first = 0;
    int last = 0;
};

/// The `a..b` in the first square brackets, if they hold one.
std::optional<Span> spanIn(const Line& line)
{
    const auto open = line.text.find('[');
    const auto close = line.text.find(']', open);
    const auto dots = line.text.find("..", open);
    if (close == std::string::npos || dots > close) {
        return std::nullopt;
    }
    const auto whole = [&](std::size_t from, std::size_t to) {
        const std::string digits = trimmed(std::string_view(line.text).substr(from, to - from));
        int value = 0;
        const auto [end, error] =
            std::from_chars(digits.data(), digits.data() + digits.size(), value);
        if (error != std::errc() || end != digits.data() + digits.size() || value < 0 ||
            value > 1'000'000) {
            throw InputError("an array's limits must be whole numbers from 0 to a million",
                             {line.number, static_cast<int>(open) + 1}, "Write x[1..5].");
        }
        return value;
    };
    return Span{whole(open + 1, dots), whole(dots + 2, close)};
}

/// Whether XPPAUT reads an index rightly. It works out n, j, j+n, j-n and j*n, and takes the digits
/// of anything else as they come.
bool isPlainIndex(std::string_view index)
{
    if (index.starts_with('j')) {
        index.remove_prefix(1);
        index.remove_prefix(std::min(index.find_first_not_of(' '), index.size()));
        index.remove_prefix(!index.empty() && isOneOf(index[0], "+-*") ? 1 : 0);
    }
    return index.find_first_not_of("0123456789 ") == std::string::npos;
}

/// The line with each pair of square brackets replaced by its value for this `j`.
Line withIndex(const Line& line, int j, const AddNote& note)
{
    Line result{{}, line.number, false, line.isFromArray};
    for (std::size_t at = 0; at < line.text.size(); ++at) {
        if (line.text[at] != '[') {
            result.text += line.text[at];
            continue;
        }
        const Position place{line.number, static_cast<int>(at) + 1};
        const auto close = line.text.find(']', at);
        if (close == std::string::npos) {
            throw InputError("this '[' is never closed", place);
        }
        const std::string written = line.text.substr(at + 1, close - at - 1);
        const bool isSpan = written.find("..") != std::string::npos;
        if (!isSpan && !isPlainIndex(written)) {
            note(line.number, "XPPAUT misreads the index [" + excerpt(written) +
                                  "]; here it is worked out, and rounded");
        }
        std::string formula;
        for (const char c : lowerCase(written)) {
            formula += c == 'j' ? "(" + std::to_string(j) + ")" : std::string(1, c);
        }
        try {
            constexpr double largest = 1e9; // within an int
            const double index = isSpan ? j : std::clamp(parseNumber(formula), -largest, largest);
            if (const std::string_view after = std::string_view(line.text).substr(close + 1);
                index < 0 && (after.starts_with('^') || after.starts_with("**"))) {
                note(line.number, "XPPAUT leaves the sign of a negative [" + excerpt(written) +
                                      "] outside the power; here it is inside");
            }
            result.text += index < 0 ? "(" + std::to_string(std::lround(index)) + ")"
                                     : std::to_string(std::lround(index));
        } catch (const InputError& error) {
            throw InputError("in this index, " + error.problem(), place);
        }
        at = close;
    }
    return result;
}

std::vector<Line> joinedLines(std::string_view text, const AddNote& note)
{
    std::vector<Line> lines;
    bool goesOn = false;
    bool commentGoesOn = false;
    for (int number = 1; !text.empty(); ++number) {
        const auto end = std::min(text.find('\n'), text.size());
        std::string line = trimmed(text.substr(0, end));
        text.remove_prefix(std::min(end + 1, text.size()));
        if (commentGoesOn && line.find('=') < line.find_first_of("#\"%")) {
            note(number, "XPPAUT takes this line for part of the comment above, which holds a \\; "
                         "here it counts");
        }
        const auto backslash = line.find('\\');
        commentGoesOn = backslash != std::string::npos && line.find_first_of("#\"%") < backslash;
        const bool isComment =
            line.starts_with('%') ? commentGoesOn : line.starts_with('#') || line.starts_with('"');
        if (!goesOn && isComment) {
            if (lowerCase(line).starts_with("#include")) {
                throw InputError("'#include' is not supported", {number, 1},
                                 "Paste the other file's lines here.");
            }
            lines.push_back({trimmed(line.substr(1)), number, true});
            continue;
        }
        // In braces, # is a convolution.
        line = line.find('{') < line.find('#') ? line : trimmed(line.substr(0, line.find('#')));
        const std::string word = lowerCase(line);
        if (!goesOn && !word.empty() &&
            (std::string_view("done").starts_with(word) ||
             (word.starts_with("done") && isOneOf(word[4], " \t;.")))) {
            break;
        }
        const bool isContinued = line.ends_with('\\');
        line.resize(line.find_last_not_of('\\') + 1);
        if (std::exchange(goesOn, isContinued)) {
            lines.back().text += line;
        } else if (!line.empty() || isContinued) {
            lines.push_back({line, number});
        }
    }
    return lines;
}

} // namespace

std::string lowerCase(std::string text)
{
    std::ranges::transform(text, text.begin(), [](char c) {
        return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    });
    return text;
}

std::string trimmed(std::string_view text)
{
    const auto first = text.find_first_not_of(" \t\r\f");
    return first == std::string::npos
               ? std::string()
               : std::string(text.substr(first, text.find_last_not_of(" \t\r\f") + 1 - first));
}

std::string excerpt(const std::string& text)
{
    std::size_t length = 80; // about a line
    while (length < text.size() && (text[length] & 0xC0) == 0x80) {
        ++length;
    }
    return length < text.size() ? text.substr(0, length) + "…" : text;
}

bool isOneOf(char character, std::string_view characters)
{
    return characters.find(character) != std::string::npos;
}

std::vector<Token> tokensOf(const std::string& text)
{
    try {
        std::vector<Token> tokens = tokenize(text);
        tokens.pop_back();
        return tokens;
    } catch (const InputError&) {
        return {};
    }
}

std::vector<Line> linesOf(std::string_view text, const AddNote& note)
{
    const std::vector<Line> written = joinedLines(text, note);
    std::vector<Line> lines;
    std::size_t bytes = 0;
    const auto repeat = [&](std::span<const Line> group, Span span) {
        const int step = span.first <= span.last ? 1 : -1;
        for (int j = span.first; j != span.last + step; j += step) {
            for (const Line& line : group) {
                if (!line.isComment) {
                    bytes += lines.emplace_back(withIndex(line, j, note)).text.size();
                }
                if (lines.size() > mostLines || ++bytes > mostBytes) {
                    throw InputError("the arrays expand to more than " + std::to_string(mostLines) +
                                         " lines, or 4 MB",
                                     {line.number, 1});
                }
            }
        }
    };
    for (auto line = written.begin(); line != written.end(); ++line) {
        if (line->isComment) {
            lines.push_back(*line);
            continue;
        }
        if (line->text.starts_with('%')) {
            const bool hasSpan = line->text.find("..", line->text.find('[')) < line->text.find(']');
            const auto end = std::find_if(line + 1, written.end(), [](const Line& next) {
                return !next.isComment && next.text.starts_with('%');
            });
            if (const auto span = hasSpan && end != written.end() ? spanIn(*line) : std::nullopt) {
                repeat({line + 1, end}, *span);
                line = end;
            } else if (hasSpan && trimmed(line->text.substr(1)).starts_with('[')) {
                throw InputError("this block is never closed", {line->number, 1},
                                 "End it with a line that holds only %.");
            } else {
                lines.push_back({trimmed(line->text.substr(1)), line->number, true});
            }
        } else if (const std::optional<Span> span = spanIn(*line)) {
            if (span->first > span->last && line->text.find("](0)") != std::string::npos) {
                note(line->number, "XPPAUT ignores starting values whose array counts down, and "
                                   "so they were skipped");
            } else {
                repeat(std::array{Line{line->text, line->number, false, true}}, *span);
            }
        } else if (lowerCase(line->text).find("int[") == std::string::npos &&
                   line->text.find(']') != std::string::npos) {
            // One member of an array, such as x[100].
            if (line->text.find("](0)") != std::string::npos) {
                note(line->number, "XPPAUT ignores a starting value with one index in square "
                                   "brackets; here it counts");
            }
            lines.push_back(withIndex(*line, 0, note));
        } else {
            lines.push_back(*line);
        }
    }
    return lines;
}

} // namespace lucilia::ode
