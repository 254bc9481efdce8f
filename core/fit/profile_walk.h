#pragma once

#include "core/fit/uncertainty.h"

namespace lucilia {

/// Follows the profile of one side in one direction, from a point at which the sum is least, until
/// that has risen to a limit. Its height ζ = √(rise of the sum / rise to the limit) is nearly
/// linear in the distance, so that secants find ζ = 1 in two or three tries.
class ProfileWalk {
public:
    /// The sides that `from` holds stay held.
    ProfileWalk(const Optimum& optimum, const Descent& from, int side, int direction, double limit);

    bool isDone() const { return m_end.has_value(); }
    ProfileEnd end() const
    {
        return m_end.value_or(ProfileEnd{m_outside ? m_outside->at : m_inside.at});
    }
    /// Of the next descent, whose end is to be taken.
    Descent start() const;
    void take(const Descent& found);

private:
    struct Level {
        double distance;
        double height;
        Descent at;
    };

    /// Of the cube's side.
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
    Vector m_slope; ///< of the valley, by the distance
    double m_next = 0;
    std::optional<ProfileEnd> m_end;
};

/// Takes all to their ends, in step. Returns the lowest point that they met.
Descent walkAll(const Misfit& misfit, const Optimum& optimum, std::vector<ProfileWalk>& walks);

} // namespace lucilia
