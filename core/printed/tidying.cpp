#include "core/printed/tidying.h"

#include "core/printed/printed_name.h"

#include <QSet>

namespace lucilia {
namespace {

void blank(QString& text, qsizetype from, qsizetype to)
{
    std::fill(text.begin() + from, text.begin() + to, ' ');
}

/// As in 2.4 $\times$ 10$^{-8}$.
void joinNumbers(QString& text)
{
    static const QRegularExpression split = patternOf(
        R"(\d[ <E>]{0,8}[×x][ <E>]{0,8}10[ <E>]{0,4}\^\{[-+\d <E>]{1,12}\}|10<E>\^\{[-+\d]{1,4}\})");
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

/// A PDF's lines come from the top down: dx, then = …, and then dt.
void joinDerivatives(QString& text)
{
    static const QRegularExpression stacked =
        patternOf(R"((?m)^ *(d)<N>(?: ?\(t\))?(\n) *=(?:.*\n){1,4}? *(dt) *$)");
    for (const QRegularExpressionMatch& match : stacked.globalMatch(QString(text))) {
        text[match.capturedStart(1)] = ' ';
        text[match.capturedStart(2)] = '\'';
        blank(text, match.capturedStart(3), match.capturedEnd(3));
        // The prime belongs before a (t).
        if (const qsizetype open = match.captured().section('\n', 0, 0).indexOf('('); open >= 0) {
            blank(text, match.capturedStart() + open, match.capturedStart(2));
        }
    }
}

} // namespace

Glyphs tidied(Glyphs glyphs)
{
    joinNumbers(glyphs.text);
    unwrapConcentrations(glyphs.text);
    if (!glyphs.isLatex) {
        joinDerivatives(glyphs.text);
    }
    return glyphs;
}

} // namespace lucilia
