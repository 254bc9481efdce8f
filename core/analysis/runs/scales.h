#pragma once

#include "core/base/range.h"
#include "core/numerics/linear/matrix.h"

#include <optional>

namespace lucilia {

// How the curves of a run are given axes, so that none lies flat.

/// The least value that a logarithmic axis should show, if a plain one would press most of the
/// curve against zero. A curve that only dies away needs none.
std::optional<double> floorOfTroughs(std::span<const double> times, std::span<const double> values);

/// Assigns curves to axes, from the ranges of their values. Each has its own, so that the axes stay
/// put in a drag. Only if there are many curves do those of similar size share one.
std::vector<std::vector<int>> groupsOf(const std::vector<Range>& ranges);

} // namespace lucilia
