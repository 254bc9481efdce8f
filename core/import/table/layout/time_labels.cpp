#include "core/import/table/layout/time_labels.h"

#include "core/import/table/cells.h"
#include "core/import/table/headings.h"

#include <QRegularExpression>

#include <span>

namespace lucilia {
namespace {

/// The ends of an interval of time. For a label such as T6 they are equal.
using Ends = std::pair<double, double>;

std::optional<Ends> endsOf(const QString& cell)
{
    static const QRegularExpression form(
        R"(^(?|[Tt] ?[=_]? ?(\d+(?:\.\d+)?)|(\d+(?:\.\d+)?)(?: ?[-–] ?| to )(\d+(?:\.\d+)?))$)");
    const QRegularExpressionMatch match = form.match(cell.left(longestValue));
    if (!match.hasMatch()) {
        return std::nullopt;
    }
    const double from = match.captured(1).toDouble();
    double to = match.hasCaptured(2) ? match.captured(2).toDouble() : from;
    // The second year may lack its century, as in 1950–54.
    if (match.capturedLength(1) == 4 && match.capturedLength(2) == 2) {
        to += 100 * std::ceil((from - to) / 100);
    }
    return Ends(from, to);
}

/// Whether all cells are labels, or most intervals begin where the one before has ended. A pair of
/// consecutive years is a season, which is read as a date.
bool areTimes(const std::vector<Ends>& all)
{
    int lead = 0;
    for (std::size_t i = 1; i < all.size(); ++i) {
        const double gap = all[i].first - all[i - 1].second;
        lead += all[i] == all[i - 1] ? 0 : gap == 0 || gap == 1 ? 1 : -1;
    }
    const auto isLabel = [](const Ends& each) { return each.first == each.second; };
    const auto isStretch = [](const Ends& each) {
        constexpr double firstYear = 1000;
        return each.second > each.first + (each.first < firstYear ? 0 : 1);
    };
    return all.size() > 1 &&
           (std::ranges::all_of(all, isLabel) || (lead > 0 && std::ranges::all_of(all, isStretch)));
}

void numberColumn(std::span<TableRow> body, qsizetype column, const QString& heading,
                  Inquiry& inquiry)
{
    std::vector<Ends> all;
    std::vector<QString*> cells;
    for (TableRow& row : body) {
        const QString cell = row.cells.value(column);
        if (const std::optional<Ends> ends = endsOf(cell)) {
            all.push_back(*ends);
            cells.push_back(&row.cells[column]);
        } else if (isValue(cell)) {
            return;
        }
    }
    if (!areTimes(all)) {
        return;
    }
    const QString first = *cells[0];
    for (std::size_t i = 0; i < all.size(); ++i) {
        *cells[i] = QString::number((all[i].first + all[i].second) / 2, 'g', 12);
    }
    inquiry.note(Note::Kind::Reading, quoted(first) + " under " + quoted(heading) +
                                          " is taken for the time " + *cells[0] +
                                          ", and so are the like");
}

} // namespace

void numberTimeLabels(std::vector<TableRow>& rows, Inquiry& inquiry)
{
    const std::size_t searched = inquiry.given(Topic::Dates).isEmpty() ? sampledRows : 0;
    for (std::size_t i = 0; i + 1 < std::min(rows.size(), searched); ++i) {
        const QStringList& headings = rows[i].cells;
        for (qsizetype k = 0; k < std::min(headings.size(), rows[i + 1].cells.size()); ++k) {
            if (endsOf(rows[i + 1].cells[k]) && !endsOf(headings[k]) &&
                (TimeHeading(headings[k]).isPlain() || hasWord(headings[k], "period interval"))) {
                numberColumn(std::span(rows).subspan(i + 1), k, headings[k], inquiry);
            }
        }
    }
}

} // namespace lucilia
