#include "core/output/table.h"

#include "core/base/number_text.h"
#include "core/output/latex.h"

namespace lucilia {
namespace {

/// The headings and each row, with `ofNumber` and `ofText` applied to the cells.
template <typename OfNumber, typename OfText>
QList<QStringList> linesOf(const Table& table, const OfNumber& ofNumber, const OfText& ofText)
{
    QList<QStringList> lines(1);
    for (const QString& heading : table.headings) {
        lines.back() << ofText(heading);
    }
    for (const Table::Row& row : table.rows) {
        QStringList& line = lines.emplace_back();
        for (const Table::Cell& cell : row) {
            if (const auto* number = std::get_if<double>(&cell)) {
                line << ofNumber(*number);
            } else {
                line << (std::holds_alternative<QString>(cell) ? ofText(std::get<QString>(cell))
                                                               : QString());
            }
        }
        line.resize(table.headings.size());
    }
    return lines;
}

QString csvText(QString text)
{
    if (!text.isEmpty() && QStringLiteral("=+-@\t\r").contains(text.front())) {
        text.prepend('\'');
    }
    const bool needsQuotes =
        std::ranges::any_of(text, [](QChar c) { return QStringLiteral(",;\"\n\r").contains(c); });
    return needsQuotes ? '"' + text.replace('"', "\"\"") + '"' : text;
}

QString latexNumber(double number)
{
    const QStringList parts = toQt(numberText(number, 10)).split('e');
    return "$" + parts[0] +
           (parts.size() > 1 ? QStringLiteral("\\times 10^{%1}$").arg(parts[1].toInt()) : "$");
}

} // namespace

QString Table::toText() const
{
    std::vector<qsizetype> widths;
    return toText(widths);
}

QString Table::toText(std::vector<qsizetype>& widths) const
{
    const auto lines =
        linesOf(*this, [](double number) { return toQt(numberText(number, 10)); }, std::identity());
    widths.resize(headings.size());
    for (const QStringList& line : lines) {
        for (qsizetype i = 0; i < line.size(); ++i) {
            widths[i] = std::max(widths[i], line[i].size());
        }
    }
    QString text;
    for (const QStringList& line : lines) {
        for (qsizetype i = 0; i < line.size(); ++i) {
            text += line[i].leftJustified(widths[i] + 2);
        }
        while (text.endsWith(' ')) {
            text.chop(1);
        }
        text += '\n';
    }
    return text;
}

QString Table::toCsv() const
{
    QString text;
    for (const QStringList& line :
         linesOf(*this, [](double number) { return toQt(exactText(number)); }, csvText)) {
        text += line.join(',') + '\n';
    }
    return text;
}

QByteArray csvFileOf(const QString& csv)
{
    const QByteArray bytes = csv.toUtf8();
    return bytes.size() == csv.size() ? bytes : "\uFEFF" + bytes;
}

QString Table::toLatex() const
{
    const auto lines = linesOf(*this, latexNumber, latexText);
    QString text = "\\begin{tabular}{" + QString(headings.size(), 'l') + "}\n\\hline\n";
    for (qsizetype i = 0; i < lines.size(); ++i) {
        text += lines[i].join(" & ") + (i == 0 ? " \\\\\n\\hline\n" : " \\\\\n");
    }
    return text + "\\hline\n\\end{tabular}\n";
}

} // namespace lucilia
