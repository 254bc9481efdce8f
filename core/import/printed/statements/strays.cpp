#include "core/import/printed/statements/strays.h"

#include "core/import/printed/glyphs/name.h"
#include "core/import/printed/statements/copies.h"

#include <QRegularExpression>

namespace lucilia {
namespace {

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
