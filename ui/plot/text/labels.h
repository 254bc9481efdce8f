#pragma once

#include "ui/plot/painting/ground.h"
#include "ui/plot/text/typeset.h"

#include <set>

namespace lucilia {

/// The font size of a figure's text, in the units of its layout.
constexpr int figureTextSize = 12;

struct Label {
    Typeset text;
    QPointF centre;
    double degrees = 0;
    Ink ink = Ink::Text;
    /// A line to the label from the thing that it names.
    std::optional<QLineF> leader = {};
    /// Whether the label has a background that covers the data under it.
    bool isBacked = false;
    /// The index of the plot's line that the label names.
    std::optional<int> line = {};
    /// Whether thin lines are interrupted under the label.
    bool breaksLines = false;

    Plate plate() const { return {centre, {text.width() + 2, text.height()}, degrees}; }
    void draw(QPainter& painter, const Theme& theme) const;
};

struct Labels {
    std::vector<Label> placed;
    /// The texts of the labels that name a line, which a legend need not repeat.
    std::set<std::string> ofLines;
    /// The visible areas that have no room for their names.
    std::vector<const Area*> unnamed;
};

/// Places the names of areas, marks and lines inside the frame, clear of the data, of what is
/// `taken` and of each other. A line's label either touches it and no other line, or has a leader
/// that crosses no other line. A label with no such place is left out. Where a label lies on a thin
/// line, a gap is cut into that line in `shapes`.
Labels placeLabels(const Plot& plot, Shapes& shapes, const Frame& frame,
                   const std::vector<Plate>& taken = {});

} // namespace lucilia
