#pragma once

#include "core/study/study.h"

namespace lucilia {

/// The key of the PNG text chunk that holds the stamp. In SVG it is the description.
inline const QString studyStampKey = QStringLiteral("Lucilia");

/// A study as one line of ASCII, which an exported figure carries.
QString studyStamp(const Study& study);

/// The study in the bytes of a PNG or SVG file. Throws InputError if there is none.
Study studyInFigure(const QByteArray& file);

} // namespace lucilia
