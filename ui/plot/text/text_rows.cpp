#include "ui/plot/text/text_rows.h"

#include <QPainter>

namespace lucilia {

TextRows::TextRows(const Figure& figure, double width)
{
    constexpr double margin = 12;
    constexpr double gap = 14;
    const double room = width - (2 * margin);
    if (figure.rows.empty()) {
        const Typeset text = Typeset::wrapped(words(figure.message), figureTextSize + 1, room);
        m_cells.push_back({text, {margin, margin + text.ascent()}, Ink::Muted});
        m_height = text.height() + (2 * margin);
        return;
    }
    // The rows under one heading share their columns. The last column takes the remaining width.
    for (auto first = figure.rows.begin(); first != figure.rows.end();) {
        const auto last = std::find_if(first + 1, figure.rows.end(), [&](const auto& row) {
            return row.size() != first->size();
        });
        Vector widths(first->size());
        for (std::size_t column = 0; column + 1 < widths.size(); ++column) {
            for (auto row = first; row != last; ++row) {
                widths[column] = std::max(
                    widths[column],
                    std::min(Typeset((*row)[column], figureTextSize).width() + 1, 0.3 * room));
            }
        }
        widths.back() = std::max(
            60.0, room - std::accumulate(widths.begin(), widths.end(), gap * (sizeOf(widths) - 1)));
        for (; first != last; ++first) {
            const bool isHeading = first->size() == 1;
            const double baseline =
                m_height + figureTextSize + (isHeading && m_height > 0 ? 10 : 3);
            const Ink ink = figure.rowEdits.contains(sizeOf(m_rowEnds)) ? Ink::Stable : Ink::Text;
            double x = margin;
            for (std::size_t column = 0; column < widths.size(); ++column) {
                const Typeset text =
                    isHeading ? Typeset((*first)[0], figureTextSize, true)
                              : Typeset::wrapped((*first)[column], figureTextSize, widths[column]);
                m_cells.push_back({text,
                                   {x, baseline},
                                   isHeading || column + 1 < widths.size() ? ink : Ink::Muted});
                m_height = std::max(m_height, baseline + text.descent() + 1);
                x += widths[column] + gap;
            }
            m_rowEnds.push_back(m_height);
        }
    }
    m_height += margin;
}

void TextRows::draw(QPainter& painter, QPointF topLeft, const Theme& theme) const
{
    for (const Cell& cell : m_cells) {
        painter.setPen(theme[cell.ink]);
        cell.text.draw(painter, topLeft + cell.origin);
    }
}

} // namespace lucilia
