#include "core/study/disk/text_file.h"

#include "core/base/input_error.h"
#include "core/base/platform.h"
#include "core/study/disk/file_name.h"

#include <QFile>
#include <QRandomGenerator>
#include <QScopeGuard>
#include <QStringDecoder>

#include <cstdio>
#include <filesystem>

namespace lucilia {
namespace {

namespace fs = std::filesystem;

struct Closer {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
/// C streams are used because QFile cannot open every name, and QSaveFile forgets why it failed.
using Stream = std::unique_ptr<std::FILE, Closer>;

void require(bool succeeded)
{
    if (!succeeded) {
        throw std::system_error(errno, std::generic_category());
    }
}

Stream opened(const fs::path& path, const char* mode)
{
    Stream file(std::fopen(path.string().c_str(), mode));
    require(file != nullptr);
    return file;
}

void writeAll(std::FILE* file, const QByteArray& contents)
{
    require(writeAndFlush(file, {contents.begin(), contents.end()}));
}

/// The end of a chain of symbolic links, whether or not a file is there. The chain must not loop.
fs::path endOfLinks(fs::path path)
{
    while (fs::is_symlink(path)) {
        path = path.parent_path() / fs::read_symlink(path);
    }
    return path;
}

/// New contents for a file, written in full to a temporary file beside it and then renamed.
class Replacement {
public:
    Replacement() = default;
    Replacement(const Replacement&) = delete;
    Replacement& operator=(const Replacement&) = delete;

    ~Replacement()
    {
        std::error_code ignored;
        fs::remove(m_temporary, ignored);
    }

    /// A pipe or a device cannot be replaced later, so it is written into at once.
    void prepare(const QString& path, const QByteArray& contents)
    {
        const fs::path name = bytesOfPath(path);
        if (isStandardOutput(path)) {
            writeAll(stdout, contents);
        } else if (fs::exists(name) && !fs::is_regular_file(endOfLinks(name))) {
            writeAll(opened(name, "wb").get(), contents);
        } else {
            m_target = endOfLinks(name);
            writeBeside(contents);
        }
    }

    void finish()
    {
        if (!m_temporary.empty()) {
            fs::rename(m_temporary, m_target);
            m_temporary.clear();
        }
    }

private:
    void writeBeside(const QByteArray& contents)
    {
        const fs::file_status old = fs::status(m_target);
        if (fs::exists(old)) {
            // Check that the file is writable, since renaming would ignore its permissions.
            opened(m_target, "ab");
        }
        m_temporary = m_target.parent_path() /
                      (".lucilia-" + std::to_string(QRandomGenerator::global()->generate64()));
        Stream file = opened(m_temporary, "wbx");
        if (std::error_code ignored; fs::exists(old)) {
            fs::permissions(m_temporary, old.permissions(), ignored);
        }
        writeAll(file.get(), contents);
        require(waitForDisk(file.get()));
        require(std::fclose(file.release()) == 0);
    }

    fs::path m_target;
    fs::path m_temporary;
};

QByteArray readUpTo(const QString& path, qint64 mostBytes)
{
    if (QFile builtIn(path); path.startsWith(":/") && builtIn.open(QIODevice::ReadOnly)) {
        return builtIn.readAll();
    }
    const Stream file = opened(bytesOfPath(path), "rb");
    QByteArray bytes;
    std::array<char, BUFSIZ> piece{};
    while (bytes.size() <= mostBytes && std::feof(file.get()) == 0) {
        const std::size_t count = std::fread(piece.data(), 1, piece.size(), file.get());
        require(std::ferror(file.get()) == 0);
        bytes.append(piece.data(), static_cast<qsizetype>(count));
    }
    return bytes;
}

std::string quotedName(const QString& path)
{
    return inQuotes(readablePath(path).toStdString());
}

/// Replaces no file until all are written.
void writeTogether(const Files& files)
{
    std::vector<Replacement> replacements(files.size());
    std::size_t i = 0;
    try {
        for (; i < files.size(); ++i) {
            replacements[i].prepare(files[i].first, files[i].second);
        }
        for (i = 0; i < files.size(); ++i) {
            replacements[i].finish();
        }
    } catch (const std::system_error& error) {
        throw std::system_error(error.code(), "cannot write " + quotedName(files[i].first));
    }
}

[[noreturn]] void failToMake(const QString& folder, std::error_code error)
{
    throw std::system_error(error, "cannot make the folder " + quotedName(folder));
}

/// The missing folders on the path, innermost first. Throws if a file is in the way.
std::vector<fs::path> missingFolders(const QString& folder)
{
    std::vector<fs::path> missing;
    std::error_code error;
    fs::path path = fs::absolute(bytesOfPath(folder), error);
    if (error) {
        failToMake(folder, error);
    }
    for (; path.has_relative_path() && !fs::exists(path, error); path = path.parent_path()) {
        missing.push_back(path);
    }
    if (!fs::is_directory(path, error)) {
        failToMake(folder, std::make_error_code(std::errc::not_a_directory));
    }
    return missing;
}

} // namespace

QByteArray readFile(const QString& path, qint64 mostBytes)
{
    QByteArray bytes;
    try {
        bytes = readUpTo(path, mostBytes);
    } catch (const std::system_error& error) {
        throw InputError(error.code() == std::errc::is_a_directory
                             ? quotedName(path) + " is a folder, not a file"
                             : "cannot read " + quotedName(path) + ": " + error.code().message());
    }
    if (bytes.size() > mostBytes) {
        throw InputError(quotedName(path) + " is larger than the limit of " +
                         std::to_string(mostBytes / 1'000'000) + " MB");
    }
    return bytes;
}

void writeFile(const QString& path, const QByteArray& contents)
{
    writeTogether({{path, contents}});
}

void checkFolder(const QString& folder)
{
    missingFolders(folder);
}

void writeFolder(const QString& folder, const Files& files)
{
    std::error_code error;
    auto removal = qScopeGuard([&error, made = missingFolders(folder)] {
        for (const fs::path& path : made) {
            if (fs::is_directory(fs::symlink_status(path, error))) {
                fs::remove(path, error);
            }
        }
    });
    if (fs::create_directories(bytesOfPath(folder), error); error) {
        failToMake(folder, error);
    }
    writeTogether(files);
    removal.dismiss();
}

bool isStandardOutput(const QString& path)
{
    return isOpenAs(bytesOfPath(path), stdout);
}

QString decodeText(const QByteArray& bytes)
{
    // No statistical detector is used: those mistake a short table with one µ for Thai or Polish.
    const auto marked = QStringConverter::encodingForData(bytes);
    QStringDecoder decoder(marked.value_or(QStringConverter::Utf8),
                           QStringConverter::Flag::Stateless);
    QString text = decoder(bytes);
    if (decoder.hasError() && !marked) {
        decoder = QStringDecoder("windows-1252");
        text = decoder(bytes);
    }
    if (decoder.hasError() || text.contains(QChar(0))) {
        throw InputError("this is not a text file in UTF-8, in Windows-1252, or in UTF-16 with a "
                         "byte-order mark",
                         {}, "If it is text, save it as UTF-8.");
    }
    return withPlainLineEnds(text);
}

QString withPlainLineEnds(QString text)
{
    return text.replace("\r\n", "\n").replace('\r', '\n');
}

} // namespace lucilia
