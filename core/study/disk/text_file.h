#pragma once

#include <QByteArray>
#include <QString>

#include <vector>

namespace lucilia {

/// The path or name of each file, with its contents.
using Files = std::vector<std::pair<QString, QByteArray>>;

/// Throws InputError, with the file's name and the reason, if it cannot be read or is longer than
/// `mostBytes`.
QByteArray readFile(const QString& path, qint64 mostBytes);

/// Replaces the file, or the one that a link leads to, in one step, so that a failure leaves the
/// old file intact. A pipe or a device is written into. Throws std::system_error, naming the file
/// and the reason. It does not guard existing work: files for the user go through a `Writer`.
void writeFile(const QString& path, const QByteArray& contents);

/// Creates the folder if need be, and writes all the files, whose paths must lead into it. If one
/// cannot be written, this throws as `writeFile` does, and the old files stay as they were.
void writeFolder(const QString& folder, const Files& files);
/// Throws as `writeFolder` would if a file is in the way of the folder.
void checkFolder(const QString& folder);

bool isStandardOutput(const QString& path);

/// Decodes text in the encoding that its byte-order mark names, or else in UTF-8, or else in
/// Windows-1252, and normalises its line ends. Throws InputError if it is in none of those.
QString decodeText(const QByteArray& bytes);

/// Turns the line ends of Windows and old Macs into line feeds.
QString withPlainLineEnds(QString text);

} // namespace lucilia
