#pragma once

#include "core/integration/events/state_marks.h"
#include "core/integration/history/trajectory.h"

namespace lucilia {

/// Finds where a trial step passes the `StateMarks` of a model.
class MarkWatch {
public:
    /// Evaluates the marks at a fraction of the step.
    using Sampler = std::function<const Evaluator&(double fraction)>;

    struct Passage {
        double fraction;
        bool isJump;
    };

    MarkWatch(const StateMarks& marks, double tolerance);

    bool isEmpty() const { return m_marks.all.empty(); }
    /// The first change of sign of a jump's mark, or of any other beyond the fraction `slack`.
    std::optional<Passage> firstPassage(const Sampler& sampleAt, double slack);
    /// Accepts the last trial as a step. Returns whether it has passed a jump.
    bool accept();

private:
    std::optional<double> firstChange(int mark, const std::array<double, 5>& values,
                                      const Sampler& sampleAt, double from) const;

    const StateMarks& m_marks;
    double m_noise;
    /// A mark is not watched if it has stayed within the noise since it last changed sign, as it
    /// does when the solution rests on it.
    std::vector<bool> m_isArmed;
    std::vector<bool> m_willBeArmed;
    bool m_passesJump = false;
};

/// The places in a step at which a function with these equally spaced values may have turned, or
/// has changed its sign.
Vector placesToLook(const std::array<double, 5>& values);

} // namespace lucilia
