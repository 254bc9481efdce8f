#pragma once

#include "core/analysis/setup.h"
#include "core/base/progress.h"

namespace lucilia {

/// Follows the switches along each parameter, at the text's values.
std::shared_ptr<const Inference> infer(const Model& model, int threads, const Progress& progress);

/// The text's ranges, and its order.
std::shared_ptr<const Inference> plainInference(const Model& model);

/// The same as far as the usual focus goes, by one search. Null if nothing switches along that, so
/// that another may take its place.
std::shared_ptr<const Inference> inferFocus(const Model& model, const Progress& progress);

} // namespace lucilia
