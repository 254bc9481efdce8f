#pragma once

#include "core/numerics/matrix.h"

namespace lucilia {

/// Σ_k x_k exp(-2 π i j k / n) for each j.
ComplexVector fourierTransform(const Vector& samples);

/// The one-sided power spectral density of equally spaced samples, at the frequencies
/// j / (length × spacing): Welch's mean over half-overlapping stretches, with Hann's window.
Vector powerSpectrum(const Vector& samples, double spacing, int length);

} // namespace lucilia
