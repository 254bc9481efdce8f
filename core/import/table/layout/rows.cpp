#include "core/import/table/layout/rows.h"

#include "core/import/table/cells.h"
#include "core/import/table/layout/time_labels.h"
#include "core/import/table/time/months.h"

#include <QRegularExpression>

namespace lucilia {
namespace {

/// This many cells are enough to classify a row.
constexpr qsizetype sampledCells = 60;

class Splitter {
public:
    /// Cells of a row beyond `widest` are passed over.
    Splitter(const QString& text, QChar separator, qsizetype widest)
        : m_text(text)
        , m_separator(separator)
        , m_widest(widest)
    {
    }

    std::vector<TableRow> take(std::size_t count)
    {
        std::vector<TableRow> rows;
        for (qsizetype cells = 0; m_at < m_text.size() && rows.size() < count;) {
            TableRow row = line(rows.empty() ? 0 : rows.back().cells.size());
            cells += row.cells.size();
            if (cells > mostCells) {
                reject(QStringLiteral("row %1: a table has at most %2 cells")
                           .arg(row.number)
                           .arg(mostCells));
            }
            if (!row.cells.empty()) {
                rows.push_back(std::move(row));
            }
        }
        return rows;
    }

    /// The rows in which a quotation runs over lines that look like rows themselves.
    const std::vector<int>& swallowing() const { return m_swallowing; }

private:
    TableRow line(qsizetype likelyWidth)
    {
        TableRow row{m_line};
        row.cells.reserve(std::min(likelyWidth, sampledCells));
        skipBlanks();
        for (qsizetype place = 0; m_at < m_text.size() && m_text[m_at] != '\n'; ++place) {
            if (QString text = cell(); !text.isEmpty() && row.cells.size() < m_widest) {
                row.cells.resize(std::min(place, m_widest));
                row.cells << std::move(text);
            }
            const int step = m_at < m_text.size() && m_text[m_at] == m_separator ? 1 : 0;
            m_at += step;
            row.separators += step;
            skipBlanks();
        }
        ++m_at;
        ++m_line;
        return row;
    }

    bool isBlank(QChar c) const { return c == ' ' || (c == '\t' && m_separator != '\t'); }
    bool endsCell(qsizetype at) const
    {
        return at == m_text.size() || m_text[at] == '\n' || m_text[at] == m_separator ||
               (m_separator == ' ' && m_text[at] == '\t');
    }

    void skipBlanks()
    {
        while (m_at < m_text.size() && isBlank(m_text[m_at])) {
            ++m_at;
        }
    }

    /// The position after the quote that closes the cell. None if the cell is not one quotation, as
    /// with a stray inch mark: it is then taken as it stands, and swallows no rows.
    std::optional<qsizetype> endOfQuotation() const
    {
        for (qsizetype at = m_at + 1; at < m_text.size(); ++at) {
            if (m_text[at] != '"') {
                continue;
            }
            if (++at < m_text.size() && m_text[at] == '"') {
                continue;
            }
            qsizetype end = at;
            while (!endsCell(end) && isBlank(m_text[end])) {
                ++end;
            }
            return endsCell(end) ? std::optional(at) : std::nullopt;
        }
        return std::nullopt;
    }

    QString cell()
    {
        const qsizetype start = m_at;
        const std::optional<qsizetype> closed =
            m_text[m_at] == '"' ? endOfQuotation() : std::nullopt;
        for (m_at = closed.value_or(m_at); !endsCell(m_at); ++m_at) {
        }
        if (!closed) {
            return m_text.mid(start, m_at - start).trimmed().toString();
        }
        QString inside = m_text.mid(start + 1, *closed - start - 2).toString();
        if (const qsizetype breaks = inside.count('\n'); breaks > 0) {
            static const QRegularExpression ofNumbers(R"(\n\d[^\n]{0,40}[,;\t]\s*\d)");
            if (inside.contains(ofNumbers)) {
                m_swallowing.push_back(m_line);
            }
            m_line += static_cast<int>(breaks);
        }
        return std::move(inside.replace(u"\"\""_qs, u"\""_qs)).simplified();
    }

    QStringView m_text;
    QChar m_separator;
    qsizetype m_widest;
    qsizetype m_at = 0;
    int m_line = 1;
    std::vector<int> m_swallowing;
};

std::vector<TableRow> sampleOf(const QString& text, QChar separator)
{
    return Splitter(text, separator, sampledCells).take(sampledRows);
}

/// Scores a separator by the rows of data that it yields, each weighted by its share of cells that
/// are not text.
double scoreOf(const std::vector<TableRow>& rows)
{
    double score = 0;
    for (const TableRow& row : rows) {
        const auto texts = std::ranges::count_if(row.cells, isText);
        score += isData(row)
                     ? 1 - (static_cast<double>(texts) / static_cast<double>(row.cells.size()))
                     : 0;
    }
    return score;
}

/// Whether a separator yields a row of words and, below it, only rows of values (two at least) that
/// fit under the words.
bool partsEvenly(const std::vector<TableRow>& rows)
{
    const auto heading = std::ranges::find_if(
        rows, [](const TableRow& row) { return row.cells.size() > 1 && !isComment(row); });
    return rows.end() - heading > 2 && valuesIn(*heading) == 0 &&
           std::all_of(heading + 1, rows.end(), [&](const TableRow& row) {
               return row.cells.size() <= heading->cells.size() && row.cells.size() > 1 &&
                      valuesIn(row) > 0;
           });
}

} // namespace

qsizetype valuesIn(const TableRow& row)
{
    return std::count_if(row.cells.begin(),
                         row.cells.begin() + std::min(row.cells.size(), sampledCells), isValue);
}

bool isRule(const TableRow& row)
{
    static const QRegularExpression rule(R"(^([-=:+_]{3,}|```\w*|)$)");
    return std::ranges::all_of(row.cells, [](const QString& cell) { return cell.contains(rule); });
}

bool isWordy(const TableRow& row)
{
    return std::ranges::none_of(row.cells,
                                [](const QString& cell) {
                                    return !cell.isEmpty() && cell[0].isDigit() &&
                                           cell.back().isDigit();
                                }) &&
           valuesIn(row) == 0 && englishMonth(leadOf(row).toLower()) == 0;
}

const QString& leadOf(const TableRow& row)
{
    return *std::ranges::find_if_not(row.cells, &QString::isEmpty);
}

bool isComment(const TableRow& row)
{
    const QString& first = row.cells[0];
    static const QRegularExpression spreadsheetError("^#[A-Z/0]+[!?]$");
    return first.startsWith('%') ||
           (first.startsWith('#') && !isMissing(first) && !first.contains(spreadsheetError));
}

bool isData(const TableRow& row)
{
    const qsizetype values = isComment(row) ? 0 : valuesIn(row);
    return values >= 2 || (values == 1 && std::ranges::any_of(row.cells, isMonth));
}

QChar separatorOf(const QString& text, Inquiry& inquiry)
{
    // Spaces must score clearly better, as texts and dates within a cell have them too.
    constexpr double margin = 1.2;
    static const std::array<std::pair<QChar, TableQuestion::Option>, 5> separators = {
        {{'\t', {"tab", "tabs"}},
         {';', {"semicolon", "semicolons"}},
         {',', {"comma", "commas"}},
         {'|', {"bar", "vertical bars"}},
         {' ', {"space", "spaces"}}}};
    TableQuestion question{Topic::Separator, {}, "comma"};
    double bestScore = 0;
    QString even;
    for (const auto& [separator, option] : separators) {
        const std::vector<TableRow> rows = sampleOf(text, separator);
        const double score = scoreOf(rows);
        if (std::ranges::any_of(rows, [](const TableRow& row) { return row.cells.size() > 1; })) {
            question.options.push_back(option);
        }
        const bool isEven = partsEvenly(rows);
        if (separator == ' ' && !even.isEmpty() && !isEven) {
            question.guess = bestScore > 0 ? question.guess : even;
        } else if (score > (separator == ' ' ? margin : 1) * bestScore) {
            question.guess = option.word;
            bestScore = score;
        }
        even = even.isEmpty() && isEven ? option.word : even;
    }
    const QString word = inquiry.settle(question);
    return std::ranges::find(separators, word, [](const auto& each) { return each.second.word; })
        ->first;
}

std::vector<TableRow> rowsOf(const QString& text, QChar separator, Inquiry& inquiry)
{
    Splitter splitter(text, separator, mostCells);
    std::vector<TableRow> rows = splitter.take(mostCells + 1);
    if (!splitter.swallowing().empty()) {
        inquiry.note(Note::Kind::Reading,
                     numbered("row", splitter.swallowing()) +
                         ": a quotation runs on over lines of numbers, which are then not rows");
    }
    numberTimeLabels(rows, inquiry);
    return rows;
}

bool looksLikeData(const QString& text)
{
    constexpr qsizetype sampledSize = 100'000;
    // The least share of rows that must be data. A paper with a table in it has far more prose.
    constexpr double leastShare = 0.3;
    const QString start = text.left(sampledSize);
    Inquiry inquiry;
    std::vector<TableRow> rows = sampleOf(start, separatorOf(start, inquiry));
    numberTimeLabels(rows, inquiry);
    const auto isPlainData = [](const TableRow& row) {
        return isData(row) && std::ranges::none_of(row.cells, [](const QString& cell) {
                   return cell.contains('=') || cell.contains('&');
               });
    };
    static const QRegularExpression derivative(R"(['′’](\(t\))?\s*=|\\(dot|frac)|dt\s*=)");
    const auto count = std::ranges::count_if(rows, isPlainData);
    // One series under a row of months has only one row of numbers.
    const bool isWide = count == 1 && rows.size() == 2 && valuesIn(rows[1]) > 3;
    return (count >= 2 || isWide) &&
           static_cast<double>(count) > leastShare * static_cast<double>(rows.size()) &&
           !start.contains(derivative);
}

} // namespace lucilia
