#pragma once

#include "core/language/syntax/formula.h"

#include <QString>

namespace lucilia {

QString htmlOf(const Formula& formula);
/// The rules of CSS that stack its fractions.
constexpr auto formulaStyle = R"(.flat { display: none; }
.fraction { display: inline-grid; vertical-align: middle; text-align: center; padding: 0 2px; }
.fraction > span + span { border-top: 1px solid; }
)";

/// SVG or HTML in UTF-8, with a space for each character that those forbid and cannot escape.
QByteArray withoutControls(QByteArray markup);

} // namespace lucilia
