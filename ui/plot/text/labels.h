#pragma once

#include "ui/plot/painting/ground.h"
#include "ui/plot/text/typeset.h"

#include <set>

namespace lucilia {

/// Of the text in a figure, in the units of its layout.
constexpr int figureTextSize = 12;

struct Label {
    Typeset text;
    QPointF centre;
    double degrees = 0;
    Ink ink = Ink::Text;
    /// From what it names.
    std::optional<QLineF> leader = {};
    /// Whether paper lies between it and the data.
    bool isBacked = false;
    /// Of the plot's lines, the one that it names.
    std::optional<int> line = {};
    /// Whether the thin lines under it have a gap there.
    bool breaksLines = false;

    Plate plate() const { return {centre, {text.width() + 2, text.height()}, degrees}; }
    void draw(QPainter& painter, const Theme& theme) const;
};

struct Labels {
    std::vector<Label> placed;
    /// The plain texts of those that name a line, which a legend need not repeat.
    std::set<std::string> ofLines;
    /// The visible areas that have no room for their names.
    std::vector<const Area*> unnamed;
};

/// Finds places inside the frame for the names of areas, marks and lines, clear of the data, of
/// what is `taken` and of each other. A line's label touches it and is clear of all other lines, or
/// else has a leader that crosses none. What has no such place is left out. Where a label
/// stands on a thin line, `shapes` gets a gap.
Labels placeLabels(const Plot& plot, Shapes& shapes, const Frame& frame,
                   const std::vector<Plate>& taken = {});

} // namespace lucilia
