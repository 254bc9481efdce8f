#include "core/import/printed/glyphs/tidying.h"

#include "core/import/printed/glyphs/name.h"
#include "core/import/printed/statements/assignments.h"

#include <QSet>

namespace lucilia {
namespace {

/// Writes over a match or one of its groups, and fills the rest of its place with spaces.
void overwrite(QString& text, const Match& match, const QString& shorter, int group = 0)
{
    const qsizetype room = match.capturedLength(group);
    text.replace(match.capturedStart(group), room, shorter.leftJustified(room));
}

void dropEdges(QString& text, const QRegularExpression& within)
{
    for (const Match& match : within.globalMatch(QString(text))) {
        overwrite(text, match, match.captured().replace(glyph::inlineEdge, ' '));
    }
}

/// Joins numbers that cross edges of mathematics, as in 2.4 $\times$ 10$^{-8}$, $5$\% and $1$/7.
void joinNumbers(QString& text)
{
    static const QRegularExpression split =
        patternOf(R"(\d[ <E>]{0,8}[×x][ <E>]{0,8}10[ <E>]{0,4}\^(?:\{[-+\d <E>]{1,12}\})?|)"
                  R"(\d(?:<E> ?<E>?| <E>)(?:[%‰]|[/×*][ <E>]{0,3}\d|10\^)|\d<E>[eE]<E>?[-+]?\d)");
    dropEdges(text, split);
}

/// One formula may stand in several pairs of dollars, as in $x' = ax$ $-bx$.
void joinFormulas(QString& text)
{
    static const QRegularExpression split =
        patternOf(R"([-+×/=]\K<E> *<E>|<E> *<E>(?= *[-+×/] *[^ <E>])|<E> *\+ *<E>)");
    dropEdges(text, split);
}

/// Nobody raises to the power 0, so the S⁰ of a chemostat is a name.
void lowerZeros(QString& text)
{
    static const QRegularExpression raised(
        R"((?<![_{∫])[^\P{L}e]\K(?:_(?|\{(\w{1,4})\}|(\d)))?\^(?:0|\{ *0 *\})(?!\.?\d)(?:_\{(\w{1,4})\}|_(\d))?)");
    for (const Match& match : raised.globalMatch(QString(text))) {
        const QString subscript = match.captured(1) + match.captured(2) + match.captured(3) + "0";
        const QString lowered =
            subscript.toInt() > 0 || subscript == "0" ? "_" + subscript : "_{" + subscript + "}";
        overwrite(text, match, lowered);
    }
}

/// A name drops the comma of d₁,₂. If the text has a d₁₂ too, the comma is kept as a c.
void keepCommas(QString& text)
{
    static const QRegularExpression pair(R"((\p{L})_\{(\w)(,?)(\w)\})");
    const QString source = text;
    QSet<QString> names;
    for (const Match& match : pair.globalMatch(source)) {
        names << match.captured();
    }
    for (const Match& match : pair.globalMatch(source)) {
        if (match.capturedLength(3) > 0 && names.contains(match.captured().remove(','))) {
            text[match.capturedStart(3)] = 'c';
        }
    }
}

/// The concentration [A] is the variable A.
void unwrapConcentrations(QString& text)
{
    static const QRegularExpression derivative = patternOf(R"(d ?\[(<N>)\] ?(?:\}\{|/) ?d ?t)");
    static const QRegularExpression wrapped = patternOf(R"(\[(<N>)\])");
    QSet<QString> names;
    for (const Match& match : derivative.globalMatch(text)) {
        names << match.captured(1);
    }
    for (const Match& match : wrapped.globalMatch(names.empty() ? QString() : QString(text))) {
        if (names.contains(match.captured(1))) {
            const bool hasScript = text.mid(match.capturedEnd(), 1) == '_';
            overwrite(text, match, (hasScript ? "  " : " ") + match.captured(1));
        }
    }
}

/// An unknown command in the places of both d's of a derivative is the author's own upright d.
void nameDifferentials(QString& text)
{
    static const QRegularExpression derivative =
        patternOf(R"(<F>\{ *(<U>)(?:[^{}]|\{[^{}]*\}){0,40}\}\{ *(\1) *t *\})");
    for (const Match& match : derivative.globalMatch(QString(text))) {
        for (const int group : {1, 2}) {
            overwrite(text, match, "d", group);
        }
    }
}

/// Hides equals signs that are not statements: the i = 1 under a sum, and the t = 0 of x|_{t=0}.
void hideRanges(QString& text)
{
    static const QRegularExpression range(R"([∑|] *_\{[^{}=≠<>∈]{1,12}\K[=≠<>∈])");
    static const QRegularExpression atStart(R"(\|_\{t ?= ?0\})");
    for (const Match& match : atStart.globalMatch(QString(text))) {
        overwrite(text, match, "(0)");
    }
    text.replace(range, "…");
}

/// Moves a superscript that is a label into the subscript, like the h of βʰ or the + of k⁺. It is a
/// label if the whole name has a derivative or is given a value.
void lowerLabels(Glyphs& glyphs)
{
    static const QString subscript = R"((?:_(?|\{([^{}]{1,12})\}|(\d+)))?)";
    static const QRegularExpression scripted(
        QStringLiteral(R"(([^\P{L}e])[}%1]?()").arg(glyph::wordEnd) + subscript +
        QStringLiteral(R"(\^(?|\{ *(\d?[-+]|\(\w\)|%1?\p{L}{1,8}%2?) *\}|(-)(?![\d.])))")
            .arg(glyph::wordStart)
            .arg(glyph::wordEnd) +
        subscript + ")");
    static const QRegularExpression ofDerivative(
        R"(^[ \]]*(?:\(t\))? *(?:\}\{|/) *d *t *\}? *&? *=)");
    static const QRegularExpression ofDotted(R"(^ *(?:\(t\))? *&? *=)");
    static const QRegularExpression ofValue(
        R"(^(?: *= *-?[\d.]++(?![\p{L}(])|(?<sign> *(?:\([^()=]*\))? *:?=)))");
    const QString text = glyphs.text;
    const auto nameOf = [](const Match& match) {
        return match.captured(1) + "_{" + match.captured(3) + match.captured(5) +
               match.captured(4) + "}";
    };
    QSet<QString> names;
    for (const Match& match : scripted.globalMatch(text)) {
        const qsizetype at = match.capturedStart();
        const QString after = text.mid(match.capturedEnd(), shortPhrase);
        const Match value = ofValue.match(after);
        if (after.contains(ofDerivative) ||
            (glyphs[at - 2] == glyph::dot && after.contains(ofDotted)) ||
            (value.hasMatch() && standsAlone(glyphs, at) &&
             (!value.hasCaptured("sign") || QStringLiteral("+-").contains(match.captured(4))))) {
            names << nameOf(match);
        }
    }
    // The new name must not be in use, and the label must not be a usual exponent or have a value.
    static const QRegularExpression other(R"(\p{L}_\{[^{}]{1,20}\}|(?<![\p{L}{_^])(\p{L}) *=)");
    QSet<QString> exponents = {"n", "k", "p", "q"};
    for (const Match& match : other.globalMatch(names.empty() ? QString() : text)) {
        names.remove(match.captured());
        exponents << match.captured(1);
    }
    for (const Match& match : scripted.globalMatch(names.empty() ? QString() : text)) {
        if (names.contains(nameOf(match)) && !exponents.contains(match.captured(4))) {
            const qsizetype room = match.capturedLength(2);
            const QString lowered = nameOf(match).mid(1).chopped(1).leftJustified(room - 1) + "}";
            // Only a bare minus has no room for braces.
            overwrite(glyphs.text, match,
                      lowered.size() == room ? lowered : "_" + match.captured(3) + "m", 2);
        }
    }
}

/// If a text has derivatives only by another letter than t, this swaps that letter with t.
void renameTime(Glyphs& glyphs)
{
    static const QRegularExpression byT = patternOf(R"(d *t\b|<D>|<W>|' *(?:\( *t *\))? *=)");
    static const QRegularExpression byOther = patternOf(
        R"((?|d[^=\n/]{0,20}(?:\}\{|[/\n]) *d *([a-zα-ω])(?:\^\{?2\}?)? *\}?(?: *<N> *(?:\(\1\))?)?<G>*=|)"
        R"(' *\(([a-zα-ω])\)<G>*=[^=]{0,200}?\( *\1 *-))");
    const QString letter =
        glyphs.text.contains(byT) ? QString() : byOther.match(glyphs.text).captured(1);
    if (letter.isEmpty()) {
        return;
    }
    glyphs.time = letter[0];
    const auto isLatin = [](QChar c) { return c.isLetter() && c <= 'z'; };
    const Glyphs source = glyphs;
    bool isInWord = false;
    for (qsizetype at = 0; at < source.text.size(); ++at) {
        const QChar c = source[at];
        isInWord = c == glyph::wordStart || (isInWord && c != glyph::wordEnd);
        const bool isOfName = source[at - 1] == '_' || source[at + 1] == '_' ||
                              source[at + 1].isDigit() ||
                              (source[at - 1] == '{' && source[at - 2] == '_');
        const bool isOfProse =
            !source.isMath[at] && isLatin(c) &&
            (isLatin(source[at + 1]) ||
             (isLatin(source[at - 1]) && (source[at - 1] != 'd' || isLatin(source[at - 2]))));
        if ((c == glyphs.time || c == 't') && !isInWord && !isOfName && !isOfProse) {
            glyphs.text[at] = c == 't' ? glyphs.time : QChar('t');
        }
    }
}

} // namespace

Glyphs tidied(Glyphs glyphs)
{
    joinNumbers(glyphs.text);
    joinFormulas(glyphs.text);
    lowerZeros(glyphs.text);
    keepCommas(glyphs.text);
    nameDifferentials(glyphs.text);
    hideRanges(glyphs.text);
    // The dot of f(·) = tanh(·) stands for any argument.
    glyphs.text.replace("(×)", "(u)");
    lowerLabels(glyphs);
    unwrapConcentrations(glyphs.text);
    renameTime(glyphs);
    return glyphs;
}

} // namespace lucilia
