#pragma once

#include "ui/plot/text/labels.h"

namespace lucilia {

/// An entry of a legend: a style, and what it stands for.
struct KeyEntry {
    using Mark = std::pair<Ink, Marks::Shape>;
    /// An entry without a swatch is a heading for the entries that follow.
    std::variant<std::monostate, Stroke, Mark, Raster::Cell, Fill> swatch;
    Formula name;

    /// Whether two swatches look the same. A small difference in width is ignored.
    bool looksLike(const KeyEntry& other) const;
};

using Key = std::vector<KeyEntry>;

/// Replaces the end of a long legend by an entry that says how many are left out.
void shorten(Key& key);

/// The entries of a legend on screen, which only tells series apart and gives a map's scale.
Key seriesKeyOf(const Figure& figure);
/// Adds an entry for each thing that is visible in a plot but not labelled there. With `isFull`,
/// things that have a meaning but no name are added too.
void addToKey(const Plot& plot, const Shapes& shapes, const Frame& frame, const Labels& labels,
              bool isFull, Key& key);

/// A legend's entries, laid out in rows.
class Legend {
public:
    Legend() = default;
    /// With `isList`, each heading starts a row.
    Legend(const Key& key, double width, bool isList = false);

    /// A legend in as few rows as the width allows, with rows of about equal length.
    static Legend balanced(const Key& key, double width);

    QSizeF size() const { return m_size; }
    /// The factor, at most 1, by which the legend shrinks to fit a box.
    double scaleIn(const QRectF& box) const;
    /// Draws the legend from the box's top left corner, shrunk to fit.
    void draw(QPainter& painter, const QRectF& box, const Theme& theme) const;

private:
    struct Entry {
        KeyEntry what;
        Typeset text;
        QPointF at; ///< where its text starts
    };

    std::vector<Entry> m_entries;
    QSizeF m_size = {0, 0};
};

} // namespace lucilia
