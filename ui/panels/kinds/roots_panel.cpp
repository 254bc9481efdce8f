#include "core/analysis/stability/leading_roots.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/numerics/precision.h"
#include "core/study/requests.h"
#include "ui/panels/registry.h"
#include "ui/plot/theme.h"

namespace lucilia {
namespace {

/// How far from zero a root may be without crowding those that decide: the unstable ones, and the
/// rightmost.
double reachOf(const Solution& equilibrium)
{
    // This leaves the deciding roots a tenth of an axis.
    constexpr double times = 10;
    const ComplexVector& roots = equilibrium.roots.values;
    double deciding = 0;
    // A real root beside zero, as at a branch point, has no size of its own, so the next one
    // counts. A model that conserves a total may have several at zero.
    for (int i = 0; i < sizeOf(roots) && (i < std::max(equilibrium.local.unstableRoots, 2) ||
                                          deciding < insignificant * std::abs(roots[i]));
         ++i) {
        deciding = std::max(deciding, std::abs(roots[i]));
    }
    return times * deciding;
}

Figure compute(const PanelRequest& request)
{
    const Model& model = request.model();
    const RootsOptions options = requestOf<RootsOptions>(request.saved());
    const auto [all, index] = chosenEquilibrium(request.context(), options);
    const Solution& chosen = all[index];
    const Formula lambda = Formula::symbol("lambda");
    const QString name = toQt(plainText(nameOf(model, chosen, all)));
    Figure figure{sentence("Roots of " + name),
                  {Formula::upright("Re ") + lambda},
                  {{.y = {Formula::upright("Im ") + lambda}}}};
    // Offer a choice, unless the only other equilibrium is the zero of a single population.
    if (sizeOf(all) > (model.dimension() > 1 ? 1 : 2)) {
        figure.picker = {key::equilibrium.name,
                         QJsonValue::Undefined,
                         "other",
                         {{QJsonValue::Undefined, "the one in the verdict"}}};
        for (const Solution& each : all) {
            figure.picker->choices.emplace_back(
                sizeOf(figure.picker->choices),
                toQt(plainText(nameOf(model, each, all) + words(", ") + meaningOf(each.local))));
        }
    }
    Plot& plot = figure.plots[0];
    plot.marks = {{.ink = Ink::Stable, .meaning = words("decays")},
                  {.ink = Ink::Unstable, .meaning = words("grows")},
                  {.ink = Ink::Muted, .meaning = words("on the axis")}};
    const double reach = options.rightOf ? INFINITY : reachOf(chosen);
    double left = 0;
    double right = 0;
    double top = 0;
    // A real part below this is rounding error.
    const double rounding = fullAccuracy * reachOf(chosen);
    for (const Complex root : chosen.roots.values) {
        plot.marks[std::abs(root.real()) <= rounding ? 2
                   : root.real() > 0                 ? 1
                                                     : 0]
            .points.push_back({root.real(), root.imag()});
        if (std::abs(root) <= reach) {
            left = std::min(left, root.real());
            right = std::max(right, root.real());
            top = std::max(top, root.imag());
        }
    }
    plot.marks.resize(plot.marks.back().points.empty() ? 2 : 3);
    if (std::ranges::any_of(chosen.roots.values,
                            [&](Complex root) { return std::abs(root) > reach; })) {
        // A lone pair beside the axis must look near it.
        left = std::min(left, -0.25 * std::min(top, std::abs(chosen.roots.values[0])));
        const double height = 1.25 * (top > 0 ? top : right - left);
        plot.y = {plot.y.label, height > 0 ? Range{-height, height} : Range{-1, 1}, false};
    }
    const double width = right > left ? right - left : 1;
    figure.x = {figure.x.label,
                {left - (0.08 * width), std::max(right + (0.08 * width), 0.25 * width)},
                false};
    constexpr double far = 1e12;
    plot.areas.push_back(
        {{boxOutline({0, far * width}, {-far, far})}, Ink::Warm, {}, words("unstable")});
    plot.rules.push_back({true, 0, {Ink::Text, 1}});

    QStringList state;
    for (int i = 0; i < std::min(model.dimension(), 4); ++i) {
        state << shownName(model.variables[i].name) + "* = " + shownNumber(chosen.state[i], 5);
    }
    figure.describe = [roots = chosen.roots.values, state](Point point) {
        const Complex nearest = roots.empty() ? 0 : std::ranges::min(roots, {}, [&](Complex root) {
            return std::abs(root - Complex(point.x, point.y));
        });
        return "nearest root " + shownNumber(nearest.real()) + " ± " +
               shownNumber(std::abs(nearest.imag())) + "i, at " + state.join(", ");
    };
    return figure;
}

std::vector<Option> options(const PanelRequest& /*request*/)
{
    return {optionFor(key::equilibrium, "Equilibrium, by number", "the one in the verdict")};
}

} // namespace

PanelKind rootsPanel()
{
    return {"roots", "Characteristic roots",
            "The rightmost roots λ of an equilibrium. A small disturbance is a sum of terms "
            "exp(λt), so one root in the shaded half makes it unstable. Zoom out for more roots.",
            compute, options};
}

} // namespace lucilia
