#include "core/text/latex.h"

#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/text/qt_text.h"

#include <QHash>
#include <QRegularExpression>
#include <utility>

namespace lucilia {
namespace {

using Kind = Formula::Kind;

/// The command of a Greek letter or a sign; empty for any other character.
QString mathCommand(QChar c)
{

    const QString name = toQt(canonicalName(QString(c).toStdString()));
    return latexSigns().value(c, name.size() > 1 ? "\\" + name : QString());
}

bool isScript(QChar c, QChar::Decomposition kind)
{
    return c.decompositionTag() == kind && c.decomposition().size() == 1;
}

QString plainCharacter(QChar c)
{
    static const QHash<QChar, QString> special = {{u'\\', "\\textbackslash{}"},
                                                  {u'^', "\\textasciicircum{}"},
                                                  {u'~', "\\textasciitilde{}"},
                                                  {u'<', "\\textless{}"},
                                                  {u'>', "\\textgreater{}"},
                                                  {u'|', "\\textbar{}"},
                                                  {u'"', "\\texttt{\\char34}"},
                                                  {u'[', "{[}"},
                                                  {u']', "{]}"},
                                                  {u'`', "\\`{}"},
                                                  {u'–', "--"},
                                                  {u'—', "---"},
                                                  {u'‘', "`"},
                                                  {u'’', "'"},
                                                  {u'“', "``"},
                                                  {u'”', "''"},
                                                  {u'…', "\\dots{}"},
                                                  {u'ß', "\\ss{}"},
                                                  {u'ø', "\\o{}"},
                                                  {u'Ø', "\\O{}"},
                                                  {u'æ', "\\ae{}"},
                                                  {u'Æ', "\\AE{}"},
                                                  {u'œ', "\\oe{}"},
                                                  {u'ł', "\\l{}"},
                                                  {u'Ł', "\\L{}"},
                                                  {u'°', "$^\\circ$"}};
    static const QHash<QChar, QString> accents = {
        {u'\u0300', "\\`"}, {u'\u0301', "\\'"}, {u'\u0302', "\\^"}, {u'\u0303', "\\~"},
        {u'\u0304', "\\="}, {u'\u0306', "\\u"}, {u'\u0307', "\\."}, {u'\u0308', "\\\""},
        {u'\u030A', "\\r"}, {u'\u030B', "\\H"}, {u'\u030C', "\\v"}, {u'\u0327', "\\c"}};
    if (special.contains(c) || QStringLiteral("&%$#_{}").contains(c)) {
        return special.value(c, QStringLiteral("\\") + c);
    }
    if (c.isSpace() || (c >= ' ' && c <= '~')) {
        return c.isSpace() ? QChar(' ') : c;
    }
    const QString parts = QString(c).normalized(QString::NormalizationForm_D);
    return parts.size() == 2 && parts[0] <= 'z' && accents.contains(parts[1])
               ? accents[parts[1]] + "{" + parts[0] + "}"
               : QString();
}

/// The accent that the marks after a letter put on it.
QString accented(QString letter, const QString& text, qsizetype& at)
{
    static const QHash<QChar, QString> marks = {{u'\u0302', "\\hat"},  {u'\u0303', "\\tilde"},
                                                {u'\u0304', "\\bar"},  {u'\u0307', "\\dot"},
                                                {u'\u0308', "\\ddot"}, {u'\u20d7', "\\vec"}};
    while (at + 1 < text.size() && marks.contains(text[at + 1])) {
        letter = marks[text[++at]] + "{" + letter + "}";
    }
    return letter;
}

/// The math-mode form of what starts at `at`, which is moved to its last character. Empty if it is
/// ordinary text.
QString mathAt(const QString& text, qsizetype& at)
{
    for (const auto& [kind, sign] : {std::pair(QChar::Sub, "_"), {QChar::Super, "^"}}) {
        QString script;
        for (; at + script.size() < text.size() && isScript(text[at + script.size()], kind);) {
            script += text[at + script.size()].decomposition();
        }
        if (!script.isEmpty()) {
            at += script.size() - 1;
            const QString inner = latexMath({Kind::Italic, script.toStdString()});
            return "{}" + QString(sign) + (inner.size() == 1 ? inner : "{" + inner + "}");
        }
    }
    for (char16_t capital = 'A'; text[at].unicode() >= u'℀' && capital <= 'Z'; ++capital) {
        if (const QString curly = calligraphic(capital); text.sliced(at).startsWith(curly)) {
            at += curly.size() - 1;
            return accented(QStringLiteral("\\mathcal{%1}").arg(QChar(capital)), text, at);
        }
    }
    const QString command = mathCommand(text[at]);
    const bool isLatin = text[at].isLetter() && text[at] <= 'z';
    const QString marked = command.isEmpty() && !isLatin
                               ? QString()
                               : accented(isLatin ? text[at] : command, text, at);
    return marked.size() == 1 && isLatin ? QString() : marked;
}

QString mathOf(const QString& text, bool isUpright)
{
    static const QRegularExpression word(R"(\G[A-Za-z]+(?!\p{M}))");
    QString result;
    for (qsizetype at = 0; at < text.size(); ++at) {
        const QChar c = text[at];
        if (const QString letters = word.match(text, at).captured(); !letters.isEmpty()) {
            result += isUpright ? "\\mathrm{" + letters + "}" : letters;
            at += letters.size() - 1;
            result += isUpright && at + 1 < text.size() && text[at + 1].isSpace() ? "\\," : "";
        } else if (const QString math = mathAt(text, at); !math.isEmpty()) {
            result += math + (math.back().isLetter() ? " " : "");
        } else if (c.isDigit() && c <= '9') {
            result += c;
        } else if (QStringLiteral("+-*/=<>|(),.").contains(c) || c.isSpace()) {
            result += c.isSpace() ? QChar(' ') : c;
        } else {
            const qsizetype length = c.isHighSurrogate() ? 2 : 1;
            result += "\\text{" + latexText(text.mid(at, length)) + "}";
            at += length - 1;
        }
    }
    return result;
}

bool isTall(const Formula& formula)
{
    return formula.kind == Kind::Fraction || std::ranges::any_of(formula.parts, isTall);
}

QString rowOf(const std::vector<Formula>& parts)
{
    QString result;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        if (parts[i].text == "√" && i + 1 < parts.size() && parts[i + 1].kind == Kind::Brackets) {
            result += "\\sqrt{" + latexMath(parts[++i].parts[0]) + "}";
        } else {
            const QString next = latexMath(parts[i]);
            // An upright name must not run into the letter before it.
            const bool follows =
                i > 1 && parts[i - 1].kind == Kind::Seam && next.startsWith("\\mathrm");
            result += (follows ? "\\," : "") + next;
        }
    }
    return result;
}

void flatten(const Formula& formula, std::vector<Formula>& parts)
{
    if (formula.kind != Kind::Row) {
        parts.push_back(formula);
        return;
    }
    std::ranges::for_each(formula.parts, [&](const Formula& part) { flatten(part, parts); });
}

} // namespace

const QHash<QChar, QString>& latexSigns()
{
    static const QHash<QChar, QString> signs = {{u'ε', "\\varepsilon"},
                                                {u'φ', "\\varphi"},
                                                {u'−', "-"},
                                                {u'×', "\\times"},
                                                {u'·', "\\cdot"},
                                                {u'±', "\\pm"},
                                                {u'≤', "\\le"},
                                                {u'≥', "\\ge"},
                                                {u'≠', "\\ne"},
                                                {u'≈', "\\approx"},
                                                {u'∧', "\\wedge"},
                                                {u'∨', "\\vee"},
                                                {u'√', "\\surd"},
                                                {u'∞', "\\infty"},
                                                {u'→', "\\to"},
                                                {u'′', "{}'"},
                                                {u'∂', "\\partial"},
                                                {u'ς', "\\varsigma"},
                                                {u'∫', "\\int"},
                                                {u'∓', "\\mp"},
                                                {u'∼', "\\sim"},
                                                {u'≃', "\\simeq"},
                                                {u'≡', "\\equiv"},
                                                {u'∝', "\\propto"},
                                                {u'≪', "\\ll"},
                                                {u'≫', "\\gg"},
                                                {u'←', "\\leftarrow"},
                                                {u'↔', "\\leftrightarrow"},
                                                {u'⇒', "\\Rightarrow"},
                                                {u'↑', "\\uparrow"},
                                                {u'↓', "\\downarrow"},
                                                {u'∈', "\\in"},
                                                {u'⊂', "\\subset"},
                                                {u'∪', "\\cup"},
                                                {u'∩', "\\cap"},
                                                {u'∑', "\\sum"},
                                                {u'∏', "\\prod"},
                                                {u'∇', "\\nabla"},
                                                {u'⟨', "\\langle"},
                                                {u'⟩', "\\rangle"},
                                                {u'ℓ', "\\ell"},
                                                {u'⋆', "\\star"},
                                                {u'∘', "\\circ"},
                                                {u'†', "\\dagger"},
                                                {u'‖', "\\|"},
                                                {u'⋯', "\\cdots"}};
    return signs;
}

QString calligraphic(QChar capital)
{
    // These script capitals lie outside Unicode's block for the others.
    const qsizetype early = QStringLiteral("BEFHILMR").indexOf(capital);
    const char32_t code = U'𝒜' + (capital.unicode() - 'A');
    return early >= 0 ? QStringLiteral("ℬℰℱℋℐℒℳℛ").mid(early, 1) : QString::fromUcs4(&code, 1);
}

QString latexText(const QString& text)
{
    QString result;
    for (qsizetype at = 0; at < text.size(); ++at) {
        const QChar c = text[at];
        if (const QString math = mathAt(text, at); !math.isEmpty()) {
            result += "$" + math + "$";
        } else if (const QString plain = plainCharacter(c); !plain.isEmpty()) {
            // Two hyphens must not become a dash.
            result += (c == '-' && result.endsWith('-') ? "{}" : "") + plain;
        } else {
            const bool isPair = c.isHighSurrogate() && at + 1 < text.size();
            const char32_t code = isPair ? QChar::surrogateToUcs4(c, text[++at]) : c.unicode();
            result += "{[}U+" + QString::number(code, 16).toUpper().rightJustified(4, '0') +
                      "{]}\\allowbreak{}";
        }
    }
    return result;
}

QString latexMath(const Formula& formula)
{
    const QString text = toQt(formula.text);
    const auto part = [&](int i) { return latexMath(formula.parts[i]); };
    switch (formula.kind) {
    case Kind::Words:
        return text.contains(' ') ? "\\text{" + latexText(text) + "}"
                                  : mathOf(text, text.size() > 1);
    case Kind::Upright:
    case Kind::Italic:
        return mathOf(text, formula.kind == Kind::Upright);
    case Kind::Scripts:
        // In braces, an integral sign would not take its limits.
        return (formula.parts[0].text == "∫" ? "\\int" : "{" + part(0) + "}") +
               (formula.parts[1].isEmpty() ? "" : "_{" + part(1) + "}") +
               (formula.parts[2].isEmpty() ? "" : "^{" + part(2) + "}");
    case Kind::Fraction:
        return "\\frac{" + part(0) + "}{" + part(1) + "}";
    case Kind::Dotted:
        return formula.parts[0].kind == Kind::Scripts
                   ? latexMath({Kind::Scripts,
                                {},
                                {{Kind::Dotted, {}, {formula.parts[0].parts[0]}},
                                 formula.parts[0].parts[1],
                                 formula.parts[0].parts[2]}})
                   : "\\dot{" + part(0) + "}";
    case Kind::Brackets:
        // A line cannot break between \left and \right.
        return isTall(formula) ? "\\left(" + part(0) + "\\right)" : "(" + part(0) + ")";
    case Kind::Row:
    case Kind::Break:
    case Kind::Seam:
        break;
    }
    return rowOf(formula.parts);
}

QString latexSentence(const Formula& formula)
{
    std::vector<Formula> parts;
    flatten(formula, parts);
    const auto isWords = [](const Formula& part) { return part.kind == Kind::Words; };
    QString result;
    for (auto first = parts.begin(); first != parts.end();) {
        const auto last = std::find_if(first, parts.end(), isWords);
        const QString math = rowOf({first, last}).trimmed();
        result += math.isEmpty() ? "" : "$" + math + "$";
        result += last != parts.end() ? latexText(toQt(last->text)) : "";
        first = last == parts.end() ? last : last + 1;
    }
    return result;
}

QString latexTable(const Table& table)
{
    const auto ofNumber = [](double number) {
        const QStringList parts = toQt(numberText(number, 10)).split('e');
        return "$" + parts[0].toStdString() +
               (parts.size() > 1 ? "\\times 10^{" + std::to_string(parts[1].toInt()) + "}$" : "$");
    };
    const auto ofText = [](const std::string& text) { return latexText(toQt(text)).toStdString(); };
    std::string text =
        "\\begin{tabular}{" + std::string(table.headings.size(), 'l') + "}\n\\hline\n";
    for (bool isFirst = true; const Table::Line& line : table.written(ofNumber, ofText)) {
        text +=
            joined(line, " & ") + (std::exchange(isFirst, false) ? " \\\\\n\\hline\n" : " \\\\\n");
    }
    return toQt(text + "\\hline\n\\end{tabular}\n");
}

} // namespace lucilia
