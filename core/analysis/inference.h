#pragma once

#include "core/base/progress.h"
#include "core/study/study.h"

namespace lucilia {

/// Follows the switches along each parameter, at the text's values.
std::shared_ptr<const Inference> infer(const Model& model, int threads, const Progress& progress);

/// The text's ranges, and its order.
std::shared_ptr<const Inference> plainInference(const Model& model);

/// `setup` as the window has it once nothing is left to infer.
Setup withInference(const Study& study, const Setup& setup, int threads, const Progress& progress);

/// The same as far as the parameter in focus and its range go, which mostly takes one search.
Setup withFocusInferred(const Study& study, const Setup& setup, int threads,
                        const Progress& progress);

} // namespace lucilia
