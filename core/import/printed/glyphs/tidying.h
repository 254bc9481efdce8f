#pragma once

#include "core/import/printed/glyphs/glyphs.h"

namespace lucilia {

/// Joins what belongs together across the edges of mathematics, and gives each name and the time
/// one spelling. No character changes its place.
Glyphs tidied(Glyphs glyphs);

} // namespace lucilia
