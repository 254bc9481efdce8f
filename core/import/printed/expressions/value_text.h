#pragma once

// Converts the right side of one assignment into a value in the model language.

#include "core/import/printed/expressions/value.h"
#include "core/import/printed/statements/assignments.h"

#include <span>

namespace lucilia {

struct PrintedValue {
    QString text; ///< in the model language
    QString description = {};
    QStringList names = {}; ///< the names that a history uses
};

/// The value of an assignment. A history or initial value may use the time, written as t, and the
/// `allowed` names, but a parameter's value may use no name. Empty if it needs other names.
PrintedValue valueOf(const Glyphs& glyphs, const Assignment& assignment,
                     const QSet<QString>& allowed, Reading& reading,
                     std::span<const Assignment> all = {});

/// Whether the right side is a number, perhaps with a unit.
bool isNumeric(const Glyphs& glyphs, const Assignment& assignment, const Reading& reading);

} // namespace lucilia
