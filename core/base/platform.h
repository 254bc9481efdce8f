#pragma once

// All that differs between operating systems.

#include <cstdio>
#include <string>
#include <string_view>

namespace lucilia {

bool isTerminal(std::FILE* stream);
/// Whether a file's name leads to what is open as `stream`. Windows cannot tell, and says no.
bool isOpenAs(const std::string& name, std::FILE* stream);

/// These return false and set `errno` if they fail. A reader that has gone is such a failure, and
/// no reason to die.
bool writeAndFlush(std::FILE* stream, std::string_view bytes);
/// Some file systems tell of a full disk only now.
bool waitForDisk(std::FILE* stream);

/// From now on, a write past the limit on a file's size fails instead of ending the program.
void surviveFileSizeLimit();

/// Hands the pages that are free back to the system, where the allocator would keep them. glibc
/// does, in a heap for each thread, and so holds the sum of the most that each has ever needed.
void returnFreeMemory();
/// That does not reach the free end of a thread's heap, which glibc lets grow to twice the greatest
/// block that was ever freed. This keeps it short.
void limitFreeMemory();

/// Whether a window needs a display server that the environment names.
bool needsDisplayServer();

} // namespace lucilia
