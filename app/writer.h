#pragma once

#include "app/request.h"
#include "core/study/disk/safekeeping.h"

namespace lucilia {

/// The writer of a command's files. It knows the command's inputs, and whether --force is given.
Writer writerOf(const Request& request, const QString& command);

} // namespace lucilia
