#pragma once

// The equilibria of a model or, if it is periodic, the cycles that take their place. Each throws
// InputError if the model has neither.

#include "core/bifurcation/plane/chart.h"
#include "core/equilibria/stability.h"
#include "core/model/structure/applicability.h"

namespace lucilia {

bool hasStates(const Model& model, const Domain& domain = {});

/// The solutions at one set of parameters. With a run, the cycles include the one that it settles
/// on, even if that takes several periods.
Solutions statesOf(const Model& model, const Parameters& at, const StabilityOptions& options = {},
                   const Progress& progress = {});

Switches switchesOf(const Model& model, const Parameters& at, int parameter, const Range& range,
                    const SwitchOptions& options = {}, const Progress& progress = {});

Chart chartOfStates(const Model& model, const Parameters& at, const ChartDefinition& definition,
                    const ChartOptions& options, const Progress& progress = {},
                    const std::function<void(const Chart&)>& onPartial = {});

} // namespace lucilia
