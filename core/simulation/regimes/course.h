#pragma once

#include "core/base/range.h"
#include "core/numerics/linear/matrix.h"

namespace lucilia {

/// A change of this share of a variable's whole range is a few pixels of a plot, and less is not
/// seen.
constexpr double visibleShare = 0.04;

/// How a run came to where it is: the range and the number of maxima of each variable, over slices
/// of time that grow geometrically.
class Course {
public:
    /// `duration` is the length that is planned for the run at first.
    Course(std::span<const double> start, double duration);

    /// Records the variables at the end of a step.
    void add(double time, std::span<const double> state);

    /// The time from which each variable keeps to the range of the run's later half, and has
    /// covered most of that range.
    double transient() const;
    /// The time by which some variable has had `count` visible maxima; infinite if none has.
    double timeOfMaxima(int count) const;
    /// Whether a variable still has a visible trend in the later half, and does not merely
    /// oscillate.
    bool drifts() const;
    /// Whether a variable visibly oscillates in the later half, and keeps most of its range to the
    /// end.
    bool keepsOscillating() const;

private:
    struct Extent {
        Range range;
        int maxima = 0;
    };
    struct Slice {
        double end;
        std::vector<Extent> extents;
    };

    /// The extent of one variable over the slices that end after a share of the run.
    Extent extentAfter(double share, int variable) const;

    std::vector<Slice> m_slices;
    double m_sliceEnd; ///< the time after which the next slice begins
    Vector m_last;
    std::vector<char> m_rises;
};

} // namespace lucilia
