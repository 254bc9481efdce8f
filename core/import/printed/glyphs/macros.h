#pragma once

#include <QString>

namespace lucilia {

/// The end of the TeX argument that starts at `at`: a group, a command or one character.
qsizetype endOfArgument(const QString& text, qsizetype at);
/// Reads the argument after any spaces at `at`, moves past it, and returns it without its braces.
QString takeArgument(const QString& text, qsizetype& at);
/// The end of the command whose backslash is at `at`.
qsizetype endOfCommand(const QString& text, qsizetype at);

/// LaTeX without its comments, and with the author's own macros expanded. Every line keeps its
/// number. Throws InputError if they expand without bound.
QString withoutMacros(const QString& latex);

} // namespace lucilia
