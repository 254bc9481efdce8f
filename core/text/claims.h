#pragma once

#include "core/model/annotated_model.h"

namespace lucilia {

/// The conclusion is free text. Only a clause that is one of a few plain forms from end to end is
/// read, and none at all beside a word such as "if" or "or": to miss a claim is harmless, and to
/// invent one is not.
std::vector<Claim> claimsIn(const Model& model, const std::string& conclusion);

} // namespace lucilia
