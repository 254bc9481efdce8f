#pragma once

#include "core/printed/glyphs.h"

namespace lucilia {

/// Joins what belongs together across the edges of mathematics. No character changes its place.
Glyphs tidied(Glyphs glyphs);

} // namespace lucilia
