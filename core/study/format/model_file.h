#pragma once

#include "core/study/study.h"

namespace lucilia {

/// The study's model as a `.dde` file: its text, with the current values, ranges, first histories
/// and populations written into it. The rest stays as it was typed. `notes` is told of anything in
/// the study that such a file cannot hold.
QString modelFileOf(const Study& study, Notes& notes);

} // namespace lucilia
