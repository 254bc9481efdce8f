#pragma once

#include <QString>

namespace lucilia {

/// To the system, a file name is bytes that need not be UTF-8. Qt would lose the invalid bytes, so
/// a path stores each such byte b as the lone surrogate U+DC00 + b.
QString pathFromBytes(std::string_view bytes);
std::string bytesOfPath(const QString& path);

/// The path for display, with bytes that are not UTF-8 read as Latin-1.
QString readablePath(QString path);

/// Like QFileInfo's functions, but they also work for names that are not UTF-8.
bool fileExists(const QString& path);
QString absolutePath(const QString& path);
QString pathIn(const QString& folder, const QString& name);

} // namespace lucilia
