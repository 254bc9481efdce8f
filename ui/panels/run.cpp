#include "ui/panels/run.h"

namespace lucilia {

Simulation runFor(const PanelRequest& request, const SimulationOptions& options, Figure& figure)
{
    Simulation run = simulate(request.model(), request.setup.values, options, request.progress);
    if (run.outcome.status == Outcome::Status::BadStart) {
        throw InputError("The run cannot start: " + run.outcome.message);
    }
    if (!run.outcome.isDone()) {
        figure.notes << "The run stopped: " + toQt(run.outcome.message) + ".";
    }
    for (const std::string& note : run.outcome.notes) {
        figure.notes << toQt(note) + ".";
    }
    return run;
}

std::vector<Equilibrium> equilibriaFor(const PanelRequest& request)
{
    if (!request.model().canBeAnalysed()) {
        return {};
    }
    return analyseStability(request.model(), request.setup.values, {std::nullopt, 4},
                            request.progress.silent())
        .all;
}

Formula starred(const std::string& name)
{
    return Formula::raised(Formula::symbol(name), Formula::upright("*"));
}

} // namespace lucilia
