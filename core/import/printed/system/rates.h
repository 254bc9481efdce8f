#pragma once

#include "core/import/printed/reading.h"
#include "core/import/printed/statements/statements.h"
#include "core/language/syntax/syntax.h"

namespace lucilia {

constexpr auto indexedSystem = "a system with an index cannot be read";

/// Throws InputError if a system is of a kind that cannot be written, or if its copy has come
/// apart.
void requireReadable(const Glyphs& glyphs, const PrintedSystem& system, Reading& reading);

/// Solves an equation for its highest derivative. Signs of a misreading raise a question. Throws
/// InputError.
syntax::Expression rateOf(const Glyphs& glyphs, const PrintedEquation& equation, Reading& reading);

/// Noise, matrices, complex numbers and a Laplacian can look like parameters, and show only by what
/// the text says of them. Asks about each of the `blanks` that may be one, and throws InputError if
/// it is.
void requireOrdinary(const Glyphs& glyphs, const PrintedSystem& system, const QStringList& blanks,
                     Reading& reading);

} // namespace lucilia
