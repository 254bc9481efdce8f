#pragma once

#include "core/model/annotated_model.h"

namespace lucilia {

/// The model that a `.dde` text describes. Throws InputError.
AnnotatedModel compileModel(std::string_view text, const HistoryTexts& histories = {});

/// The same model with other histories. All that was said or inferred of its variables stays.
AnnotatedModel withHistories(const AnnotatedModel& model, const HistoryTexts& histories);

/// An expression in a model's parameters and definitions, and in variables of its own.
struct Function {
    Model model; ///< only its graph and parameters
    std::vector<NodeId> inputs;
    NodeId value = 0;
};

/// Compiles an expression in `variables` and the names that a model defines. Throws InputError.
Function compileFunction(std::string_view modelText, std::string_view expression,
                         const std::vector<std::string>& variables);

/// The value of a constant expression such as `3/exp(1)`. Throws InputError.
double parseNumber(std::string_view text);

} // namespace lucilia
