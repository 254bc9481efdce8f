#pragma once

#include "core/language/syntax/formula.h"

#include <QString>
#include <optional>

namespace lucilia {

/// Reads the LaTeX mathematics of a label: letters and signs, scripts, accents, fractions, roots
/// and font styles. Returns none if it has an unknown command or an unmatched brace.
std::optional<Formula> readLatexMath(const QString& source);

} // namespace lucilia
