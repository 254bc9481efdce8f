#pragma once

#include "ui/plot/labels.h"

namespace lucilia {

/// A figure's named layers, in rows above its axes, where they cover no data.
class Legend {
public:
    Legend() = default;
    /// `areas` are those that need an entry.
    Legend(const Figure& figure, const std::vector<const Area*>& areas, std::optional<Point> handle,
           double width);

    double height() const;
    void draw(QPainter& painter, QPointF topLeft, const Theme& theme) const;

private:
    using Swatch = std::variant<Stroke, Marks, std::variant<Ink, float>, Fill>;
    struct Entry {
        Swatch swatch;
        std::string key;
        Typeset text;
        QPointF at;
    };

    void add(const Swatch& swatch, const Formula& name, double width);

    std::vector<Entry> m_entries;
    QPointF m_next;
};

} // namespace lucilia
