#pragma once

#include "core/continuation/parameter_slice.h"
#include "core/simulation/settling.h"

namespace lucilia {

/// A first guess at the length of a run, from the equations alone: the model's `until` line, or
/// some tens of its longest delay.
double usualDuration(const Model& model, const Parameters& at);

/// The options for runs that must settle anywhere in a slice. Their first length is several times
/// the usual duration at the slice's centre.
LongRunOptions settlingRun(const Model& model, const ParameterSlice& slice, Effort effort);

/// How long a run must be to show what a model does. That is its `until` line, if it has one.
/// Otherwise a rough run finds it: through the transient, and then some cycles.
double shownDuration(const Model& model, const Parameters& at, const Progress& progress);

} // namespace lucilia
