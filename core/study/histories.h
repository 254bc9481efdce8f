#pragma once

#include "core/study/study.h"

namespace lucilia {

// A study may give a variable several histories, separated by semicolons. All analyses use the
// first. A variable with fewer histories than another repeats its first, and an empty history
// stands for that of the model's text.

/// This many histories can have colours of their own.
constexpr int mostHistories = 6;

/// Splits the lists into sets of histories, at least one. Throws InputError if there are too many.
std::vector<HistoryTexts> splitHistories(const HistoryTexts& lists);

/// The sets that a study's runs start from. The first has the histories that the data gives.
std::vector<HistoryTexts> historySetsOf(const Study& study);

/// `lists` with one more set, in which the variables that `added` leaves out are as in the first.
HistoryTexts withHistory(const Model& model, HistoryTexts lists, const HistoryTexts& added);

} // namespace lucilia
