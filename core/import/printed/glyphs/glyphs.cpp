#include "core/import/printed/glyphs/glyphs.h"

#include "core/base/input_error.h"
#include "core/expression/functions.h"
#include "core/import/printed/glyphs/macros.h"
#include "core/import/printed/glyphs/name.h"
#include "core/import/printed/glyphs/signs.h"
#include "core/import/printed/glyphs/tidying.h"
#include "core/language/syntax/expression_parser.h"

#include <QHash>
#include <QRegularExpression>

namespace lucilia {
namespace {

std::vector<int> headingsIn(const QString& source)
{
    static const QRegularExpression heading(
        R"(\\(?:(?:sub)*section|chapter)\b|^#{1,6} |^\W{0,2}(?:Example|EXAMPLE) \d|^\d\d?(?:\.\d)*\.? +[A-Z][a-z]{3}[^=.]{0,60}$)");
    std::vector<int> lines;
    for (int number = 1; const QString& line : source.split('\n')) {
        if (line.contains(heading)) {
            lines.push_back(number);
        }
        ++number;
    }
    return lines;
}

class Converter {
public:
    explicit Converter(const QString& source)
        : m_source(looksLikeLatex(source) ? withoutMacros(source) : source)
    {
        static const QRegularExpression edge(R"((?<!\\)\$|\\[\[(]|\\begin)");
        m_out.isLatex = looksLikeLatex(source);
        static const QRegularExpression raisedPoint(R"((?<![\d.])0 ?(?:·|\{?\\cdot\}? ?)\d)");
        static const QRegularExpression printed(
            R"((?m)[−\x01-\x08\x0e-\x1f]|^ *dt *$|\(t ?[-–] ?\S \))");
        static const QRegularExpression raised("=[^\\n=]*[\\^⁰-ⁿ¹²³]");
        m_hasRaisedPoints = source.contains(raisedPoint);
        m_out.isCopied = !m_out.isLatex && source.contains(printed) && !source.contains(raised);
        m_hasEdges = m_out.isLatex && m_source.contains(edge);
        m_out.headings = headingsIn(m_source);
    }

    Glyphs run()
    {
        convertTo(m_source.size());
        put(" ");
        m_out.text.chop(1);
        return std::move(m_out);
    }

private:
    QChar lastGlyph() const { return m_out[m_out.text.size() - 1]; }
    QChar next(qsizetype ahead = 0) const
    {
        return m_at + ahead < m_source.size() ? m_source[m_at + ahead] : QChar();
    }
    QString ahead(qsizetype length = 80) const { return m_source.mid(m_at, length); }
    bool isMath() const { return m_edge != QChar(); }

    void put(const QString& text)
    {
        for (; m_counted < std::min(m_at - 1, m_source.size()); ++m_counted) {
            m_line += m_source[m_counted] == '\n' ? 1 : 0;
        }
        m_out.text += text;
        m_out.lines.resize(m_out.text.size(), m_line);
        m_out.isMath.resize(m_out.text.size(), isMath());
    }

    void skipSpace()
    {
        while (next().isSpace()) {
            ++m_at;
        }
    }

    void skip(const QRegularExpression& pattern)
    {
        m_at += pattern.match(ahead()).capturedLength();
    }

    QString rawArgument() { return takeArgument(m_source, m_at); }

    void convertTo(qsizetype end)
    {
        if (++m_depth > maximumNesting) {
            throw InputError("the braces are nested more than 100 deep", {m_line});
        }
        while (m_at < end) {
            step();
        }
        --m_depth;
    }

    void putArgument()
    {
        skipSpace();
        put("{");
        convertTo(endOfArgument(m_source, m_at));
        put("}");
    }

    /// Opens mathematics with `edge`, or closes the mathematics that is open.
    void toggle(QChar edge)
    {
        static const QRegularExpression script(R"(^(?:\{\})?[_^])");
        static const QRegularExpression exponent(R"(^(?:\{\})?\^(?!\{?[a-z*]|\{?\\d?dag))");
        // The script of 10$^4$ or k$_1$ belongs to what stands before it.
        const bool isScript =
            !isMath() && edge == glyph::inlineEdge &&
            (m_out.text.endsWith("10") ? ahead().contains(exponent)
                                       : lastGlyph().isLetter() && ahead().contains(script));
        if (!std::exchange(m_isInScript, isScript) && !isScript) {
            put(isMath() ? m_edge : edge);
        }
        m_edge = isMath() ? QChar() : edge;
        m_environment.clear();
    }

    void step()
    {
        const QChar c = m_source[m_at++];
        // Outside mathematics, LaTeX's -- is one dash, as in a range.
        m_at += m_out.isLatex && c == '-' && next() == '-' && !isMath() ? 1 : 0;
        if (!m_out.isLatex || !QStringLiteral("\\${}_^~\n").contains(c)) {
            putCharacter(c);
        } else if (c == '\\') {
            const qsizetype start = std::exchange(m_at, endOfCommand(m_source, m_at - 1));
            putCommand(m_source.mid(start, m_at - start));
        } else if (c == '$') {
            const bool isDouble = next() == '$' && m_edge != glyph::inlineEdge;
            m_at += isDouble ? 1 : 0;
            toggle(isDouble ? glyph::displayEdge : glyph::inlineEdge);
        } else if (c == '{') {
            openGroup();
        } else if (c == '_' && m_hasEdges && !isMath() && next().isLetterOrNumber()) {
            // TeX allows no subscript outside mathematics, so this is part of a name such as k_on.
            put(c);
        } else if (const QString primes = c == '^' ? raisedPrimes() : QString();
                   !primes.isEmpty()) {
            put(primes);
        } else if (c == '_' || c == '^') {
            putScriptSign(c);
            // TeX would raise one digit of 10^-8, which nobody means.
            if (!next().isDigit() && next() != '-' && next() != '(') {
                putArgument();
            }
        } else if (c != '}') {
            // Inline mathematics never crosses a paragraph's end, so its $ was a currency sign.
            if (c == '\n' && next() == '\n' && m_edge == glyph::inlineEdge) {
                toggle(m_edge);
            }
            put(c == '~' || isMath() ? " " : "\n");
        }
    }

    /// Takes the primes after a ^, however they are wrapped.
    QString raisedPrimes()
    {
        static const QRegularExpression primes(
            R"(^(\s*(?:(?:\\prime\b\s*|'\s*)+|\{\^?(?1)\s*\})))");
        const QString found = primes.match(ahead()).captured();
        m_at += found.size();
        return QString("'").repeated(found.count("prime") + found.count('\''));
    }

    void putScriptSign(QChar sign)
    {
        while (m_out.text.endsWith(' ')) {
            m_out.text.chop(1);
        }
        put(sign);
        skipSpace();
    }

    /// Braces that are not an argument are dropped, unless they hold \rm, a lone comma or \over.
    void openGroup()
    {
        static const QRegularExpression upright(R"(^\s*\\rm\b\s*([^{}\\]+)\})");
        static const QRegularExpression over(R"(^(?:[^{}]|(\{(?:[^{}]|(?1))*+\}))*?\\over\b)");
        if (const Match word = upright.match(ahead()); word.hasMatch()) {
            m_at += word.capturedLength();
            putWord(word.captured(1));
        } else if (ahead(2) == ",}") {
            m_at += 2;
            put(",");
        } else if (const QString rest = ahead(300);
                   rest.contains("\\over") && rest.contains(over)) {
            put(glyph::fraction + QString("{"));
            convertTo(endOfArgument(m_source, m_at - 1));
            put("}");
        }
    }

    void putCharacter(QChar c)
    {
        static const QHash<QChar, QChar> accents = {
            {u'\u0307', glyph::dot}, {u'˙', glyph::dot},      {u'\u0308', glyph::twoDots},
            {u'\u0302', glyph::hat}, {u'\u0304', glyph::bar}, {u'\u0303', glyph::tilde}};
        const bool isPair = c.isHighSurrogate() && next().isLowSurrogate();
        const char32_t code = isPair ? QChar::surrogateToUcs4(c, m_source[m_at++]) : c.unicode();
        const QChar::Decomposition kind = QChar::decompositionTag(code);
        const QString parts = QChar::decomposition(code);
        const QChar last = lastGlyph();
        if (kind == QChar::Sub || kind == QChar::Super) {
            const bool goesOn = m_scriptEnd == m_out.text.size() && m_script == kind;
            m_out.text.chop(goesOn ? 1 : 0);
            put((goesOn               ? ""
                 : kind == QChar::Sub ? "_{"
                                      : "^{") +
                QString(usualForm(parts[0])) + "}");
            m_scriptEnd = m_out.text.size();
            m_script = kind;
        } else if (kind == QChar::Canonical && parts.size() == 2 && accents.contains(parts[1])) {
            put(accents[parts[1]] + ("{" + QString(parts[0]) + "}"));
        } else if (accents.contains(c) && last.isLetter()) {
            m_out.text.chop(1);
            put(accents[c] + ("{" + QString(last) + "}"));
        } else if (kind == QChar::Fraction) {
            put(glyph::fraction + ("{" + QString(parts).replace(u'⁄', "}{") + "}"));
        } else if (c == u'·' || c == u'⋅') {
            putRaisedDot();
        } else if (c == u'″') {
            put("''");
        } else if (c == u'˙') {
            // A PDF may give the dot before its letter, even on a line of its own.
            static const QRegularExpression gap(R"(^[\s\x{F8F1}-\x{F8F4}⎧⎨⎩⎪]*(?=\p{L}))");
            skip(gap);
            put(glyph::dot);
            if (next().isLetter()) {
                put("{" + QString(usualForm(m_source[m_at++])) + "}");
            }
        } else if ((kind == QChar::Font || kind == QChar::Wide) && usualForm(c) != glyph::euler) {
            put(usualForm(parts[0]));
        } else {
            put(isPair ? glyph::unknown : usualForm(c));
        }
    }

    /// Between digits, a raised dot may be the decimal point of some journals. That is left open
    /// unless the text has a number like 0·5 to show it.
    void putRaisedDot()
    {
        static const QRegularExpression decimals(R"(^\}? ?(?=\d)(?!10 *[-−^⁻]|10[⁰-⁹¹²³]))");
        const Match match = decimals.match(ahead(8));
        if (lastGlyph().isDigit() && match.hasMatch()) {
            m_at += match.capturedLength();
            put(m_hasRaisedPoints ? "." : "·");
        } else {
            put("×");
        }
    }

    void putWord(const QString& raw)
    {
        static const QRegularExpression differential("^d?[A-Za-z]$");
        const QString word = uprightWord(raw);
        if (raw == "e-" || raw == "E-") {
            put(raw);
        } else if (raw.contains("\\%")) {
            put("%");
        } else if (word == "sgn") {
            putWord("sign");
        } else if (word == "e") {
            put(glyph::euler);
        } else if (word.contains(differential) && raw.size() == word.size()) {
            put(word);
        } else if (raw.trimmed() == "," || raw.trimmed() == "." || word.isEmpty()) {
            put(raw.contains(',') ? "," : " ");
        } else {
            // A text with a space in it is a phrase, and not a name.
            put(QString(raw.contains(' ') ? glyph::wide : QString()) + glyph::wordStart + word +
                glyph::wordEnd);
        }
    }

    void putEnvironment(bool begins)
    {
        static const QRegularExpression option(R"(^\[[^\]]*\])");
        static const QRegularExpression math(
            "^(sub)?(equation|[fx]?l?align|gather|multline|(IEEE)?eqnarray|displaymath|d?math|"
            "[dr]?cases|numcases|array|split|empheq|[pbBv]?matrix)(?!s$)");
        static const QRegularExpression withArgument("array|tabular|at$|numcases|empheq");
        static const QRegularExpression unread(
            "^(verbatim|comment|lstlisting|minted|thebibliography|tikzpicture)$");
        static const QRegularExpression matrix(
            R"(^(?:[pbBvV]|[pb]?small)matrix|^[(\[] *(?:array|matrix))");
        const QString name = rawArgument().remove('*');
        if (begins && name.contains(unread)) {
            const qsizetype end = m_source.indexOf("\\end{" + name, m_at);
            m_at = end < 0 ? m_source.size() : end;
        } else if (begins) {
            skip(option);
            if (name.contains(withArgument) && name != "eqnarray") {
                rawArgument();
            }
            if (name.contains(math) && !isMath()) {
                toggle(glyph::displayEdge);
                m_environment = name;
            }
            if (name.contains(matrix) ||
                (m_out.text.right(4).trimmed().right(1) + name).contains(matrix)) {
                put(glyph::matrix);
            }
            put(name.endsWith("cases") || name.endsWith("matrix") || name == "array" ? glyph::cases
                                                                                     : glyph::row);
        } else if (name == m_environment && isMath()) {
            toggle(m_edge);
        } else {
            put(glyph::row);
        }
    }

    bool putStructure(const QString& name)
    {
        static const QHash<QString, QString> accents = tableOf({{glyph::dot, "dot Dot"},
                                                                {glyph::twoDots, "ddot"},
                                                                {glyph::hat, "hat widehat"},
                                                                {glyph::bar, "bar overline"},
                                                                {glyph::tilde, "tilde widetilde"}});
        static const QRegularExpression gap(R"(^\*?(\[[-\d. ]+[a-z]{2}\])?)");
        static const QRegularExpression invisible(R"(^\s*(\.|\\(\{|lbrace)(?=\s*\{?\s*\\begin)))");
        if (accents.contains(name)) {
            put(accents[name]);
            putArgument();
        } else if (name.endsWith("frac")) {
            put(glyph::fraction);
            putArgument();
            putArgument();
        } else if (name == "textsuperscript" && lastGlyph().isDigit() &&
                   !m_out.text.endsWith("10")) {
            // After a number other than 10, this is the mark of a footnote.
            rawArgument();
        } else if (name == "textsuperscript" || name == "textsubscript") {
            putScriptSign(name == "textsubscript" ? '_' : '^');
            putArgument();
        } else if (name == "underbrace" || name == "overbrace") {
            // The label of a brace is not a script, and is dropped.
            skipSpace();
            convertTo(endOfArgument(m_source, m_at));
            skipSpace();
            if (next() == '_' || next() == '^') {
                ++m_at;
                rawArgument();
            }
        } else if (name == "overset" || name == "stackrel") {
            const QString above = rawArgument();
            // Over a letter this is an accent, and over an equals sign a remark.
            const bool isDot =
                above.contains(QRegularExpression(R"(^ *(?:\.|\\cdot|\\bullet) *$)"));
            put(isDot ? QString(glyph::dot)
                : next(1) == '='
                    ? QString()
                    : QString(glyph::unknown) + glyph::wordStart + name + glyph::wordEnd);
            if (isDot) {
                putArgument();
            }
        } else if (name.endsWith("kern") || name == "hskip" || name == "mskip") {
            skip(QRegularExpression(R"(^ *-?[\d.]+ *[a-z]{2})"));
            put(" ");
        } else if (name == "cdot" || name == "textperiodcentered") {
            putRaisedDot();
        } else if (name == "over") {
            put("}{");
        } else if (name == "sqrt") {
            put("√");
            convertTo(next() == '[' ? m_at + ahead().indexOf(']') + 1 : m_at);
            putArgument();
        } else if (name == "left" || name == "right") {
            skip(invisible);
        } else if (name == "\\") {
            skip(gap);
            put(glyph::row);
        } else if (name == "begin" || name == "end") {
            putEnvironment(name == "begin");
        } else if (name.size() == 1 && QStringLiteral("[]()").contains(name)) {
            toggle(name == "(" ? glyph::inlineEdge : glyph::displayEdge);
        } else if (name == "tag" || name == "label") {
            m_at += next() == '*' ? 1 : 0;
            m_out.labels.push_back({m_out.text.size(), rawArgument().simplified().left(40)});
        } else {
            return false;
        }
        return true;
    }

    void putCommand(const QString& name)
    {
        static const QRegularExpression upright(
            "^(mathrm|mathit|operatorname|mbox|hbox|text(rm|it|bf|normal|up|sf)?)$");
        static const QRegularExpression hidden(
            "^(cite[a-z]*|(eq|c|auto)?ref|[hv]space|[hv]?phantom|(text)?color|usepackage|"
            "documentclass|includegraphics|bibitem|url|cline|intertext|noalign|multi(column|row)|"
            "underset)$");
        static const QRegularExpression digit(R"(\d)");
        static const QRegularExpression variant("^(var|up)");
        static const QRegularExpression option(R"(^\*?(\[[^\]]*\])?)");
        const QString letter = QString(name).remove(variant);
        if (putStructure(name)) {
            return;
        }
        if (name == "mathbf" || name == "boldsymbol" || name == "bm") {
            m_out.boldLetters += next(next() == '{' || next() == ' ' ? 1 : 0);
        }
        if (const auto known = plainCommands().constFind(name); known != plainCommands().cend()) {
            put(*known);
        } else if (name.size() > 1 && (symbolFor(name).size() == 1 ||
                                       (letter.size() > 1 && symbolFor(letter).size() == 1))) {
            // A paper may use \phi and \varphi for two things.
            const bool isSecond = name.startsWith("var") && usesBoth(letter);
            put(isSecond ? glyph::wordStart + name + glyph::wordEnd
                         : symbolFor(symbolFor(name).size() == 1 ? name : letter));
        } else if (name.contains(upright) && (isMath() || !m_hasEdges)) {
            const qsizetype start = m_at;
            const QString raw = rawArgument();
            if (isUprightMath(raw, m_out.text.right(4).trimmed().right(1).contains(digit))) {
                convertTo(std::exchange(m_at, start));
            } else {
                putWord(raw);
            }
        } else if (name.contains(hidden)) {
            skip(option);
            rawArgument();
            if (name.startsWith("multi")) {
                rawArgument();
            }
        } else if (const QString function = QString(name).replace("arc", "a");
                   builtIns().contains(function.toStdString())) {
            put(glyph::wordStart + function + glyph::wordEnd);
        } else {
            put(name.trimmed().isEmpty() || (!isMath() && m_hasEdges)
                    ? QString(" ")
                    : QString(glyph::unknown) + glyph::wordStart + name + glyph::wordEnd);
        }
    }

    bool usesBoth(const QString& letter)
    {
        if (!m_usesPlain.contains(letter)) {
            m_usesPlain[letter] = m_source.contains("\\" + letter);
        }
        return m_usesPlain[letter];
    }

    QString m_source;
    Glyphs m_out;
    bool m_hasEdges = false;
    bool m_isInScript = false;      ///< whether the open mathematics is only a script
    bool m_hasRaisedPoints = false; ///< as in the 0·25 of some journals
    qsizetype m_at = 0;
    qsizetype m_counted = 0;
    int m_line = 1;
    int m_depth = 0;
    QChar m_edge;          ///< the kind of mathematics that is open, or null
    QString m_environment; ///< the environment that opened it
    /// The end of the last raised or lowered character, which the next one may join.
    qsizetype m_scriptEnd = -1;
    QChar::Decomposition m_script = QChar::NoDecomposition;
    QHash<QString, bool> m_usesPlain;
};

} // namespace

bool looksLikeLatex(const QString& source)
{
    static const QRegularExpression mark(R"(\\[A-Za-z\[(]|\$[^$\n]{0,500}=[^$]{0,500}\$|\$\$\n)");
    return source.contains(mark);
}

Glyphs glyphsOf(const QString& source)
{
    return tidied(Converter(withPublishersSigns(withCurlyNames(withWholeNumbers(source)))).run());
}

} // namespace lucilia
