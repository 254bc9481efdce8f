#include "core/printed/statements.h"

#include "core/model/input_error.h"
#include "core/model/names.h"
#include "core/printed/extent.h"

#include <QRegularExpression>

namespace lucilia {
namespace {

/// A pattern in which <N> stands for a name, and <F>, <D>, <W> and <G> for the glyphs of a
/// fraction, a dot, two dots and any gap.
QRegularExpression patternOf(QString text)
{
    const QString gap = QStringLiteral("[ \n&%1-%2]").arg(glyph::inlineEdge).arg(glyph::wide);
    text.replace("<G>", gap)
        .replace("<F>", glyph::fraction)
        .replace("<D>", glyph::dot)
        .replace("<W>", glyph::twoDots);
    return QRegularExpression(text.replace("<N>", namePattern()));
}

/// Each ends where an equals sign is to come.
const std::vector<QRegularExpression>& derivativeForms()
{
    static const std::vector<QRegularExpression> all = [] {
        const QString now = R"((?: *\( *t *\))?)";
        const QString d = R"(d(?<two>\^\{?2\}?)?)";
        const QString x = " *(?<x><N>)" + now;
        const QString dt = R"( *d *t(?:\^\{?2\}?)? *)";
        const QString bracketed = R"( *(?<open>[(\[])?)" + x + R"((?(open) *[)\]]))";
        const QString subscript =
            R"((?<sub> ?_(?:\{[^{}]+\}|[\p{L}\d]+)| ?\d+|\p{L}(?= *\( *t *\)))?)" + now;
        const QString rest = QStringLiteral("(?<rest> *[-+][^,;<>\n%1-%2]*?)?<G>*$")
                                 .arg(glyph::inlineEdge)
                                 .arg(glyph::row);
        std::vector<QRegularExpression> forms;
        for (const QString& form :
             QStringList{R"(<F>\{ *)" + d + x + R"( *\}\{)" + dt + R"(\})",
                         R"(<F>\{ *)" + d + R"( *\}\{)" + dt + R"(\})" + bracketed,
                         R"(\(?(?<![A-Za-z]))" + d + R"( *[/\n])" + dt + R"(\)?\s*)" + bracketed,
                         "(?<![A-Za-z])" + d + x + R"( *[/\n ])" + dt,
                         R"((?:<D>|(?<two><W>))\{ *(?<x><N>) *\})" + subscript,
                         R"((?<x><N>) *(?:\^\{ *)?(?<prime>'+)\}?)" + subscript,
                         // Some PDFs give a prime as a zero.
                         R"((?<x><N>) (?<prime>0) ?\(t\))"}) {
            forms.push_back(patternOf(form + rest));
        }
        return forms;
    }();
    return all;
}

/// How far a name or a list of names may stand before its equals sign.
constexpr qsizetype longestHead = 200;

class Finder {
public:
    explicit Finder(const Glyphs& glyphs) : m_glyphs(glyphs), m_text(glyphs.text) {}

    Statements run()
    {
        // A long thesis has a few thousand.
        constexpr std::size_t mostSigns = 20'000;
        std::vector<qsizetype> signs;
        for (qsizetype at = m_text.indexOf('='); at >= 0; at = m_text.indexOf('=', at + 1)) {
            if (signs.size() == mostSigns) {
                throw InputError("the text has more than 20,000 equals signs", {m_glyphs.lines[at]},
                                 "Paste only the part that has the model.");
            }
            signs.push_back(at);
        }
        std::vector<Head> heads;
        for (qsizetype last = 0; const qsizetype sign : signs) {
            heads.push_back(
                headBefore(std::max(std::exchange(last, sign + 1), sign - longestHead), sign));
        }
        for (std::size_t i = 0; i < heads.size(); ++i) {
            if (heads[i].equation) {
                addEquation(heads, i);
            } else if (!heads[i].names.empty()) {
                addAssignments(heads, i);
            }
        }
        addTables();
        std::ranges::stable_sort(m_found.assignments, {}, &Assignment::at);
        joinSystems();
        return std::move(m_found);
    }

private:
    /// What stands before one equals sign.
    struct Head {
        qsizetype start = 0;
        qsizetype sign = 0;
        std::optional<PrintedEquation> equation = {};
        std::vector<Assignment> names = {};
    };

    QString textOf(Span span) const { return m_text.mid(span.from, span.to - span.from); }

    Head headBefore(qsizetype from, qsizetype sign) const
    {
        Head head{sign, sign, equationBefore(from, sign)};
        if (head.equation) {
            head.start = head.equation->whole.from;
            return head;
        }
        static const QString item = R"((<N>)(?: *\(((?:[^()=]|\( *t *\)){1,40})\))?)";
        static const QRegularExpression single = patternOf("(?<![\\p{L}\\d])" + item + "<G>*:?$");
        static const QRegularExpression tuple =
            patternOf(R"(\(((?:[^()]|\([^()]*\))+,(?:[^()]|\([^()]*\))+)\)<G>*$)");
        static const QRegularExpression each = patternOf("^ *" + item + " *$");
        const QString window = textOf({from, sign});
        QRegularExpressionMatch match = single.match(window);
        QStringList items = {match.captured().remove(':')};
        if (!match.hasMatch()) {
            match = tuple.match(window);
            items = match.captured(1).split(',');
        }
        const qsizetype start = from + match.capturedStart();
        for (const QString& text : match.hasMatch() && standsAlone(start) ? items : QStringList()) {
            const QRegularExpressionMatch parts = (items.size() > 1 ? each : single).match(text);
            const QString arguments = parts.captured(2).remove(' ');
            head.names.push_back({identifierOf(parts.captured(1)),
                                  arguments.split(',', Qt::SkipEmptyParts),
                                  start,
                                  {}});
            head.start = start;
        }
        return head;
    }

    /// Whether a name that starts here is a whole left side, and not the end of a + b or ωτ.
    bool standsAlone(qsizetype start) const
    {
        qsizetype at = start - 1;
        while (m_glyphs[at] == ' ') {
            --at;
        }
        const QChar c = m_glyphs[at];
        if (c == '{') {
            return !m_glyphs.isLatex && m_glyphs[at - 1] != '_';
        }
        if (c == '-' || c == '*' || c == u'×') {
            // An item of a list.
            return at == 0 || m_glyphs[at - 1] == '\n';
        }
        const bool isOutside = at < 0 || !m_glyphs.isMath[at];
        return c.isNull() || isGap(c) || c == glyph::cases || c == glyph::wordEnd ||
               QStringLiteral(",;:=(.|").contains(c) ||
               (isOutside && at < start - 1 &&
                (c.isLetterOrNumber() || QStringLiteral(")]}%").contains(c)));
    }

    std::optional<PrintedEquation> equationBefore(qsizetype from, qsizetype sign) const
    {
        const QString window = textOf({from, sign});
        QRegularExpressionMatch match;
        for (const QRegularExpression& form : derivativeForms()) {
            const QRegularExpressionMatch found = form.match(window);
            match = found.hasMatch() &&
                            (!match.hasMatch() || found.capturedStart() < match.capturedStart())
                        ? found
                        : match;
        }
        if (!match.hasMatch()) {
            return std::nullopt;
        }
        const auto part = [&](const QString& name) { return match.captured(name); };
        const qsizetype start = from + match.capturedStart();
        QString name = part("x") + part("sub");
        PrintedEquation equation{{}, {start, sign}};
        // In εx′ the ε is a factor.
        if (!part("prime").isEmpty() && name.size() > 1 && name[0] >= u'Α' && name[0] <= u'ω' &&
            name[1].isLetter()) {
            name.remove(0, 1);
            equation.factor = {start, start + 1};
        } else {
            equation.factor = factorBefore(from, start);
        }
        equation.variable = identifierOf(name);
        equation.whole.from = equation.factor.isEmpty() ? start : equation.factor.from;
        equation.isHigherOrder = !part("two").isEmpty() || part("prime").size() > 1;
        if (match.hasCaptured("rest")) {
            equation.rest = {from + match.capturedStart("rest"), from + match.capturedEnd("rest")};
        }
        return isPrimedConstant(match.captured().trimmed(), sign) || equation.variable == "t"
                   ? std::nullopt
                   : std::optional(equation);
    }

    /// As in k′ = 2, where k′ stands in an equation too.
    bool isPrimedConstant(const QString& head, qsizetype sign) const
    {
        static const QRegularExpression number =
            patternOf(R"(^=<G>*[\d.]+(?:[ ×*^{}\d.e-]*)(?![-+×*/ ]*[\p{L}(<F>]))");
        const qsizetype earlier = std::min(sign, 5 * longestExpression);
        return head.contains('\'') && !head.contains('(') &&
               m_text.mid(sign, longestHead).contains(number) &&
               QStringView(m_text).mid(sign - earlier, 2 * earlier).count(head) > 1;
    }

    /// What multiplies a derivative: all back to the start of its row, unless that is prose.
    Span factorBefore(qsizetype from, qsizetype start) const
    {
        static const QRegularExpression factor = patternOf(
            QStringLiteral(
                R"((?:^|[,;:\n&%1-%2%3]|\. )(?: *(?:\(\d[\d.a-z]*\)|\d+[.)] |[-*×{(](?= )|[{(]))* *([^,;:\n&%1-%2%3]*)$)")
                .arg(glyph::inlineEdge)
                .arg(glyph::cases)
                .arg(glyph::wordEnd));
        const QRegularExpressionMatch match = factor.match(textOf({from, start}));
        const bool followsEquation = match.capturedStart() == 0 && from > 0 &&
                                     (match.capturedStart(1) == 0 || m_glyphs[from] == ' ');
        const bool isWords = !m_glyphs.isMath[start] && (isProse(match.captured(1)) ||
                                                         match.captured(1).trimmed().contains(' '));
        return match.captured(1).trimmed().isEmpty() || followsEquation || isWords
                   ? Span()
                   : Span{from + match.capturedStart(1), start};
    }

    qsizetype limitAfter(const std::vector<Head>& heads, std::size_t i) const
    {
        return i + 1 < heads.size() ? heads[i + 1].start : m_text.size();
    }

    QString descriptionAt(qsizetype at) const
    {
        static const QRegularExpression quoted(R"re(^ *"([^"\n]*)")re");
        return quoted.match(m_text.mid(at, longestHead)).captured(1);
    }

    void addEquation(const std::vector<Head>& heads, std::size_t i)
    {
        static const QRegularExpression relation = patternOf("^[ ,]?<G>*[<>≠]");
        static const QRegularExpression lateTime(R"( t$)");
        // A term after a comma or a further equals sign.
        static const QRegularExpression dropped =
            patternOf(R"(^(?:[,.;]<G>*[-+]|<G>*=|[,;]? *(?![t(\[\d])[^\s,.;"#]+ *[-+]))");
        PrintedEquation equation = heads[i].equation.value();
        const qsizetype limit = limitAfter(heads, i);
        const qsizetype from = afterGap(m_glyphs, heads[i].sign + 1, limit);
        qsizetype to = endOfExpression(m_glyphs, from, limit, true);
        const QString after = m_text.mid(to, std::min(longestHead, limit + 1 - to));
        if (after.contains(relation) || after.trimmed().startsWith(u'∈')) {
            // Either a condition on the time follows, or this is a step of a proof.
            if (!textOf({from, to}).contains(lateTime)) {
                return;
            }
            to -= 2;
        } else if (const QString text = after.section('\n', 0, 0)
                                            .section(glyph::displayEdge, 0, 0)
                                            .section(glyph::inlineEdge, 0, 0);
                   text.contains(dropped) && !isProse(text)) {
            equation.leftOut = {to, to + text.size()};
        }
        equation.right = {from, to};
        equation.whole.to = std::max(to, from);
        equation.description = descriptionAt(to);
        if (textOf(equation.right) != "0" || followsSystem(equation)) {
            if (!followsSystem(equation)) {
                m_found.systems.emplace_back();
            }
            m_found.systems.back().equations.push_back(equation);
            m_found.systems.back().label = labelOf(m_found.systems.back());
        }
    }

    static bool has(const PrintedSystem& system, const QString& variable)
    {
        return std::ranges::count(system.equations, variable, &PrintedEquation::variable) > 0;
    }

    /// Whether no more than a few words stand between it and the last equation.
    bool followsSystem(const PrintedEquation& equation) const
    {
        static const QRegularExpression filler(R"re("[^"]*"|#.*|\band\b|[^\p{L}]|\b[a-z]\b)re");
        if (m_found.systems.empty() || has(m_found.systems.back(), equation.variable)) {
            return false;
        }
        const Span between{m_found.systems.back().equations.back().whole.to, equation.whole.from};
        return between.to - between.from < longestHead && textOf(between).remove(filler).isEmpty();
    }

    QString labelOf(const PrintedSystem& system) const
    {
        const Span whole{system.equations.front().whole.from, system.equations.back().whole.to};
        // A number may follow a comma, a condition and the end of an environment.
        constexpr qsizetype reach = 30;
        for (qsizetype at = whole.to; at < whole.to + reach && m_glyphs[at] != '='; ++at) {
            if (const qsizetype length =
                    isGap(m_glyphs[at - 1]) ? lengthOfNumber(m_glyphs, at) : 0) {
                return m_text.mid(at + 1, length - 2);
            }
        }
        constexpr qsizetype near = 8;
        const auto label =
            std::ranges::lower_bound(m_glyphs.labels, whole.from - near, {}, &Glyphs::Label::at);
        return label != m_glyphs.labels.end() && label->at < whole.to + near ? label->text
                                                                             : QString();
    }

    bool mentions(const PrintedSystem& system, const PrintedSystem& other) const
    {
        return std::ranges::any_of(system.equations, [&](const PrintedEquation& equation) {
            static const QRegularExpression scripts("[_{} ]");
            const QString right = QString::fromStdString(
                canonicalName(textOf(equation.right).remove(scripts).toStdString()));
            return std::ranges::any_of(other.equations, [&](const PrintedEquation& each) {
                return right.contains(QString(each.variable).remove('_') +
                                      (right.contains("(t") ? "(t" : ""));
            });
        });
    }

    /// A paper may bring in its equations one by one, with a paragraph on each.
    void joinSystems()
    {
        // In characters: half a page. And more equations than a paper prints.
        constexpr qsizetype furthest = 2000;
        constexpr std::size_t mostJoined = 50;
        std::vector<PrintedSystem> joined;
        for (const PrintedSystem& system : m_found.systems) {
            PrintedSystem* last = joined.empty() ? nullptr : &joined.back();
            if (last != nullptr && last->equations.size() + system.equations.size() < mostJoined &&
                system.equations.front().whole.from - last->equations.back().whole.to < furthest &&
                std::ranges::none_of(
                    system.equations,
                    [&](const PrintedEquation& e) { return has(*last, e.variable); }) &&
                (mentions(*last, system) || (!m_glyphs.isLatex && mentions(system, *last)))) {
                last->equations.insert(last->equations.end(), system.equations.begin(),
                                       system.equations.end());
            } else {
                joined.push_back(system);
            }
        }
        m_found.systems = std::move(joined);
    }

    void addAssignments(const std::vector<Head>& heads, std::size_t i)
    {
        // In a = b = 2 and a = 1/T = 2, the value is the last.
        constexpr std::size_t longestChain = 20;
        Span right;
        for (std::size_t j = i; j < std::min(heads.size(), i + longestChain); ++j) {
            const qsizetype limit = limitAfter(heads, j);
            const qsizetype from = afterGap(m_glyphs, heads[j].sign + 1, limit);
            const Span next{from, endOfExpression(m_glyphs, from, limit, false)};
            right = right.isEmpty() || m_glyphs[from].isDigit() ? next : right;
            if (!next.isEmpty() && m_glyphs[afterGap(m_glyphs, next.to, m_text.size())] != '=') {
                break;
            }
        }
        const std::vector<Assignment>& names = heads[i].names;
        qsizetype from = right.from + (names.size() > 1 ? 1 : 0);
        for (Assignment assignment : names) {
            qsizetype to = right.to;
            if (names.size() > 1) {
                for (to = from; to < right.to - 1 && m_glyphs[to] != ',';) {
                    to = endOfBracket(m_text, to, right.to - 1);
                }
            }
            assignment.right = {afterGap(m_glyphs, std::exchange(from, to + 1), to), to};
            assignment.description = descriptionAt(to);
            if (!assignment.right.isEmpty() && !assignment.name.isEmpty() &&
                (names.size() == 1 || m_glyphs[right.from] == '(')) {
                m_found.assignments.push_back(assignment);
            }
        }
    }

    /// Without the gaps at their ends.
    std::vector<Span> cellsOf(Span row, const QRegularExpression& border) const
    {
        std::vector<Span> cells;
        const QString text = textOf(row);
        for (qsizetype from = 0; from <= text.size();) {
            const qsizetype found = text.indexOf(border, from);
            Span cell{afterGap(m_glyphs, row.from + from, row.to),
                      found < 0 ? row.to : row.from + found};
            from = cell.to - row.from + 1;
            while (cell.to > cell.from && isGap(m_glyphs[cell.to - 1])) {
                --cell.to;
            }
            if (!cell.isEmpty()) {
                cells.push_back(cell);
            }
        }
        return cells;
    }

    /// A name with the first number after it, or a row of names above one of numbers.
    void addTables()
    {
        static const QRegularExpression rowPattern(QStringLiteral("[^\n%1]+").arg(glyph::row));
        static const QRegularExpression border(QStringLiteral("[&|%1]").arg(glyph::wide));
        static const QRegularExpression space(" (?![×*x] ?10)(?<![×*] )(?<!\\d x )");
        static const QRegularExpression name = patternOf("^<N>$");
        // No range, but the 10−8 of a copy.
        static const QRegularExpression number =
            patternOf(R"(^(?:10-\d\d?$|(?![\d.]+<G>*(?:-|to|≠)<G>*\d)-?(?:<F>\{)?\.?\d))");
        const auto isName = [&](Span cell) { return textOf(cell).contains(name); };
        const auto isNumber = [&](Span cell) { return textOf(cell).contains(number); };
        std::vector<Span> above;
        for (const QRegularExpressionMatch& row : rowPattern.globalMatch(m_text)) {
            const bool isRuled = row.captured().contains(border);
            if (row.capturedLength() > 2 * longestHead || row.captured().contains('=') ||
                (!isRuled && m_glyphs.isLatex)) {
                continue;
            }
            const std::vector<Span> cells =
                cellsOf({row.capturedStart(), row.capturedEnd()}, isRuled ? border : space);
            const auto add = [&](Span head, Span value, const QString& description) {
                m_found.assignments.push_back(
                    {identifierOf(textOf(head)), {}, head.from, value, description});
            };
            const auto value = std::ranges::find_if(cells, isNumber);
            if (cells.size() > 2 && cells.size() == above.size() &&
                std::all_of(cells.begin() + 1, cells.end(), isNumber) &&
                std::all_of(above.begin() + 1, above.end(), isName)) {
                for (std::size_t i = isNumber(cells[0]) && isName(above[0]) ? 0 : 1;
                     i < cells.size(); ++i) {
                    add(above[i], cells[i], {});
                }
            } else if (value != cells.end() && value != cells.begin()) {
                // The symbol is the shortest name, in the first column or after its meaning.
                const auto size = [&](Span cell) {
                    return isName(cell)
                               ? identifierOf(textOf(cell)).section('_', 0, 0).size() -
                                     (m_glyphs.isMath[cell.from] || textOf(cell).size() == 1
                                          ? longestHead
                                          : 0)
                               : longestHead;
                };
                const Span head =
                    isRuled ? *std::ranges::min_element(cells.begin(), value, {}, size) : cells[0];
                const Span meaning =
                    head.from == cells[0].from ? Span{head.to, value[-1].to} : cells[0];
                if (isName(head) &&
                    (isRuled || value == cells.begin() + 1 || textOf(cells[1]).size() > 2)) {
                    add(head, *value, readable(textOf(meaning).remove('|')));
                }
            }
            above = cells.size() > 1 && !textOf(cells[0]).startsWith("--") ? cells : above;
        }
    }

    const Glyphs& m_glyphs;
    const QString& m_text;
    Statements m_found;
};

} // namespace

const QString& namePattern()
{
    static const QString letter = "[A-Za-zΑ-Ωα-ω]";
    static const QString subscript = R"((?:_(?:\{[^{}]{1,30}\}|[\p{L}\d]{1,20})))";
    static const QString word = QStringLiteral("(?:%1[\\p{L}\\d]{1,24}%2|%3(?:%3|\\d){0,23})")
                                    .arg(glyph::wordStart)
                                    .arg(glyph::wordEnd)
                                    .arg(letter);
    static const QString pattern =
        QStringLiteral("(?:(?:[%1-%2]\\{").arg(glyph::hat).arg(glyph::tilde) + word + subscript +
        "?\\}|" + word + ")(?:" + subscript + R"(|\^\{?\*\}?|\^\{'\}|'){0,3}?(?!_)))";
    return pattern;
}

QString identifierOf(const QString& printed)
{
    static const QRegularExpression notNamed(R"([^\p{L}\d])");
    static const QRegularExpression digits(R"(^\d+$)");
    const auto cleaned = [](QString text) {
        return text.replace('-', 'm').replace('+', 'p').remove(notNamed);
    };
    const QString base = cleaned(printed.section('_', 0, 0));
    const QString subscript = cleaned(printed.section('_', 1));
    QString name = QString::fromStdString(canonicalName(base.toStdString())) +
                   (subscript.isEmpty() || (subscript.contains(digits) && !base.isEmpty() &&
                                            !base.back().isDigit())
                        ? ""
                        : "_") +
                   QString::fromStdString(canonicalName(subscript.toStdString()));
    for (const auto& [mark, ending] : {std::pair(glyph::hat, "_hat"),
                                       {glyph::bar, "_bar"},
                                       {glyph::tilde, "_tilde"},
                                       {u'\'', "_prime"},
                                       {u'*', "_star"}}) {
        name += printed.contains(mark) ? ending : "";
    }
    return name;
}

qsizetype endOfBracket(const QString& text, qsizetype at, qsizetype limit)
{
    for (int depth = 0; at < limit;) {
        depth += QStringLiteral("([{").contains(text[at])   ? 1
                 : QStringLiteral(")]}").contains(text[at]) ? -1
                                                            : 0;
        ++at;
        if (depth <= 0) {
            break;
        }
    }
    return at;
}

QString readable(QString glyphs)
{
    static const QRegularExpression marks(
        QStringLiteral("[&\n%1-%2]").arg(glyph::inlineEdge).arg(glyph::cases));
    static const QRegularExpression hidden(QStringLiteral("[%1-%2%3%4]")
                                               .arg(glyph::fraction)
                                               .arg(glyph::tilde)
                                               .arg(glyph::wordStart)
                                               .arg(glyph::wordEnd));
    static const QRegularExpression simple(R"(\{(\p{L}|\d+)\})");
    return glyphs.replace("}{", "}/{")
        .replace(marks, " ")
        .remove(hidden)
        .replace(glyph::euler, 'e')
        .replace(simple, "\\1")
        .replace('{', '(')
        .replace('}', ')')
        .replace('"', '\'')
        .simplified();
}

Statements statementsIn(const Glyphs& glyphs)
{
    return Finder(glyphs).run();
}

} // namespace lucilia
