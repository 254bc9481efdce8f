#include "core/numerics/quadrature/density.h"

#include <numeric>
#include <utility>

namespace lucilia {
namespace {

using Moments = std::array<Complex, SeriesPanel::mostTerms + 1>;

/// exp(−z) iₙ(z) for n up to `last`, where Re z ≥ 0. Far from zero they follow from
///   iₙ₊₁ = iₙ₋₁ − (2n + 1) iₙ / z.
/// Nearer, that is stable only downwards (Miller's method), for which they are scaled by their
/// first terms zⁿ/(2n + 1)!!, and afterwards so that Σ (2n + 1) iₙ = exp(z).
Moments besselsOf(Complex z, int last)
{
    constexpr double far = 20;
    // With this many terms, those that are left out of the sum are below rounding.
    constexpr int fewestTerms = 17;
    constexpr double termsPerUnit = 1.7;
    constexpr int mostTerms = fewestTerms + static_cast<int>(termsPerUnit * far) + 2;
    Moments result = {};
    const double size = std::sqrt(std::norm(z));
    if (!(size <= far)) {
        const Complex inverse = 1.0 / z;
        const Complex faded = std::exp(-2.0 * z);
        result[0] = (1.0 - faded) * inverse / 2.0;
        result[1] = (((1.0 + faded) / 2.0) - result[0]) * inverse;
        for (int n = 1; n < last; ++n) {
            result[n + 1] = result[n - 1] - ((2.0 * n + 1) * inverse * result[n]);
        }
        return result;
    }
    static const auto inverses = [] {
        std::array<double, mostTerms + 1> odd = {};
        for (int n = 0; n <= mostTerms; ++n) {
            odd[n] = 1 / (2.0 * n + 1);
        }
        return odd;
    }();
    const Complex square = z * z;
    Complex above = 1;
    Complex scaled = 1;
    Complex sum = 0; // by Horner's rule
    for (int n = fewestTerms + static_cast<int>(termsPerUnit * size); n >= 0; --n) {
        sum = ((2.0 * n + 1) * scaled) + (sum * z * inverses[n + 1]);
        if (n <= last) {
            result[n] = scaled;
        }
        above = std::exchange(scaled, scaled + (square * above * (inverses[n] * inverses[n + 1])));
    }
    Complex first = 1.0 / sum;
    for (int n = 0; n <= last; ++n) {
        result[n] *= first;
        first *= z * inverses[n + 1];
    }
    return result;
}

} // namespace

Transform Density::transform(Complex lambda) const
{
    const double span = ends[1] - ends[0];
    // The integrals of k, of θk and of k's change, each with exp(−λs).
    Complex plain = 0;
    Complex weighted = 0;
    Complex changed = 0;
    for (std::size_t i = 0; i < panels.size(); ++i) {
        const SeriesPanel& panel = panels[i];
        const double half = (panel.to - panel.from) / 2;
        const double middle = panel.from + half;
        const Complex z = -lambda * (span * half);
        const double side = z.real() < 0 ? -1 : 1;
        const int terms = changes.empty() ? panel.terms : std::max(panel.terms, changes[i].terms);
        Moments moments = besselsOf(side * z, terms);
        for (int n = 1; n <= terms && side < 0; n += 2) {
            moments[n] = -moments[n];
        }
        Complex sum = 0;
        Complex byPlace = 0;
        Complex change = 0;
        for (int n = 0; n < terms; ++n) {
            sum += panel.c[n] * moments[n];
            // u Pₙ = ((n + 1) Pₙ₊₁ + n Pₙ₋₁) / (2n + 1)
            byPlace += panel.c[n] / (2.0 * n + 1) *
                       (((n + 1.0) * moments[n + 1]) + ((1.0 * n) * moments[std::max(n - 1, 0)]));
            change += changes.empty() ? 0 : changes[i].c[n] * moments[n];
        }
        const Complex factor =
            2 * half * std::exp(-lambda * (ends[0] + (span * (middle + (side * half)))));
        plain += factor * sum;
        weighted += factor * ((middle * sum) + (half * byPlace));
        changed += factor * change;
    }
    const auto byAge = [&](const std::array<double, 2>& age) {
        return (age[0] * plain) + ((age[1] - age[0]) * weighted);
    };
    return {plain, -byAge(ends), changed - (lambda * byAge(endChanges))};
}

/// The first panels, which may hold a pole, are bounded by their mass. For the rest, integration by
/// parts gives their variation over the frequency. The least of all such splits is taken.
double Density::bound(double sigma, double omega) const
{
    const double turns = omega * std::abs(ends[1] - ends[0]);
    double mass = 0;
    double best = 0; // the least bound so far, without the jump at the kernel's end
    double last = 0;
    double weight = 0;
    for (const SeriesPanel& panel : panels) {
        double square = 0;
        double variation = 0;
        double first = 0;
        for (int n = 0; n < panel.terms; ++n) {
            square += panel.c[n] * panel.c[n] / (2.0 * n + 1);
            variation += 2 * n * std::abs(panel.c[n]);
            first += n % 2 == 0 ? panel.c[n] : -panel.c[n];
        }
        weight = std::exp(std::max(-sigma * std::lerp(ends[0], ends[1], panel.from),
                                   -sigma * std::lerp(ends[0], ends[1], panel.to)));
        best = std::fmin(best + (weight * std::abs(first - last) / turns),
                         mass + (weight * std::abs(first) / turns)) +
               (weight * variation / turns);
        // By Cauchy and Schwarz, from the mean of k².
        mass += panel.width() * std::sqrt(square) * weight;
        last = std::accumulate(panel.c.begin(), panel.c.end(), 0.0);
    }
    return std::fmin(mass, best + (weight * std::abs(last) / turns));
}

} // namespace lucilia
