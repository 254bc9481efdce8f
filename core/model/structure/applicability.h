#pragma once

// Which analysis can take which model, and why not. Every model can be simulated.

#include "core/base/input_error.h"
#include "core/model/structure/forcing.h"

namespace lucilia {

enum class Analysis : std::uint8_t {
    Equilibria, ///< with their roots, switches, charts and criteria

    Cycles, ///< orbits with the forcing's period, which take the place of equilibria
    Orbits,
    LyapunovExponents,
    VectorLanes,
};

/// The parameters over which an analysis is made. They have the values `at`, apart from those
/// `moved`, so that a forcing whose amplitude stays zero can be ignored. With no values, all move.
struct Domain {
    Parameters at = {};
    std::vector<int> moved = {};
};

/// Why the analysis cannot take the model, and what to do instead; none if it can.
std::optional<InputError> refusalOf(Analysis analysis, const Model& model,
                                    const Domain& domain = {});
bool applies(Analysis analysis, const Model& model, const Domain& domain = {});
/// Throws the refusal.
void require(Analysis analysis, const Model& model, const Domain& domain = {});

/// Whether the rates or the delays depend on the time, or events recur.
bool isForced(const Model& model, const Domain& domain = {});

/// The forcing's period over the whole domain, or at the text's values if the domain has none.
/// Returns none if the model is not periodically forced.
std::optional<Forcing> forcingIn(const Model& model, const Domain& domain = {});
/// Like `forcingIn`, for a stroboscopic view. Throws InputError if there is no period.
Forcing requireSeasons(const Model& model, const Domain& domain);

} // namespace lucilia
