#pragma once

#include "core/analysis/stability/orbit_choice.h"
#include "core/output/members.h"

namespace lucilia {

std::string textOf(const Model& model, const OrbitList& list);
Table tableOf(const Model& model, const OrbitList& list);
Json::Object jsonOf(const Model& model, const OrbitList& list);

} // namespace lucilia
