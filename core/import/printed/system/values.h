#pragma once

#include "core/import/printed/expressions/value_text.h"

namespace lucilia {

/// The value of each of the `parameters` that the text gives one, and under `x(t)` and `x(0)` the
/// history and the initial value of each variable. A paper has several sets of values, so those
/// that stand together are taken together. `system` is where the equations are. What is taken or
/// offered is accounted for.
QHash<QString, PrintedValue> valuesFor(const QStringList& parameters, const Glyphs& glyphs,
                                       const std::vector<Assignment>& assignments, Span system,
                                       Reading& reading);

} // namespace lucilia
