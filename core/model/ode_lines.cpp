#include "core/model/ode_lines.h"

#include "core/model/compiler.h"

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

/// The line with each pair of square brackets replaced by its value for this `j`.
Line withIndex(const Line& line, int j)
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
        std::string formula;
        for (const char c : lowerCase(line.text.substr(at + 1, close - at - 1))) {
            formula += c == 'j' ? "(" + std::to_string(j) + ")" : std::string(1, c);
        }
        try {
            const double index = formula.find("..") == std::string::npos
                                     ? std::clamp(parseNumber(formula), -1e9, 1e9)
                                     : j;
            result.text += index < 0 ? "(" + std::to_string(std::lround(index)) + ")"
                                     : std::to_string(std::lround(index));
        } catch (const InputError& error) {
            throw InputError("in this index, " + error.problem(), place);
        }
        at = close;
    }
    return result;
}

std::vector<Line> joinedLines(std::string_view text)
{
    std::vector<Line> lines;
    bool goesOn = false;
    for (int number = 1; !text.empty(); ++number) {
        const auto end = std::min(text.find('\n'), text.size());
        std::string line = trimmed(text.substr(0, end));
        text.remove_prefix(std::min(end + 1, text.size()));
        if (!goesOn && (line.starts_with('#') || line.starts_with('"'))) {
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
            (std::string_view("done").starts_with(word) || word.starts_with("done "))) {
            break;
        }
        const bool isContinued = line.ends_with('\\');
        if (isContinued) {
            line.pop_back();
        }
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

std::vector<Line> linesOf(std::string_view text)
{
    const std::vector<Line> written = joinedLines(text);
    std::vector<Line> lines;
    std::size_t bytes = 0;
    const auto repeat = [&](std::span<const Line> group, Span span) {
        for (int j = span.first; j <= span.last; ++j) {
            for (const Line& line : group) {
                if (!line.isComment) {
                    bytes += lines.emplace_back(withIndex(line, j)).text.size();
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
        const std::optional<Span> span = line->isComment ? std::nullopt : spanIn(*line);
        if (span && line->text.starts_with('%')) {
            const auto end = std::find_if(line + 1, written.end(), [](const Line& next) {
                return !next.isComment && next.text.starts_with('%');
            });
            if (end == written.end()) {
                throw InputError("this block is never closed", {line->number, 1},
                                 "End it with a line that holds only %.");
            }
            repeat({line + 1, end}, *span);
            line = end;
        } else if (span) {
            repeat(std::array{Line{line->text, line->number, false, true}}, *span);
        } else if (!line->isComment && lowerCase(line->text).find("int[") == std::string::npos &&
                   line->text.find(']') != std::string::npos) {
            // One member of an array, such as x[100].
            lines.push_back(withIndex(*line, 0));
        } else {
            lines.push_back(*line);
        }
    }
    return lines;
}

} // namespace lucilia::ode
