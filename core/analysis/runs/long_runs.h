#pragma once

// What one long run shows once its transient is over.

#include "core/analysis/context.h"
#include "core/simulation/lyapunov.h"
#include "core/simulation/power_spectrum.h"

namespace lucilia {

struct RunChoice {
    std::optional<double> until; ///< none: as long as the analysis usually needs
    int variable = 0;            ///< the variable or output to observe
    std::optional<double> discard = {};
    std::optional<double> tolerance = {};

    /// The `usual` options with these choices. A run whose length is chosen is not continued.
    /// Throws InputError if nothing would be left of the run.
    LongRunOptions applyTo(LongRunOptions usual) const;
};

struct ReturnMapOptions {
    RunChoice run;
    Extrema extrema = Extrema::Maxima;
};

struct ReturnMap {
    Vector extrema; ///< in order of time; at least two
    Regime regime;
};

ReturnMap returnMapOf(const Context& context, const ReturnMapOptions& options);
PowerSpectrum powerSpectrumOf(const Context& context, const RunChoice& run);

struct ExponentOptions {
    RunChoice run;
    int count = 6;
};

/// The outcome in the result says whether the run stopped early.
LyapunovSpectrum exponentsOf(const Context& context, const ExponentOptions& options);

} // namespace lucilia
