#pragma once

// The kinds of equation that the model language cannot write, and how each shows in print.

#include "core/base/input_error.h"
#include "core/import/printed/glyphs/glyphs.h"

#include <optional>

namespace lucilia {

enum class OtherKind : std::uint8_t {
    Noise,
    Space,
    FractionalOrder,
    DiscreteTime,
    Matrices,
    ComplexVariables,
    Renewal,
};

/// It calls the kind by its name.
InputError refusalOf(OtherKind kind, int line);

/// The kind of an equation whose left side is no ordinary derivative, if it is one of these.
std::optional<OtherKind> otherKindOf(const QString& left, const QString& right);

/// The kind that shows on the right of an ordinary derivative of one of the `variables`.
std::optional<OtherKind> otherKindOfRate(const QString& rate, const QStringList& variables);

} // namespace lucilia
