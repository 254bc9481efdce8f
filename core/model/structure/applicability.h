#pragma once

// Which analysis can take which model, and why not. Every model can be simulated.

#include "core/base/input_error.h"
#include "core/model/structure/forcing.h"

namespace lucilia {

enum class Analysis : std::uint8_t {
    Equilibria, ///< with their roots, switches, charts and criteria

    Cycles, ///< those that have the forcing's period, in the place of equilibria
    Orbits,
    LyapunovExponents,
    VectorLanes,
};

/// Where an analysis is to be made: the parameters have these values, apart from those `moved`. So
/// a forcing whose amplitude stays zero is none. With no values, all parameters move.
struct Domain {
    Parameters at = {};
    std::vector<int> moved = {};
};

/// The reason, with what can be done instead; none if the analysis can take the model.
std::optional<InputError> refusalOf(Analysis analysis, const Model& model,
                                    const Domain& domain = {});
bool applies(Analysis analysis, const Model& model, const Domain& domain = {});
/// Throws the refusal.
void require(Analysis analysis, const Model& model, const Domain& domain = {});

/// Whether the rates or the delays depend on the time, or events recur.
bool isForced(const Model& model, const Domain& domain = {});

/// Its period all over the domain, or at the text's values if that has none. None if it is not
/// forced, or not periodically.
std::optional<Forcing> forcingIn(const Model& model, const Domain& domain = {});
/// The same for a stroboscopic view. Throws InputError if there is none.
Forcing requireSeasons(const Model& model, const Domain& domain);

} // namespace lucilia
