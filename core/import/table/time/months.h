#pragma once

// The names of months and weekdays, in every language that Qt knows.

#include "core/import/table/inquiry.h"

#include <QHash>
#include <QStringList>

namespace lucilia {

// All of these take words in lower case.

/// From 1, by the name or at least three letters of it; 0 for another word.
int englishMonth(const QString& word);
bool isMonthName(const QString& word);
bool isWeekdayName(const QString& word);

/// The months of those words that are names in the language that explains the most. Asks if
/// languages disagree, as Czech and Croatian do.
QHash<QString, int> monthsNamed(const QStringList& words, Inquiry& inquiry);

} // namespace lucilia
