#pragma once

// The kinds of equation that the model language cannot write, and how each shows in print.

#include "core/base/input_error.h"
#include "core/import/printed/glyphs/glyphs.h"

#include <QSet>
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

/// The error that refuses a kind of equation by name.
InputError refusalOf(OtherKind kind, int line);

/// The kind of an equation whose left side is no ordinary derivative, if it is one of these.
std::optional<OtherKind> otherKindOf(const QString& left, const QString& right);

/// The kind that the right side of an ordinary derivative shows, such as noise, if there is one.
std::optional<OtherKind> otherKindOfRate(const QString& rate, const QSet<QString>& variables);

} // namespace lucilia
