#pragma once

#include "core/analysis/context.h"
#include "core/analysis/data/fit_values.h"
#include "core/fit/open_ranges.h"
#include "core/study/study.h"

namespace lucilia {

/// The variables whose history a fit can move: it is a plain number, and does not come from the
/// data.
std::vector<std::string> freeableHistories(const Setup& setup);

/// If a study has data and its text leaves values blank, frees those and any missing histories.
void freeWhatIsMissing(Study& study);

/// Where the range of a parameter in the study comes from.
RangeBasis rangeBasisOf(const Study& study, const Parameter& parameter);

struct FitOptions {
    unsigned seed = 1;
    /// Whether the fit may leave a given range, as it may an inferred one.
    bool leavesRanges = false;
    /// Ranges for some of the free histories. The others get theirs from the data or their values.
    std::map<std::string, Range> historyRanges = {};
    /// Gets each better fit, which has only its values so far.
    std::function<void(const Fit&)> onBetter = {};
};

/// Fits the study's free parameters to its data, within the ranges of the context's setup. It may
/// leave an inferred range if that fits better. A free parameter needs no value.
Fit fitOf(const Context& context, const Study& study, const FitOptions& options = {});

/// Gives the study the fit's values and histories, and those that were fixed for it. A `?` in the
/// text gives way to a rounded value.
void takeValues(Study& study, const Model& model, const Fit& fit);
/// Like `takeValues`, but also stores the fit, and widens any range that a value has left.
void takeFit(Study& study, const Setup& setup, const Fit& fit);

} // namespace lucilia
