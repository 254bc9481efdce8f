#pragma once

#include "core/study/study.h"

namespace lucilia {

// A study may give a variable several histories, with semicolons between them. The first of each
// is the one that all analyses use. A variable with fewer than another goes on with its first, and
// an empty one stands for that of the model's text.

/// As many as have colours of their own.
constexpr int mostHistories = 6;

/// At least one set. Throws InputError if there are too many.
std::vector<HistoryTexts> splitHistories(const HistoryTexts& lists);

/// The sets that a study's runs start from. The first has the histories that the data gives.
std::vector<HistoryTexts> historySetsOf(const Study& study);

/// `lists` with one more set, in which the variables that `added` leaves out are as in the first.
HistoryTexts withHistory(const Model& model, HistoryTexts lists, const HistoryTexts& added);

} // namespace lucilia
