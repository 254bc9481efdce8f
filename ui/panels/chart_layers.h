#pragma once

#include "core/stability/chart.h"
#include "ui/panels/panel_kind.h"

namespace lucilia {

/// What the panels over two parameters share: their plane, and the exact curves in it.
struct ChartPlane {
    /// Throws InputError if the model has no two parameters.
    explicit ChartPlane(const PanelRequest& request);

    ChartDefinition definition;
    std::array<Range, 2> ranges;
    std::vector<int> moved; ///< the parameters that a point sets

    /// An empty figure with its axes and its handle.
    Figure figure(const PanelRequest& request, const QString& title) const;
    void addCurves(const Chart& chart, Plot& plot) const;
    /// The name that the model's file gives to a part of the chart, with `#` replaced by `index`.
    Formula label(const std::string& part, int index = 0) const;
};

std::vector<Option> planeOptions(const PanelRequest& request);
std::vector<int> planeAxes(const PanelRequest& request);

} // namespace lucilia
