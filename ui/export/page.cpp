#include "ui/export/page.h"

#include "ui/plot/text/fonts.h"
#include "ui/plot/text/text_rows.h"

#include <QPainter>

namespace lucilia {
namespace {

// In units of the layout.
constexpr double margin = 3;
constexpr double gutter = 8;
constexpr QSizeF leastPanel(100, 80);
constexpr double topHeading = 28;

using Boxes = std::vector<std::pair<const Sheet::Item*, QRectF>>;

/// Each item with its box, in reading order, leaving a `foot` of this height free at the bottom.
Boxes boxesOf(const Sheet& sheet, const ExportOptions& options, double foot)
{
    const QRectF room = QRectF({0, 0}, sheet.size(options) / unitOf(options)) -
                        QMarginsF(margin, margin + (sheet.heading.isEmpty() ? 0 : topHeading),
                                  margin, margin + foot);
    const auto rows = sheet.rows(options);
    const auto weightOf = [&](const Sheet::Item* item) {
        return options.columns ? 1 : item->weight;
    };
    Boxes boxes;
    QPointF corner = room.topLeft();
    for (const auto& row : rows) {
        const double weights =
            std::transform_reduce(row.begin(), row.end(), 0.0, std::plus(), weightOf);
        for (const Sheet::Item* item : row) {
            const QRectF box(corner, QSizeF((room.width() - (gutter * (sizeOf(row) - 1))) *
                                                weightOf(item) / weights,
                                            room.height() / sizeOf(rows)));
            if (box.width() < leastPanel.width() || box.height() < leastPanel.height()) {
                throw InputError("the figure is too small for its text", {},
                                 "Make it larger, or the font smaller.");
            }
            boxes.emplace_back(item, box);
            corner.rx() += box.width() + gutter;
        }
        corner = {room.left(), corner.y() + (room.height() / sizeOf(rows))};
    }
    return boxes;
}

/// Such as "(a, c)", from "(a)" and "(c)".
QString together(const QStringList& letters)
{
    return letters.join("").replace(")(", ", ");
}

/// The warnings of all panels, each given once, with the letters of the panels that it concerns.
Figure footnotesOf(const Sheet& sheet)
{
    Notes all;
    std::ranges::for_each(sheet.items,
                          [&](const Sheet::Item& item) { all.add(item.figure->notes.warnings()); });
    Figure footnotes;
    for (const Note& note : all) {
        QStringList letters;
        for (const Sheet::Item& item : sheet.items) {
            if (const Notes& own = item.figure->notes;
                std::ranges::find(own, note.text, &Note::text) != own.end()) {
                letters << sheet.letterOf(item);
            }
        }
        footnotes.rows.push_back({words(sheet.items.size() == 1 ? "Note" : together(letters)),
                                  words(shownNotes({note}))});
    }
    return footnotes;
}

/// Text that needs more than this height, or cannot be broken to this width, is set smaller.
Typeset headingOf(const Formula& title, int size, QSizeF room)
{
    constexpr int leastSize = 7;
    Typeset heading;
    do {
        heading = Typeset::wrapped(title, size, room.width(), {.isBold = true});
    } while (--size >= leastSize &&
             (heading.width() > room.width() || heading.height() > room.height()));
    return heading;
}

/// Whether a figure shares its margins with the other panels. One with names along an axis, or a
/// second plot beside it, does not, since its wide margins would squeeze the others.
bool linesUp(const Figure& figure)
{
    return !figure.plots.empty() && !figure.z && !figure.beside && figure.plots[0].names.empty();
}

} // namespace

double unitOf(const ExportOptions& options)
{
    constexpr double millimetresPerPoint = millimetresPerInch / 72;
    return options.points() * millimetresPerPoint / figureTextSize;
}

double dotsPerUnit(const ExportOptions& options, double dpi)
{
    return dpi * unitOf(options) / millimetresPerInch;
}

void requireRoom(const Sheet& sheet, const ExportOptions& options)
{
    boxesOf(sheet, options, 0);
}

PageSpacing PageSpacing::including(const PageSpacing& other) const
{
    return {margins | other.margins, std::max(heading, other.heading),
            std::max(legend, other.legend), std::max(footnotes, other.footnotes)};
}

Page::Page(const Sheet& sheet, const ExportOptions& options, double imageDpi,
           const PageSpacing& least)
    : m_options(options)
    , m_surface{Theme(options.look == Look::Greyscale ? Theme::Kind::Greyscale : Theme::Kind::Light,
                      options.look == Look::Slides ? 1.3 : 1),
                dotsPerUnit(options, imageDpi), false}
    , m_size(sheet.size(options) / unitOf(options))
    , m_spacing(least)
    , m_footnotes(options.withWarnings ? footnotesOf(sheet) : Figure())
{
    requireFont(options.font);
    const FontChoice font(options.font);
    const double width = m_size.width() - (4 * margin);
    m_heading = headingOf(sheet.heading, figureTextSize + 3, {width, topHeading - 6});
    // The panels come first: a legend or footnotes that need more than `most` are set smaller.
    const double spare = (boxesOf(sheet, options, 0)[0].second.height() - leastPanel.height()) *
                         sizeOf(sheet.rows(options));
    const double most = std::min(m_size.height() / 4, (spare / 2) - 1);
    if (!m_footnotes.rows.empty()) {
        m_spacing.footnotes = std::max(
            m_spacing.footnotes, std::min(TextRows(m_footnotes, m_size.width()).height(), most));
    }
    // The legend takes room from the panels, which may then send it more labels, so repeat until
    // its height settles.
    for (double taken = NAN; std::exchange(taken, m_spacing.legend) != m_spacing.legend;) {
        const std::optional<QRectF> vacant = addCells(sheet);
        layOutPanels();
        if (vacant) {
            m_legendBox = *vacant - QMarginsF(4 * margin, m_spacing.heading, margin,
                                              m_spacing.margins.bottom() / 2);
            m_legend = Legend(key(), m_legendBox.width(), true);
        } else {
            m_legend = Legend::balanced(key(), width);
            m_spacing.legend = std::max(m_spacing.legend, std::min(m_legend.size().height(), most));
            m_legendBox = {2 * margin, m_cells.back().box.bottom(), width, m_spacing.legend};
        }
    }
}

std::optional<QRectF> Page::addCells(const Sheet& sheet)
{
    std::optional<QRectF> vacant;
    m_cells.clear();
    const Boxes whole = boxesOf(sheet, m_options, 0);
    for (const auto& [item, box] :
         boxesOf(sheet, m_options, m_spacing.legend + m_spacing.footnotes)) {
        if (item == nullptr) {
            vacant = vacant.value_or(box) | box;
            continue;
        }
        const Figure& figure = *item->figure;

        const QString letter = sheet.letterOf(*item);
        const Formula lead = letter.isEmpty() ? Formula() : words(letter + ' ');
        m_cells.push_back({hasRoomForDetail(whole[m_cells.size()].second.size())
                               ? item->figure
                               : withoutDetail(item->figure),
                           box, letter,
                           headingOf(m_options.withTitles ? lead + figure.title : lead,
                                     figureTextSize, {box.width() - 8, box.height() / 4}),
                           m_options.withHandles && figure.handle
                               ? std::optional(figure.handle->place(sheet.values))
                               : std::nullopt});
        if (const double height = m_cells.back().heading.height(); height > 0) {
            m_spacing.heading = std::max(m_spacing.heading, std::ceil(height) + 7);
        }
    }
    return vacant;
}

void Page::layOutPanels()
{
    const auto sizeIn = [&](const Cell& cell) {
        return cell.box.size() - QSizeF(0, m_spacing.heading);
    };
    for (const Cell& cell : m_cells) {
        if (linesUp(*cell.figure)) {
            m_spacing.margins = m_spacing.margins | marginsOf(*cell.figure, sizeIn(cell), false);
        }
    }
    for (Cell& cell : m_cells) {
        if (!cell.figure->plots.empty()) {
            cell.drawing.emplace(cell.figure,
                                 Drawing::Layout{sizeIn(cell),
                                                 {},
                                                 linesUp(*cell.figure)
                                                     ? std::optional(m_spacing.margins)
                                                     : std::nullopt,
                                                 cell.handle},
                                 m_surface);
        }
    }
}

Key Page::key() const
{
    std::vector<std::pair<KeyEntry, QStringList>> entries;
    for (const Cell& cell : m_cells) {
        for (const KeyEntry& entry : cell.drawing ? cell.drawing->key() : Key()) {
            const auto known = std::ranges::find_if(entries, [&](const auto& other) {
                return other.first.looksLike(entry) &&
                       plainText(other.first.name) == plainText(entry.name);
            });
            (known != entries.end() ? *known : entries.emplace_back(entry, QStringList())).second
                << cell.letter;
        }
    }
    // Letters are needed only where a style may mean something else in another panel.
    const bool areAlike = std::ranges::all_of(m_cells,
                                              [&](const Cell& cell) {
                                                  const Figure& first = *m_cells[0].figure;
                                                  return !cell.figure->plots.empty() &&
                                                         !first.plots.empty() &&
                                                         plainText(cell.figure->x.label) ==
                                                             plainText(first.x.label) &&
                                                         plainText(cell.figure->plots[0].y.label) ==
                                                             plainText(first.plots[0].y.label);
                                              }) &&
                          std::ranges::all_of(entries, [&](const auto& entry) {
                              return std::ranges::count_if(entries, [&](const auto& other) {
                                         return other.first.looksLike(entry.first);
                                     }) == 1;
                          });
    if (!areAlike) {
        std::ranges::stable_sort(entries, {}, [](const auto& entry) {
            return std::tuple(entry.second[0], -entry.second.size(), entry.second.join(""));
        });
    }
    Key key;
    for (QStringList last; const auto& [entry, letters] : entries) {
        if (!areAlike && m_cells.size() > 1 && std::exchange(last, letters) != letters) {
            key.push_back({{}, words(together(letters))});
        }
        key.push_back(entry);
    }
    return key;
}

void Page::drawText(QPainter& painter, const Figure& figure, const QRectF& box) const
{
    // Text that is too long for its box is set smaller.
    double shrink = 1;
    while (shrink > 0.05 &&
           shrink * TextRows(figure, box.width() / shrink).height() > box.height()) {
        shrink *= 0.95;
    }
    painter.save();
    painter.translate(box.topLeft());
    painter.scale(shrink, shrink);
    TextRows(figure, box.width() / shrink).draw(painter, {}, m_surface.theme);
    painter.restore();
}

void Page::print(QPaintDevice& device, double scale) const
{
    const FontChoice font(m_options.font);
    const Theme& theme = m_surface.theme;
    QPainter painter(&device);
    painter.setRenderHints(QPainter::TextAntialiasing | QPainter::LosslessImageRendering);
    painter.scale(scale, scale);
    painter.fillRect(QRectF({0, 0}, m_size), Qt::white);
    painter.setPen(theme[Ink::Text]);
    m_heading.draw(painter, {margin + 4, margin + 5 + m_heading.ascent()});
    for (const Cell& cell : m_cells) {
        painter.setPen(theme[Ink::Text]);
        cell.heading.draw(painter, cell.box.topLeft() + QPointF(4, 14));
        const QRectF box = cell.box.adjusted(0, m_spacing.heading, 0, 0);
        if (!cell.drawing) {
            drawText(painter, *cell.figure, box);
            continue;
        }
        painter.save();
        painter.translate(box.topLeft());
        cell.drawing->draw(painter);
        if (cell.handle) {
            drawHandle(painter, *cell.handle, cell.drawing->frames(), theme);
        }
        painter.restore();
    }
    const QSizeF spare = m_legendBox.size() - (m_legend.scaleIn(m_legendBox) * m_legend.size());
    m_legend.draw(painter, m_legendBox.translated(spare.width() / 2, spare.height() / 2), theme);
    if (!m_footnotes.rows.empty() && m_spacing.footnotes > 0) {
        drawText(painter, m_footnotes,
                 {0, m_size.height() - m_spacing.footnotes, m_size.width(), m_spacing.footnotes});
    }
}

} // namespace lucilia
