#pragma once

#include "core/numerics/quadrature/panels.h"

namespace lucilia {

/// A panel with no more terms than the short rule has nodes, in the form that is quickest to
/// integrate against.
struct PowerPanel {
    using Terms = std::array<double, GaussRule::shortRule>;

    explicit PowerPanel(const SeriesPanel& panel);

    double from;
    double to;
    Terms powers = {}; ///< the coefficients of the powers of u
    Terms masses = {}; ///< the values at the rule's nodes, times their weights
    double mean;
    bool isConstant;
};

/// A function G of time, stored as a row of panels together with its projections onto polynomials
/// over each two, four, eight… of them. Against a polynomial kernel a projection gives the same
/// integral as G itself, so an integral over any interval needs only a few projections, however
/// many panels it spans. Nothing is ever subtracted, so the integral keeps its digits where G has
/// fallen by many decades.
class PanelTree {
public:
    bool empty() const { return m_levels.empty(); }
    double start() const { return m_levels[0].front().from; }

    /// The panel must begin where the last one ended.
    void append(PowerPanel panel);
    /// May drop the panels that end before `time`.
    void forgetBefore(double time);

    /// ∫ k(s) G(time − s) ds, as far as G is known. The kernel's panels adjoin each other.
    double convolve(std::span<const PowerPanel> kernel, double time);

private:
    std::size_t leafAt(double age, double time, std::size_t& hint) const;

    std::vector<std::vector<PowerPanel>> m_levels;
    /// For each end of the kernel's panels, the leaf in which it lay last time.
    std::vector<std::size_t> m_hints;
};

/// ∫ k(s) G(time − s) ds for one panel of the kernel and one of the past.
double convolve(const PowerPanel& kernel, const PowerPanel& past, double time);

} // namespace lucilia
