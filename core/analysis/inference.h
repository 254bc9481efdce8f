#pragma once

#include "core/analysis/setup.h"
#include "core/base/progress.h"

namespace lucilia {

/// Infers ranges and a ranking from the switches along each parameter, at the text's values.
std::shared_ptr<const Inference> infer(const Model& model, int threads, const Progress& progress);

/// The ranges and the order of the parameters as the text gives them, with no search.
std::shared_ptr<const Inference> plainInference(const Model& model);

/// Infers only what concerns the usual focus, by one search. Null if there is no switch along it,
/// since another parameter may then become the focus.
std::shared_ptr<const Inference> inferFocus(const Model& model, const Progress& progress);

} // namespace lucilia
