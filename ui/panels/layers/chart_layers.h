#pragma once

#include "core/analysis/stability/plane.h"
#include "ui/panels/panel_kind.h"

namespace lucilia {

// What the panels over two parameters share.

/// An empty figure with its axes and its handle.
Figure figureOver(const PanelRequest& request, const Plane& plane, const QString& title);
/// Draws a chart's curves. `thresholdAt` names a curve of branch points from one of its points, if
/// the model gives it no name.
void addCurves(const Plane& plane, const Chart& chart, Plot& plot,
               const std::function<Formula(Point)>& thresholdAt = {});
/// The name that the model's file gives to a part of the chart, with `#` replaced by `index`.
Formula labelIn(const Plane& plane, const std::string& part, int index = 0);

std::vector<Option> planeOptions(const PanelRequest& request);
std::vector<int> planeAxes(const PanelRequest& request);

} // namespace lucilia
