#pragma once

#include "core/base/note.h"

#include <string_view>

namespace lucilia {

/// Notes the places where a text compiles but probably means something else. An exponent loses its
/// raised position when it is copied from a page, and 2.4×10−8 is then 16.
Notes likelyMisreadings(std::string_view text);

} // namespace lucilia
