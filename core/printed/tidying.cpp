#include "core/printed/tidying.h"

#include "core/printed/printed_name.h"

#include <QSet>

namespace lucilia {
namespace {

void blank(QString& text, qsizetype from, qsizetype to)
{
    std::fill(text.begin() + from, text.begin() + to, ' ');
}

/// As in 2.4 $\times$ 10$^{-8}$, $5$\% and $1$/7.
void joinNumbers(QString& text)
{
    static const QRegularExpression split = patternOf(
        R"(\d[ <E>]{0,8}[×x][ <E>]{0,8}10[ <E>]{0,4}\^\{[-+\d <E>]{1,12}\}|10<E>\^\{[-+\d]{1,4}\}|)"
        R"(\d(?:<E> ?<E>?| <E>)(?:[%‰]|[/×*][ <E>]{0,3}\d|10\^)|\d<E>[eE]<E>?[-+]?\d)");
    for (const QRegularExpressionMatch& match : split.globalMatch(QString(text))) {
        std::replace(text.begin() + match.capturedStart(), text.begin() + match.capturedEnd(),
                     glyph::inlineEdge, QChar(' '));
    }
}

/// The concentration [A] is the variable A.
void unwrapConcentrations(QString& text)
{
    static const QRegularExpression derivative = patternOf(R"(d ?\[(<N>)\] ?(?:\}\{|/) ?d ?t)");
    static const QRegularExpression wrapped = patternOf(R"(\[(<N>)\])");
    QSet<QString> names;
    for (const QRegularExpressionMatch& match : derivative.globalMatch(text)) {
        names << match.captured(1);
    }
    for (const QRegularExpressionMatch& match :
         wrapped.globalMatch(names.empty() ? QString() : QString(text))) {
        if (names.contains(match.captured(1))) {
            text[match.capturedStart()] = text[match.capturedEnd() - 1] = ' ';
        }
    }
}

/// An author's own upright d, whose definition was not pasted, shows by where it stands.
void nameDifferentials(QString& text)
{
    static const QRegularExpression derivative =
        patternOf(R"(<F>\{ *(<U>)(?:[^{}]|\{[^{}]*\}){0,40}\}\{ *(\1) *t *\})");
    for (const QRegularExpressionMatch& match : derivative.globalMatch(QString(text))) {
        for (const int group : {1, 2}) {
            blank(text, match.capturedStart(group), match.capturedEnd(group));
            text[match.capturedStart(group)] = 'd';
        }
    }
}

/// The i = 1 under a sum is no statement, nor is the t = 0 at which a variable is taken.
void hideRanges(QString& text)
{
    static const QRegularExpression range(R"([∑|] *_\{[^{}=≠<>∈]{1,12}\K[=≠<>∈])");
    static const QRegularExpression atStart(R"(\|_\{t ?= ?0\})");
    for (const QRegularExpressionMatch& match : atStart.globalMatch(QString(text))) {
        text.replace(match.capturedStart(), match.capturedLength(),
                     QString("(0)").leftJustified(match.capturedLength()));
    }
    text.replace(range, "…");
}

} // namespace

Glyphs tidied(Glyphs glyphs)
{
    joinNumbers(glyphs.text);
    unwrapConcentrations(glyphs.text);
    nameDifferentials(glyphs.text);
    hideRanges(glyphs.text);
    return glyphs;
}

} // namespace lucilia
