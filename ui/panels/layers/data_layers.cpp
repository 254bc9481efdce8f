#include "ui/panels/layers/data_layers.h"

#include "core/analysis/data/fit_region.h"
#include "core/base/number_text.h"
#include "core/study/study_fit.h"

namespace lucilia {

Formula timeLabelOf(const DataSet& data)
{
    const bool isUnnamed =
        toQt(data.timeName).toLower() == "t" || toQt(data.timeName).startsWith("column ");
    QString text = isUnnamed ? "the data's time" : toQt(data.timeName);
    if (data.start != 0) {
        text += (data.start > 0 ? " − " : " + ") + shownNumber(std::abs(data.start));
    }
    return Formula::symbol("t") + words(isUnnamed && data.start == 0 ? "" : " (" + text + ")");
}

void addData(const Polyline& points, Ink ink, const Formula& name, Plot& plot)
{
    // More dots would merge, and take too long to draw.
    constexpr std::size_t mostDots = 3000;
    constexpr int columns = 400;
    if (points.size() > mostDots) {
        plot.clouds.push_back({points, Ink::Muted, columns, name, {}, true});
    } else {
        plot.marks.push_back({points, ink, Marks::Shape::Datum, name});
    }
}

void addFitRegion(const PanelRequest& request, const Plane& plane, Figure& figure)
{
    const Model& model = request.model();
    const std::optional<Fit>& fit = request.setup.fit;
    if (!fit) {
        return;
    }
    const auto& place = figure.handle.value().place;
    Polyline draws;
    for (int draw = 0; draw < sizeOf(fit->parameters[0].draws); ++draw) {
        if (const Point point = place(parametersOf(model, *fit, draw));
            std::isfinite(point.x + point.y)) {
            draws.push_back(point);
        }
    }
    if (std::ranges::adjacent_find(draws, std::not_equal_to()) == draws.end()) {
        return;
    }
    Polyline outline;
    std::ranges::transform(fitRegionIn(request.context(), plane), std::back_inserter(outline),
                           place);
    if (!outline.empty()) {
        outline.push_back(outline.front());
    }
    // The chart is that of the sliders, which may have left the fit.
    Parameters shown = request.setup.values;
    const Parameters best = parametersOf(model, *fit);
    std::ranges::for_each(plane.moved(model), [&](int axis) { shown[axis] = best[axis]; });
    const bool isApart = shown != best;
    for (Plot* plot : {figure.plots.data(), figure.outline ? &*figure.outline : nullptr}) {
        if (plot != nullptr) {
            plot->marks.push_back(
                {.points = draws, .ink = Ink::Muted, .shape = Marks::Shape::Speck});
        }
        if (plot != nullptr && !outline.empty()) {
            plot->lines.push_back(
                {outline,
                 {Ink::Muted, 1.3, isApart ? Stroke::Dash::Dotted : Stroke::Dash::Solid},
                 words(isApart ? "fit at other values, 95%" : "fit, 95%")});
        }
    }
    if (isApart) {
        request.note(
            {{Note::Kind::Reading, "the other parameters are not at the fit's values, so the "
                                   "colours under its region are not those of the fit"}});
    }
    request.note({{Note::Kind::Assumption,
                   "the fit's region allows for all free parameters, but the colours hold the "
                   "others at their sliders"}});
    if (fit->widening > 1) {
        request.note(
            {{Note::Kind::Assumption, "the region is widened " + numberText(fit->widening, 2) +
                                          " times, as the residuals are correlated"}});
    }
}

} // namespace lucilia
