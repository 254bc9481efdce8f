#pragma once

#include "core/base/input_error.h"
#include "core/base/progress.h"
#include "core/study/saved_options.h"

namespace lucilia {

/// What each analysis in this folder gets beside its own options. They throw InputError where
/// there is nothing to show, and so does the reading of their options.
struct Context {
    Setup setup;
    Progress progress = {};
    /// Of the plot, in pixels, where a result need be no finer; none for print.
    std::optional<int> width = {};
    int threads = 0;
    /// Takes the notes of all that the result builds on, from any thread, even if it then throws.
    std::function<void(const Notes&)> note = [](const Notes&) {};

    const Model& model() const { return *setup.model; }
};

} // namespace lucilia
