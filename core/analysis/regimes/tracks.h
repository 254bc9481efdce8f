#pragma once

#include "core/analysis/setup.h"
#include "core/bifurcation/line/switches.h"

namespace lucilia {

/// The switches along a parameter's slider, with the others at their present values. Where the
/// model cannot be analysed there are none, and a note says why.
Switches trackOf(const Setup& setup, int parameter, const Progress& progress = {});

/// The same, with intervals that are confirmed and say what attracts. `onContinued` gets the track
/// before the runs are made.
Switches refinedTrackOf(const Setup& setup, int parameter, const Progress& progress = {},
                        const std::function<void(const Switches&)>& onContinued = {});

} // namespace lucilia
