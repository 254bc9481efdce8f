#pragma once

// What the window remembers between starts, in the settings. None of it is the user's work.

#include "core/study/study.h"

#include <QStringList>

namespace lucilia {

QStringList recentFiles();
void addRecentFile(const QString& path);

/// Stores the name or file that is open, and the study as it is shown, for the next start.
void rememberStudy(const QString& origin, Study shown);
/// The name or file that was last open; empty if it no longer exists.
QString lastOrigin();
/// Restores the values that a model was last left with, unless its text has changed.
Study withLastValues(const Study& opened);

/// Stores the panels and layout for the next time that a model of this name is opened.
void rememberLayout(const Study& shown);
/// Gives a study without panels of its own the panels that its model last had.
Study withRememberedLayout(Study study);

} // namespace lucilia
