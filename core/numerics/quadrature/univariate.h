#pragma once

#include <functional>

namespace lucilia {

using RealFunction = std::function<double(double)>;

/// A zero of `f` between `a` < `b`, where it takes the values `fa` and `fb` of opposite signs,
/// to the last digits. TOMS 748 (Alefeld, Potra and Shi 1995).
double bracketedRoot(const RealFunction& f, double a, double b, double fa, double fb);

/// The integral of `f` from `a` to `b`, by the 31-point Gauss–Kronrod rule. The piece with the
/// largest error is halved until the errors add up to a small share of ∫|f|, as in QUADPACK's QAG
/// (Piessens, de Doncker-Kapenga, Überhuber and Kahaner 1983).
double integrate(const RealFunction& f, double a, double b);

} // namespace lucilia
