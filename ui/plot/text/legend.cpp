#include "ui/plot/text/legend.h"

#include "ui/plot/painting/fill.h"

#include <QPainter>

namespace lucilia {
namespace {

constexpr double rowHeight = 17;
constexpr double gap = 5;
constexpr double strokeLength = 22;

/// Adds an entry, unless its name is already there with the same kind of swatch. Lines that look
/// alike share an entry.
void add(KeyEntry entry, Key& key)
{
    const QString text = toQt(plainText(entry.name));
    const bool isLine = std::holds_alternative<Stroke>(entry.swatch);
    const auto saysIt = [&](const KeyEntry& other) {
        const QString said = toQt(plainText(other.name));
        return other.swatch.index() == entry.swatch.index() &&
               (said == text || (isLine && said.split(" or ").contains(text)));
    };
    if (text.isEmpty() || std::ranges::any_of(key, saysIt)) {
        return;
    }
    if (const auto alike = std::ranges::find_if(
            key, [&](const KeyEntry& other) { return other.looksLike(entry); });
        isLine && alike != key.end()) {
        alike->name = alike->name + words(" or ") + entry.name;
    } else {
        key.push_back(std::move(entry));
    }
}

void addScale(const Plot& plot, Key& key)
{
    for (std::size_t i = 0; plot.raster && i < plot.raster->key.size(); ++i) {
        add({plot.raster->key[i].first, plot.raster->key[i].second}, key);
    }
}

/// The width of an entry's swatch, with the gap that follows it.
double widthOf(const KeyEntry& entry)
{
    return std::holds_alternative<std::monostate>(entry.swatch)
               ? 0
               : gap + (std::holds_alternative<Stroke>(entry.swatch) ? strokeLength : 11);
}

} // namespace

bool KeyEntry::looksLike(const KeyEntry& other) const
{
    const auto* own = std::get_if<Stroke>(&swatch);
    const auto* its = std::get_if<Stroke>(&other.swatch);
    if (own == nullptr || its == nullptr) {
        return swatch == other.swatch;
    }
    Stroke asWide = *its;
    asWide.width = own->width;
    return *own == asWide && isThin(*own) == isThin(*its);
}

void shorten(Key& key)
{
    // More would leave no room for the plot.
    constexpr int mostEntries = 24;
    if (const int leftOut = sizeOf(key) - mostEntries; leftOut > 0) {
        key.resize(mostEntries);
        // A mark in the paper's colour is a blank swatch.
        key.push_back({KeyEntry::Mark(Ink::Paper, Marks::Shape::Speck),
                       words(QStringLiteral("and %1 more").arg(leftOut))});
    }
}

Key seriesKeyOf(const Figure& figure)
{
    Key key;
    for (const Plot& plot : figure.plots) {
        addScale(plot, key);
        for (const Cloud& cloud : plot.clouds) {
            add({KeyEntry::Mark(cloud.ink, Marks::Shape::Dot), cloud.name}, key);
        }
        for (const Line& line : plot.lines) {
            add({line.stroke, isSeriesInk(line.stroke.ink) ? line.name : Formula()}, key);
        }
        for (const Marks& marks : plot.marks) {
            const bool isSeries = isSeriesInk(marks.ink) || marks.shape == Marks::Shape::Datum;
            add({KeyEntry::Mark(marks.ink, marks.shape), isSeries ? marks.name : Formula()}, key);
        }
    }
    shorten(key);
    return key;
}

void addToKey(const Plot& plot, const Shapes& shapes, const Frame& frame, const Labels& labels,
              bool isFull, Key& key)
{
    const auto nameOf = [&](const auto& item) {
        return item.name.isEmpty() && isFull ? item.meaning : item.name;
    };
    const auto isSeen = [&](const Polyline& points) {
        return std::ranges::any_of(points, [&](Point point) {
            return frame.x.contains(point.x) && frame.y.contains(point.y);
        });
    };
    for (const Area* area : labels.unnamed) {
        add({area->fill,
             area->symbol.isEmpty() ? area->name : area->symbol + words(" ") + area->name},
            key);
    }
    addScale(plot, key);
    for (const Cloud& cloud : plot.clouds) {
        if (isSeen(cloud.points)) {
            add({KeyEntry::Mark(cloud.ink, Marks::Shape::Datum), nameOf(cloud)}, key);
        }
    }
    for (std::size_t i = 0; i < shapes.lines.size(); ++i) {
        // A line shorter than this is hidden by whatever it meets.
        constexpr double leastLength = 2;
        if (std::ranges::none_of(shapes.lines[i], [](const QPolygonF& piece) {
                return piece.boundingRect().width() + piece.boundingRect().height() > leastLength;
            })) {
            continue;
        }
        if (i < plot.rules.size()) {
            add({plot.rules[i].stroke, isFull ? plot.rules[i].meaning : Formula()}, key);
        } else if (const Line& line = plot.lines[i - plot.rules.size()];
                   !labels.ofLines.contains(plainText(nameOf(line)))) {
            add({line.stroke, nameOf(line)}, key);
        }
    }
    for (const Marks& marks : plot.marks) {
        if (isSeen(marks.points)) {
            add({KeyEntry::Mark(marks.ink, marks.shape), nameOf(marks)}, key);
        }
    }
}

Legend::Legend(const Key& key, double width, bool isList)
{
    constexpr double between = 3 * gap;
    for (const KeyEntry& entry : key) {
        m_entries.push_back(
            {entry, Typeset(entry.name, figureTextSize - 1, widthOf(entry) == 0), {}});
    }
    const auto isHeading = [](const Entry& entry) { return widthOf(entry.what) == 0; };
    const auto extentOf = [](const Entry& entry) {
        return widthOf(entry.what) + entry.text.width();
    };
    // In a list, the entries are indented past the headings.
    double indent = 0;
    for (const Entry& entry : m_entries) {
        indent = std::max(indent, isList && isHeading(entry) ? extentOf(entry) + gap : 0);
    }
    QPointF next;
    for (auto entry = m_entries.begin(); entry != m_entries.end(); ++entry) {
        // A heading stays with its first entry.
        const double needed =
            extentOf(*entry) +
            (isHeading(*entry) && entry + 1 != m_entries.end() ? gap + extentOf(entry[1]) : 0);
        const bool followsHeading = entry != m_entries.begin() && isHeading(entry[-1]);
        if (next.x() > 0 && !followsHeading &&
            (next.x() + needed > width || (isList && isHeading(*entry)))) {
            next = {0, next.y() + rowHeight};
        }
        next.setX(std::max(next.x(), isHeading(*entry) ? 0 : indent));
        entry->at = next + QPointF(widthOf(entry->what), 0);
        m_size = m_size.expandedTo({next.x() + extentOf(*entry), next.y() + rowHeight});
        next.rx() += extentOf(*entry) + (isHeading(*entry) ? gap : between);
    }
}

Legend Legend::balanced(const Key& key, double width)
{
    Legend best(key, width);
    while (best.m_size.height() > rowHeight) {
        Legend narrower(key, best.m_size.width() - 1);
        if (narrower.m_size.height() > best.m_size.height() ||
            narrower.m_size.width() >= best.m_size.width()) {
            break;
        }
        best = std::move(narrower);
    }
    return best;
}

double Legend::scaleIn(const QRectF& box) const
{
    return std::min({1.0, box.width() / m_size.width(), box.height() / m_size.height()});
}

void Legend::draw(QPainter& painter, const QRectF& box, const Theme& theme) const
{
    if (m_entries.empty() || box.isEmpty()) {
        return;
    }
    painter.save();
    painter.translate(box.topLeft());
    painter.scale(scaleIn(box), scaleIn(box));
    painter.setRenderHint(QPainter::Antialiasing);
    for (const auto& [what, text, at] : m_entries) {
        const QPointF start = at + QPointF(0, rowHeight / 2);
        const QPointF centre = start - QPointF(gap + 5.5, 0);
        const QRectF patch(centre - QPointF(5, 5), QSizeF(10, 10));
        if (const auto* stroke = std::get_if<Stroke>(&what.swatch)) {
            painter.setPen(theme.pen(*stroke));
            painter.drawLine(start - QPointF(gap + strokeLength, 0), start - QPointF(gap, 0));
        } else if (const auto* mark = std::get_if<KeyEntry::Mark>(&what.swatch)) {
            drawMark(painter, centre, mark->first, mark->second, theme);
        } else if (widthOf(what) > 0) {
            if (const auto* fill = std::get_if<Fill>(&what.swatch)) {
                paint(painter, std::vector{QPolygonF(patch)}, *fill, theme);
            } else {
                painter.fillRect(patch, theme[std::get<Raster::Cell>(what.swatch)]);
            }
            painter.setPen(QPen(theme[Ink::Muted], 0.5));
            painter.setBrush(Qt::NoBrush);
            painter.drawRect(patch);
        }
        painter.setPen(theme[Ink::Text]);
        text.draw(painter, start + QPointF(0, 4));
    }
    painter.restore();
}

} // namespace lucilia
