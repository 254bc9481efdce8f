#pragma once

// The model against the data, at the present values.

#include "core/analysis/context.h"
#include "core/integration/sampler.h"

#include <set>

namespace lucilia {

/// The data points that are compared with the model, in the model's time and in order. Throws
/// InputError if there are none, or if one is not valid on the fit's scale.
std::vector<Measurement> measurementsOf(const Setup& setup);

struct Comparison {
    std::vector<Measurement> measurements;
    Vector fitted = {};    ///< the model's value for each measurement
    Vector residuals = {}; ///< data minus model, on the fit's scale
    double sum = 0;
};

/// Throws InputError like `measurementsOf`, and if the run does not reach every measurement.
Comparison comparisonOf(const Context& context);

/// The span of the model's time, from zero, that covers all series in use with a margin.
Range timeSpanOf(const Setup& setup);

/// Notes on series that are not used, and on a history that the data does not cover.
Notes notesOnData(const Setup& setup);

/// The first time of the data that has a history as long as the longest delay before it.
double startAfterHistory(const DataSet& data, const std::set<std::string>& free,
                         const Setup& setup);

} // namespace lucilia
