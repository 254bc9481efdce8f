#pragma once

#include "core/analysis/verdict/findings.h"
#include "core/output/members.h"

namespace lucilia {

/// Its words and tables are those of the report, which has figures too.
Json::Object jsonOf(const Findings& findings);

} // namespace lucilia
