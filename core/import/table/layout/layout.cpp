#include "core/import/table/layout/layout.h"

#include "core/import/table/headings.h"
#include "core/import/table/layout/turning.h"
#include "core/import/table/time/stamp.h"

namespace lucilia {
namespace {

class Layout {
public:
    Layout(std::vector<TableRow> rows, const LayoutHints& hints, Inquiry& inquiry)
        : m_rows(std::move(rows))
        , m_hints(hints)
        , m_inquiry(inquiry)
        , m_head(headOf(m_rows, hints, inquiry))
    {
        m_table.separator = hints.separator;
    }

    DataTable table()
    {
        m_table.headings = m_head.headings;
        const std::optional<std::size_t> heading = m_head.row;
        readBody(heading);
        if (m_table.rows.empty()) {
            reject("there is no row of numbers under the headings");
        }
        dropFooter();
        align();
        joinBlocks();
        if (std::ranges::sort(m_leftOut); !m_leftOut.empty()) {
            m_inquiry.note(Note::Kind::Limit,
                           numbered("row", m_leftOut) +
                               (m_leftOut.size() > 1 ? " are taken for titles or remarks"
                                                     : " is taken for a title or a remark") +
                               ", and left out");
        }
        turn(m_table, heading ? m_rows[*heading].number : 0, m_hints.wanted, m_inquiry);
        requireSize(m_table.width());
        return std::move(m_table);
    }

private:
    /// Rows under a title or headings of their own.
    struct Block {
        std::size_t start = 0; ///< the index of its first row in the table
        QString title = {};
        QStringList headings = {};
    };

    void readBody(std::optional<std::size_t> heading)
    {
        const QStringList repeated = heading ? m_rows[*heading].cells : QStringList();
        const QStringList units = m_head.units ? m_rows[*m_head.units].cells : QStringList();
        const bool isLedByValues = isValue(leadOf(m_rows[m_head.first]));
        const std::size_t start = heading ? *heading + 1 : m_head.first;
        m_blocks = {{}};
        const auto block = [&]() -> Block& {
            const bool isNew = m_blocks.back().start < m_table.rows.size();
            return isNew ? m_blocks.emplace_back(Block{m_table.rows.size()}) : m_blocks.back();
        };
        // A later block may repeat the heading of the time, with other series beside it.
        const auto isHeading = [&](const TableRow& row) {
            return row.cells.size() > 1 && heading && row.cells[0] == repeated[0] &&
                   TimeHeading(row.cells[0]).isPlain() && isWordy(row);
        };
        m_table.rows.reserve(m_rows.size());
        for (std::size_t i = 0; i < m_rows.size(); ++i) {
            TableRow& row = m_rows[i];
            if (i == heading || (i >= start && row.cells == units)) {
                continue;
            }
            if (i >= start && (row.cells == repeated || isHeading(row))) {
                block().headings =
                    row.cells == repeated ? QStringList() : headingsIn(row, m_hints.separator);
                continue;
            }
            const bool isWords = i < start || isComment(row) || isWordy(row);
            if (isWords && isRule(row)) {
                continue;
            }
            const bool isAlone =
                isWords && (m_hints.isSpaced() || &leadOf(row) == &row.cells.constLast());
            const bool isTitle = isAlone && isText(leadOf(row)) && !isComment(row) &&
                                 (isLedByValues || i < m_head.first ||
                                  (i + 1 < m_rows.size() && m_rows[i + 1].cells == repeated));
            // Under several rows of headings, pandas names its index in a row of its own.
            if (isTitle && i == start && m_table.headings.value(0, "-").isEmpty() &&
                TimeHeading(row.cells[0]).isPlain()) {
                m_table.headings[0] = row.cells[0];
                continue;
            }
            if (isTitle) {
                block().title = row.cells.join(' ').trimmed();
            }
            if (i < start || isTitle || isComment(row) || (isWords && i < m_head.first)) {
                m_leftOut.push_back(row.number);
            } else {
                m_table.rows.push_back(std::move(row));
            }
        }
        if (m_blocks.size() > 1 && m_blocks.back().start == m_table.rows.size()) {
            m_blocks.pop_back();
        }
    }

    void requireSize(qsizetype width) const
    {
        if (width > mostColumns || width * std::ssize(m_table.rows) > mostCells) {
            reject(QStringLiteral("a table has at most %1 columns and %2 cells")
                       .arg(mostColumns)
                       .arg(mostCells));
        }
    }

    /// R and pandas write no heading over the names or numbers of the rows.
    bool hasRowNames() const
    {
        const std::vector<TableRow>& rows = m_table.rows;
        const int first = rows[0].cells[0].toInt();
        const bool hasQuotedNames = m_hints.text.contains("\n\"");
        return !m_table.headings.empty() && std::ranges::all_of(rows, [&](const TableRow& row) {
            return row.cells.size() == m_table.width() + 1 &&
                   (hasQuotedNames ||
                    (m_hints.separator != ',' &&
                     row.cells[0] == QString::number(first + (&row - rows.data())) && first <= 1));
        });
    }

    /// Drops totals and sources at the end: rows with words where the first row's values begin.
    void dropFooter()
    {
        std::vector<TableRow>& rows = m_table.rows;
        const QStringList top = rows[0].cells;
        const qsizetype start = std::ranges::find_if(top, mayBeTime) - top.begin();
        const auto isFooter = [&](const TableRow& row) {
            const QString& cell = row.cells[0];
            const std::optional<Stamp> stamp = Stamp::of(cell);
            if (isValue(top[0]) && isText(cell)) {
                return !cell[0].isDigit() && !(stamp && stamp->count > 1);
            }
            const bool lacksTime = !mayBeTime(row.cells.value(start));
            for (qsizetype k = 0; k < std::min(top.size(), row.cells.size()); ++k) {
                if ((k < start ? lacksTime : mayBeTime(top[k])) &&
                    hasWord(row.cells[k], "total totals sum summe gesamt mean average")) {
                    return true;
                }
            }
            return lacksTime && isWordy(row);
        };
        int first = 0;
        for (; rows.size() > m_blocks.back().start + 1 && isFooter(rows.back()); rows.pop_back()) {
            first = rows.back().number;
        }
        if (first > 0) {
            m_inquiry.note(Note::Kind::Reading,
                           "from row " + QString::number(first) +
                               " on there is no time, so that is taken for a footnote");
        }
    }

    /// Gives each row a cell for each heading of its block.
    void align()
    {
        std::vector<TableRow>& rows = m_table.rows;
        if (hasRowNames()) {
            m_table.headings.prepend({});
        }
        const bool isHeaded = !m_table.headings.empty();
        qsizetype width = m_table.width();
        for (const TableRow& row : rows) {
            // A spreadsheet writes empty headings over cells that stand beside the table.
            const bool isPadded = m_head.row && !m_hints.isSpaced() &&
                                  row.separators == m_rows[*m_head.row].separators;
            width = isHeaded && !isPadded ? width : std::max(width, row.cells.size());
        }
        requireSize(width * std::ssize(rows) > mostCells ? width : 0);
        m_table.headings.resize(width);
        std::vector<int> remarked;
        for (std::size_t i = 0, block = 0; i < rows.size(); ++i) {
            block += block + 1 < m_blocks.size() && m_blocks[block + 1].start == i ? 1 : 0;
            const QStringList& own = m_blocks[block].headings;
            const qsizetype wanted = own.empty() ? width : own.size();
            if (rows[i].cells.size() != wanted) {
                requireWidth(rows[i], wanted, isHeaded);
            }
            if (rows[i].cells.size() > wanted) {
                remarked.push_back(rows[i].number);
            }
            rows[i].cells.resize(wanted);
        }
        if (!remarked.empty()) {
            m_inquiry.note(Note::Kind::Limit,
                           numbered("row", remarked) + ": words beyond the headings are left out");
        }
    }

    void requireWidth(const TableRow& row, qsizetype width, bool isHeaded) const
    {
        const qsizetype own = row.cells.size();
        const auto refuse = [&](const QString& fix) {
            reject(QStringLiteral("row %1: it has %2 cells, but there are %3 %4")
                       .arg(row.number)
                       .arg(own)
                       .arg(width)
                       .arg(isHeaded ? "headings" : "columns"),
                   fix);
        };
        if (own > width &&
            (std::any_of(row.cells.begin() + width, row.cells.end(), isValue) ||
             (m_hints.isSpaced() && valuesIn(row) > 1)) &&
            !row.cells[width].startsWith('#')) {
            refuse(m_hints.separator == ','
                       ? "If numbers have commas in them, part the cells with semicolons."
                   : m_hints.isSpaced() ? "If cells have spaces in them, part them with tabs."
                                        : "");
        }
        if (m_hints.isSpaced() && own < width && own > 1 && isValue(row.cells[0])) {
            refuse("Between spaces, a gap must be written as NA.");
        }
    }

    /// Puts the cells of each block under their headings, and its title into a column of labels.
    void joinBlocks()
    {
        QStringList& headings = m_table.headings;
        std::vector<std::vector<qsizetype>> places;
        bool isLabelled = false;
        for (const Block& block : m_blocks) {
            std::vector<qsizetype>& own = places.emplace_back();
            for (const QString& heading : block.headings) {
                const qsizetype known = headings.indexOf(heading);
                const bool isNew = known < 0 || std::ranges::count(own, known) > 0;
                own.push_back(isNew ? headings.size() : known);
                headings += isNew ? QStringList(heading) : QStringList();
                requireSize(headings.size() + 1);
            }
            isLabelled = isLabelled || (&block != m_blocks.data() && block.headings.empty());
        }
        headings += isLabelled ? QStringList("block") : QStringList();
        const bool isOneBlock = m_blocks.size() == 1 && places[0].empty();
        for (std::size_t i = 0, block = 0; !isOneBlock && i < m_table.rows.size(); ++i) {
            block += block + 1 < m_blocks.size() && m_blocks[block + 1].start == i ? 1 : 0;
            QStringList& cells = m_table.rows[i].cells;
            const QStringList own =
                places[block].empty() ? QStringList() : std::exchange(cells, {});
            cells.resize(headings.size());
            for (qsizetype k = 0; k < own.size(); ++k) {
                cells[places[block][k]] = own[k];
            }
            if (const QString& title = m_blocks[block].title; isLabelled) {
                cells.back() = title.isEmpty() ? QString::number(block + 1) : title;
            }
        }
    }

    std::vector<TableRow> m_rows;
    const LayoutHints& m_hints;
    Inquiry& m_inquiry;
    TableHead m_head;
    DataTable m_table;

    std::vector<Block> m_blocks;
    std::vector<int> m_leftOut;
};

} // namespace

DataTable laidOut(std::vector<TableRow> rows, const LayoutHints& hints, Inquiry& inquiry)
{
    return Layout(std::move(rows), hints, inquiry).table();
}

} // namespace lucilia
