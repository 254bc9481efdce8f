#pragma once

#include "core/import/printed/statements/statements.h"

namespace lucilia {

/// Finds the lines beside a system that belong to none of its equations. In a copy, mathematics on
/// a line of its own was a part of a fraction, or a tall bracket.
void addStrays(const Glyphs& glyphs, PrintedSystem& system);

} // namespace lucilia
