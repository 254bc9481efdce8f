#pragma once

#include <QString>

namespace lucilia {

/// To the system a file's name is bytes, which need not be UTF-8. Qt would lose those that are
/// not, so a path holds each such byte b as the lone surrogate U+DC00 + b.
QString pathFromBytes(std::string_view bytes);
std::string bytesOfPath(const QString& path);

/// For people to read: bytes that are not UTF-8 are taken for Latin-1.
QString readablePath(QString path);

/// As QFileInfo's functions, for any name.
bool fileExists(const QString& path);
QString absolutePath(const QString& path);
QString pathIn(const QString& folder, const QString& name);

} // namespace lucilia
