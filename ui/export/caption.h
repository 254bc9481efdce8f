#pragma once

#include "ui/export/sheet.h"

namespace lucilia {

/// A caption with the equations, the shared values and histories, and what each panel shows.
Formula captionOf(const Sheet& sheet, const AnnotatedModel& model);

/// The caption as a whole LaTeX command, which needs no package but amsmath.
QString latexCaption(const Formula& caption);

} // namespace lucilia
