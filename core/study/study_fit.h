#pragma once

#include "core/analysis/context.h"
#include "core/analysis/data/fit_values.h"
#include "core/fit/open_ranges.h"
#include "core/study/study.h"

namespace lucilia {

/// The variables whose history a fit can move: it is a plain number, and does not come from the
/// data.
std::vector<std::string> freeableHistories(const Setup& setup);

/// In a study with data, if its text leaves values blank: those, and the histories that nobody
/// gave.
void freeWhatIsMissing(Study& study);

/// Of a parameter's range, in the study.
RangeBasis rangeBasisOf(const Study& study, const Parameter& parameter);

struct FitOptions {
    unsigned seed = 1;
    /// Whether a range that is given may be left like one that is inferred.
    bool leavesRanges = false;
    /// For some of the free histories. The others' follow from the data, or from their present
    /// values.
    std::map<std::string, Range> historyRanges = {};
    /// Gets each better fit, which has only its values so far.
    std::function<void(const Fit&)> onBetter = {};
};

/// Of the study's free parameters to its data, within the ranges of the context's setup. Those that
/// are only inferred are left if that fits better. One that is free needs no value.
Fit fitOf(const Context& context, const Study& study, const FitOptions& options = {});

/// Gives the study the fit's values and histories, and those that were fixed for it. A `?` in the
/// text gives way to a rounded value.
void takeValues(Study& study, const Model& model, const Fit& fit);
/// The same with the fit itself, and with a wider range for any value that has left its own.
void takeFit(Study& study, const Setup& setup, const Fit& fit);

} // namespace lucilia
