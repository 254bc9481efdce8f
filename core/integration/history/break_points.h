#pragma once

#include "core/integration/events/time_marks.h"
#include "core/numerics/linear/matrix.h"

#include <array>
#include <limits>
#include <map>

namespace lucilia {

/// The times at which a derivative of the solution jumps. A jump in derivative number `order`
/// comes back one delay later in the next derivative, until the integrator can no longer feel it
/// (Bellen and Zennaro 2003): a point (t, k) gives (t + τ, k + 1) for each delay τ. Through a
/// neutral term it comes back in the same derivative, for ever.
class BreakPoints {
public:
    struct Point {
        double time;
        int order;
    };

    /// Cancellation or a multiple zero spreads the error of a computed time over up to this many
    /// times its `resolution`.
    static constexpr double noiseInResolutions = 1e3;

    BreakPoints() = default;
    /// `delays` are the positive constant ones, of which some are `neutral`; `delayCount` counts
    /// the variable ones too.
    BreakPoints(Vector delays, Vector neutral, int delayCount, MarkSearch forcing);

    /// Records a break point in the history or at the present time, and schedules its returns.
    void record(Point point);
    /// Records the expected points and the forcing's up to `time`, where steps have this `length`.
    void reach(double time, double length);
    const MarkSearch& forcing() const { return m_forcing; }
    void setForcing(MarkSearch forcing) { m_forcing = std::move(forcing); }

    double next() const
    {
        return m_expected.empty() ? m_forcing.next()
                                  : std::min(m_expected.begin()->first, m_forcing.next());
    }
    /// The recorded points that still have an effect when a delay reads across them, in order.
    const std::vector<Point>& passed() const { return m_passed; }

    /// Times closer together than this, near `time`, differ only by rounding.
    static double resolution(double time)
    {
        // A break point is a sum of several delays, each computed and added with its own rounding.
        constexpr double roundings = 64;
        return roundings * std::numeric_limits<double>::epsilon() * std::abs(time);
    }

private:
    void expect(Point point);

    Vector m_delays;
    Vector m_neutral;
    MarkSearch m_forcing;
    /// The last two times of the forcing's marks.
    std::array<double, 2> m_lastMarks = {};
    int m_highestOrder = 0;
    std::map<double, int> m_expected;
    std::vector<Point> m_passed;
};

} // namespace lucilia
