#pragma once

// What a reader should know before trusting a fit's numbers.

#include "core/fit/search.h"
#include "core/fit/uncertainty.h"

namespace lucilia {

struct ResidualReview {
    double widening = 1; ///< as in `Fit`
    bool isPoor = false;
    Notes notes = {};
};

/// Whether the residuals are what least squares takes them for: independent, and of one size.
ResidualReview reviewResiduals(const Misfit& misfit, const Vector& residuals);

/// Which parameters the data does not decide.
Notes notesOnParameters(const Optimum& optimum, const Fit& fit);

/// Whether the minimum is the only one, and is likely to be the least. The minima are refined.
Notes notesOnMinima(const Misfit& misfit, const Optimum& optimum, const Minima& minima,
                    const Fit& fit);

} // namespace lucilia
