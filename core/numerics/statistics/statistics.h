#pragma once

#include "core/numerics/linear/matrix.h"

namespace lucilia {

/// Sobol's points from number `first` on, inside the unit cube, with the direction numbers of Joe
/// and Kuo (2008) and a digital shift. A seed gives the same points on every machine.
std::vector<Vector> sobolPoints(int first, int count, int dimension, unsigned seed);

double normalQuantile(double probability);
/// The quantile of the F distribution with these degrees of freedom in the numerator and the
/// denominator. With one in the numerator, it is the square of Student's two-sided quantile.
double fisherQuantile(double probability, int above, int below);

} // namespace lucilia
