#include "core/numerics/panel_tree.h"

namespace lucilia {
namespace {

constexpr int count = GaussRule::shortRule;
using Samples = std::array<double, count>;

/// At the rule's nodes between two places, by Clenshaw's recurrence.
Samples samplesOf(const SeriesPanel& panel, double from, double to)
{
    static const GaussRule& rule = GaussRule::with(count);
    static const auto factors = [] {
        std::array<std::pair<double, double>, count> all = {};
        for (int n = 0; n < count; ++n) {
            all[n] = {((2.0 * n) + 1) / (n + 1), (n + 1.0) / (n + 2)};
        }
        return all;
    }();
    const double middle = panel.coordinateOf(std::midpoint(from, to));
    const double half = (to - from) / (panel.to - panel.from);
    Samples u;
    Samples sum;
    Samples before = {};
    sum.fill(panel.c[panel.terms - 1]);
    for (int i = 0; i < count; ++i) {
        u[i] = middle + (half * rule.nodes[i]);
    }
    for (int n = panel.terms - 2; n >= 0; --n) {
        const auto [alpha, beta] = factors[n];
        for (int i = 0; i < count; ++i) {
            const double next = panel.c[n] + (alpha * u[i] * sum[i]) - (beta * before[i]);
            before[i] = sum[i];
            sum[i] = next;
        }
    }
    return sum;
}

Samples weighted(Samples samples, double width)
{
    static const GaussRule& rule = GaussRule::with(count);
    for (int i = 0; i < count; ++i) {
        samples[i] *= rule.weights[i] * width / 2;
    }
    return samples;
}

double dot(const Samples& a, const Samples& b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

} // namespace

/// In ages, since next to the present a kernel's panel may be far shorter than a time's rounding.
double convolve(const SeriesPanel& kernel, const SeriesPanel& past, double time)
{
    const double young = std::max(std::min(kernel.from, kernel.to), time - past.to);
    const double old = std::min(std::max(kernel.from, kernel.to), time - past.from);
    return old > young ? dot(samplesOf(kernel, young, old),
                             weighted(samplesOf(past, time - young, time - old), old - young))
                       : 0;
}

double PanelTree::convolve(const SeriesPanel& kernel, const Block& block, double time)
{
    return kernel.terms == 1
               ? kernel.c[0] * block.panel.c[0] * block.panel.width()
               : dot(samplesOf(kernel, time - block.panel.from, time - block.panel.to),
                     block.weighted);
}

void PanelTree::append(const SeriesPanel& panel)
{
    const GaussRule& rule = GaussRule::with(count);
    SeriesPanel next = panel;
    for (std::size_t level = 0;; ++level) {
        m_levels.resize(std::max(m_levels.size(), level + 1));
        std::vector<Block>& row = m_levels[level];
        row.push_back({next, weighted(samplesOf(next, next.from, next.to), next.width())});
        if (row.size() % 2 == 1) {
            return;
        }
        const std::span<const Block> halves = std::span(row).last(2);
        next = {halves[0].panel.from, halves[1].panel.to, {}, count};
        for (const auto& [half, masses] : halves) {
            for (int i = 0; i < count; ++i) {
                const double time = half.from + (half.width() * (rule.nodes[i] + 1) / 2);
                const SeriesPanel::Terms p = legendreAt(next.coordinateOf(time), count);
                for (int n = 0; n < count; ++n) {
                    next.c[n] += ((2 * n) + 1) * masses[i] * p[n] / next.width();
                }
            }
        }
    }
}

void PanelTree::forgetBefore(double time)
{
    // Dropping most of them at a time keeps the cost for each constant.
    constexpr std::size_t fewestWorthDropping = 1024;
    const std::size_t dropped = empty() ? 0 : 3 * m_levels[0].size() / 4;
    if (dropped >= fewestWorthDropping && m_levels[0][dropped].panel.from < time) {
        const std::vector<Block> leaves = std::move(m_levels[0]);
        clear();
        std::ranges::for_each(std::span(leaves).subspan(dropped),
                              [&](const Block& leaf) { append(leaf.panel); });
    }
}

double PanelTree::convolve(const SeriesPanel& kernel, double time) const
{
    if (empty()) {
        return 0;
    }
    const std::vector<Block>& leaves = m_levels[0];
    const auto leafAt = [&](double age) {
        const auto after = std::ranges::partition_point(
            leaves, [&](const Block& leaf) { return time - leaf.panel.from > age; });
        return std::max<std::size_t>(after - leaves.begin(), 1) - 1;
    };
    std::size_t first = leafAt(std::max(kernel.from, kernel.to));
    std::size_t last = leafAt(std::min(kernel.from, kernel.to));
    double sum = lucilia::convolve(kernel, leaves[first].panel, time);
    if (last > first) {
        sum += lucilia::convolve(kernel, leaves[last].panel, time);
    }
    ++first;
    for (auto row = m_levels.begin(); first < last; ++row, first /= 2, last /= 2) {
        if (first % 2 == 1) {
            sum += convolve(kernel, (*row)[first++], time);
        }
        if (last % 2 == 1) {
            sum += convolve(kernel, (*row)[--last], time);
        }
    }
    return sum;
}

} // namespace lucilia
