#pragma once

#include "ui/plot/layers.h"
#include "ui/plot/typeset.h"

namespace lucilia {

/// Of the text in a figure, in the units of its layout.
constexpr int figureTextSize = 12;

struct Label {
    Typeset text;
    QPointF centre;
    double degrees = 0;
    Ink ink = Ink::Text;
};

struct Labels {
    std::vector<Label> placed;
    /// The visible areas that have no room for their names.
    std::vector<const Area*> unnamed;
};

/// Finds places inside the frame for the tags of lines and the names of areas, clear of the data,
/// of the handle and of each other. What has no room is left out.
Labels placeLabels(const Plot& plot, const Shapes& shapes, const Frame& frame,
                   std::optional<Point> handle);

} // namespace lucilia
