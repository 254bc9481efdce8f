#pragma once

#include "core/simulation/long_run.h"

namespace lucilia {

struct LyapunovSpectrum {
    Outcome outcome;
    std::vector<Estimate> exponents; ///< largest first
    /// The Kaplan–Yorke dimension; none unless the exponents found have a negative sum.
    std::optional<double> dimension;
};

/// The leading Lyapunov exponents, from `count` solutions of the variational equation that are
/// orthonormalised again and again, Y = QR (Benettin, Galgani, Giorgilli and Strelcyn 1980), each
/// as the vector of its samples over the longest delay (Farmer 1982):
///   λⱼ = Σ ln Rⱼⱼ / T,   summed over the factorisations in the time T after the transient.
/// A model without delays has one exponent per variable at most.
LyapunovSpectrum lyapunovSpectrum(const Model& model, const Parameters& at, int count,
                                  const LongRunOptions& options, const Progress& progress = {});

} // namespace lucilia
