#include "core/data/data_table.h"

#include "core/model/input_error.h"
#include "core/study/file_name.h"
#include "core/study/text_file.h"

#include <QFileInfo>
#include <QRegularExpression>

#include <filesystem>
#include <ranges>

namespace lucilia {
namespace {

using Row = DataTable::Row;

/// They bound the memory, which a cell takes far more of than it does of the file.
constexpr qsizetype mostCells = 5'000'000;
constexpr qsizetype mostColumns = 1000;
/// Enough to get past any title, and to judge the rest by.
constexpr std::size_t sampledRows = 300;

/// Cuts a text into rows of cells, with quotes as RFC 4180 has them. A space as the separator
/// stands for any run of spaces and tabs.
class Splitter {
public:
    Splitter(const QString& text, QChar separator) : m_text(text), m_separator(separator) {}

    /// The next that is not empty; none at the end.
    std::optional<Row> next()
    {
        while (m_at < m_text.size()) {
            Row row{m_line};
            skipBlanks();
            while (m_at < m_text.size() && m_text[m_at] != '\n') {
                if (row.cells.size() <= mostColumns) {
                    row.cells << cell();
                } else {
                    cell();
                }
                m_at += m_at < m_text.size() && m_text[m_at] == m_separator ? 1 : 0;
                skipBlanks();
            }
            ++m_at;
            ++m_line;
            while (!row.cells.empty() && row.cells.back().isEmpty()) {
                row.cells.removeLast();
            }
            if (!row.cells.empty()) {
                return row;
            }
        }
        return std::nullopt;
    }

    std::vector<Row> take(std::size_t count)
    {
        std::vector<Row> rows;
        for (std::optional<Row> row; rows.size() < count && (row = next());) {
            rows.push_back(std::move(*row));
        }
        return rows;
    }

private:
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

    /// One past the quote that closes the cell. None if the cell is not one quotation, as a title's
    /// inch mark is not: it is then taken as it stands, and swallows no rows.
    std::optional<qsizetype> endOfQuotation() const
    {
        constexpr qsizetype longest = 2000;
        for (qsizetype at = m_at + 1; at < std::min(m_text.size(), m_at + longest); ++at) {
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
            return m_text.mid(start, m_at - start).trimmed();
        }
        QString inside = m_text.mid(start + 1, *closed - start - 2);
        m_line += static_cast<int>(inside.count('\n'));
        return inside.replace("\"\"", "\"").simplified();
    }

    const QString& m_text;
    QChar m_separator;
    qsizetype m_at = 0;
    int m_line = 1;
};

bool isValue(const QString& cell)
{
    const CellKind kind = kindOf(cell);
    return kind == CellKind::Number || kind == CellKind::Date;
}

qsizetype valuesIn(const Row& row)
{
    return std::ranges::count_if(row.cells, isValue);
}

bool isComment(const Row& row)
{
    static const QRegularExpression spreadsheetError("^#[A-Z/0]+[!?]$");
    const QString& first = row.cells[0];
    return first.startsWith('%') || (first.startsWith('#') && kindOf(first) == CellKind::Text &&
                                     !first.contains(spreadsheetError));
}

bool isData(const Row& row)
{
    return !isComment(row) && valuesIn(row) >= 2;
}

/// How many of the first rows it makes rows of numbers, each counted by the share of its cells that
/// are no text.
double scoreOf(const std::vector<Row>& rows)
{
    double score = 0;
    for (const Row& row : rows) {
        const auto texts = std::ranges::count(row.cells, CellKind::Text, kindOf);
        score += isData(row)
                     ? 1 - (static_cast<double>(texts) / static_cast<double>(row.cells.size()))
                     : 0;
    }
    return score;
}

/// The first of those that do best. Spaces must do clearly better, as a text in a cell has them
/// too.
QChar separatorOf(const QString& text)
{
    constexpr double margin = 1.2;
    QChar best = ',';
    double bestScore = 0;
    for (const char separator : {'\t', ';', ',', '|', ' '}) {
        const double score =
            scoreOf(Splitter(text, QChar::fromLatin1(separator)).take(sampledRows));
        if (score > (separator == ' ' ? margin : 1) * bestScore) {
            best = QChar::fromLatin1(separator);
            bestScore = score;
        }
    }
    return best;
}

/// Without the mark of a comment. Between spaces, a unit in brackets belongs to the word before it.
QStringList headingsIn(const Row& row, QChar separator)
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

bool isOfUnits(const Row& row)
{
    static const QRegularExpression unit(R"(^([(\[].*[)\]]|-+|=+|)$)");
    static const QRegularExpression ofTime("^(d|h|hr|min|s|wk|yr|days|hours|weeks|months|years)$");
    return std::ranges::all_of(row.cells,
                               [](const QString& cell) { return unit.match(cell).hasMatch(); }) ||
           ofTime.match(row.cells[0]).hasMatch();
}

/// Which of the rows has the headings, if any has. `first` is the first row of numbers.
std::optional<std::size_t> headingRow(const std::vector<Row>& rows, std::size_t first,
                                      QChar separator, const QString& wanted)
{
    const auto isNumbered = [&](std::size_t i) {
        return i + 1 < rows.size() && kindOf(rows[i].cells[0]) == CellKind::Text &&
               isValue(rows[i + 1].cells[0]);
    };
    std::vector<std::size_t> candidates;
    for (std::size_t i = 0; i < first; ++i) {
        const QStringList headings = headingsIn(rows[i], separator);
        if (headings.size() > 1 && !isValue(headings[0]) &&
            (!isComment(rows[i]) || headings.size() == rows[first].cells.size())) {
            candidates.push_back(i);
        }
    }
    // Such as: day, 1, 2, 3. Under other headings it is a row with a mistake.
    if (isNumbered(first) &&
        (candidates.empty() || rows[candidates.back()].cells.size() < rows[first].cells.size())) {
        return first;
    }
    for (const std::size_t i : candidates | std::views::reverse) {
        if (!wanted.isEmpty() &&
            headingsIn(rows[i], separator).contains(wanted, Qt::CaseInsensitive)) {
            return i;
        }
    }
    // A row with a gap, such as: A, 0, NA.
    while (candidates.size() > 1 && valuesIn(rows[candidates.back()]) > 0) {
        candidates.pop_back();
    }
    const std::size_t count = candidates.size();
    if (count > 1 && isOfUnits(rows[candidates.back()]) &&
        rows[candidates[count - 2]].cells.size() >= rows[candidates.back()].cells.size() &&
        headingsIn(rows[candidates[count - 2]], separator).size() == rows[first].cells.size()) {
        candidates.pop_back();
    }
    return candidates.empty() ? std::nullopt : std::optional(candidates.back());
}

/// Gives each row a cell for each heading, and each column a heading.
void align(DataTable& table, QChar separator, bool hasQuotes)
{
    const auto widthOf = [](const Row& row) { return row.cells.size(); };
    const auto widest = std::ranges::max_element(table.rows, {}, widthOf);
    const auto isOneWider = [&](const Row& row) {
        return widthOf(row) == table.headings.size() + 1;
    };
    // R writes no heading over the names of the rows, which it puts in quotes.
    if (hasQuotes && !table.headings.empty() && std::ranges::all_of(table.rows, isOneWider)) {
        table.headings.prepend({});
    }
    const qsizetype width = table.headings.empty() ? widthOf(*widest) : table.headings.size();
    if (width > mostColumns || width * std::ssize(table.rows) > mostCells) {
        rejectRow(widest->number, QStringLiteral("a table has at most %1 columns and %2 cells")
                                      .arg(mostColumns)
                                      .arg(mostCells));
    }
    for (Row& row : table.rows) {
        const QString counts = QStringLiteral("it has %1 cells, but there are %2 %3")
                                   .arg(widthOf(row))
                                   .arg(width)
                                   .arg(table.headings.empty() ? "columns" : "headings");
        const bool hasOnlyNotes = std::none_of(row.cells.begin() + std::min(width, widthOf(row)),
                                               row.cells.end(), isValue);
        if (!hasOnlyNotes || (separator == ' ' && widthOf(row) > width && valuesIn(row) > 1 &&
                              !row.cells[width].startsWith('#'))) {
            rejectRow(row.number, counts,
                      separator == ','
                          ? "If a comma is a decimal mark, part the cells with semicolons."
                          : "");
        }
        if (separator == ' ' && widthOf(row) < width && widthOf(row) > 1 && isValue(row.cells[0])) {
            rejectRow(row.number, counts, "Between spaces, a gap must be written as NA.");
        }
        row.cells.resize(width);
    }
    table.headings.resize(width);
    for (qsizetype i = 0; i < width; ++i) {
        if (table.headings[i].isEmpty()) {
            table.headings[i] = "column " + QString::number(i + 1);
        }
    }
}

} // namespace

QString bareHeading(const QString& heading)
{
    static const QRegularExpression unit(R"(\s*[(\[].*$)");
    return QString(heading).remove(unit).toLower();
}

CellKind DataTable::kindOf(int column) const
{
    std::map<CellKind, std::size_t> counts;
    std::size_t seen = 0;
    std::size_t compact = 0;
    for (auto row = rows.begin(); row != rows.end() && seen < sampledRows; ++row) {
        if (const CellKind kind = lucilia::kindOf(row->cells[column]); kind != CellKind::Missing) {
            ++counts[kind];
            ++seen;
            compact += isCompactDate(row->cells[column]) ? 1 : 0;
        }
    }
    if (compact > 0 && compact == counts[CellKind::Number]) {
        return CellKind::Date;
    }
    return counts.empty()
               ? CellKind::Missing
               : std::ranges::max_element(counts, {}, &decltype(counts)::value_type::second)->first;
}

int DataTable::columnNamed(const QString& name) const
{
    const std::array<std::function<bool(const QString&)>, 3> tests = {
        [&](const QString& each) { return each == name; },
        [&](const QString& each) { return each.toLower() == name.toLower(); },
        [&](const QString& each) { return bareHeading(each) == name.toLower(); }};
    for (const auto& test : tests) {
        const auto count = std::ranges::count_if(headings, test);
        if (count > 1) {
            throw InputError("several columns are headed " + quoted(name).toStdString(), {},
                             "Give the column's number, from 1.");
        }
        if (count == 1) {
            return static_cast<int>(std::ranges::find_if(headings, test) - headings.begin());
        }
    }
    if (const int number = name.toInt(); number >= 1 && number <= headings.size()) {
        return number - 1;
    }
    constexpr int mostListed = 12;
    QStringList listed = headings.mid(0, mostListed);
    std::ranges::transform(listed, listed.begin(), quoted);
    throw InputError("there is no column " + quoted(name).toStdString(), {},
                     "The columns are " + listed.join(", ").toStdString() +
                         (headings.size() > mostListed ? " and more." : "."));
}

DataTable readTable(const QString& text, const QString& wanted)
{
    if (text.size() > mostDataBytes) {
        throw InputError("data may have at most " + std::to_string(mostDataBytes / 1'000'000) +
                         " MB");
    }
    const QChar separator = separatorOf(text);
    Splitter splitter(text, separator);
    std::vector<Row> top = splitter.take(sampledRows);
    const auto first = static_cast<std::size_t>(std::ranges::find_if(top, isData) - top.begin());
    if (first == top.size()) {
        throw InputError("no row has both a time and a number", {},
                         "Data needs a column of times and one of values, parted by commas, "
                         "semicolons, tabs or spaces.");
    }
    const std::optional<std::size_t> heading = headingRow(top, first, separator, wanted);
    DataTable table{heading ? headingsIn(top[*heading], separator) : QStringList()};
    const QStringList repeated = heading ? top[*heading].cells : QStringList();
    qsizetype cells = 0;
    const auto add = [&](Row row) {
        cells += row.cells.size();
        if (cells > mostCells) {
            rejectRow(row.number, QStringLiteral("a table has at most %1 cells").arg(mostCells));
        }
        if (!isComment(row) && row.cells != repeated) {
            std::ranges::for_each(row.cells, [&](const QString& cell) { table.marks.add(cell); });
            table.rows.push_back(std::move(row));
        }
    };
    for (std::size_t i = heading ? *heading + 1 : first; i < top.size(); ++i) {
        if (i >= first || valuesIn(top[i]) > 0) {
            add(std::move(top[i]));
        }
    }
    while (std::optional<Row> row = splitter.next()) {
        add(std::move(*row));
    }
    if (table.rows.empty()) {
        throw InputError("there is no row of numbers under the headings");
    }
    align(table, separator, text.contains("\n\""));
    // Spreadsheets part cells with semicolons where the comma is the decimal mark. If there is none
    // to be seen, 1.234 may be either.
    if (separator == ';' && !table.marks.hasPoint && !table.marks.hasComma) {
        table.marks = {!text.contains(QRegularExpression(R"(\d,\d)")), true};
    }
    return table;
}

QString dataTextIn(const QString& path)
{
    const QByteArray bytes = readFile(path, mostDataBytes);
    try {
        if (bytes.startsWith("PK\3\4") || bytes.startsWith("\xd0\xcf\x11\xe0")) {
            throw InputError("this is a workbook or an archive", {},
                             "Save the sheet as CSV, or copy its cells and paste them.");
        }
        return decodeText(bytes);
    } catch (const InputError& error) {
        throw error.within(readablePath(path).toStdString());
    }
}

bool looksLikeData(const QString& text)
{
    constexpr qsizetype sampledSize = 100'000;
    // Of the rows. A paper with a table in it has far more of prose.
    constexpr double leastShare = 0.3;
    const QString start = text.left(sampledSize);
    const std::vector<Row> rows = Splitter(start, separatorOf(start)).take(sampledRows);
    const auto isPlainData = [](const Row& row) {
        return isData(row) && std::ranges::none_of(row.cells, [](const QString& cell) {
                   return cell.contains('=') || cell.contains('&');
               });
    };
    static const QRegularExpression derivative(R"(['′’](\(t\))?\s*=|\\(dot|frac)|dt\s*=)");
    const auto count = std::ranges::count_if(rows, isPlainData);
    return count >= 2 &&
           static_cast<double>(count) > leastShare * static_cast<double>(rows.size()) &&
           !start.contains(derivative);
}

bool isDataFile(const QString& path)
{
    const QString ending = QFileInfo(path).suffix().toLower();
    if (QStringList{"csv", "tsv", "tab", "dat", "prn", "xls", "xlsx", "ods"}.contains(ending)) {
        return true;
    }
    // A pipe could be read only once.
    return ending == "txt" && std::filesystem::is_regular_file(bytesOfPath(path)) &&
           looksLikeData(dataTextIn(path));
}

} // namespace lucilia
