#include "core/import/printed/statements/statements.h"

#include "core/base/input_error.h"
#include "core/import/printed/glyphs/extent.h"
#include "core/import/printed/glyphs/name.h"
#include "core/import/printed/statements/copies.h"
#include "core/import/printed/statements/system_extent.h"
#include "core/import/printed/statements/value_tables.h"

namespace lucilia {
namespace {

class Finder {
public:
    explicit Finder(const Glyphs& glyphs) : m_glyphs(glyphs), m_text(glyphs.text)
    {
        static const QRegularExpression heading(
            R"((?mi)^[#\d. ]*(?:references|bibliography|literature cited)[: ]*$)");
        if (const qsizetype at = m_text.indexOf(heading); at >= 0) {
            m_references = at;
        }
    }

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
                headBefore({std::max(std::exchange(last, sign + 1), sign - longestHead), sign}));
        }
        const bool hasDerivatives =
            std::ranges::any_of(heads, [](const Head& head) { return head.equation.has_value(); });
        for (std::size_t i = 0; i < heads.size(); ++i) {
            findUnusualEquation(heads, i, hasDerivatives);
            findReversedEquation(heads, i);
        }
        for (std::size_t i = 0; i < heads.size(); ++i) {
            const std::size_t before = m_found.assignments.size();
            if (!heads[i].equation && !heads[i].names.empty()) {
                addAssignments(m_glyphs, heads[i].names, rightOf(heads, i), m_found.assignments);
            }
            if (heads[i].equation ? !addEquation(heads, i) : m_found.assignments.size() == before) {
                addOther(heads, i);
            }
        }
        addStatedValues(m_glyphs, m_found.assignments);
        addTables(m_glyphs, m_found.assignments);
        expandIndices(m_glyphs, m_found.assignments);
        std::ranges::stable_sort(m_found.assignments, {}, &Assignment::at);
        for (PrintedSystem& system : m_found.systems) {
            addStrays(m_glyphs, system);
        }
        joinSystems(m_glyphs, m_found);
        return std::move(m_found);
    }

private:
    /// What stands before one equals sign.
    struct Head {
        Span window; ///< from the previous equals sign to this one
        qsizetype start = 0;
        std::optional<PrintedEquation> equation = {};
        std::vector<Assignment> names = {};
    };

    Head headBefore(Span window) const
    {
        Head head{window, window.to, equationBefore(m_glyphs, window)};
        if (head.equation) {
            head.start = head.equation->whole.from;
        } else {
            // The last word of "K = carrying capacity = 200" is no name.
            static const QRegularExpression words("^(?: +(?!and|with|where)[a-z]{2,}){2,6} *$");
            if (window.from == 0 || !m_glyphs[window].contains(words)) {
                head.names = namesBefore(m_glyphs, window);
            }
            head.start = head.names.empty() ? window.to : head.names[0].at;
        }
        return head;
    }

    /// The text before an equals sign, back to the start of its row, mathematics or clause.
    Span leftOf(const Head& head) const
    {
        static const QRegularExpression part =
            patternOf(R"((?:[^,;:(<B><wide>]|\((?:[^()]|\([^()]*\))*\)|\()*?(?=<G>*\z))");
        static const QRegularExpression prose(R"(^.*(?:[a-z]{3}|\.) )");
        const QString text = m_glyphs[head.window];
        if (const qsizetype matrix = text.indexOf(glyph::matrix);
            matrix >= 0 && !text.mid(matrix).contains(glyph::displayEdge)) {
            return {head.window.from + text.lastIndexOf(glyph::displayEdge) + 1, head.window.to};
        }
        const Match match = part.match(text);
        const qsizetype from = head.window.from + match.capturedStart();
        const qsizetype words =
            m_glyphs.isMath[from] ? 0 : prose.match(match.captured()).capturedLength();
        const qsizetype to = head.window.from + match.capturedEnd();
        return {afterGap(m_glyphs, from + words, to), to};
    }

    Span nextExpression(const std::vector<Head>& heads, std::size_t i, bool isEquation) const
    {
        const qsizetype limit = limitAfter(heads, i);
        const qsizetype from = afterGap(m_glyphs, heads[i].window.to + 1, limit);
        return {from, endOfExpression(m_glyphs, from, limit, isEquation)};
    }

    /// Detects an equation of a kind that must be refused, or one whose derivative is not obvious.
    void findUnusualEquation(std::vector<Head>& heads, std::size_t i, bool hasDerivatives) const
    {
        static const QRegularExpression dt(R"(d *t(?![\p{L}(]))");
        static const QRegularExpression formula(
            R"(^(?![-\d.]+(?:e-?\d+)?(?: |$)).*\p{L}|^\d.*[-+].*\p{L})");
        Head& head = heads[i];
        if (head.equation) {
            return;
        }
        const Span left = leftOf(head);
        const QString right = m_glyphs[nextExpression(heads, i, true)];
        // Recurrences and integral equations are skipped, as they are steps of many proofs.
        if (const std::optional<OtherKind> kind = otherKindOf(m_glyphs[left], right);
            kind && kind != OtherKind::DiscreteTime && kind != OtherKind::Renewal) {
            head.equation = {.variable = readable(m_glyphs[left]),
                             .whole = {left.from, head.window.to},
                             .otherKind = kind};
        } else if (const auto possible = possibleEquationBefore(m_glyphs, head.window)) {
            const bool hasOwn =
                mentions(m_glyphs, nextExpression(heads, i, true), {possible->variable});
            const bool followsOne = i > 0 && heads[i - 1].equation && right.contains(formula);
            const bool isLikely =
                possible->isDifferential
                    ? otherKindOfRate(right, {}) == OtherKind::Noise ||
                          (!hasDerivatives && (right.contains(dt) || hasOwn || followsOne))
                    : hasOwn || followsOne;
            head.equation = isLikely ? possible : std::nullopt;
        }
        head.start = head.equation ? head.equation->whole.from : head.start;
    }

    /// Detects an equation with its derivative on the right, as in a − x = ẋ. If x already has an
    /// equation, this only names its derivative.
    void findReversedEquation(std::vector<Head>& heads, std::size_t i) const
    {
        const Span right = heads[i].equation ? Span() : nextExpression(heads, i, false);
        std::optional<PrintedEquation> found =
            right.isEmpty() || right.to - right.from > longestHead
                ? std::nullopt
                : equationBefore(m_glyphs, right);
        if (!found || found->whole.from != right.from || !found->factor.isEmpty() ||
            !found->rest.isEmpty() || std::ranges::any_of(heads, [&](const Head& head) {
                return head.equation && head.equation->variable == found->variable;
            })) {
            return;
        }
        // The other side must be whole, and not the last row or words of a longer one.
        static const QRegularExpression opening =
            patternOf(R"((?:^|[,.;:<E><displayEdge><cases>]|[a-z]{4}(?: is)?\n)<G>*$)");
        const Span left = leftOf(heads[i]);
        const qsizetype last = i > 0 ? nextExpression(heads, i - 1, false).to : 0;
        // A lone name makes it an equation only as in v = ẋ, where v has an equation too.
        const bool isFormula =
            heads[i].names.empty() || std::ranges::any_of(heads, [&](const Head& head) {
                return head.equation && head.equation->variable == heads[i].names[0].name;
            });
        if (!left.isEmpty() && isFormula && last <= left.from &&
            m_glyphs[{std::max(last, left.from - longestHead), left.from}].contains(opening)) {
            found->right = left;
            found->whole = {left.from, right.to};
            heads[i].start = left.from;
            heads[i].equation = found;
            heads[i].names.clear();
        }
    }

    void addOther(const std::vector<Head>& heads, std::size_t i)
    {
        const Span left = leftOf(heads[i]);
        const qsizetype sign = heads[i].window.to;
        const bool goesOn =
            left.isEmpty() ||
            (i > 0 && left.from < nextExpression(heads, i - 1, false).to && heads[i].start == sign);
        // Neither the = of <= nor the lower limit of a sum is a statement.
        if (!goesOn && !QStringLiteral("<>!").contains(m_glyphs[sign - 1]) &&
            m_glyphs[left].count('{') == m_glyphs[left].count('}') &&
            m_glyphs[nextExpression(heads, i, false)] != "(") {
            m_found.others.push_back({left, nextExpression(heads, i, false)});
        }
    }

    qsizetype limitAfter(const std::vector<Head>& heads, std::size_t i) const
    {
        return i + 1 < heads.size() ? heads[i + 1].start : m_text.size();
    }

    /// Adds an equation to a system, or returns false if it is a step of a proof. An equation in
    /// the title of a reference is skipped.
    bool addEquation(const std::vector<Head>& heads, std::size_t i)
    {
        static const QRegularExpression relation = patternOf("^[ ,]?<G>*[<>≠±]");
        static const QRegularExpression lateTime(R"( t$)");
        static const QRegularExpression year(R"(\b(?:19|20)\d\d\b)");
        PrintedEquation equation = heads[i].equation.value();
        // In N′ = births − deaths = bN − dN, the words only explain.
        static const QRegularExpression words("(?!sqrt|sinh|cosh|tanh|sign)[A-Za-z][a-z]{4,}");
        const auto goesOn = [&](std::size_t link) {
            return link + 1 < heads.size() && !heads[link + 1].equation &&
                   afterGap(m_glyphs, nextExpression(heads, link, true).to, m_text.size()) ==
                       heads[link + 1].window.to;
        };
        while (goesOn(i) && m_glyphs.isMath[heads[i].window.to] &&
               m_glyphs[nextExpression(heads, i, true)].contains(glyph::wordStart) &&
               m_glyphs[nextExpression(heads, i, true)].contains(words)) {
            ++i;
        }
        const qsizetype limit = limitAfter(heads, i);
        auto [from, to] = nextExpression(heads, i, true);
        const QString after = m_text.mid(to, std::min(longestHead, limit + 1 - to));
        if (from > m_references && m_text.mid(to, longestHead).contains(year)) {
            return true;
        }
        if (after.contains(relation) || after.trimmed().startsWith(u'∈')) {
            // Either a condition on the time follows, or this is a step of a proof.
            if (!m_glyphs[{from, to}].contains(lateTime)) {
                return false;
            }
            to -= 2;
        }
        // In x′ = F(x) = …, the right side is F(x), and the rest defines F.
        const bool isNamed =
            from == to && i + 1 < heads.size() && from == limit && !heads[i + 1].names.empty();
        to = isNamed ? endOfExpression(m_glyphs, from, heads[i + 1].window.to, false) : to;
        equation.leftOut = isNamed     ? Span()
                           : goesOn(i) ? Span{to, nextExpression(heads, i + 1, true).to}
                                       : remainderAt(to, limit);
        equation.right = equation.right.isEmpty() ? Span{from, to} : equation.right;
        equation.whole.to = std::max(to, from);
        equation.description = descriptionAt(m_glyphs, to);
        if (!followsSystem(equation)) {
            if (m_glyphs[equation.right] == "0" && equation.rest.isEmpty() &&
                !m_glyphs[equation.factor].contains('+') && !startsSystem(heads, i)) {
                return false;
            }
            m_found.systems.emplace_back();
        }
        m_found.systems.back().equations.push_back(equation);
        m_found.systems.back().label = labelOf(m_found.systems.back());
        return true;
    }

    /// Whether the next row has an equation with more than a 0 on its right.
    bool startsSystem(const std::vector<Head>& heads, std::size_t i) const
    {
        static const QRegularExpression rowEnd = patternOf("^[ ,&]*[\\n<R>][ &]*$");
        return i + 1 < heads.size() && heads[i + 1].equation &&
               m_glyphs[{nextExpression(heads, i, true).to, heads[i + 1].start}].contains(rowEnd) &&
               m_glyphs[nextExpression(heads, i + 1, true)] != "0";
    }

    /// What follows a right side on its row, if that can change its meaning: a term, a further
    /// equals sign, or a condition under which it holds.
    Span remainderAt(qsizetype at, qsizetype limit) const
    {
        static const QRegularExpression rowEnd = patternOf("[^<B>]*");
        static const QRegularExpression term =
            patternOf(R"(^(?:[,.;]<G>*[-+]|<G>*=|[,;]? *(?![t(\[\d])[^\s,.;"#]+ *[-+]))");
        static const QRegularExpression unopened = patternOf(R"(^ *[)\]] *[-+\p{L}(<F>])");
        static const QRegularExpression condition =
            patternOf(R"(t *≠|(?:\bif\b|\bwhen\b|&)(?!\W*t *[<>∈])[^"#=]*[<>]|t *∈ *[(\[] *[nk])");
        static const QRegularExpression factor =
            patternOf(R"(^[ &<wide>]+(?![t<wordStart>])[\p{L}<F>][^<>∈]*$)");
        // A minus between two pieces of mathematics may as well be a dash.
        static const QRegularExpression outside = patternOf("^<E> *- *<E>[^<E>]+");
        if (const qsizetype length = outside.match(m_text.mid(at, longestHead)).capturedLength()) {
            return {at, at + length};
        }
        const QString text =
            rowEnd.match(m_text.mid(at, std::min(longestHead, limit + 1 - at))).captured();
        const bool matters =
            text.contains(condition) || (m_glyphs.isMath[at] && text.contains(unopened)) ||
            (!isProse(text) &&
             (text.contains(term) ||
              (m_glyphs.isMath[at] && at + text.size() < limit && text.contains(factor))));
        return matters ? Span{at, at + text.size()} : Span();
    }

    /// Whether an equation continues the last system, with at most a few words in between.
    bool followsSystem(const PrintedEquation& equation) const
    {
        static const QRegularExpression filler(
            R"re(\n[^\n=]{1,12}=.*|"[^"]*"|#.*|\(\S{1,8}\)|\band\b|[^\p{L}]|\b[a-z]\b)re");
        if (m_found.systems.empty() || m_found.systems.back().has(equation.variable)) {
            return false;
        }
        const Span between{m_found.systems.back().equations.back().whole.to, equation.whole.from};
        static const QRegularExpression sentence(R"(\. +[A-Z][a-z]+ [a-z])");
        return between.to - between.from < longestHead && !m_glyphs[between].contains(sentence) &&
               m_glyphs[between].remove(filler).isEmpty();
    }

    QString labelOf(const PrintedSystem& system) const
    {
        const Span whole = system.span();
        // A number may follow a comma, a condition and the end of an environment.
        for (qsizetype at = whole.to; at < whole.to + fewWords && m_glyphs[at] != '='; ++at) {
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

    /// The right side of an assignment. In a chain such as a = b = 2 or a = 1/T = 2, it is the last
    /// number. Empty if a PDF copy has broken it up.
    Span rightOf(const std::vector<Head>& heads, std::size_t i) const
    {
        constexpr std::size_t longestChain = 20;
        Span right;
        for (std::size_t j = i; j < std::min(heads.size(), i + longestChain); ++j) {
            const Span next = nextExpression(heads, j, false);
            right = right.isEmpty() || m_glyphs[next.from].isDigit() ? next : right;
            if (const qsizetype after = afterGap(m_glyphs, next.to, m_text.size());
                m_glyphs[after] != '=' && (!next.isEmpty() || after < limitAfter(heads, j))) {
                break;
            }
        }
        // The bracket of "0.1 (i = 1, 2)" belongs to the next statement.
        right.to -= m_glyphs[right].endsWith(" (") ? 2 : 0;
        static const QRegularExpression number(R"(^-?[\d.]+(?:$|[×e]| (?![-+])))");
        if (!m_glyphs.isCopied || m_glyphs[right].contains(number)) {
            return right;
        }
        // A fraction's divisor may be on the next line, and what it divides on the line above.
        if (m_glyphs[right.to] == '\n' && isFragment(lineAt(right.to + 1))) {
            return {right.from, endOfExpression(m_glyphs, right.from, limitAfter(heads, i), true)};
        }
        const qsizetype lineStart =
            heads[i].start - m_glyphs.before(heads[i].start, longestHead).section('\n', -1).size();
        const bool isDisplayed = m_glyphs[{lineStart, heads[i].start}].trimmed().isEmpty();
        return isDisplayed && (m_glyphs[{heads[i].window.to, right.from}].contains('\n') ||
                               (lineStart > 1 && isFragment(lineAt(lineStart - 1))))
                   ? Span()
                   : right;
    }

    /// The whole line of a copy in which a character stands.
    QString lineAt(qsizetype at) const
    {
        return m_glyphs.before(at, longestHead).section('\n', -1) +
               m_text.mid(at, longestHead).section('\n', 0, 0);
    }

    const Glyphs& m_glyphs;
    const QString& m_text;
    /// Where the list of references starts.
    qsizetype m_references = m_text.size();
    Statements m_found;
};

} // namespace

QSet<QString> PrintedSystem::variables() const
{
    QSet<QString> names;
    for (const PrintedEquation& each : equations) {
        names << each.variable;
    }
    return names;
}

void PrintedSystem::join(const PrintedSystem& other)
{
    equations.insert(equations.end(), other.equations.begin(), other.equations.end());
    strays.insert(strays.end(), other.strays.begin(), other.strays.end());
    std::ranges::sort(equations, {}, [](const PrintedEquation& each) { return each.whole.from; });
}

Statements statementsIn(const Glyphs& glyphs)
{
    return Finder(glyphs).run();
}

} // namespace lucilia
