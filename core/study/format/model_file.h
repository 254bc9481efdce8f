#pragma once

#include "core/study/study.h"

namespace lucilia {

/// The study's model as a `.dde` file: its text, with the values, ranges, first histories and
/// populations that are in force written into it. All else in the text stays as it was typed.
/// `notes` is told what the study has and such a file cannot hold.
QString modelFileOf(const Study& study, Notes& notes);

} // namespace lucilia
