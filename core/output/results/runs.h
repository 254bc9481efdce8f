#pragma once

#include "core/analysis/runs/diagram.h"
#include "core/analysis/runs/regime_map.h"
#include "core/output/members.h"

namespace lucilia {

/// The text has a row for each run, and the table one for each extremum.
std::string textOf(const Model& model, const SweepChoice& choice, const Sweep& columns);
Table tableOf(const Model& model, const SweepChoice& choice, const Sweep& columns);
Json::Object jsonOf(const Model& model, const SweepChoice& choice, const Sweep& columns);

std::string textOf(const Plane& plane, const RunGrid& map);
Table tableOf(const Plane& plane, const RunGrid& map);
Json::Object jsonOf(const Plane& plane, const RunGrid& map);

std::string textOf(const LyapunovSpectrum& spectrum);
Table tableOf(const LyapunovSpectrum& spectrum);
Json::Object jsonOf(const LyapunovSpectrum& spectrum);

} // namespace lucilia
