#include "core/import/printed/statements/left_sides.h"

#include "core/import/printed/glyphs/extent.h"
#include "core/import/printed/glyphs/name.h"
#include "core/import/printed/statements/assignments.h"

namespace lucilia {
namespace {

const QString now = R"((?:\s*\( *t *\))?)";

/// The patterns for a left side with a derivative. Each ends just before the equals sign.
const std::vector<QRegularExpression>& derivativeForms()
{
    static const std::vector<QRegularExpression> all = [] {
        const QString d = R"((?<d>[d∂])(?:\^\{?(?<order>[1-9])\}?|(?<lowered>2)(?=[ \p{L}]))?)";
        const QString x = " *(?<x><N>)" + now;
        const QString dt = R"( *[d∂] *t(?:\^\{?[1-9]\}?|(?<=t) ?2\b)? *)";
        const QString inner = R"((?<inner> *[-+](?:[^()\[\]]|\([^()]*\))+)?)";
        const QString log = "(?<log> *<wordStart>?(?:ln|log)[<wordEnd> ])?";
        const QString bracketed =
            log + R"( *(?<open>[(\[])?)" + x + "(?(open)" + inner + R"( *[)\]]))";
        const QString subscript =
            R"((?<sub>(?: ?_(?:\{[^{}]+\}|[\p{L}\d]+)| ?\d+|\p{L}(?= *\( *t *\)))?(?:\^\{?\*\}?)?))" +
            now;
        const QString rest = "(?<rest> *[-+][^,;<><B>]*?)?<G>*$";
        std::vector<QRegularExpression> forms;
        for (const QString& form : QStringList{
                 R"(<F>\{ *)" + d + bracketed + R"( *\}\{)" + dt + R"(\})" + now,
                 R"(<F>\{ *)" + d + R"( *\}\{)" + dt + R"(\})" + bracketed,
                 R"(\(?(?<![A-Za-z]))" + d + R"( *[/\n])" + dt + R"(\)?\s*)" + bracketed,
                 "(?<![A-Za-z])" + d + log + x + R"( *[/\n ]?)" + dt, R"((?<d>∂)_\{?t\}?)" + x,
                 R"((?:<D>|(?<dots><W>))\{ *(?<x><N>))" + now + R"( *\})" + subscript,
                 R"((?<x><N>) *(?:\^\{ *)?(?<prime>'+)\}?)" + subscript,
                 R"([(\[])" + x + inner + R"( *[)\]] *(?:\^\{ *)?(?<prime>'+)\}?)",
                 // Some PDFs give a prime as a zero.
                 R"((?<![\p{L}\d])(?<x>\p{L}\d?)(?: 0 ?|0 )\(t\))"}) {
            forms.push_back(patternOf(form + rest));
        }
        return forms;
    }();
    return all;
}

/// Whether a primed name is a constant, as in k′ = 2 where k′ also stands in an equation.
bool isPrimedConstant(const QString& text, const QString& head, qsizetype sign)
{
    static const QRegularExpression number =
        patternOf(R"(^=<G>*[\d.]+(?:[ ×*^{}\d.e-]*)(?![-+×*/ ]*[\p{L}(<F>]))");
    const qsizetype earlier = std::min(sign, 5 * longestExpression);
    return head.contains('\'') && !head.contains('(') && !head.contains('+') &&
           text.mid(sign, longestHead).contains(number) &&
           QStringView(text).mid(sign - earlier, 2 * earlier).count(head) > 1;
}

/// Whether what stands before a derivative in plain text is a label or the start of a sentence.
bool isWords(const QString& text)
{
    static const QRegularExpression ofMath(R"(^(?=.*\p{L})[-+*/×^_{}().'\p{L}\d ]*$)");
    static const QRegularExpression letters("[A-Za-z]{2,}");
    static const QRegularExpression label("^[A-Z][a-z]{3,} +$");
    if (isProse(text) || !text.trimmed().contains(' ')) {
        return isProse(text) || (text.contains(label) && symbolFor(text.trimmed()).size() > 1);
    }
    for (const Match& word : letters.globalMatch(text)) {
        if (symbolFor(word.captured()).size() > 1 &&
            (word.capturedLength() > 3 || !text.contains('+'))) {
            return true;
        }
    }
    return !text.contains(ofMath);
}

/// The factor of a derivative, with any terms before it: all the text back to the start of its row,
/// unless that is prose.
Span factorBefore(const Glyphs& glyphs, qsizetype from, qsizetype start)
{
    static const QRegularExpression factor = patternOf(
        R"((?:^|[,;:\n&<E>-<cases><wordEnd>]|\. )(?: *(?:\(\d[\d.a-z]*\)|\(?(?:[a-h]|[ivx]+|[A-Z]\.?\d+)\) |\d+[.)] |[-*×{(](?= )|[{(](?![^()]*\))))* *([^,;:\n&<E>-<cases><wordEnd>]*)\z)");
    static const QRegularExpression function("((?:sin|cos|tan)h?|exp|ln|log)" +
                                             QString(glyph::wordEnd));
    const QString before = glyphs[{from, start}].replace(function, "\\1 ");
    const Match match = factor.match(before);
    const bool followsEquation = match.capturedStart() == 0 && from > 0 &&
                                 (match.capturedStart(1) == 0 || glyphs[from] == ' ');
    // Within mathematics a dash is a minus, and not the bullet of a list.
    if (glyphs.isMath[start] && before.trimmed().endsWith('-') && !followsEquation &&
        match.captured(1).isEmpty()) {
        return {from + before.lastIndexOf('-'), start};
    }
    return match.captured(1).trimmed().isEmpty() || followsEquation ||
                   (!glyphs.isMath[start] && isWords(match.captured(1)))
               ? Span()
               : Span{from + match.capturedStart(1), start};
}

/// In εx′ the ε is a factor, and so is the m of mx″ if the equation has an x but no other mx.
bool startsWithFactor(const QString& name, const QString& equation)
{
    if (name.size() < 2 || !name[1].isLetter()) {
        return false;
    }
    return (name[0] >= u'Α' && name[0] <= u'ω') ||
           (name.size() == 2 && name[0].isLower() && !equation.contains(name) &&
            equation.contains(name[1]));
}

int orderOf(const Match& derivative)
{
    return std::max({derivative.captured("dots").isEmpty() ? 1 : 2,
                     static_cast<int>(derivative.captured("prime").size()),
                     (derivative.captured("order") + derivative.captured("lowered")).toInt()});
}

/// The first of the highest derivatives on a left side.
Match leadingDerivativeIn(const QString& text)
{
    const auto rank = [](const Match& any) {
        return std::pair(orderOf(any), -any.capturedStart());
    };
    Match best;
    for (const QRegularExpression& form : derivativeForms()) {
        for (Match found = form.match(text); found.hasMatch();
             found = form.match(text, found.capturedEnd("x"))) {
            best = !best.hasMatch() || rank(found) > rank(best) ? found : best;
        }
    }
    return best;
}

} // namespace

std::optional<PrintedEquation> equationBefore(const Glyphs& glyphs, Span window)
{
    const Match match = leadingDerivativeIn(glyphs[window]);
    if (!match.hasMatch()) {
        return std::nullopt;
    }
    const auto part = [&](const QString& name) { return match.captured(name); };
    const auto placeOf = [&](const QString& name) {
        return Span{window.from + match.capturedStart(name), window.from + match.capturedEnd(name)};
    };
    const qsizetype start = window.from + match.capturedStart();
    QString name = part("x") + part("sub");
    PrintedEquation equation{{}, {start, window.to}};
    const Span after{placeOf("x").to,
                     endOfExpression(glyphs, window.to + 1, window.to + longestHead, true)};
    if (!part("prime").isEmpty() && placeOf("x").from == start &&
        startsWithFactor(name, glyphs[after])) {
        name.remove(0, 1);
        const Span terms = factorBefore(glyphs, window.from, start);
        equation.factor = {terms.isEmpty() ? start : terms.from, start + 1};
    } else {
        equation.factor = factorBefore(glyphs, window.from, start);
    }
    equation.variable = identifierOf(name);
    equation.whole.from = equation.factor.isEmpty() ? start : equation.factor.from;
    equation.order = orderOf(match);
    equation.isOfLogarithm = !part("log").isEmpty();
    equation.isPartial = part("d") == u'∂';
    equation.isRestDerived = !part("inner").isEmpty();
    if ((equation.isRestDerived && !part("rest").isEmpty()) ||
        (equation.isOfLogarithm && (equation.isRestDerived || equation.order > 1))) {
        return std::nullopt;
    }
    if (equation.isRestDerived || !part("rest").isEmpty()) {
        equation.rest = placeOf(equation.isRestDerived ? "inner" : "rest");
    }
    return isPrimedConstant(glyphs.text, match.captured().trimmed(), window.to) ||
                   equation.variable == "t"
               ? std::nullopt
               : std::optional(equation);
}

std::optional<PrintedEquation> possibleEquationBefore(const Glyphs& glyphs, Span window)
{
    static const QString x = R"((?<x>[A-Za-zΑ-ω](?:_\{[^{}]+\}|_?\d+|_\p{L})?))";
    static const std::array forms = {
        patternOf(R"((?<![\p{L}\d])(?:d|D_\{?t\}?|D(?=.*\(t\))) *)" + x + now + "<G>*$"),
        patternOf(x + " *(?<command><U>)" + now + "<G>*$"),
        patternOf("(?<command><U>) *" + x + now + "(?: *t)?" + now + "<G>*$")};
    for (const QRegularExpression& form : forms) {
        const Match match = form.match(glyphs[window]);
        const qsizetype start = window.from + match.capturedStart();
        if (match.hasMatch() && match.captured("x") != "t" && standsAlone(glyphs, start)) {
            return PrintedEquation{.variable = identifierOf(match.captured("x")),
                                   .whole = {start, window.to},
                                   .isDifferential = &form == forms.data(),
                                   .command = readable(match.captured("command"))};
        }
    }
    return std::nullopt;
}

} // namespace lucilia
