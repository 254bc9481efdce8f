#include "core/numerics/quadrature/panels.h"

#include "core/numerics/precision.h"

#include <boost/math/special_functions/legendre.hpp>
#include <queue>

namespace lucilia {
namespace {

GaussRule gaussRule(int count)
{
    // Boost lists the positive zeros only, in rising order.
    const Vector zeros = boost::math::legendre_p_zeros<double>(count);
    GaussRule rule{count};
    for (int i = 0; i < count; ++i) {
        const double u = i < count / 2 ? -zeros[(count / 2) - 1 - i] : zeros[i - (count / 2)];
        const double slope = boost::math::legendre_p_prime(count, u);
        rule.nodes[i] = u;
        rule.weights[i] = 2 / ((1 - (u * u)) * slope * slope);
    }
    return rule;
}

/// For each node, its share in each coefficient: (n + ½) w Pₙ(u).
std::vector<SeriesPanel::Terms> sharesOf(const GaussRule& rule)
{
    std::vector<SeriesPanel::Terms> shares(rule.count);
    for (int i = 0; i < rule.count; ++i) {
        for (int n = 0; n < rule.count; ++n) {
            shares[i][n] = (n + 0.5) * rule.weights[i] * boost::math::legendre_p(n, rule.nodes[i]);
        }
    }
    return shares;
}

} // namespace

double SeriesPanel::size() const
{
    double sum = 0;
    std::ranges::for_each(std::span(c).first(terms), [&](double term) { sum += std::abs(term); });
    return width() * sum;
}

const GaussRule& GaussRule::with(int count)
{
    static const std::array rules = {gaussRule(shortRule), gaussRule(SeriesPanel::mostTerms)};
    return rules[count > shortRule ? 1 : 0];
}

SeriesPanel panelOf(const RealFunction& f, double from, double to, const GaussRule& rule)
{
    static const std::array tables = {sharesOf(GaussRule::with(GaussRule::shortRule)),
                                      sharesOf(GaussRule::with(SeriesPanel::mostTerms))};
    const std::vector<SeriesPanel::Terms>& shares =
        tables[rule.count > GaussRule::shortRule ? 1 : 0];
    SeriesPanel panel{from, to, {}, rule.count};
    for (int i = 0; i < rule.count; ++i) {
        const double value = f(from + ((to - from) * (rule.nodes[i] + 1) / 2));
        for (int n = 0; n < rule.count; ++n) {
            panel.c[n] += shares[i][n] * value;
        }
    }
    // Terms that only rounding has made are dropped, so that a constant has a single one.
    const double least = roundingNoise * maxNorm(panel.c);
    while (panel.terms > 1 && std::abs(panel.c[panel.terms - 1]) <= least) {
        panel.c[--panel.terms] = 0;
    }
    return panel;
}

std::vector<SeriesPanel> panelsOf(const RealFunction& f, const Vector& cuts, const GaussRule& rule,
                                  double tolerance)
{
    // This is enough to close in on a dozen jumps, or on a pole as strong as that of s^−0.9.
    constexpr std::size_t mostHalvings = 600;
    std::vector<SeriesPanel> panels;
    std::priority_queue<std::pair<double, int>> errors;
    double error = 0;
    double size = 0;
    const auto put = [&](int index, double from, double to) {
        const SeriesPanel& panel = panels[index] = panelOf(f, from, to, rule);
        // The error is estimated from two terms, since a symmetric function lacks every other one.
        const double own =
            panel.width() * (std::abs(panel.c[rule.count - 1]) + std::abs(panel.c[rule.count - 2]));
        if (own > 0) {
            errors.emplace(own, index);
        }
        error += own;
        size += panel.size();
    };
    panels.resize(cuts.size() - 1);
    for (int i = 0; i < sizeOf(panels); ++i) {
        put(i, cuts[i], cuts[i + 1]);
    }
    while (error > tolerance * size && !errors.empty() &&
           panels.size() < cuts.size() + mostHalvings) {
        const auto [own, index] = errors.top();
        errors.pop();
        const SeriesPanel worst = panels[index];
        error -= own;
        if (const double middle = std::midpoint(worst.from, worst.to);
            middle > worst.from && middle < worst.to) {
            size -= worst.size();
            put(index, worst.from, middle);
            panels.emplace_back();
            put(sizeOf(panels) - 1, middle, worst.to);
        }
    }
    std::ranges::sort(panels, {}, &SeriesPanel::from);
    return panels;
}

const Vector& kernelCuts()
{
    static const Vector cuts = {0, 0.25, 0.5, 1};
    return cuts;
}

double integralOf(const std::vector<SeriesPanel>& panels)
{
    double sum = 0;
    std::ranges::for_each(panels,
                          [&](const SeriesPanel& panel) { sum += panel.width() * panel.c[0]; });
    return sum;
}

} // namespace lucilia
