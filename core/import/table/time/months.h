#pragma once

// The names of months and weekdays, in every language that Qt knows.

#include "core/import/table/inquiry.h"

#include <QHash>
#include <QStringList>

namespace lucilia {

// All of these functions take words in lower case.

/// The month (from 1) whose English name starts with a word of three letters or more, or else 0.
int englishMonth(const QString& word);
bool isMonthName(const QString& word);
bool isWeekdayName(const QString& word);

/// Maps words to months, in the language that explains the most of them. It asks if such languages
/// disagree, as Czech and Croatian do.
QHash<QString, int> monthsNamed(const QStringList& words, Inquiry& inquiry);

} // namespace lucilia
