#pragma once

// What a reader should know before trusting a fit's numbers.

#include "core/fit/search.h"
#include "core/fit/uncertainty.h"

namespace lucilia {

struct ResidualReview {
    double widening = 1; ///< see `Fit::widening`
    bool isPoor = false;
    Notes notes = {};
};

/// Checks that the residuals are as least squares assumes: independent, and of equal variance.
ResidualReview reviewResiduals(const Misfit& misfit, const Vector& residuals);

/// Notes the parameters that the data does not determine, or that sit on a bound.
Notes notesOnParameters(const Optimum& optimum, const Fit& fit);

/// Notes a rival minimum, or a search that may have missed the best. `minima` must be refined.
Notes notesOnMinima(const Misfit& misfit, const Optimum& optimum, const Minima& minima,
                    const Fit& fit);

} // namespace lucilia
