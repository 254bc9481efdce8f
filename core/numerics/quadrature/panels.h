#pragma once

#include "core/numerics/linear/matrix.h"
#include "core/numerics/quadrature/univariate.h"

#include <array>

namespace lucilia {

/// A polynomial between two ends, in either order, as Σ cₙ Pₙ(u) with Legendre's polynomials and u
/// from −1 to 1.
struct SeriesPanel {
    static constexpr int mostTerms = 16;
    using Terms = std::array<double, mostTerms>;

    double from = 0;
    double to = 0;
    Terms c = {};
    int terms = 1; ///< how many coefficients are in use; the others are zero

    double width() const { return std::abs(to - from); }
    double coordinateOf(double x) const { return ((x - from) - (to - x)) / (to - from); }
    /// A bound of ∫|f|.
    double size() const;
};

/// Gauss's rule on [−1, 1], with 8 or 16 nodes.
struct GaussRule {
    static constexpr int shortRule = 8;
    static const GaussRule& with(int count);

    int count = 0;
    SeriesPanel::Terms nodes = {};
    SeriesPanel::Terms weights = {};
};

/// The polynomial through `f` at the rule's nodes.
SeriesPanel panelOf(const RealFunction& f, double from, double to, const GaussRule& rule);

/// Approximates `f` by panels in rising order, starting with one between each two `cuts`. The worst
/// panel is halved until the last terms of all add up to less than `tolerance` times ∫|f|.
std::vector<SeriesPanel> panelsOf(const RealFunction& f, const Vector& cuts, const GaussRule& rule,
                                  double tolerance);

/// The cuts of [0, 1] from which a kernel's panels start, so that a narrow peak is seen.
const Vector& kernelCuts();

double integralOf(const std::vector<SeriesPanel>& panels);

} // namespace lucilia
