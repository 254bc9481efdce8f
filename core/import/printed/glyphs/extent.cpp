#include "core/import/printed/glyphs/extent.h"
#include "core/import/printed/glyphs/name.h"

#include <QRegularExpression>

namespace lucilia {
namespace {

const QString& stopWords()
{
    static const QString all =
        "(?:and|where|with|for|when|here|Here|subject|then|that|the|The|which|"
        "are|from|while|such|has|denotes|gives|otherwise|if|(?:is|was|can|describes|models)(?= "
        "[a-z]{2}| a ))(?![\\p{L}\\d_(])";
    return all;
}

bool isOperator(QChar c)
{
    return QStringLiteral("+-×*/^").contains(c);
}

/// The text from `at` to the end of its row or line.
QString rowAt(const Glyphs& glyphs, qsizetype at)
{
    static const QRegularExpression end = patternOf("[\n<R><displayEdge>]");
    constexpr qsizetype longRow = 600;
    const QString rest = glyphs.text.mid(at, longRow);
    return rest.left(rest.indexOf(end));
}

/// Whether the expression goes on after a gap, at `next`.
bool goesOn(const Glyphs& glyphs, qsizetype from, qsizetype next, bool isEquation)
{
    static const QRegularExpression statement =
        patternOf(R"([=<>∈≠±#]|^\S+<G>+[-\d.]+\b(?! *[-+×*/)]))");
    static const QRegularExpression heading("(?:^| )[A-Z][a-z]{3,}(?: |$)");
    static const QRegularExpression list(R"(^[\p{L}\d_, ]+= *[\d.]+, *[\d.])");
    const QString gap = glyphs.text.mid(from, next - from);
    const QString row = rowAt(glyphs, next);
    if (gap.contains(glyph::inlineEdge) || (!isEquation && gap.contains('&'))) {
        return false;
    }
    const bool isNewRow =
        gap.contains('\n') || gap.contains(glyph::row) || gap.contains(glyph::displayEdge);
    if (isOperator(glyphs[next])) {
        // Outside mathematics, a dash may start an item of a list.
        return glyphs.isMath[next] || !isNewRow ||
               (isEquation && !gap.contains(glyph::displayEdge) &&
                !isProse(row.section(',', 0, 0)) && !row.section(',', 0, 0).contains('=') &&
                !row.contains(':'));
    }
    const bool isBroken = glyphs.isMath[next]
                              ? gap.contains(glyph::row) && !gap.contains(glyph::displayEdge)
                              : gap.trimmed().isEmpty() && gap.count('\n') == 1;
    return isEquation && isBroken && !row.section(',', 0, 0).remove('&').contains(statement) &&
           !isProse(row) && !row.contains(list) &&
           (glyphs.isMath[next] || !row.contains(heading)) &&
           !QString(row).remove(glyph::unknown).trimmed().isEmpty() &&
           lengthOfNumber(glyphs, next) == 0;
}

} // namespace

bool isGap(QChar c)
{
    return c == ' ' || c == '\n' || c == '&' || (c >= glyph::inlineEdge && c <= glyph::wide);
}

qsizetype afterGap(const Glyphs& glyphs, qsizetype at, qsizetype limit)
{
    while (at < limit && isGap(glyphs[at])) {
        ++at;
    }
    return at;
}

bool isProse(const QString& text)
{
    // A word is a common one, or five or more letters with two vowels, which a product seldom has.
    static const QRegularExpression word(
        "(?<![\\p{L}\\d_])(?:" + stopWords() + "|(?:is|of|in|to|we|We|In|as|on|Let|let) |" +
        "(?!alpha|beta|gamma|delta|epsilon|zeta|theta|kappa|lambda|sigma|omega|sinh|cosh|tanh|"
        "Lambda|Gamma|Delta|Omega)"
        "[A-Z]?(?=[a-z]*[aeiou][a-z]*[aeiouy])[a-z]{5,}(?![\\p{L}\\d_(*/^]))");
    return text.contains(word);
}

qsizetype lengthOfNumber(const Glyphs& glyphs, qsizetype at)
{
    static const QRegularExpression number = patternOf(
        R"(^\((?:(?:[Ee]qn?\.? ?|[A-Z]\.?)?\d{1,3}(?:[.\-]\d{1,3}){0,2}[a-z']?|\*+)\)(?=[ .,]*(?:$|[\n<E>-<R>]| [A-Za-z][a-z]{2,} )))");
    return glyphs[at] == '(' ? number.match(glyphs.text.mid(at, shortPhrase)).capturedLength() : 0;
}

qsizetype endOfExpression(const Glyphs& glyphs, qsizetype from, qsizetype limit, bool isEquation)
{
    static const QRegularExpression stop("^" + QString(glyph::wordStart) + "?" + stopWords());
    static const QRegularExpression digitGroup(R"(^\d,\d)");
    limit = std::min({limit, glyphs.text.size(), from + longestExpression + 1});
    // The commas of 1,2,3 and of 0.5,1 are no part of a number.
    static const QRegularExpression list(R"(^(?:\d+,\d\d?[,.]\d|\d*\.\d+,\d))");
    const bool isList = glyphs.text.mid(from, 20).contains(list);
    int depth = 0;
    qsizetype end = from;
    for (qsizetype at = from; at < limit;) {
        const bool wantsMore = end == from || depth > 0 || isOperator(glyphs[end - 1]);
        const qsizetype next = afterGap(glyphs, at, limit);
        const QChar c = glyphs[next];
        const bool isPlainSpace = QStringView(glyphs.text).mid(at, next - at).trimmed().isEmpty() &&
                                  !QStringView(glyphs.text).mid(at, next - at).contains('\n');
        if (next == limit || (!wantsMore && next > at && lengthOfNumber(glyphs, next) > 0) ||
            (!glyphs[next - 1].isLetterOrNumber() && glyphs[next - 1] != '{' &&
             glyphs[next - 1] != '_' && glyphs[next - 1] != glyph::wordStart &&
             glyphs.text.mid(next, 12).contains(stop)) ||
            (!isPlainSpace && !wantsMore && !goesOn(glyphs, at, next, isEquation))) {
            break;
        }
        depth += depthChange(c);
        const bool isComma = c == ',' && depth == 0 &&
                             (isList || !glyphs.text.mid(next - 1, 3).contains(digitGroup));
        const bool isStop = c == '.' && !glyphs[next + 1].isDigit() &&
                            glyphs[next + 1] != glyph::bar &&
                            !(glyphs[next - 1].isDigit() && isOperator(glyphs[next + 1]));
        if (depth < 0 || isComma || isStop || (c == ';' && depth == 0) ||
            QStringLiteral("=:<>∈≠±≈\"#").contains(c)) {
            break;
        }
        end = at = next + 1;
    }
    return end;
}

std::optional<Span> differentialOf(const Glyphs& glyphs, Span span, const Reading& reading)
{
    // With an argument or a script, as in d x(t), the d is a rate and not a differential.
    static const QRegularExpression differential(R"(^d *([A-Za-zα-ω])(?![\p{L}\d(_^]))");
    constexpr qsizetype longest = 8;
    int open = 0;
    for (qsizetype at = span.from; at < span.to && glyphs[span.from] == u'∫';
         at = endOfBracket(glyphs.text, at, span.to)) {
        open += glyphs[at] == u'∫' ? 1 : 0;
        const Match match = differential.match(glyphs[Span{at, std::min(span.to, at + longest)}]);
        if (match.hasMatch() && !reading.variables.contains(identifierOf(match.captured(1))) &&
            --open == 0) {
            return Span{at, at + match.capturedLength()};
        }
    }
    return std::nullopt;
}

} // namespace lucilia
