#pragma once

#include "app/command.h"

#include <memory>

class QCoreApplication;

namespace lucilia {

/// An application that can draw but needs no display.
std::unique_ptr<QCoreApplication> headlessApplication(int& count, char** words);

/// Opens the window and returns the exit status once it is closed. Throws InputError.
int runWindow(const Invocation& invocation, const std::vector<Command>& commands, int& count,
              char** words);

} // namespace lucilia
