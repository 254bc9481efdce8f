#pragma once

// How a command knows a file again as its own, and unchanged: by a digest of the command's name
// and the contents. That travels inside the file where the format has room for it. For a model or
// a CSV file it is kept in the user's folder of data.

#include <QByteArray>
#include <QString>

namespace lucilia {

/// In hexadecimal.
QByteArray digestOf(const QByteArray& contents);

/// The contents as `command` is to write them.
QByteArray sealed(const QByteArray& contents, const QString& command);

enum class Seal : std::uint8_t {
    Missing,
    Broken, ///< the file has changed, or is another command's
    Intact,
};

Seal sealOn(const QByteArray& file, const QString& command);

} // namespace lucilia
