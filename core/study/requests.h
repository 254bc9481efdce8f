#pragma once

#include "core/study/saved_options.h"

namespace lucilia {

/// Reads the options that a panel has saved as the request of an analysis, for the window and the
/// commands alike. It is defined for each request in `core/analysis`. Throws InputError.
template <typename Request> Request requestOf(const SavedOptions& saved);

} // namespace lucilia
