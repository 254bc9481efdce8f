#pragma once

// The sentences that report a verdict.

#include "core/analysis/verdict/verdict.h"
#include "core/bifurcation/line/switches.h"

namespace lucilia {

QString headlineOf(const Verdict& verdict);
/// `along` are the switches along the parameter in focus, if they are known.
QString analysisText(const Verdict& verdict, const Switches* along);
/// A line for each, after one that names the variables.
QStringList equilibriaText(const Verdict& verdict);
QString simulationText(const Verdict& verdict);
/// What attracts at the present value, and how far along the parameter in focus. Empty where only
/// equilibria are known to.
QString attractorText(const Setup& setup, const Switches* along);
/// Empty if no theorem applies.
QString theoremText(const Verdict& verdict);

/// With as many digits as the table of switches has.
QString switchText(double value);

} // namespace lucilia
