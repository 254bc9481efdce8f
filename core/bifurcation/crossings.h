#pragma once

#include "core/base/progress.h"
#include "core/spectrum/characteristic.h"

namespace lucilia {

/// A place along a path where the number of unstable roots of one block changes.
struct Crossing {
    double position = 0;
    int before = 0;
    int after = 0;
    /// The root on the axis. None where the count changes for no reason that could be found.
    std::optional<Complex> root = {};
    Complex velocity = 0;
    int multiplicity = 1;
    /// Whether the root only sinks below what the count can tell from zero, and stays on its side.
    bool isFading = false;
};

struct CrossingOptions {
    /// Between two places with more unstable roots than this, complex crossings are not sought.
    int mostUnstable = 0;
    /// Whether real crossings are still sought there.
    bool followsParity = true;
};

struct Crossings {
    /// The count at each position that was looked at. A negative one has the meaning that it has
    /// for `localStabilityOf`.
    std::vector<std::pair<double, int>> counts;
    std::vector<Crossing> crossings;
    /// Where a root came nearest to the axis and turned back: (position, distance).
    std::vector<std::pair<double, double>> nearMisses;

    /// The count at a position that is not a crossing.
    int countAt(double position) const;
};

/// Gives the characteristic equation at a position, with its derivative by the position, if it has
/// one.
using EquationAlong = std::function<std::optional<Characteristic>(double position)>;

/// Every crossing between the first and last of `stations`. The roots near the axis are followed
/// from station to station with their exact velocities, and an interval is halved until each is
/// accounted for and the crossings add up to the change in an independent count.
Crossings findCrossings(const EquationAlong& equationAt, const Vector& stations,
                        const CrossingOptions& options, const Progress& progress);

} // namespace lucilia
