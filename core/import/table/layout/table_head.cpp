#include "core/import/table/layout/table_head.h"

#include "core/import/table/headings.h"

#include <QRegularExpression>

#include <ranges>

namespace lucilia {
namespace {

class HeadFinder {
public:
    HeadFinder(const std::vector<TableRow>& rows, const LayoutHints& hints, Inquiry& inquiry)
        : m_rows(rows)
        , m_hints(hints)
        , m_inquiry(inquiry)
    {
    }

    TableHead head()
    {
        m_head.first = firstOfBody();
        m_head.row = chosenHeading();
        if (m_head.row) {
            readHeadings(*m_head.row);
        }
        return m_head;
    }

private:
    /// The first row of numbers that is not part of an instrument's list of settings.
    std::size_t firstOfBody() const
    {
        struct Run {
            std::size_t start;
            bool isTimed; ///< whether a row above it names a time
            std::size_t length = 0;
        };
        constexpr std::size_t mostTitleRows = 3000;
        std::vector<Run> runs;
        bool isParted = true;
        bool isTimed = false;
        for (std::size_t i = 0, seen = 0;
             i < std::min(m_rows.size(), mostTitleRows) && seen < sampledRows; ++i) {
            const TableRow& row = m_rows[i];
            if (isData(row)) {
                if (std::exchange(isParted, false)) {
                    runs.push_back({i, std::exchange(isTimed, false)});
                }
                ++runs.back().length;
            } else if (row.cells.size() > 1 && isWordy(row) &&
                       (namesTime(row.cells) || std::ranges::count_if(row.cells, isText) > 1)) {
                isParted = true;
                isTimed = isTimed || namesTime(row.cells);
            }
            seen += runs.empty() ? 0 : 1;
        }
        if (runs.empty()) {
            const auto near = std::ranges::find_if(m_rows, [](const TableRow& row) {
                return valuesIn(row) == 1 && std::ranges::any_of(row.cells, isText);
            });
            reject("no row has both a time and a number" +
                       (near == m_rows.end()
                            ? QString()
                            : ": " + quoted(*std::ranges::find_if(near->cells, isText)) +
                                  " in row " + QString::number(near->number) + " is neither"),
                   "Data needs a column of times and one of values, parted by commas, semicolons, "
                   "tabs or spaces.");
        }
        const Run longest = *std::ranges::max_element(runs, {}, [](const Run& run) {
            return std::pair(run.length + (run.isTimed ? run.length : 0), run.isTimed);
        });
        return std::ranges::find_if(runs,
                                    [&](const Run& run) {
                                        return (run.isTimed || !longest.isTimed) &&
                                               isText(leadOf(m_rows[run.start])) ==
                                                   isText(leadOf(m_rows[longest.start]));
                                    })
            ->start;
    }

    /// Whether a row with numbers is the headings, as in: day, 1, 2, 3. It is if it has a word
    /// above a number, or a dose with its unit above a plain number.
    bool isNumberedHeading(std::size_t i) const
    {
        const QStringList& cells = m_rows[i].cells;
        const QStringList& below = m_rows[std::min(i + 1, m_rows.size() - 1)].cells;
        // pandas numbers its columns from 0, and R leaves out the corner.
        if ((cells[0].isEmpty() && cells.value(1) == "0" && cells.value(2) == "1" &&
             below[0] == "0") ||
            (i == 0 && below.size() == cells.size() + 1 && m_hints.text.contains("\n\"1\""))) {
            return true;
        }
        for (qsizetype k = 0; k < std::min({cells.size(), below.size(), mostColumns}); ++k) {
            const Numeral own(cells[k]);
            const Numeral next(below[k]);
            if ((isText(cells[k]) && mayBeTime(below[k]) && !isMonth(cells[k]) &&
                 !isValue(leadOf(m_rows[i]))) ||
                (!own.unit.isEmpty() && next.hasNumber() && next.unit.isEmpty() &&
                 next.value() != 0)) {
                return true;
            }
        }
        return false;
    }

    /// Whether a row has the units of the headings in the row above it.
    bool isOfUnits(const TableRow& row, const TableRow& above) const
    {
        static const QRegularExpression unit(R"(^([(\[<].*[)\]>]|-+|)$)");
        const QStringList headings = headingsIn(above, m_hints.separator);
        if (std::ranges::count_if(headings, isText) < 2 || headings.size() < row.cells.size() - 1 ||
            headings.size() < m_rows[m_head.first].cells.size() - 1) {
            return false;
        }
        for (qsizetype k = 0; k < std::min(headings.size(), row.cells.size()); ++k) {
            const bool isUnit = timePartOf(wordsOf(row.cells[k]).value(0)) > TimePart::Date;
            if (TimeHeading(headings[k]).isPlain() && (isUnit || !namesTime(row.cells)) &&
                headings.size() == m_rows[m_head.first].cells.size()) {
                return true;
            }
        }
        return std::ranges::all_of(row.cells,
                                   [](const QString& cell) { return cell.contains(unit); });
    }

    std::optional<std::size_t> guessedHeading(std::vector<std::size_t> candidates) const
    {
        const TableRow& first = m_rows[m_head.first];
        // A row that is too short is a setting or a title if it has a value, is followed by a gap,
        // or stands over a row of times.
        std::erase_if(candidates, [&](std::size_t i) {
            const qsizetype lack = first.cells.size() - m_rows[i].cells.size();
            return lack > 0 && (!namesTime(m_rows[i].cells) || (lack > 1 && !isWordy(m_rows[i]))) &&
                   (!isWordy(m_rows[i]) || m_rows[i].number + 1 < first.number ||
                    (isText(leadOf(first)) && TimeHeading(leadOf(first)).isPlain()));
        });
        // A row of numbers is the headings only if no better row stands above it. Otherwise a word
        // in it is a mistake in the data.
        if (isNumberedHeading(m_head.first) &&
            (candidates.empty() || !isWordy(m_rows[candidates.back()]) ||
             (namesTime(m_rows[m_head.first].cells) &&
              !namesTime(m_rows[candidates.back()].cells)) ||
             m_rows[candidates.back()].cells.size() < m_rows[m_head.first].cells.size())) {
            return m_head.first;
        }
        for (const std::size_t i : candidates | std::views::reverse) {
            if (!m_hints.wanted.isEmpty() && headingsIn(m_rows[i], m_hints.separator)
                                                 .contains(m_hints.wanted, Qt::CaseInsensitive)) {
                return i;
            }
        }
        // Skip rows that are really data with a gap, such as: A, 0, NA.
        while (candidates.size() > 1 && !isWordy(m_rows[candidates.back()]) &&
               !namesTime(m_rows[candidates.back()].cells)) {
            candidates.pop_back();
        }
        // A logger puts rows of units and methods under its headings.
        for (auto i = candidates.rbegin(); i != candidates.rend() && !namesTime(m_rows[*i].cells) &&
                                           i + 1 != candidates.rend() && i[1] + 1 == *i;
             ++i) {
            const QStringList& above = m_rows[i[1]].cells;
            if (above.size() == first.cells.size() && !isComment(m_rows[i[1]]) &&
                std::ranges::any_of(above, [](const QString& cell) {
                    return TimeHeading(cell).weight == TimeHeading::Whole;
                })) {
                return i[1];
            }
        }
        while (candidates.size() > 1 &&
               isOfUnits(m_rows[candidates.back()], m_rows[candidates[candidates.size() - 2]])) {
            candidates.pop_back();
        }
        return candidates.empty() ? std::nullopt : std::optional(candidates.back());
    }

    std::optional<std::size_t> chosenHeading()
    {
        constexpr std::size_t mostOffered = 30;
        std::vector<std::size_t> candidates;
        TableQuestion question{Topic::Headings, {{"0", "there is none"}}};
        for (std::size_t i = 0; i <= m_head.first; ++i) {
            const QStringList headings = headingsIn(m_rows[i], m_hints.separator);
            if (i < m_head.first && headings.size() > 1 && !isValue(headings[0]) &&
                !isRule(m_rows[i]) &&
                (!isComment(m_rows[i]) || headings.size() == m_rows[m_head.first].cells.size())) {
                candidates.push_back(i);
            }
            if (const QString number = QString::number(m_rows[i].number);
                headings.size() > 1 && i + mostOffered > m_head.first) {
                question.options.push_back(
                    {number, "row " + number + ": " + quoted(headings.mid(0, 9).join(", "))});
            }
        }
        const std::optional<std::size_t> guess = guessedHeading(candidates);
        question.guess = QString::number(guess ? m_rows[*guess].number : 0);
        const int number = m_inquiry.settle(question).toInt();
        const auto row = std::ranges::find(m_rows, number, &TableRow::number);
        if (number != 0 && row == m_rows.end()) {
            reject("row " + QString::number(number) + " has no headings");
        }
        return number == 0 ? std::nullopt : std::optional<std::size_t>(row - m_rows.begin());
    }

    /// Reads the headings in row `i`. Each gains its unit from the row below, and a repeated
    /// heading gains the name of its group from the row above.
    void readHeadings(std::size_t i)
    {
        QStringList& headings = m_head.headings = headingsIn(m_rows[i], m_hints.separator);
        if (const qsizetype width = m_rows[m_head.first].cells.size();
            m_hints.isSpaced() && headings.size() > width) {
            // In aligned columns, a single space lies within a heading.
            static const QRegularExpression gap(R"(\s{2,}|\t)");
            const int line = m_rows[i].number - 1;
            const QStringList aligned = m_hints.text.section('\n', line, line).trimmed().split(gap);
            headings = aligned.size() == width ? aligned : headings;
        }
        const auto qualify = [&](qsizetype k, const QString& text) {
            static const QRegularExpression brackets(R"(^[(\[]|[)\]]$)");
            if (isText(text) && !text.startsWith('<') && !headings[k].isEmpty()) {
                headings[k] += " (" + QString(text).remove(brackets) + ")";
            }
        };
        const QStringList own = headings;
        if (i > 0 && own.size() <= mostColumns && !m_hints.isSpaced() &&
            !isComment(m_rows[i - 1]) && m_rows[i - 1].cells.size() > 1) {
            QString group;
            for (qsizetype k = 0; k < own.size(); ++k) {
                const QString above = m_rows[i - 1].cells.value(k);
                group = above.isEmpty() ? group : above;
                qualify(k, own.count(own[k]) > 1 ? group : QString());
            }
        }
        if (i + 1 < m_head.first && isWordy(m_rows[i + 1]) && isOfUnits(m_rows[i + 1], m_rows[i])) {
            m_head.units = i + 1;
            for (qsizetype k = 0; k < own.size() && !m_hints.isSpaced(); ++k) {
                qualify(k, m_rows[i + 1].cells.value(k));
            }
        }
    }

    const std::vector<TableRow>& m_rows;
    const LayoutHints& m_hints;
    Inquiry& m_inquiry;
    TableHead m_head;
};

} // namespace

TableHead headOf(const std::vector<TableRow>& rows, const LayoutHints& hints, Inquiry& inquiry)
{
    return HeadFinder(rows, hints, inquiry).head();
}

QStringList headingsIn(const TableRow& row, QChar separator)
{
    static const QRegularExpression mark(R"(^[#%]+\s*)");
    QStringList headings;
    for (const QString& cell : row.cells) {
        if (separator == ' ' && !headings.empty() &&
            (cell.startsWith('(') || cell.startsWith('['))) {
            headings.back() += " " + cell;
        } else {
            headings << cell;
        }
    }
    if (headings[0].remove(mark).isEmpty() && separator == ' ') {
        headings.removeFirst();
    }
    return headings;
}

} // namespace lucilia
