#pragma once

#include "core/analysis/verdict/findings.h"
#include "core/output/members.h"

namespace lucilia {

/// The text and the tables of the findings are in the report, which has figures too.
Json::Object jsonOf(const Findings& findings);

} // namespace lucilia
