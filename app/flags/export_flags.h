#pragma once

#include "app/request.h"
#include "ui/export/formats.h"

namespace lucilia {

/// The options of the export dialog, as flags.
std::vector<Flag> exportFlags();
ExportOptions exportOptionsOf(const Request& request);

} // namespace lucilia
