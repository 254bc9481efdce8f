#include "core/import/printed/statements/system_extent.h"

#include "core/import/printed/expressions/lexer.h"
#include "core/import/printed/glyphs/name.h"
#include "core/import/printed/statements/copies.h"

#include <QRegularExpression>

namespace lucilia {
namespace {

bool uses(const Glyphs& glyphs, const PrintedSystem& system, const PrintedSystem& other)
{
    const QSet<QString> variables = other.variables();
    return std::ranges::any_of(system.equations, [&](const PrintedEquation& equation) {
        return mentions(glyphs, equation.right, variables);
    });
}

/// Whether a system only follows from an earlier one, as the derivative of a sum of its
/// variables or of a Lyapunov function does.
bool isDerived(const Glyphs& glyphs, const Statements& found, const PrintedSystem& later,
               const PrintedSystem& earlier)
{
    static const QRegularExpression cue(
        "L[iy]apunov|[Pp]roof|[Dd]ifferentiat|[Ll]ineari|[Dd]erivative|[Aa]dding|[Ss]umming|["
        "Cc]ompari|[Ss]ubstitut|[Tt]ransform");
    const Span between{earlier.span().to, later.span().from};
    return glyphs[between].contains(cue) ||
           std::ranges::any_of(found.assignments, [&](const Assignment& each) {
               return later.has(each.name) && each.at < between.to && each.at > between.from;
           });
}

/// Whether two systems are parts of one. In different sections a name may mean two things, so there
/// each part must need the other.
bool areOne(const Glyphs& glyphs, const Statements& found, const PrintedSystem& earlier,
            const PrintedSystem& later)
{
    const bool needsLater = uses(glyphs, earlier, later);
    const bool needsEarlier = !later.equations[0].otherKind && uses(glyphs, later, earlier);
    return glyphs.areInOneSection(earlier.span().to, later.span().from)
               ? needsLater || (needsEarlier && !isDerived(glyphs, found, later, earlier))
               : needsLater && needsEarlier;
}

std::vector<Span> wholeLinesIn(const Glyphs& glyphs, Span span)
{
    static const QRegularExpression line("[^\n]+");
    std::vector<Span> lines;
    for (const Match& match : line.globalMatch(glyphs[span])) {
        const Span found = spanOf(match, span.from);
        if ((found.from == 0 || glyphs[found.from - 1] == '\n') && found.to < span.to) {
            lines.push_back(found);
        }
    }
    return lines;
}

/// Adds the strays among `lines`, which lead away from an equation. The numbers of equations and
/// pages are skipped.
void addStraysAmong(const Glyphs& glyphs, const std::vector<Span>& lines, PrintedSystem& system)
{
    static const QRegularExpression number(R"(^[ ,.]*(?:\([\d.-]+[a-z]?\)|\d{1,4})?[ ,.]*$)");
    for (const Span& line : lines) {
        // A lone number is a divisor, unless it follows an empty line or ends a page.
        static const QRegularExpression divisor(R"(^[^\n]\n *\d+\n(?!\n? |\n*$))");
        if (isFragment(glyphs[line]) ||
            (line.from > system.span().from && line.from > 1 &&
             glyphs.text.mid(line.from - 2, line.to - line.from + 6).contains(divisor))) {
            system.strays.push_back(line);
        } else if (!glyphs[line].contains(number)) {
            return;
        }
    }
}

} // namespace

bool mentions(const Glyphs& glyphs, Span right, const QSet<QString>& variables)
{
    Reading reading{.variables = variables};
    const std::vector<PrintedToken> tokens = tokensOf(glyphs, right, reading);
    const bool writesTime = glyphs[right].contains("(t)");
    return std::ranges::adjacent_find(tokens,
                                      [&](const PrintedToken& name, const PrintedToken& next) {
                                          return variables.contains(name.text) &&
                                                 (!writesTime || next.is('(') || next.is('^') ||
                                                  next.kind == PrintedToken::Kind::Number);
                                      }) != tokens.end();
}

void joinSystems(const Glyphs& glyphs, Statements& found)
{
    // Parts are joined across half a page at most, and only up to more equations than papers print.
    constexpr qsizetype furthest = 2000;
    constexpr std::size_t mostJoined = 50;
    std::vector<PrintedSystem> joined;
    for (const PrintedSystem& system : found.systems) {
        PrintedSystem* last = joined.empty() ? nullptr : &joined.back();
        if (last != nullptr && last->equations.size() + system.equations.size() < mostJoined &&
            system.span().from - last->span().to < furthest && !last->sharesVariableWith(system) &&
            areOne(glyphs, found, *last, system)) {
            last->join(system);
        } else {
            joined.push_back(system);
        }
    }
    found.systems = std::move(joined);
}

void addStrays(const Glyphs& glyphs, PrintedSystem& system)
{
    if (!glyphs.isCopied) {
        return;
    }
    for (qsizetype last = 0; const PrintedEquation& equation : system.equations) {
        const qsizetype from =
            std::max(std::exchange(last, equation.whole.to), equation.whole.from - longestHead);
        std::vector<Span> above = wholeLinesIn(glyphs, {from, equation.whole.from});
        std::ranges::reverse(above);
        addStraysAmong(glyphs, above, system);
    }
    const qsizetype end = system.span().to;
    addStraysAmong(glyphs,
                   wholeLinesIn(glyphs, {end, std::min(glyphs.text.size() + 1, end + longestHead)}),
                   system);
}

} // namespace lucilia
