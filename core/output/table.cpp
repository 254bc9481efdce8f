#include "core/output/table.h"

#include "core/base/names.h"
#include "core/base/number_text.h"

#include <algorithm>

namespace lucilia {
namespace {

std::string csvText(const std::string& text)
{
    std::string cell = text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
    for (const char c : text) {
        cell.append(c == '"' ? 2 : 1, c);
    }
    return text.find_first_of(",;\"\n\r") != std::string::npos ? '"' + cell + '"' : cell;
}

/// The width in characters, so the continuation bytes of UTF-8 do not count.
int widthOf(const std::string& text)
{
    return static_cast<int>(
        std::ranges::count_if(text, [](unsigned char c) { return (c & 0xC0U) != 0x80; }));
}

} // namespace

std::vector<Table::Line>
Table::written(const std::function<std::string(double)>& ofNumber,
               const std::function<std::string(const std::string&)>& ofText) const
{
    std::vector<Line> lines(1 + rows.size(), Line(headings.size()));
    std::ranges::transform(headings, lines[0].begin(), ofText);
    for (std::size_t row = 0; row < rows.size(); ++row) {
        for (std::size_t i = 0; i < std::min(rows[row].size(), headings.size()); ++i) {
            if (const auto* number = std::get_if<double>(&rows[row][i])) {
                lines[1 + row][i] = ofNumber(*number);
            } else if (const auto* text = std::get_if<std::string>(&rows[row][i])) {
                lines[1 + row][i] = ofText(*text);
            }
        }
    }
    return lines;
}

std::string Table::toText() const
{
    std::vector<int> widths;
    return toText(widths);
}

std::string Table::toText(std::vector<int>& widths) const
{
    const std::vector<Line> lines =
        written([](double number) { return numberText(number, 10); }, std::identity());
    widths.resize(headings.size());
    for (const Line& line : lines) {
        std::ranges::transform(
            line, widths, widths.begin(),
            [](const std::string& cell, int width) { return std::max(width, widthOf(cell)); });
    }
    std::string text;
    for (const Line& line : lines) {
        for (std::size_t i = 0; i < line.size(); ++i) {
            text.append(line[i]).append(widths[i] + 2 - widthOf(line[i]), ' ');
        }
        text.erase(text.find_last_not_of(' ') + 1) += '\n';
    }
    return text;
}

std::string Table::toCsv() const
{
    std::string text;
    for (const Line& line : written(exactText, csvText)) {
        text += joined(line, ",") + '\n';
    }
    return text;
}

std::string csvFileOf(const std::string& csv)
{
    return widthOf(csv) == std::ssize(csv) ? csv : "\uFEFF" + csv;
}

} // namespace lucilia
