#pragma once

#include "app/request.h"
#include "ui/export/formats.h"

namespace lucilia {

/// The options of the export dialog, as flags.
std::vector<Flag> exportFlags();
ExportOptions exportOptionsOf(const Request& request);

/// The one of these formats that `--format` names, if it is given.
std::optional<QString> exportFormatOf(const Request& request, const QStringList& formats);

} // namespace lucilia
