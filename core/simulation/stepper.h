#pragma once

#include "core/simulation/radau.h"

#include <optional>

namespace lucilia {

/// Takes explicit steps until their stability, rather than their accuracy, keeps them short, and
/// implicit ones for as long as that would be so.
class Stepper {
public:
    Stepper(int dimension, bool mayBeImplicit)
        : m_explicit(dimension)
        , m_mayBeImplicit(mayBeImplicit)
    {
    }

    bool isImplicit() const { return m_jacobian.has_value(); }
    /// How much of a step of length `h` the fastest variable remembers.
    double memory(double h) const { return isImplicit() ? h / (1 + (h * m_fastestRate)) : h; }

    template <typename Function>
    void stepExplicitly(const Vector& start, const Vector& rates, double h, const Function& f,
                        Step& result)
    {
        m_explicit.step(start, rates, h, f, result);
    }
    bool stepImplicitly(const Vector& start, double h, const StageFunction& f,
                        const Vector& allowed, Step& result) const
    {
        return radauStep(start, h, f, *m_jacobian, allowed, result);
    }

    /// Chooses the method for what follows an accepted step. `jacobian()` is that at its end.
    template <typename Jacobian> void review(double h, double remaining, const Jacobian& jacobian)
    {
        // A change must be called for this many times, and save this many steps.
        constexpr int patience = 15;
        constexpr double fewestSteps = 3000;
        const bool callsForChange = isImplicit() ? h * m_fastestRate < 1
                                                 : m_mayBeImplicit && remaining > fewestSteps * h &&
                                                       m_explicit.stiffness() > 1;
        m_calls = std::max(0, m_calls + (callsForChange ? 1 : -1));
        if (isImplicit() != (m_calls > patience)) {
            setJacobian(jacobian());
        } else {
            m_jacobian.reset();
        }
        m_calls = m_calls > patience ? 0 : m_calls;
    }

private:
    void setJacobian(Matrix jacobian)
    {
        // Products of opposite entries do not depend on the variables' units.
        m_fastestRate = 0;
        for (int row = 0; row < jacobian.rows(); ++row) {
            double sum = 0;
            for (int column = 0; column < jacobian.columns(); ++column) {
                sum += std::sqrt(std::abs(jacobian(row, column) * jacobian(column, row)));
            }
            m_fastestRate = std::max(m_fastestRate, sum);
        }
        m_jacobian = std::move(jacobian);
    }

    DormandPrince m_explicit;
    bool m_mayBeImplicit;
    std::optional<Matrix> m_jacobian;
    double m_fastestRate = 0;
    int m_calls = 0;
};

} // namespace lucilia
