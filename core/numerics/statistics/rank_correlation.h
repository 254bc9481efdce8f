#pragma once

#include "core/numerics/linear/matrix.h"

#include <optional>

namespace lucilia {

/// Points in the unit cube, one in each of `count` equal slices of every axis (McKay, Beckman and
/// Conover 1979). A seed gives the same points on every machine.
std::vector<Vector> latinHypercube(int count, int dimension, unsigned seed);

struct Correlation {
    double value = 0;
    /// The ends of the 95% confidence interval.
    double low = 0;
    double high = 0;
};

/// For each coordinate of the points, the correlation of its ranks with those of the results, once
/// the linear effect of the other ranks is taken from both. With C the correlations among the
/// coordinates, r theirs with the results, and β = C⁻¹r, it is
///   βᵢ / √(βᵢ² + (C⁻¹)ᵢᵢ (1 − r·β)).
/// Its interval is Fisher's, with the variance 1.06/(n − 2 − k) that ranks give atanh r for n
/// points in k dimensions (Fieller, Hartley and Pearson 1957). None if the points are too few, or
/// all results are equal.
std::optional<std::vector<Correlation>> partialRankCorrelations(const std::vector<Vector>& points,
                                                                const Vector& results);

} // namespace lucilia
