#pragma once

#include "core/import/printed/statements/assignments.h"

namespace lucilia {

/// The values in tables, be they ruled or only copied.
void addTables(const Glyphs& glyphs, std::vector<Assignment>& found);

} // namespace lucilia
