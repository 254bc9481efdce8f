#pragma once

#include "core/analysis/verdict/theory.h"
#include "core/output/members.h"

namespace lucilia {

std::string textOf(const std::vector<Statement>& statements);
Table tableOf(const std::vector<Statement>& statements);
Json::Object jsonOf(const std::vector<Statement>& statements);

} // namespace lucilia
