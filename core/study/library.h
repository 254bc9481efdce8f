#pragma once

#include "core/study/study.h"

#include <QStringList>

namespace lucilia {

/// The built-in models.
QStringList libraryNames();
QString libraryTitle(const QString& name);
/// Whether this is the name of something built in, rather than a path.
bool isBuiltIn(const QString& name);
/// Whether the study's model is one of the library's, unedited.
bool isLibraryModel(const Study& study);

/// The study that a built-in name or the path of a file stands for. Its model is known to
/// compile. Throws InputError, naming the file.
Study openStudy(const QString& nameOrPath);

/// The model that the program starts with.
inline const QString startingModel = QStringLiteral("ricker");

} // namespace lucilia
