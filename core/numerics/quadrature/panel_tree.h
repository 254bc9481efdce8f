#pragma once

#include "core/numerics/quadrature/panels.h"

namespace lucilia {

/// A panel with the short rule's terms at most, in the form that is quickest to integrate against.
struct PowerPanel {
    using Terms = std::array<double, GaussRule::shortRule>;

    explicit PowerPanel(const SeriesPanel& panel);

    double from;
    double to;
    Terms powers = {}; ///< of u
    Terms masses = {}; ///< at the rule's nodes, times their shares of the width
    double mean;
    bool isConstant;
};

/// A function G of time as a row of panels, with its projections onto polynomials over each two,
/// four, eight… of them. Against a polynomial kernel a projection is as good as G itself, so an
/// integral over any stretch takes a few of those, however many panels it spans. Nothing is ever
/// subtracted, so it keeps its digits where G has fallen by many decades.
class PanelTree {
public:
    bool empty() const { return m_levels.empty(); }
    double start() const { return m_levels[0].front().from; }

    /// It begins where the last ended.
    void append(PowerPanel panel);
    /// May drop the panels that end before `time`.
    void forgetBefore(double time);

    /// ∫ k(s) G(time − s) ds, as far as G is known. The kernel's panels adjoin each other.
    double convolve(std::span<const PowerPanel> kernel, double time);

private:
    std::size_t leafAt(double age, double time, std::size_t& hint) const;

    std::vector<std::vector<PowerPanel>> m_levels;
    /// For each end of the kernel's panels: the leaf that it last lay in.
    std::vector<std::size_t> m_hints;
};

/// The same for one panel of each.
double convolve(const PowerPanel& kernel, const PowerPanel& past, double time);

} // namespace lucilia
