#pragma once

// What rounding leaves of a result in double precision, whose unit roundoff ε is 1.1e-16. Each
// constant is relative to the size of the numbers that the result was computed from.

namespace lucilia {

/// The error of a few operations. A difference below this is zero for all that can be told.
constexpr double fewRoundings = 1e-15;

/// The error of a sum of many terms that cancel.
constexpr double roundingNoise = 1e-14;

/// The tightest tolerance that a well-conditioned iteration is sure to reach.
constexpr double fullAccuracy = 1e-13;

/// Some thousands of roundings. A sum that is this small beside its terms has cancelled, and is
/// zero.
constexpr double roundingError = 1e-12;

/// Newton's method has converged once its step is this short, since the error after the step is
/// about its square.
constexpr double convergedStep = 1e-10;

/// A bound on the error of a quantity that is computed from a converged, regular solution.
constexpr double solutionError = 1e-9;

/// Such a quantity has hardly a digit if it is below this.
constexpr double insignificant = solutionError;

/// An error ε in a function moves a double root by √ε. This is that distance, with room to spare.
constexpr double doubleRootAccuracy = 1e-7;

/// Two points or roots nearer than this are one, since rounding can split a double root. A search
/// thus tells apart six digits of its range.
constexpr double samePoint = 1e-6;

/// An error ε in a function moves a triple root by ∛ε. This is that distance, with room to spare.
constexpr double tripleRootAccuracy = 1e-4;

} // namespace lucilia
