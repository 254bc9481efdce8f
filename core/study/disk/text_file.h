#pragma once

#include <QByteArray>
#include <QString>

#include <vector>

namespace lucilia {

/// The path or the name of each, with its contents.
using Files = std::vector<std::pair<QString, QByteArray>>;

/// Throws InputError, naming the file and the reason, also if it is longer than `mostBytes`.
QByteArray readFile(const QString& path, qint64 mostBytes);

/// Replaces the file, or the one that a link leads to, in one step, so that a failure leaves the
/// old one whole. A pipe or a device is written into. Throws std::system_error, naming the file and
/// the reason. It asks nothing: what is written for a user goes through a `Writer`.
void writeFile(const QString& path, const QByteArray& contents);

/// Makes the folder unless it is there, and writes all the files, whose paths lead into it. If any
/// fails, it throws as `writeFile` does, and all is as before.
void writeFolder(const QString& folder, const Files& files);
/// Throws as that would if a file stands in the folder's way.
void checkFolder(const QString& folder);

bool isStandardOutput(const QString& path);

/// Text in the encoding that its byte-order mark names, in UTF-8, or else in Windows-1252, with
/// plain line ends. Throws InputError if it is none of those.
QString decodeText(const QByteArray& bytes);

/// With a line feed at the end of each line, whichever system it comes from.
QString withPlainLineEnds(QString text);

} // namespace lucilia
