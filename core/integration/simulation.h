#pragma once

#include "core/base/progress.h"
#include "core/integration/outcome.h"
#include "core/model/model.h"

namespace lucilia {

struct Dynamics;
struct Simulation;

struct SimulationOptions {
    double until = 0;
    /// Relative, for each step. The default keeps five digits over fifty cycles of a population.
    double tolerance = 1e-8;
    /// When to report, in any order; a time before zero gives the history. If there are none,
    /// enough times from `from` on are chosen to draw the solution.
    Vector times = {};
    double from = 0;
    bool withPastTerms = false; ///< then any `times` must be positive
    /// What to do if the history sits on an unstable equilibrium. There is a note either way.
    bool mayPerturb = false;
    /// Of those chosen to draw it, which bounds the memory of a long run.
    double mostPoints = 200'000;
    /// Takes those away in blocks as they come. The result then has only the last few.
    std::function<void(Simulation)> onRows = {};
};

struct Simulation {
    Outcome outcome;
    Vector times;                  ///< those that were reached
    std::vector<Vector> values;    ///< for each variable, and then for each output
    std::vector<Vector> pastTerms; ///< for each of the model's past terms, if asked for
};

Simulation simulate(const Model& model, const Parameters& at, const SimulationOptions& options,
                    const Progress& progress = {});

/// What a run needs in order to leave an unstable equilibrium that its history sits on.
Perturbation perturbationFor(const Dynamics& dynamics, const Parameters& at, double until,
                             const Progress& progress);

} // namespace lucilia
