#pragma once

#include "core/analysis/setup.h"
#include "core/base/progress.h"

#include <variant>

namespace lucilia {

/// A threshold with its value, or a theorem and whether it applies.
struct Statement {
    std::string heading;
    std::string name;
    Formula label;
    /// NaN where it is not defined at these parameters.
    std::variant<double, bool> value;
    std::string description;
};

struct Theory {
    std::vector<Statement> statements;
    Notes notes = {};
};

/// What the model's file states, and what follows from the form of its characteristic equation,
/// at the present values and along the parameter in focus.
Theory theoryOf(const Setup& setup, const Progress& progress = {});

/// Only the statements of the model's file.
std::vector<Statement> theoremsOf(const Setup& setup);

} // namespace lucilia
