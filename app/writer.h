#pragma once

#include "app/request.h"
#include "core/study/disk/safekeeping.h"

namespace lucilia {

/// What writes the files of a command: it knows the command's inputs, and --force.
Writer writerOf(const Request& request, const QString& command);

} // namespace lucilia
