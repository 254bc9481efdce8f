#pragma once

#include "core/study/study.h"

namespace lucilia {

/// What the editor holds: the draft, if there is one.
QString shownTextOf(const Study& study);

/// The study with a new text for its model. A text that does not compile becomes its draft, and the
/// last good model stays. Otherwise the user's values, ranges and histories survive, apart from
/// those that the text has just changed or no longer has. `former` keeps the values of parameters
/// that have gone, and gives them back if they return.
Study revised(Study study, const QString& text, std::map<std::string, double>* former = nullptr);

/// The study with a value written in the place of the `?` of some of its model's parameters.
Study withBlanksFilled(const Study& study, const Model& model, const std::map<int, double>& values);

} // namespace lucilia
