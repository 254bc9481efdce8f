#pragma once

#include "core/numerics/panels.h"

namespace lucilia {

/// A function G of time as a row of panels, with its projections onto polynomials over each two,
/// four, eight… of them. Against a polynomial kernel a projection is as good as G itself, so an
/// integral over any stretch takes a few of those, however many panels it spans. Nothing is ever
/// subtracted, so it keeps its digits where G has fallen by many decades.
class PanelTree {
public:
    bool empty() const { return m_levels.empty(); }
    double start() const { return m_levels[0].front().panel.from; }

    /// It has the short rule's terms at most, and begins where the last ended.
    void append(const SeriesPanel& panel);
    void clear() { m_levels.clear(); }
    /// May drop the panels that end before `time`.
    void forgetBefore(double time);

    /// ∫ k(s) G(time − s) ds over the panel k, as far as G is known.
    double convolve(const SeriesPanel& kernel, double time) const;

private:
    using Samples = std::array<double, GaussRule::shortRule>;
    struct Block {
        SeriesPanel panel;
        Samples weighted; ///< at the rule's nodes, times their weights
    };

    static double convolve(const SeriesPanel& kernel, const Block& block, double time);

    std::vector<std::vector<Block>> m_levels;
};

/// The same for one panel of G.
double convolve(const SeriesPanel& kernel, const SeriesPanel& past, double time);

} // namespace lucilia
