#pragma once

#include "core/model/annotated_model.h"

namespace lucilia {

/// The claims in a conclusion, which is free text. A clause is read only if all of it matches one
/// of a few plain forms, and never beside a word such as "if" or "or". Missing a claim is harmless,
/// but inventing one is not.
std::vector<Claim> claimsIn(const Model& model, const std::string& conclusion);

} // namespace lucilia
