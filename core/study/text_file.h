#pragma once

#include <QByteArray>
#include <QString>

namespace lucilia {

/// Throws InputError, naming the file and the reason, also if it is longer than `mostBytes`.
QByteArray readFile(const QString& path, qint64 mostBytes);

/// Replaces the file, or the one that a link leads to, in one step, so that a failure leaves the
/// old one whole. A pipe or a device is written into. Throws std::system_error, naming the file and
/// the reason.
void writeFile(const QString& path, const QByteArray& contents);

/// With the folders above it, unless it is there. Throws as `writeFile` does.
void makeFolder(const QString& path);

bool isStandardOutput(const QString& path);

/// Text in the encoding that its byte-order mark names, in UTF-8, or else in Windows-1252, with
/// plain line ends. Throws InputError if it is none of those.
QString decodeText(const QByteArray& bytes);

/// With a line feed at the end of each line, whichever system it comes from.
QString withPlainLineEnds(QString text);

} // namespace lucilia
