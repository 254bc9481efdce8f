#pragma once

#include "core/analysis/verdict/verdict.h"
#include "core/bifurcation/line/switches.h"

namespace lucilia {

/// Long runs at round values of the parameter in focus, below and above one of its switches, with
/// no other change of stability between them.
std::array<Verdict, 2> runsBeside(const Setup& setup, const Switches& along,
                                  const Bifurcation& point, int threads, const Progress& progress);

} // namespace lucilia
