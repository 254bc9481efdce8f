#include "core/analysis/stability/leading_roots.h"
#include "ui/panels/registry.h"

namespace lucilia {
namespace {

Figure compute(const PanelRequest& request)
{
    const std::vector<RootSample> samples =
        leadingRootsAlong(request.context(), request.saved().varied());

    Figure figure = figureAlong(request, "Leading real parts along");
    Plot& plot =
        figure.plots.emplace_back(Plot{.y = {Formula::upright("Re ") + Formula::symbol("lambda")}});
    plot.rules.push_back(zeroRule());
    Vector leading;
    for (int rank = RootSample::mostRoots - 1; rank >= 0; --rank) {
        Line line{.stroke = rank == 0 ? Stroke{Ink::FirstSeries, 1.8} : Stroke{Ink::Muted, 0.8},
                  .isMain = rank == 0,
                  .meaning = words(rank == 0 ? "rightmost root" : "the next roots")};
        for (int i = 0; i < sizeOf(samples); ++i) {
            const RootSample& sample = samples[i];
            if (i > 0 && sample.presence != samples[i - 1].presence) {
                line.points.push_back({NAN, NAN});
            }
            line.points.push_back(
                {sample.value, rank < sizeOf(sample.roots) ? sample.roots[rank].real() : NAN});
            if (rank == 0 && !sample.roots.empty()) {
                leading.push_back(sample.roots[0].real());
            }
        }
        plot.lines.push_back(std::move(line));
    }

    // Limit the axis below, since roots run off to minus infinity as a delay shrinks.
    std::ranges::sort(leading);
    const double top = std::max(leading.back(), 0.0);
    const double bottom = std::min({1.5 * leading[leading.size() / 10], -0.7 * top, -1e-6});
    plot.y = {plot.y.label, {bottom, top + (0.08 * (top - bottom))}, false};
    return figure;
}

} // namespace

PanelKind realPartsPanel()
{
    return {"real-parts",
            "Leading real parts",
            "The real parts of the rightmost characteristic roots along a parameter, for the "
            "equilibrium that the verdict would name. Stability switches where the heavy curve "
            "crosses zero.",
            compute,
            [](const PanelRequest& request) { return std::vector{parameterOption(request)}; },
            variedAxis};
}

} // namespace lucilia
