#pragma once

// What one long run shows once its transient is over.

#include "core/analysis/context.h"
#include "core/asymptotics/lyapunov.h"
#include "core/asymptotics/power_spectrum.h"

namespace lucilia {

struct RunChoice {
    std::optional<double> until; ///< none: as long as the analysis usually needs
    int variable = 0;            ///< or output, to observe

    static RunChoice from(const SavedOptions& saved);
    /// For each run of a diagram or a map, whose later half is kept. With no length chosen, it is
    /// the `usual` one, or as much longer as the run takes to settle.
    LongRunOptions settling(const Model& model, double usual) const;
};

struct ReturnMapOptions {
    RunChoice run;
    Extrema extrema = Extrema::Maxima;

    static ReturnMapOptions from(const SavedOptions& saved);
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

    static ExponentOptions from(const SavedOptions& saved);
};

LyapunovSpectrum exponentsOf(const Context& context, const ExponentOptions& options);

} // namespace lucilia
