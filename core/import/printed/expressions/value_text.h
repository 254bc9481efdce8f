#pragma once

// The right side of one assignment, as a value in the model language.

#include "core/import/printed/expressions/value.h"
#include "core/import/printed/statements/assignments.h"

#include <span>

namespace lucilia {

struct PrintedValue {
    QString text; ///< in the model language
    QString description = {};
    QStringList names = {}; ///< that a history uses
};

/// A start may use the time, as t, and the names that are `allowed`; a
/// parameter's value none. Empty if it needs others.
PrintedValue valueOf(const Glyphs& glyphs, const Assignment& assignment,
                     const QSet<QString>& allowed, Reading& reading,
                     std::span<const Assignment> all = {});

/// Whether the right side is a number, perhaps with a unit.
bool isNumeric(const Glyphs& glyphs, const Assignment& assignment, const Reading& reading);

} // namespace lucilia
