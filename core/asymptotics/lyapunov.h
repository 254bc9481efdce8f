#pragma once

#include "core/asymptotics/long_run.h"

namespace lucilia {

struct LyapunovSpectrum {
    Outcome outcome;
    std::vector<Estimate> exponents; ///< largest first
    /// Kaplan and Yorke's; none if the exponents found do not add up to less than zero.
    std::optional<double> dimension;
};

/// The leading Lyapunov exponents, from `count` solutions of the variational equation that are
/// orthonormalised again and again, Y = QR (Benettin, Galgani, Giorgilli and Strelcyn 1980), each
/// as the vector of its samples over the longest delay (Farmer 1982):
///   λⱼ = Σ ln Rⱼⱼ / T,   summed over the factorisations in the time T after the transient.
/// A model without delays has no more than it has variables.
LyapunovSpectrum lyapunovSpectrum(const Model& model, const Parameters& at, int count,
                                  const LongRunOptions& options, const Progress& progress = {});

} // namespace lucilia
