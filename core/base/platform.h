#pragma once

// All that differs between operating systems.

#include <cstdio>
#include <string>
#include <string_view>

namespace lucilia {

bool isTerminal(std::FILE* stream);
/// Whether a file's name leads to what is open as `stream`. Windows cannot tell, and says no.
bool isOpenAs(const std::string& name, std::FILE* stream);

/// These return false and set `errno` if they fail. A closed pipe is such a failure, and does not
/// end the program.
bool writeAndFlush(std::FILE* stream, std::string_view bytes);
/// Waits until the data are on the disk. Some file systems report a full disk only at this point.
bool waitForDisk(std::FILE* stream);

/// From now on, a write past the limit on a file's size fails instead of ending the program.
void surviveFileSizeLimit();

/// Returns free pages to the system. glibc would keep them in a heap for each thread, and so hold
/// the sum of the threads' peak needs.
void returnFreeMemory();
/// Limits the free end of each thread's heap, which `returnFreeMemory` does not reach. glibc would
/// let it grow to twice the largest block ever freed.
void limitFreeMemory();

/// Whether a window needs a display server that the environment names.
bool needsDisplayServer();

} // namespace lucilia
