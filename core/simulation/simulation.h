#pragma once

#include "core/base/progress.h"
#include "core/integration/outcome.h"
#include "core/model/model.h"

namespace lucilia {

struct Dynamics;
struct Simulation;

struct SimulationOptions {
    double until = 0;
    /// The relative tolerance of a step. The default keeps five digits over fifty population
    /// cycles.
    double tolerance = 1e-8;
    /// When to report, in any order; a time before zero gives the history. If there are none,
    /// enough times from `from` on are chosen to draw the solution.
    Vector times = {};
    double from = 0;
    bool withPastTerms = false; ///< if set, all `times` must be positive
    /// Whether to perturb a history that sits on an unstable equilibrium. There is a note either
    /// way.
    bool mayPerturb = false;
    /// A limit on the times chosen for drawing, which bounds the memory of a long run.
    double mostPoints = 200'000;
    /// Receives the rows at those times in blocks as they come. The result then has only the last
    /// few.
    std::function<void(Simulation)> onRows = {};
};

struct Simulation {
    Outcome outcome;
    Vector times;                  ///< the times that were reached
    std::vector<Vector> values;    ///< for each variable, and then for each output
    std::vector<Vector> pastTerms; ///< for each of the model's past terms, if asked for
};

Simulation simulate(const Model& model, const Parameters& at, const SimulationOptions& options,
                    const Progress& progress = {});

/// The perturbation that a run needs to leave an unstable equilibrium that its history sits on.
Perturbation perturbationFor(const Dynamics& dynamics, const Parameters& at, double until,
                             const Progress& progress);

} // namespace lucilia
