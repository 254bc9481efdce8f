#pragma once

#include "core/language/syntax/formula.h"

#include <QString>
#include <optional>

namespace lucilia {

/// What LaTeX would set for the mathematics of a label: letters and signs, scripts, accents,
/// fractions, roots and other types. None if it has an unknown command, or an unmatched brace.
std::optional<Formula> readLatexMath(const QString& source);

} // namespace lucilia
