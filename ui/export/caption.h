#pragma once

#include "ui/export/sheet.h"

namespace lucilia {

/// The equations, the values and histories that the panels share, and what each panel shows.
Formula captionOf(const Sheet& sheet, const Model& model);

/// The whole command, which needs no package but amsmath.
QString latexCaption(const Formula& caption);

} // namespace lucilia
