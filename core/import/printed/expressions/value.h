#pragma once

#include "core/import/printed/expressions/parser.h"
#include "core/import/printed/statements/assignments.h"

#include <span>

namespace lucilia {

/// A value that was read from a text, without the unit or citation after it.
struct ParsedValue {
    syntax::Expression value;
    qsizetype end = 0; ///< where the value ends in the text
};

/// Reads a value. None if it is a range, or if what follows it is not a unit, a remark or prose.
std::optional<ParsedValue> parseValue(const Glyphs& glyphs, Span span, Reading& reading);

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
