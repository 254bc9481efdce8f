#pragma once

#include "core/language/syntax/syntax.h"

namespace lucilia {

/// An expression in the model language, with only the brackets that it needs.
std::string sourceText(const syntax::Expression& expression, int needed = 0);

} // namespace lucilia
