#pragma once

// The plain defaults are those of a program that infers nothing. The flag --plain asks for them,
// and an old study is given them as it loads.

#include "core/study/study.h"

namespace lucilia {

/// Fills all that the study and its text leave open with the plain defaults. Throws InputError if
/// the model does not compile.
void makePlain(Study& study);

/// The options of a panel, with the plain defaults for those that it leaves open.
QJsonObject plainOptions(const QString& kind, QJsonObject options, const Setup& setup);

} // namespace lucilia
