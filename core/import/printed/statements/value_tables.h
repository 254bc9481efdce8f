#pragma once

#include "core/import/printed/statements/assignments.h"

namespace lucilia {

/// Adds the values in tables, whether these have borders between cells or were copied as text.
void addTables(const Glyphs& glyphs, std::vector<Assignment>& found);

} // namespace lucilia
