#include "core/printed/statements.h"

#include "core/model/input_error.h"
#include "core/model/names.h"
#include "core/printed/extent.h"
#include "core/printed/printed_name.h"

namespace lucilia {
namespace {

/// Each ends where an equals sign is to come.
const std::vector<QRegularExpression>& derivativeForms()
{
    static const std::vector<QRegularExpression> all = [] {
        const QString now = R"((?:\s*\( *t *\))?)";
        const QString d = R"([d∂](?<two>\^\{?2\}?)?)";
        const QString x = " *(?<x><N>)" + now;
        const QString dt = R"( *[d∂] *t(?:\^\{?2\}?)? *)";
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
                         R"((?<![\p{L}\d])(?<x>\p{L}\d?)(?: 0 ?|0 )\(t\))"}) {
            forms.push_back(patternOf(form + rest));
        }
        return forms;
    }();
    return all;
}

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
                addAssignments(m_glyphs, heads[i].names, rightOf(heads, i), m_found.assignments);
            }
        }
        addStatedValues(m_glyphs, m_found.assignments);
        addTables(m_glyphs, m_found.assignments);
        std::ranges::stable_sort(m_found.assignments, {}, &Assignment::at);
        for (PrintedSystem& system : m_found.systems) {
            addStrays(system, heads);
        }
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

    QString textOf(Span span) const { return m_glyphs[span]; }

    Head headBefore(qsizetype from, qsizetype sign) const
    {
        Head head{sign, sign, equationBefore(from, sign)};
        if (head.equation) {
            head.start = head.equation->whole.from;
        } else {
            head.names = namesBefore(m_glyphs, {from, sign});
            head.start = head.names.empty() ? sign : head.names[0].at;
        }
        return head;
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
                R"((?:^|[,;:\n&%1-%2%3]|\. )(?: *(?:\(\d[\d.a-z]*\)|\d+[.)] |[-*×{(](?= )|[{(]))* *([^,;:\n&%1-%2%3]*)\z)")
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
        equation.description = descriptionAt(m_glyphs, to);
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
        static const QRegularExpression filler(
            R"re(\n[^\n=]{1,12}=.*|"[^"]*"|#.*|\(\S{1,8}\)|\band\b|[^\p{L}]|\b[a-z]\b)re");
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
                mentions(*last, system)) {
                last->equations.insert(last->equations.end(), system.equations.begin(),
                                       system.equations.end());
                last->strays.insert(last->strays.end(), system.strays.begin(), system.strays.end());
            } else {
                joined.push_back(system);
            }
        }
        m_found.systems = std::move(joined);
    }

    /// In a = b = 2 and a = 1/T = 2, it is the last.
    Span rightOf(const std::vector<Head>& heads, std::size_t i) const
    {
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
        return right;
    }

    /// In LaTeX, a row of the same display whose left side means nothing. In a copy, mathematics
    /// on a line of its own, which was a part of a fraction.
    void addStrays(PrintedSystem& system, const std::vector<Head>& heads) const
    {
        static const QRegularExpression line("[^\n]+");
        static const QRegularExpression part(R"(\(t|[-+α-ω]|^ *[\p{L}\d]{1,2} *$)");
        static const QRegularExpression other(
            R"([=<>#:"]|[A-Za-z][a-z]{3}|^ *\S+ +[\d.]+\b(?! *[-+)]))");
        const Span whole{system.equations.front().whole.from, system.equations.back().whole.to};
        if (m_glyphs.isMath[whole.from]) {
            auto head = std::ranges::lower_bound(heads, whole.from, {}, &Head::sign);
            for (; head != heads.end() && head->sign < whole.to + longestHead &&
                   !textOf({std::min(whole.to, head->sign), head->sign})
                        .contains(glyph::displayEdge) &&
                   m_glyphs.isMath[head->sign];
                 ++head) {
                const qsizetype row = m_text.lastIndexOf(glyph::row, head->sign) + 1;
                if (!head->equation && head->names.empty() && row > whole.from &&
                    row + longestHead > head->sign && !textOf({row, head->sign}).contains('=')) {
                    system.strays.push_back({row, head->sign + 1});
                }
            }
            return;
        }
        for (qsizetype last = 0; const PrintedEquation& equation : system.equations) {
            const qsizetype from =
                std::max(std::exchange(last, equation.whole.to), equation.whole.from - longestHead);
            const QString above = textOf({from, equation.whole.from});
            std::optional<Span> stray;
            for (const QRegularExpressionMatch& match : line.globalMatch(above)) {
                const bool isWhole = (from + match.capturedStart() == 0 ||
                                      m_glyphs[from + match.capturedStart() - 1] == '\n') &&
                                     match.capturedEnd() < above.size();
                const bool isOther = match.captured().contains(other) || isProse(match.captured());
                stray = isOther ? std::nullopt
                        : isWhole && match.captured().contains(part)
                            ? std::optional(
                                  Span{from + match.capturedStart(), from + match.capturedEnd()})
                            : stray;
            }
            if (stray && m_glyphs.isCopied) {
                system.strays.push_back(*stray);
            }
        }
    }

    const Glyphs& m_glyphs;
    const QString& m_text;
    Statements m_found;
};

} // namespace

Statements statementsIn(const Glyphs& glyphs)
{
    return Finder(glyphs).run();
}

} // namespace lucilia
