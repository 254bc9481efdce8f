#pragma once

#include "ui/plot/text/labels.h"

namespace lucilia {

/// A style, and what it stands for.
struct KeyEntry {
    using Mark = std::pair<Ink, Marks::Shape>;
    using Shade = std::variant<Ink, float>;
    /// Without one, the name is a heading for the entries that follow.
    std::variant<std::monostate, Stroke, Mark, Shade, Fill> swatch;
    Formula name;

    /// A small difference in width is not seen.
    bool looksLike(const KeyEntry& other) const;
};

using Key = std::vector<KeyEntry>;

/// What only a legend can tell on screen: which series is which, and the scale of a map.
Key seriesKeyOf(const Figure& figure);
/// Adds what is seen in a plot, and not labelled there. With `isFull`, also what has only a
/// meaning.
void addToKey(const Plot& plot, const Shapes& shapes, const Frame& frame, const Labels& labels,
              bool isFull, Key& key);

/// A key, set in rows.
class Legend {
public:
    Legend() = default;
    /// With `isList`, each heading starts a row.
    Legend(const Key& key, double width, bool isList = false);

    /// In as few rows as the width allows, which are about as long as each other.
    static Legend balanced(const Key& key, double width);

    QSizeF size() const { return m_size; }
    void draw(QPainter& painter, QPointF topLeft, const Theme& theme) const;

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
