#pragma once

#include "app/command.h"

#include <variant>

namespace lucilia {

enum ExitStatus : unsigned char { Done = 0, ComputationFailed = 1, BadInput = 2 };

/// What to do; or the status to exit with, once the help, the version or a mistake is printed.
std::variant<Invocation, ExitStatus> parseCommandLine(int count, const char* const* words,
                                                      const std::vector<Command>& commands);

} // namespace lucilia
