#pragma once

// The flags that name a table and say how it is read.

#include "app/request.h"

namespace lucilia {

std::vector<Flag> dataFlags();

/// The data that --data names, or else the study's. Where the table leaves a question open, the
/// error names the flag that answers it.
DataSet dataOf(const Request& request, Notes& notes);

} // namespace lucilia
