#pragma once

#include "core/fit/uncertainty.h"

namespace lucilia {

/// The most iterations of a descent that starts near the valley's floor.
constexpr int iterationsToFloor = 12;

/// Finds one end of a profile interval. From a minimum, it moves one side in one direction and
/// minimises over the others, until the sum has risen to a limit. Secants need only two or three
/// tries, since the height ζ = √(rise of the sum / rise to the limit) is nearly linear in distance.
class ProfileWalk {
public:
    /// The sides that `from` holds stay held.
    ProfileWalk(const Optimum& optimum, const Descent& from, int side, int direction, double limit);

    bool isDone() const { return m_end.has_value(); }
    ProfileEnd end() const
    {
        return m_end.value_or(ProfileEnd{m_outside ? m_outside->at : m_inside.at});
    }
    /// The start of the next descent. The caller runs it and passes the result to `take`.
    Descent start() const;
    void take(const Descent& found);

private:
    struct Level {
        double distance;
        double height;
        Descent at;
    };

    /// The longest step, as a share of the cube's side.
    static constexpr double longestStride = 0.15;

    std::vector<int> m_held;
    int m_side;
    int m_direction;
    double m_least;
    double m_allowance;
    Level m_inside;
    std::optional<Level> m_outside;
    double m_start;
    double m_room;
    Vector m_slope; ///< how the valley's floor moves per unit of distance
    double m_next = 0;
    std::optional<ProfileEnd> m_end;
};

/// Runs all walks to their ends, batching their descents. Returns the lowest point that they met.
Descent walkAll(const Misfit& misfit, const Optimum& optimum, std::vector<ProfileWalk>& walks);

} // namespace lucilia
