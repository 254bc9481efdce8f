#pragma once

#include "core/analysis/stability/plane.h"
#include "core/output/members.h"

namespace lucilia {

std::string textOf(const Model& model, const ChartFamily& family);
Table tableOf(const Model& model, const ChartFamily& family);
Json::Object jsonOf(const Model& model, const ChartFamily& family);

} // namespace lucilia
