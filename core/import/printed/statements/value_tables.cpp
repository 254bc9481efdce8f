#include "core/import/printed/statements/value_tables.h"

#include "core/import/printed/glyphs/extent.h"
#include "core/import/printed/glyphs/name.h"

#include <span>

namespace lucilia {
namespace {

class TableReader {
public:
    TableReader(const Glyphs& glyphs, std::vector<Assignment>& found)
        : m_glyphs(glyphs)
        , m_found(found)
    {
    }

    void read(Span row)
    {
        static const QRegularExpression border = patternOf("[&|<wide>]");
        static const QRegularExpression space(" +(?![ ×*x]+10)(?<![×*] )(?<!\\d x )");
        static const QRegularExpression rule("---|^[-:| ]+$");
        const QString text = m_glyphs[row];
        const bool isRuled = text.contains(border);
        if (!isRuled && !text.trimmed().isEmpty() && (m_glyphs.isLatex || isProse(text))) {
            static const QRegularExpression scaling(
                "(?:units of|multiplied by|scaled by) .{0,20}(?=.{0,200}$)");
            const Match match = scaling.match(text);
            m_captionFactor = match.hasMatch() ? factorIn(spanOf(match, row.from)) : Span();
            static const QRegularExpression indices(
                R"((?is)(?:sensitivity ind|elasticit|PRCC|rank correl)(?!.*(?:baseline|values)).{0,200}$)");
            m_isOfIndices = text.contains(indices) && !text.right(longestHead).contains("values");
        }
        if (text.size() > 2 * longestHead || text.contains('=') || (!isRuled && m_glyphs.isLatex) ||
            text.contains(rule)) {
            return;
        }
        while (!row.isEmpty() && isGap(m_glyphs[row.from]) && m_glyphs[row.from] != '&') {
            ++row.from;
        }
        const std::vector<Span> cells = cellsOf(row, isRuled ? border : space);
        const auto isNumber = [&](Span cell) { return this->isNumber(cell); };
        if (std::ranges::none_of(cells, isNumber)) {
            const auto range = std::ranges::find_if(
                cells, [&](Span cell) { return m_glyphs[cell.from].isDigit(); });
            if (range == cells.end()) {
                m_headings = cells.size() > 1 && !continuesTable(cells) ? cells : m_headings;
            } else if (isRuled && range != cells.begin()) {
                // A range is not a value, but is added so that a note can report it.
                add(*std::ranges::min_element(cells.begin(), range, {},
                                              [&](Span cell) { return sizeAsSymbol(cell); }),
                    *range, {}, false, {});
            }
        } else if (cells.size() > 1 && cells.size() == m_headings.size() &&
                   std::all_of(cells.begin() + 1, cells.end(), isNumber) &&
                   std::all_of(m_headings.begin() + 1, m_headings.end(),
                               [&](Span cell) { return sizeAsSymbol(cell) <= 1; })) {
            for (std::size_t i = isNumber(cells[0]) ? 0 : 1; i < cells.size(); ++i) {
                add(m_headings[i], cells[i], {}, false, factorIn(m_headings[i]));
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
    /// The cells of a row, without the gaps at their ends.
    std::vector<Span> cellsOf(Span row, const QRegularExpression& border) const
    {
        std::vector<Span> cells;
        const QString text = m_glyphs[row];
        for (qsizetype from = text.startsWith('|') ? 1 : 0; from < text.size();) {
            const Match match = border.match(text, from);
            const qsizetype end =
                row.from + (match.hasMatch() ? match.capturedStart() : text.size());
            Span& cell = cells.emplace_back(Span{afterGap(m_glyphs, row.from + from, end), end});
            if (QStringLiteral("≈≠").contains(m_glyphs[cell.from])) {
                cell.from = afterGap(m_glyphs, cell.from + 1, end);
            }
            while (!cell.isEmpty() && isGap(m_glyphs[cell.to - 1])) {
                --cell.to;
            }
            from = match.hasMatch() ? match.capturedEnd() : text.size();
        }
        return cells;
    }

    /// Whether a row without a number continues the last table, as for a varied parameter.
    bool continuesTable(const std::vector<Span>& cells) const
    {
        const auto isSymbol = [&](Span cell) { return sizeAsSymbol(cell) <= 1; };
        return cells.size() == m_headings.size() && std::ranges::count_if(cells, isSymbol) == 1 &&
               std::ranges::none_of(m_headings, isSymbol);
    }

    /// The power of ten, the per cent sign or the logarithm in a heading or a unit.
    Span factorIn(Span cell) const
    {
        static const QRegularExpression factor = patternOf(
            R"(\([^()]*(?:RSE|CV|SE|[Ee]rror)[^()]*\)(*SKIP)(*FAIL)|(?<![\d.])10(?:[ <E>]*\^(?:\{[-+\d <E>]+\}|-?\d+)|-\d\d?\b)|(?<=× )10[1-9]\b|(?<=×)10[1-9]\b|(?<!\d|\d )%|(?<!per )\b(?i:thousand|million|billion)s?\b|(?<![a-z])log(?![a-z])(?:\W?_?\{?10\}?)?)");
        const Match match = factor.match(m_glyphs[cell]);
        return match.hasMatch() ? spanOf(match, cell.from) : Span();
    }

    bool isNumber(Span cell) const
    {
        // A range is not a number, but a copy's 10−8 is.
        static const QRegularExpression number = patternOf(
            R"(^(?!(?:1 */|<F>\{1\}\{) *(?:[α-ω]|[a-z]_)\S*$)(?:10-\d\d?$|(?![\d.]+<G>*(?:-|to|≠)<G>*\d)-?(?:<F>\{)?\.?\d))");
        return m_glyphs[cell].contains(number);
    }

    /// Whether a cell is a unit such as 1/day.
    bool isUnit(Span cell) const
    {
        return m_glyphs[cell].startsWith("1/") && m_glyphs[cell.from + 2].isLetter();
    }

    /// Whether a number belongs to the word before it, as in "species 2" or "after 14 days".
    bool isCount(Span word, Span number) const
    {
        static const QRegularExpression counted(
            R"(^(?:species|stage|patch|class|group|type|strain|population|compartment|age|level) \d$|)"
            R"(^(?:after|over|under|above|below|per|aged|within|than) \d+$)");
        return m_glyphs[{word.from, number.to}].contains(counted);
    }

    /// The symbol in a cell, which may have its unit after it, or stand in mathematics among words.
    Span symbolIn(Span cell) const
    {
        static const QRegularExpression alone = patternOf(
            R"(^(?<symbol>(?:1 */ *)?<N>(?:\(0\)|\^\{-1\}|(?:, *<N>)*)|<F>\{1\}\{<N>\})(?:<G>+[(\[].*[)\]]|<G>*\(?× *10.*)?$)");
        static const QRegularExpression amongWords =
            patternOf(R"(^[A-Za-z ,(-]+<E>(?<symbol>(?:1/)?<N>)(?:<E>\))?$)");
        Match match = amongWords.match(m_glyphs[cell]);
        match = match.hasMatch() ? match : alone.match(m_glyphs[cell]);
        return match.hasMatch() ? Span{cell.from + match.capturedStart("symbol"),
                                       cell.from + match.capturedEnd("symbol")}
                                : Span();
    }

    /// How unlike a symbol a cell is: its letters before any subscript, 0 or 1 in mathematics, and
    /// a large number if it has no name.
    qsizetype sizeAsSymbol(Span cell) const
    {
        const Span symbol = symbolIn(cell);
        return symbol.isEmpty()               ? longestHead
               : m_glyphs.isMath[symbol.from] ? (symbol.from == cell.from ? 0 : 1)
                                              : m_glyphs[symbol].section('_', 0, 0).size();
    }

    void add(Span head, Span value, const QString& description, bool isAlternative, Span factor)
    {
        const Span symbol = symbolIn(head);
        const QStringList names = m_glyphs[symbol].split(',');
        const QStringList numbers =
            names.size() > 1 ? m_glyphs[value].split(',') : QStringList{m_glyphs[value]};
        // Several names may share one value.
        const bool isShared = numbers.size() == 1;
        qsizetype from = value.from;
        for (qsizetype i = 0;
             i < names.size() && !symbol.isEmpty() && (isShared || numbers.size() == names.size());
             ++i) {
            static const QRegularExpression inverse = patternOf(R"(^(?:1 */|<F>\{1\})|\^\{-1\}$)");
            const bool isStart = names[i].endsWith("(0)");
            const qsizetype to = from + numbers.value(isShared ? 0 : i).size();
            // A row of names above one of numbers stands where the numbers do.
            m_found.push_back({identifierOf(names[i].chopped(isStart ? 3 : 0).remove(inverse)),
                               isStart ? QStringList{"0"} : QStringList(),
                               value.from,
                               {afterGap(m_glyphs, from, to), to},
                               description,
                               names[i].contains(inverse),
                               true,
                               isAlternative,
                               factor,
                               head});
            from = isShared ? from : to + 1;
        }
    }

    /// Reads a name and its number in the column of values. If no heading marks that column, each
    /// number in the row is offered.
    void readBlock(std::span<const Span> cells, std::span<const Span> headings, bool isRuled)
    {
        static const QString usual = "value|baseline|default|estimate|mean|nominal";
        static const QRegularExpression ofValues(usual, QRegularExpression::CaseInsensitiveOption);
        // In "Baseline (range)" the value comes first.
        static const QRegularExpression ofLimits(
            "^(?![^(\\[]*(?:" + usual +
                ")\\w* *[(\\[]).*(?:\\bm(in|ax)|range|low|high|upper|ref|source|sensitivity ind)|"
                "^\\W*(?:unit|dimension|sensitivit|elasticit|prcc|correlation|standard "
                "[de]|s\\.?[de]\\b|p\\W+value)",
            QRegularExpression::CaseInsensitiveOption);
        static const QRegularExpression ofUnits("[Uu]nit|[Dd]imension");
        static const QRegularExpression reciprocal = patternOf(R"(^(?:1 */|<F>\{1\}\{) *<N>\}?$)");
        // The first cell may be the row's number.
        if (isRuled && cells.size() > 2 && m_glyphs[cells[0]].remove('.').toInt() > 0 &&
            (!isNumber(cells[1]) || m_glyphs[cells[1]].contains(reciprocal))) {
            cells = cells.subspan(1);
            headings = headings.subspan(headings.empty() ? 0 : 1);
        }
        const auto first =
            std::find_if(cells.begin() + (m_glyphs[cells[0]].contains(reciprocal) ? 1 : 0),
                         cells.end(), [&](const Span& cell) {
                             return isNumber(cell) && (isRuled || &cell == cells.data() ||
                                                       !isCount((&cell)[-1], cell));
                         });
        static const QRegularExpression noSymbol("^(?:Table|Fig|Figure|Section|Example|Case|The|"
                                                 "This|In|If|It|By|As|At|We|For|All|Each)$");
        if (first == cells.begin() || first == cells.end() ||
            m_glyphs[cells[0]].contains(noSymbol) ||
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
        // Without borders, any number may be part of the description, so later ones are offered
        // too.
        static const QRegularExpression ofSource(R"(^(?:19|20)\d\d\W*$)");
        std::vector<Span> values;
        bool hasColumn = false;
        for (std::size_t i = first - cells.begin(); i < cells.size(); ++i) {
            const bool isStray = !isRuled && !values.empty() &&
                                 (m_glyphs[cells[i]].contains(ofSource) || isUnit(cells[i]));
            if (isNumber(cells[i]) && !isHeaded(i, ofLimits) && !isStray &&
                (isHeaded(i, ofValues) || !hasColumn)) {
                values.resize(
                    isHeaded(i, ofValues) && !std::exchange(hasColumn, true) ? 0 : values.size());
                values.push_back(cells[i]);
            }
        }
        // In a table of sensitivity indices, a row has a value only if it has two numbers.
        if (m_isOfIndices &&
            std::ranges::count_if(cells, [&](Span cell) { return isNumber(cell); }) < 2) {
            return;
        }
        const Span meaning = head != cells.begin() ? cells[0]
                             : !isRuled            ? Span{head->to, first[-1].to}
                             : head + 1 < first && !isHeaded(1, ofLimits) ? head[1]
                                                                          : Span();
        for (const Span& value : values) {
            const qsizetype unit = m_glyphs[meaning].indexOf('(');
            Span factor = factorIn(*head);
            factor = factor.isEmpty() && unit >= 0 ? factorIn({meaning.from + unit, meaning.to})
                                                   : factor;
            for (std::size_t i = 0; i < headings.size() && factor.isEmpty(); ++i) {
                factor = cells[i].from == value.from ? factorIn(headings[i])
                         : isHeaded(i, ofUnits)      ? factorIn(cells[i])
                                                     : Span();
            }
            // Under any heading, the next cell may go on with "million".
            if (const auto next = std::ranges::upper_bound(cells, value.from, {}, &Span::from);
                factor.isEmpty() && isRuled && next != cells.end() &&
                m_glyphs[next->from].isLetter() && factorIn(*next).from == next->from) {
                factor = factorIn(*next);
            }
            add(*head, value, readable(m_glyphs[meaning]), &value != values.data(),
                factor.isEmpty() ? m_captionFactor : factor);
        }
    }

    const Glyphs& m_glyphs;
    std::vector<Assignment>& m_found;
    std::vector<Span> m_headings;
    bool m_isOfIndices = false; ///< whether the caption speaks of sensitivity indices
    Span m_captionFactor;       ///< a factor in the prose just before the table
};

/// A copy may give a table column by column: its symbols, and further down as many numbers.
void addColumns(const Glyphs& glyphs, std::vector<Assignment>& found)
{
    static const QRegularExpression symbols(R"((?m)(?:^\p{L}[\p{L}\d]?\d? *\n\n?){3,60}+)");
    static const QRegularExpression numbers(R"((?m)(?:^\d[^\n=]{0,24}\n\n?){3,}+)");
    static const QRegularExpression cell("[^\n]*[^\n ]");
    for (const Match& names : symbols.globalMatch(glyphs.text)) {
        const QString below = glyphs.text.mid(names.capturedEnd(), 2 * beside) + '\n';
        const Match values = numbers.match(below);
        const QStringList column = names.captured().split('\n', Qt::SkipEmptyParts);
        if (values.captured().split('\n', Qt::SkipEmptyParts).size() != column.size()) {
            continue;
        }
        const qsizetype start = names.capturedEnd() + values.capturedStart();
        for (qsizetype row = 0; const Match& value : cell.globalMatch(values.captured())) {
            const Span right = spanOf(value, start);
            found.push_back({.name = identifierOf(column[row++]),
                             .at = right.from,
                             .right = right,
                             .isInTable = true});
        }
    }
}

} // namespace

void addTables(const Glyphs& glyphs, std::vector<Assignment>& found)
{
    static const QRegularExpression markdownRule(R"(\n\||-:? ?\| ?:?-)");
    // In a tabular, a row goes on over the source's lines.
    const QRegularExpression row(
        QStringLiteral("[^%1%2]+")
            .arg(glyph::row)
            .arg(glyphs.isLatex && !glyphs.text.contains(markdownRule) ? "" : "\n"));
    TableReader reader(glyphs, found);
    for (const Match& match : row.globalMatch(glyphs.text)) {
        reader.read(spanOf(match));
    }
    if (glyphs.isCopied) {
        addColumns(glyphs, found);
    }
}

} // namespace lucilia
