#pragma once

#include <QHash>
#include <QString>

namespace lucilia {

/// Each name in the lists stands for the text before it.
QHash<QString, QString> tableOf(const std::vector<std::pair<QString, QString>>& lists);

/// The glyphs of LaTeX's commands that take no argument, by their names.
const QHash<QString, QString>& plainCommands();

/// The one spelling of a sign that has several.
QChar usualForm(QChar c);

/// The mathematical fonts of some publishers are copied as other letters: xðtÞ ¼ 0:5 is x(t) = 0.5.
QString withPublishersSigns(QString source);
/// Joins the digits of a number that a program or a table has parted.
QString withWholeNumbers(QString source);
/// A curly letter is another name than the plain one, but both forms of R₀ are one.
QString withCurlyNames(QString source);

/// Whether the argument of \mathrm or \text is mathematics in another type, as Word writes it, and
/// no word or unit.
bool isUprightMath(const QString& argument, bool followsNumber);
/// The letters, digits and spaces of one that is not.
QString uprightWord(const QString& argument);

} // namespace lucilia
