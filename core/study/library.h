#pragma once

#include "core/study/study.h"

#include <QStringList>

namespace lucilia {

/// The built-in models.
QStringList libraryNames();

/// The study that a built-in name or the path of a file stands for. Its model is known to
/// compile. Throws InputError, naming the file.
Study openStudy(const QString& nameOrPath);

/// The model that the program starts with.
inline const QString startingModel = QStringLiteral("ricker");

} // namespace lucilia
