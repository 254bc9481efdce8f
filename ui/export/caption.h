#pragma once

#include "ui/export/sheet.h"

namespace lucilia {

/// A caption with the equations, the values and histories that the panels share, and what each
/// shows.
Formula captionOf(const Sheet& sheet, const Model& model);

/// The caption as a whole LaTeX command, which needs no package but amsmath.
QString latexCaption(const Formula& caption);

} // namespace lucilia
