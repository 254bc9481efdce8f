#include "core/study/disk/file_name.h"

#include <bit>
#include <filesystem>

namespace lucilia {
namespace {

constexpr char16_t byteBase = 0xDC00;

bool isByteAt(const QString& path, qsizetype i)
{
    return path[i].isLowSurrogate() && (i == 0 || !path[i - 1].isHighSurrogate());
}

} // namespace

QString pathFromBytes(std::string_view bytes)
{
    QString path;
    while (!bytes.empty()) {
        const auto lead = static_cast<unsigned char>(bytes[0]);
        std::string_view character = bytes.substr(0, std::max(1, std::countl_one(lead)));
        if (QByteArrayView(character).isValidUtf8()) {
            // Decode it after a space, since Qt drops a byte-order mark at the start of a text.
            path += QString::fromStdString(" " + std::string(character)).mid(1);
        } else {
            character = character.substr(0, 1);
            path += QChar(byteBase + lead);
        }
        bytes.remove_prefix(character.size());
    }
    return path;
}

std::string bytesOfPath(const QString& path)
{
    std::string bytes;
    qsizetype start = 0;
    for (qsizetype i = 0; i < path.size(); ++i) {
        if (isByteAt(path, i)) {
            bytes += path.mid(start, i - start).toStdString() + static_cast<char>(path[i].cell());
            start = i + 1;
        }
    }
    return bytes + path.mid(start).toStdString();
}

QString readablePath(QString path)
{
    for (qsizetype i = 0; i < path.size(); ++i) {
        if (isByteAt(path, i)) {
            path[i] = QChar(path[i].unicode() - byteBase);
        }
    }
    return path;
}

bool fileExists(const QString& path)
{
    std::error_code ignored;
    return std::filesystem::exists(bytesOfPath(path), ignored);
}

QString absolutePath(const QString& path)
{
    std::error_code error;
    const std::filesystem::path whole = std::filesystem::absolute(bytesOfPath(path), error);
    return error ? path : pathFromBytes(whole.lexically_normal().generic_string());
}

QString pathIn(const QString& folder, const QString& name)
{
    return folder + (folder.endsWith('/') ? "" : "/") + name;
}

} // namespace lucilia
