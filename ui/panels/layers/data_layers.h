#pragma once

#include "core/analysis/stability/plane.h"
#include "ui/panels/panel_kind.h"

namespace lucilia {

// How data and a fit are drawn, in any panel.

/// A label for the time axis, such as "t (day − 40)".
Formula timeLabelOf(const DataSet& data);
void addData(const Polyline& points, Ink ink, const Formula& name, Plot& plot);
/// Draws the fit's confidence region in the plane, if the fit has moved either coordinate.
void addFitRegion(const PanelRequest& request, const Plane& plane, Figure& figure);

} // namespace lucilia
