#include "core/base/platform.h"

#include <cerrno>
#include <csignal>

#ifdef _WIN32
#include <io.h>
#else
#include <sys/stat.h>
#include <unistd.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace lucilia {
namespace {

bool write(std::FILE* stream, std::string_view bytes)
{
    return std::fwrite(bytes.data(), 1, bytes.size(), stream) == bytes.size() &&
           std::fflush(stream) == 0;
}

} // namespace

#ifdef _WIN32

bool isTerminal(std::FILE* stream)
{
    return _isatty(_fileno(stream)) != 0;
}

bool isOpenAs(const std::string& /*name*/, std::FILE* /*stream*/)
{
    return false;
}

bool writeAndFlush(std::FILE* stream, std::string_view bytes)
{
    return write(stream, bytes);
}

bool waitForDisk(std::FILE* stream)
{
    return _commit(_fileno(stream)) == 0;
}

void surviveFileSizeLimit() {}

#else

bool isTerminal(std::FILE* stream)
{
    return isatty(fileno(stream)) != 0;
}

bool isOpenAs(const std::string& name, std::FILE* stream)
{
    struct stat named = {};
    struct stat open = {};
    return stat(name.c_str(), &named) == 0 && fstat(fileno(stream), &open) == 0 &&
           named.st_dev == open.st_dev && named.st_ino == open.st_ino;
}

bool writeAndFlush(std::FILE* stream, std::string_view bytes)
{
    const auto usual = std::signal(SIGPIPE, SIG_IGN);
    const bool isWritten = write(stream, bytes);
    std::signal(SIGPIPE, usual);
    return isWritten;
}

bool waitForDisk(std::FILE* stream)
{
    // A stream that does not support fsync, such as a pipe, is no failure.
    return fsync(fileno(stream)) == 0 || errno == EINVAL || errno == ENOTSUP;
}

void surviveFileSizeLimit()
{
    std::signal(SIGXFSZ, SIG_IGN);
}

#endif

void returnFreeMemory()
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

void limitFreeMemory()
{
#ifdef __GLIBC__
    // Room for the blocks that a drag frees and takes again at every move.
    constexpr int bytes = 4 << 20;
    mallopt(M_TRIM_THRESHOLD, bytes);
    mallopt(M_MMAP_THRESHOLD, bytes);
#endif
}

bool needsDisplayServer()
{
#if defined(_WIN32) || defined(__APPLE__)
    return false;
#else
    return true;
#endif
}

} // namespace lucilia
