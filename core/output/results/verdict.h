#pragma once

// The sentences that report a verdict.

#include "core/analysis/verdict/verdict.h"
#include "core/bifurcation/line/switches.h"
#include "core/output/members.h"

namespace lucilia {

std::string headlineOf(const Verdict& verdict);
/// `along` are the switches along the parameter in focus, if they are known.
std::string analysisText(const Verdict& verdict, const Switches* along);
/// A line for each equilibrium, after one that names the variables.
std::vector<std::string> equilibriaText(const Verdict& verdict);
std::string simulationText(const Verdict& verdict);
/// Says what attracts at the present value, and over which interval of the parameter in focus.
/// Empty if only equilibria are known to attract.
std::string attractorText(const Setup& setup, const Switches* along);
/// Empty if no theorem applies.
std::string theoremText(const Verdict& verdict);

std::string textOf(const Verdict& verdict, const Switches* along);
Table tableOf(const Verdict& verdict, const Switches* along);
Json::Object jsonOf(const Verdict& verdict, const Switches* along);

} // namespace lucilia
