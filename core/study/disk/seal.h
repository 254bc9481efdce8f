#pragma once

// A seal lets a command recognise a file as its own and unchanged. It is a digest of the command's
// name and the contents, and is stored inside the file if the format has room for it. The seals of
// other files, such as models and CSV, are listed in the user's data folder.

#include <QByteArray>
#include <QString>

namespace lucilia {

/// A hash of the contents, in hexadecimal.
QByteArray digestOf(const QByteArray& contents);

/// The contents with the seal of `command`. If the format has no room for it, the seal is added to
/// the user's list instead.
QByteArray sealed(const QByteArray& contents, const QString& command);

enum class Seal : std::uint8_t {
    Missing,
    Broken, ///< the file has changed, or is another command's
    Intact,
};

Seal sealOn(const QByteArray& file, const QString& command);

} // namespace lucilia
