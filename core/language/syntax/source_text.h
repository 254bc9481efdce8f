#pragma once

#include "core/language/syntax/syntax.h"

namespace lucilia {

/// Writes an expression in the model language, with only the brackets that it needs. The whole is
/// bracketed if it binds less tightly than `needed`.
std::string sourceText(const syntax::Expression& expression, int needed = 0);

} // namespace lucilia
