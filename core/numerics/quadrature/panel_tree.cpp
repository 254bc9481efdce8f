#include "core/numerics/quadrature/panel_tree.h"

#include <Eigen/Core>

namespace lucilia {
namespace {

constexpr int count = GaussRule::shortRule;
using Samples = Eigen::Array<double, count, 1>;
using View = Eigen::Map<const Samples>;

const GaussRule& rule()
{
    static const GaussRule& known = GaussRule::with(count);
    return known;
}

/// The values of a panel at the rule's nodes, when those are laid between `from` and `to`.
EIGEN_ALWAYS_INLINE Samples samplesOf(const PowerPanel& panel, double from, double to)
{
    const double scale = 1 / (panel.to - panel.from);
    const Samples u = (((from - panel.from) + (to - panel.to)) * scale) +
                      ((to - from) * scale * View(rule().nodes.data()));
    const PowerPanel::Terms& c = panel.powers;
    return c[0] +
           u * (c[1] + u * (c[2] + u * (c[3] + u * (c[4] + u * (c[5] + u * (c[6] + u * c[7]))))));
}

/// ∫ whole(s) other(time − s) ds over all of `whole`, which `other` must cover.
double across(const PowerPanel& whole, const PowerPanel& other, double time)
{
    const double width = std::abs(whole.to - whole.from);
    return other.isConstant ? width * other.mean * whole.mean
                            : width * (View(whole.masses.data()) *
                                       samplesOf(other, time - whole.from, time - whole.to))
                                          .sum();
}

/// The powers of u in each of Legendre's polynomials.
std::array<PowerPanel::Terms, count> legendrePowers()
{
    std::array<PowerPanel::Terms, count> p = {{{1}, {0, 1}}};
    for (int n = 2; n < count; ++n) {
        for (int k = 0; k <= n; ++k) {
            p[n][k] = ((k > 0 ? ((2 * n) - 1) * p[n - 1][k - 1] : 0) - ((n - 1) * p[n - 2][k])) / n;
        }
    }
    return p;
}

PowerPanel projectionOf(std::span<const PowerPanel> halves)
{
    SeriesPanel whole{halves[0].from, halves[1].to, {}, count};
    for (const PowerPanel& half : halves) {
        const Samples u = whole.coordinateOf(std::midpoint(half.from, half.to)) +
                          ((half.to - half.from) / whole.width() * View(rule().nodes.data()));
        // Legendre's polynomials, times the masses.
        Samples p = (half.to - half.from) / whole.width() * View(half.masses.data());
        Samples before = Samples::Zero();
        for (int n = 0; n < count; ++n) {
            whole.c[n] += ((2 * n) + 1) * p.sum();
            const Samples next = ((((2.0 * n) + 1) / (n + 1)) * u * p) - ((n / (n + 1.0)) * before);
            before = p;
            p = next;
        }
    }
    return PowerPanel(whole);
}

} // namespace

PowerPanel::PowerPanel(const SeriesPanel& panel)
    : from(panel.from)
    , to(panel.to)
    , mean(panel.c[0])
    , isConstant(panel.terms == 1)
{
    static const std::array<Terms, count> legendre = legendrePowers();
    for (int n = 0; n < panel.terms; ++n) {
        Eigen::Map<Samples>(powers.data()) += panel.c[n] * View(legendre[n].data());
    }
    Eigen::Map<Samples>(masses.data()) =
        samplesOf(*this, from, to) * View(rule().weights.data()) / 2;
}

/// This works in ages and not in times, since next to the present a panel of the kernel may be far
/// shorter than the rounding of a time.
double convolve(const PowerPanel& kernel, const PowerPanel& past, double time)
{
    const auto [least, most] = std::minmax(kernel.from, kernel.to);
    const double young = std::max(least, time - past.to);
    const double old = std::min(most, time - past.from);
    if (!(old > young)) {
        return 0;
    }
    if (young == least && old == most) {
        return across(kernel, past, time);
    }
    const Samples masses = samplesOf(past, time - young, time - old) * View(rule().weights.data());
    return (old - young) / 2 *
           (kernel.isConstant ? kernel.mean * masses.sum()
                              : (masses * samplesOf(kernel, young, old)).sum());
}

void PanelTree::append(PowerPanel panel)
{
    for (std::size_t level = 0;; ++level) {
        m_levels.resize(std::max(m_levels.size(), level + 1));
        std::vector<PowerPanel>& row = m_levels[level];
        row.push_back(panel);
        if (row.size() % 2 == 1) {
            return;
        }
        panel = projectionOf(std::span(row).last(2));
    }
}

void PanelTree::forgetBefore(double time)
{
    // Most of the panels are dropped at once, which keeps the average cost of each constant.
    constexpr std::size_t fewestWorthDropping = 1024;
    const std::size_t dropped = empty() ? 0 : 3 * m_levels[0].size() / 4;
    if (dropped >= fewestWorthDropping && m_levels[0][dropped].from < time) {
        const std::vector<PowerPanel> leaves = std::move(m_levels[0]);
        m_levels.clear();
        m_hints.clear();
        std::ranges::for_each(std::span(leaves).subspan(dropped),
                              [&](const PowerPanel& leaf) { append(leaf); });
    }
}

std::size_t PanelTree::leafAt(double age, double time, std::size_t& hint) const
{
    const std::vector<PowerPanel>& leaves = m_levels[0];
    while (hint + 1 < leaves.size() && time - leaves[hint + 1].from > age) {
        ++hint;
    }
    while (hint > 0 && time - leaves[hint].from <= age) {
        --hint;
    }
    return hint;
}

double PanelTree::convolve(std::span<const PowerPanel> kernel, double time)
{
    if (empty()) {
        return 0;
    }
    m_hints.resize(kernel.size() + 1);
    const std::vector<PowerPanel>& leaves = m_levels[0];
    double sum = 0;
    leafAt(kernel[0].from, time, m_hints[0]);
    for (std::size_t i = 0; i < kernel.size(); ++i) {
        const PowerPanel& panel = kernel[i];
        leafAt(panel.to, time, m_hints[i + 1]);
        std::size_t first = std::min(m_hints[i], m_hints[i + 1]);
        std::size_t last = std::max(m_hints[i], m_hints[i + 1]);
        sum += lucilia::convolve(panel, leaves[first], time);
        if (last > first) {
            sum += lucilia::convolve(panel, leaves[last], time);
        }
        ++first;
        for (auto row = m_levels.begin(); first < last; ++row, first /= 2, last /= 2) {
            if (first % 2 == 1) {
                sum += across((*row)[first++], panel, time);
            }
            if (last % 2 == 1) {
                sum += across((*row)[--last], panel, time);
            }
        }
    }
    return sum;
}

} // namespace lucilia
