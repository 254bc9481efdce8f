#pragma once

// What the window remembers from one use to the next, in the settings. None of it is work.

#include "core/study/study.h"

#include <QStringList>

namespace lucilia {

QStringList recentFiles();
void addRecentFile(const QString& path);

/// For the next start: the name or file that is open, and the study as it is shown.
void rememberStudy(const QString& origin, Study shown);
/// That name or file; empty if it is gone.
QString lastOrigin();
/// A model gets the values that it was left with, unless its text has changed.
Study withLastValues(const Study& opened);

/// For the next time that a model of this name is opened.
void rememberLayout(const Study& shown);
/// A model, which has no panels of its own, gets those that it was last seen with.
Study withRememberedLayout(Study study);

} // namespace lucilia
