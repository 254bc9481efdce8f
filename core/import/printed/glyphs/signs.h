#pragma once

#include <QHash>
#include <QString>

namespace lucilia {

/// Builds a table from pairs of a text and the space-separated names that stand for it.
QHash<QString, QString> tableOf(const std::vector<std::pair<QString, QString>>& lists);

/// The glyphs of LaTeX's commands that take no argument, by their names.
const QHash<QString, QString>& plainCommands();

/// The one spelling of a sign that has several.
QChar usualForm(QChar c);

/// Repairs copies from publishers whose fonts give other letters: xðtÞ ¼ 0:5 is x(t) = 0.5.
QString withPublishersSigns(QString source);
/// Joins the digits of a number that a program or a table has parted.
QString withWholeNumbers(QString source);
/// Renames \mathcal letters that also occur plain, as they are other names. R is exempt, for R₀.
QString withCurlyNames(QString source);

/// Whether the argument of \mathrm or \text is mathematics in upright type, as Word writes it, and
/// not a word or a unit.
bool isUprightMath(const QString& argument, bool followsNumber);
/// The letters, digits and spaces of such an argument, if it is a word or a unit.
QString uprightWord(const QString& argument);

} // namespace lucilia
