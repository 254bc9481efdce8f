#pragma once

#include "core/language/syntax/formula.h"

#include <QString>

namespace lucilia {

QString htmlOf(const Formula& formula);
/// The CSS rules that stack the fractions in the result of `htmlOf`.
constexpr auto formulaStyle = R"(.flat { display: none; }
.fraction { display: inline-grid; vertical-align: middle; text-align: center; padding: 0 2px; }
.fraction > span + span { border-top: 1px solid; }
)";

/// Replaces by spaces the characters that SVG and HTML forbid and cannot escape. The text is UTF-8.
QByteArray withoutControls(QByteArray markup);

} // namespace lucilia
