#pragma once

#include "core/numerics/linear/matrix.h"

namespace lucilia {

/// Σ_k x_k exp(-2 π i j k / n) for each j.
ComplexVector fourierTransform(const Vector& samples);

/// The one-sided power spectral density of equally spaced samples x, at the frequencies
/// j / (n Δt), where n is `length` and Δt `spacing`. It is the mean over half-overlapping segments
/// (Welch 1967) of
///   2Δt |Σ_k w_k (x_k - x̄) exp(-2 π i j k / n)|² / Σ_k w_k²,
/// with Hann's window w_k = sin²(π k / n), and x̄ the mean of all the samples.
Vector powerSpectrum(const Vector& samples, double spacing, int length);

} // namespace lucilia
