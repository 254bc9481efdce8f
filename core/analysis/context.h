#pragma once

#include "core/analysis/choices.h"
#include "core/analysis/setup.h"
#include "core/base/effort.h"
#include "core/base/input_error.h"
#include "core/base/progress.h"

namespace lucilia {

/// What each analysis in this folder gets besides its own options. An analysis throws InputError if
/// there is nothing to show.
struct Context {
    Setup setup;
    Progress progress = {};
    /// The width of the plot in pixels, if it is on a screen. A result need be no finer.
    std::optional<int> width = {};
    int threads = 0;

    /// Receives the notes of each step of the analysis, from any thread, even if it throws later.
    std::function<void(const Notes&)> note = [](const Notes&) {};
    Effort effort = width ? Effort::Screen : Effort::Print;

    const AnnotatedModel& model() const { return *setup.model; }
    Allowance allowance() const { return allowanceOf(effort); }
};

} // namespace lucilia
