#pragma once

// The model against the data, at the present values.

#include "core/analysis/context.h"
#include "core/integration/sampler.h"

#include <set>

namespace lucilia {

/// The points that are compared with the model, at its times and in their order. Throws InputError
/// if there are none, or if the scale cannot take one.
std::vector<Measurement> measurementsOf(const Setup& setup);

struct Comparison {
    std::vector<Measurement> measurements;
    Vector fitted = {};    ///< the model's value for each
    Vector residuals = {}; ///< data minus model, on the scale
    double sum = 0;
};

/// Throws InputError also if the run does not give a value for each.
Comparison comparisonOf(const Context& context);

/// The model's times from zero over all series that are used, with a margin.
Range timeSpanOf(const Setup& setup);

/// On series that are not used, and on a history that the data does not cover.
Notes notesOnData(const Setup& setup);

/// The first of the data's times that leaves the longest delay room for a history before it.
double startAfterHistory(const DataSet& data, const std::set<std::string>& free,
                         const Setup& setup);

} // namespace lucilia
