#pragma once

#include "core/import/printed/expressions/value.h"

namespace lucilia {

/// The values that the text gives for `parameters`, and under the keys `x(t)` and `x(0)` each
/// variable's history and initial value. A paper has several sets of values, so those that stand
/// together are taken together. `system` is where the equations are. Whatever is taken or offered
/// is marked as accounted for.
QHash<QString, PrintedValue> valuesFor(const QStringList& parameters, const Glyphs& glyphs,
                                       const std::vector<Assignment>& assignments, Span system,
                                       Reading& reading);

} // namespace lucilia
