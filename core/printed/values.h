#pragma once

#include "core/printed/assignments.h"
#include "core/printed/printed_value.h"

namespace lucilia {

struct PrintedValue {
    QString text; ///< in the model language
    QString description = {};
    QStringList names = {}; ///< that a history uses
};

/// The value of each of the `parameters` that the text gives one, and under `x(t)` and `x(0)` the
/// history and the initial value of each variable. A paper has several sets of values, so those
/// that stand together are taken together. `system` is where the equations are. What is taken or
/// offered is accounted for.
QHash<QString, PrintedValue> valuesFor(const QStringList& parameters, const Glyphs& glyphs,
                                       const std::vector<Assignment>& assignments, Span system,
                                       Reading& reading);

/// Whether the right side is a number, perhaps with a unit.
bool isNumeric(const Glyphs& glyphs, const Assignment& assignment, const Reading& reading);

} // namespace lucilia
