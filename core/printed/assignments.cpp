#include "core/printed/assignments.h"

#include "core/model/names.h"
#include "core/printed/extent.h"
#include "core/printed/printed_name.h"

#include <span>

namespace lucilia {
namespace {

/// A name, and its arguments if it has any.
const QString& item()
{
    static const QString pattern = R"((<N>)(?: *\(((?:[^()=]|\( *t *\)){1,40})\))?)";
    return pattern;
}

Assignment assignmentOf(const QRegularExpressionMatch& match, qsizetype at)
{
    // As in "mu (death rate)".
    static const QRegularExpression words("[a-z]{3} |^(?!theta)[a-z]{5,}$");
    const QString inside = match.captured(2);
    return inside.contains(words)
               ? Assignment{identifierOf(match.captured(1)), {}, at, {}, readable(inside)}
               : Assignment{identifierOf(match.captured(1)),
                            QString(inside).remove(' ').split(',', Qt::SkipEmptyParts), at};
}

/// Whether a name that starts here is a whole left side, and not the end of a + b or ωτ.
bool standsAlone(const Glyphs& glyphs, qsizetype start)
{
    qsizetype at = start - 1;
    while (glyphs[at] == ' ') {
        --at;
    }
    const QChar c = glyphs[at];
    if (c == '{') {
        return !glyphs.isLatex && glyphs[at - 1] != '_';
    }
    if (c == '-' || c == '*' || c == u'×') {
        // An item of a list.
        return at == 0 || glyphs[at - 1] == '\n';
    }
    const bool isOutside = at < 0 || !glyphs.isMath[at];
    return c.isNull() || isGap(c) || c == glyph::cases || c == glyph::wordEnd ||
           QStringLiteral(",;:=(.|").contains(c) ||
           (isOutside && at < start - 1 &&
            (c.isLetterOrNumber() || QStringLiteral(")]}%").contains(c)));
}

/// Whether what stands before a comma is an earlier name of a list, and neither a right side nor
/// a word, as in "In this case, τ = 1, 2".
bool isListed(const Glyphs& glyphs, const Assignment& name)
{
    static const QRegularExpression rightSide = patternOf("=<G>*$");
    static const QRegularExpression typedList(R"((?:^|\n) *(?:[a-z]\w*, *)*[a-z]\z)");
    const qsizetype from = std::max<qsizetype>(0, name.at - longestHead);
    return standsAlone(glyphs, name.at) && !glyphs[{from, name.at}].contains(rightSide) &&
           (glyphs.isLatex
                ? glyphs.isMath[name.at]
                : QString::fromStdString(symbolOf(name.name.toStdString()).base).size() == 1 ||
                      glyphs[{from, name.at + 1}].contains(typedList));
}

/// In "a, b = 1, 2" or "a and b are 1 and 2": the names before the last, and the values after the
/// first. False if there is only one of either.
bool addList(const Glyphs& glyphs, const Assignment& last, Span right,
             std::vector<Assignment>& found)
{
    static const QString comma = "<G>*(?:,<G>*(?:and )?|and )<G>*";
    static const QRegularExpression more = patternOf("^" + comma + R"((?=[\d.]))");
    static const QRegularExpression earlier = patternOf("(?<![\\p{L}\\d])" + item() + comma + "$");
    std::vector<Assignment> names = {last};
    std::vector<Span> values = {right};
    while (true) {
        const qsizetype length = more.match(glyphs.text.mid(values.back().to, 20)).capturedLength();
        const qsizetype from = std::max<qsizetype>(0, names.back().at - 40);
        const QRegularExpressionMatch name =
            earlier.match(length > 0 ? glyphs[{from, names.back().at}] : QString());
        if (!name.hasMatch() ||
            !isListed(glyphs, assignmentOf(name, from + name.capturedStart()))) {
            break;
        }
        const qsizetype start = values.back().to + length;
        values.push_back({start, endOfExpression(glyphs, start, glyphs.text.size(), false)});
        names.push_back(assignmentOf(name, from + name.capturedStart()));
    }
    for (std::size_t i = 0; i < names.size() && names.size() > 1; ++i) {
        found.push_back(names[names.size() - 1 - i]);
        found.back().right = values[i];
    }
    return names.size() > 1;
}

class TableReader {
public:
    TableReader(const Glyphs& glyphs, std::vector<Assignment>& found)
        : m_glyphs(glyphs)
        , m_found(found)
    {
    }

    void read(Span row)
    {
        static const QRegularExpression border(QStringLiteral("[&|%1]").arg(glyph::wide));
        static const QRegularExpression space(" +(?![ ×*x]+10)(?<![×*] )(?<!\\d x )");
        const QString text = m_glyphs[row];
        const bool isRuled = text.contains(border);
        if (text.size() > 2 * longestHead || text.contains('=') || (!isRuled && m_glyphs.isLatex) ||
            text.contains("---")) {
            return;
        }
        while (!row.isEmpty() && isGap(m_glyphs[row.from]) && m_glyphs[row.from] != '&') {
            ++row.from;
        }
        const std::vector<Span> cells = cellsOf(row, isRuled ? border : space);
        const auto isNumber = [&](Span cell) { return this->isNumber(cell); };
        if (std::ranges::none_of(cells, isNumber)) {
            m_headings = cells.size() > 1 ? cells : m_headings;
        } else if (cells.size() > 1 && cells.size() == m_headings.size() &&
                   std::all_of(cells.begin() + 1, cells.end(), isNumber) &&
                   std::all_of(m_headings.begin() + 1, m_headings.end(),
                               [&](Span cell) { return sizeAsSymbol(cell) <= 1; })) {
            for (std::size_t i = isNumber(cells[0]) ? 0 : 1; i < cells.size(); ++i) {
                add(m_headings[i], cells[i], {}, false);
            }
        } else {
            // Two blocks may stand side by side under the same headings.
            const bool hasHeadings = isRuled && cells.size() == m_headings.size();
            const std::size_t half = cells.size() / 2;
            const bool isDouble =
                hasHeadings && half > 1 && m_glyphs[m_headings[0]] == m_glyphs[m_headings[half]];
            for (std::size_t first = 0, width = isDouble ? half : cells.size();
                 first + width <= cells.size(); first += width) {
                readBlock(std::span(cells).subspan(first, width),
                          hasHeadings ? std::span(m_headings).subspan(first, width)
                                      : std::span<Span>(),
                          isRuled);
            }
        }
    }

private:
    /// Without the gaps at their ends.
    std::vector<Span> cellsOf(Span row, const QRegularExpression& border) const
    {
        std::vector<Span> cells;
        const QString text = m_glyphs[row];
        for (qsizetype from = text.startsWith('|') ? 1 : 0; from < text.size();) {
            const QRegularExpressionMatch match = border.match(text, from);
            const qsizetype end =
                row.from + (match.hasMatch() ? match.capturedStart() : text.size());
            Span& cell = cells.emplace_back(Span{afterGap(m_glyphs, row.from + from, end), end});
            while (!cell.isEmpty() && isGap(m_glyphs[cell.to - 1])) {
                --cell.to;
            }
            from = match.hasMatch() ? match.capturedEnd() : text.size();
        }
        return cells;
    }

    bool isNumber(Span cell) const
    {
        // No range, but the 10−8 of a copy.
        static const QRegularExpression number =
            patternOf(R"(^(?:10-\d\d?$|(?![\d.]+<G>*(?:-|to|≠)<G>*\d)-?(?:<F>\{)?\.?\d))");
        return m_glyphs[cell].contains(number);
    }

    QString nameIn(Span cell) const
    {
        // Its unit may follow.
        static const QRegularExpression name = patternOf(R"(^(<N>)(?:<G>+\(.*\))?$)");
        return name.match(m_glyphs[cell]).captured(1);
    }

    /// In letters, before its subscript; 0 in mathematics, and great for what is no name.
    qsizetype sizeAsSymbol(Span cell) const
    {
        const QString name = nameIn(cell);
        return name.isEmpty()               ? longestHead
               : m_glyphs.isMath[cell.from] ? 0
                                            : name.section('_', 0, 0).size();
    }

    void add(Span head, Span value, const QString& description, bool isAlternative)
    {
        if (!nameIn(head).isEmpty()) {
            // A row of names above one of numbers stands where the numbers do.
            m_found.push_back({identifierOf(nameIn(head)),
                               {},
                               value.from,
                               value,
                               description,
                               false,
                               true,
                               isAlternative});
        }
    }

    /// A name with the number in the column of values. With no such heading, any may be meant.
    void readBlock(std::span<const Span> cells, std::span<const Span> headings, bool isRuled)
    {
        static const QRegularExpression ofValues("value|baseline|default|estimate|mean|nominal",
                                                 QRegularExpression::CaseInsensitiveOption);
        static const QRegularExpression ofLimits("m(in|ax)|range|low|high|upper|ref|source|unit",
                                                 QRegularExpression::CaseInsensitiveOption);
        const auto first = std::ranges::find_if(cells, [&](Span cell) { return isNumber(cell); });
        if (first == cells.begin() || first == cells.end() ||
            (!isRuled && first > cells.begin() + 1 && cells[1].to - cells[1].from < 3)) {
            return;
        }
        // The symbol is the shortest name, in the first column or after its meaning.
        const auto head =
            isRuled ? std::ranges::min_element(cells.begin(), first, {},
                                               [&](Span cell) { return sizeAsSymbol(cell); })
                    : cells.begin();
        const auto isHeaded = [&](std::size_t i, const QRegularExpression& words) {
            return !headings.empty() && m_glyphs[headings[i]].contains(words);
        };
        std::vector<Span> values;
        bool hasColumn = false;
        for (std::size_t i = first - cells.begin(); i < cells.size() && (isRuled || values.empty());
             ++i) {
            if (isNumber(cells[i]) && !isHeaded(i, ofLimits) &&
                (isHeaded(i, ofValues) || !hasColumn)) {
                values.resize(
                    isHeaded(i, ofValues) && !std::exchange(hasColumn, true) ? 0 : values.size());
                values.push_back(cells[i]);
            }
        }
        const Span meaning = head != cells.begin() ? cells[0]
                             : !isRuled            ? Span{head->to, first[-1].to}
                             : head + 1 < first && !isHeaded(1, ofLimits) ? head[1]
                                                                          : Span();
        for (const Span& value : values) {
            add(*head, value, readable(m_glyphs[meaning]), &value != values.data());
        }
    }

    const Glyphs& m_glyphs;
    std::vector<Assignment>& m_found;
    std::vector<Span> m_headings;
};

} // namespace

std::vector<Assignment> namesBefore(const Glyphs& glyphs, Span window)
{
    static const QRegularExpression single = patternOf("(?<![\\p{L}\\d])" + item() + "<G>*:?$");
    static const QRegularExpression inverse =
        patternOf(R"((?|1 */ *(<N>)|<F>\{1\}\{(<N>)\}|(<N>)\^\{-1\})<G>*$)");
    static const QRegularExpression tuple =
        patternOf(R"(\(((?:[^(),]++|\([^()]*+\))++(?:,(?:[^(),]++|\([^()]*+\))++)++)\)<G>*$)");
    static const QRegularExpression each = patternOf("^ *" + item() + " *$");
    const QString text = glyphs[window];
    std::vector<Assignment> names;
    for (const QRegularExpression* form : {&inverse, &single, &tuple}) {
        const QRegularExpressionMatch match = form->match(text);
        const qsizetype start = window.from + match.capturedStart();
        if (!match.hasMatch() || !names.empty() || !standsAlone(glyphs, start)) {
            continue;
        }
        for (const QString& part :
             form == &tuple ? match.captured(1).split(',') : QStringList{{}}) {
            names.push_back(assignmentOf(form == &tuple ? each.match(part) : match, start));
            names.back().isInverse = form == &inverse;
        }
    }
    return names;
}

void addAssignments(const Glyphs& glyphs, std::vector<Assignment> names, Span right,
                    std::vector<Assignment>& found)
{
    const bool isTuple = names.size() > 1;
    if (isTuple ? glyphs[right.from] != '(' : addList(glyphs, names[0], right, found)) {
        return;
    }
    qsizetype from = right.from + (isTuple ? 1 : 0);
    for (Assignment& assignment : names) {
        qsizetype to = isTuple ? from : right.to;
        while (to < right.to - 1 && glyphs[to] != ',') {
            to = endOfBracket(glyphs.text, to, right.to - 1);
        }
        assignment.right = {afterGap(glyphs, std::exchange(from, to + 1), to), to};
        assignment.description += descriptionAt(glyphs, to);
        if (!assignment.right.isEmpty() && !assignment.name.isEmpty()) {
            found.push_back(assignment);
        }
    }
}

void addStatedValues(const Glyphs& glyphs, std::vector<Assignment>& found)
{
    static const QString set = "(?:set|fixed|equal|taken|chosen) (?:to be|to|at|as)";
    // A second group is a verb that needs a list.
    static const QRegularExpression phrase =
        patternOf("(?m)(?|<E>(<N>)<E> (?:is|equals|at|takes? the value|(?:is )?" + set + ")|" +
                  R"((?<![\p{L}\d])(<N>)(?:<G>{0,4}≈|<E>? (take the values|are(?: )" + set +
                  ")?))|" + R"(^[-*×]? *(<N>) *:)[ <E>]{0,4}(?=\.?\d))");
    for (const QRegularExpressionMatch& match : phrase.globalMatch(glyphs.text)) {
        const qsizetype from = match.capturedEnd();
        const Assignment stated{
            identifierOf(match.captured(1)),
            {},
            match.capturedStart(1),
            {from, endOfExpression(glyphs, from, std::min(glyphs.text.size(), from + longestHead),
                                   false)}};
        if (standsAlone(glyphs, stated.at) && !addList(glyphs, stated, stated.right, found) &&
            match.captured(2).isEmpty()) {
            found.push_back(stated);
        }
    }
}

void addTables(const Glyphs& glyphs, std::vector<Assignment>& found)
{
    // In a tabular, a row goes on over the source's lines.
    const QRegularExpression row(
        QStringLiteral("[^%1%2]+")
            .arg(glyph::row)
            .arg(glyphs.isLatex && !glyphs.text.contains("\n|") ? "" : "\n"));
    TableReader reader(glyphs, found);
    for (const QRegularExpressionMatch& match : row.globalMatch(glyphs.text)) {
        reader.read({match.capturedStart(), match.capturedEnd()});
    }
}

QString descriptionAt(const Glyphs& glyphs, qsizetype at)
{
    static const QRegularExpression quoted(R"re(^ *"([^"\n]*)")re");
    return quoted.match(glyphs.text.mid(at, longestHead)).captured(1);
}

} // namespace lucilia
