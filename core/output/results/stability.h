#pragma once

#include "core/analysis/stability/leading_roots.h"
#include "core/output/members.h"

namespace lucilia {

std::string textOf(const Model& model, const StabilityList& list);
Table tableOf(const Model& model, const StabilityList& list);
Json::Object jsonOf(const Model& model, const StabilityList& list);

} // namespace lucilia
