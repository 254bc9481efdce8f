#pragma once

#include "core/base/note.h"

#include <string_view>

namespace lucilia {

/// Where a text that compiles probably means something else: a power of ten loses its raised
/// position when it is copied from a page, and 2.4×10−8 is then 16.
Notes likelyMisreadings(std::string_view text);

} // namespace lucilia
