#pragma once

#include "core/analysis/verdict/verdict.h"
#include "core/model/annotated_model.h"

namespace lucilia {

/// The finding that contradicts a claim, as a clause; none where it does not, or is itself in
/// doubt. The verdict must have equilibria.
std::optional<std::string> counterevidence(const Claim& claim, const Verdict& verdict,
                                           const Progress& progress);

} // namespace lucilia
