#pragma once

#include "core/integration/steppers/radau.h"

#include <cstdint>
#include <map>
#include <utility>

namespace lucilia {

/// Takes explicit steps until their stability, rather than their accuracy, keeps them short, and
/// implicit ones for as long as that would be so.
class Stepper {
public:
    explicit Stepper(int dimension) : m_dimension(dimension), m_explicit(dimension) {}

    bool isImplicit() const { return m_isImplicit; }
    /// How much of a step of length `h` the fastest variable remembers: h/(1 + hρ) if implicit.
    double effectiveLength(double h) const
    {
        return isImplicit() ? h / (1 + (h * m_fastestRate)) : h;
    }

    template <typename Function>
    void stepExplicitly(const Vector& start, const Vector& rates, double h, const Function& f,
                        Step& result)
    {
        m_explicit.step(start, rates, h, f, result);
    }
    /// On entry, `result` holds a guess at its pieces.
    bool stepImplicitly(const Vector& start, double h, const StageFunction& f,
                        const Vector& allowed, Step& result)
    {
        ++m_tries;
        return m_implicit.step(start, h, f, m_jacobian, allowed, result);
    }

    /// Chooses the method after an accepted step. `jacobian(entries)` gives the Jacobian at its
    /// end.
    template <typename Jacobian>
    void review(double h, double remaining, const Vector& sizes, const Jacobian& jacobian)
    {
        constexpr double fewestSteps = 3000; // a change must be able to save this many steps
        // hρ, for the fastest rate ρ, beyond which stability begins to hold explicit steps back.
        constexpr double stiffStep = 1;
        // A change of method that gains this factor was clearly right. After any other, the next
        // must wait this many times longer, so that the methods do not alternate.
        constexpr int clearGain = 4;
        // The cost of an implicit step, as the hρ that explicit steps would cover for the same
        // work: a fixed part for the iteration, and 1 for this many operations per variable in the
        // factors.
        constexpr double iterationCost = 6;
        constexpr double operationsPerCost = 20;
        const double cost =
            std::exchange(m_tries, 0) *
            (iterationCost + (m_implicit.operations() / (operationsPerCost * m_dimension)));
        if (isImplicit() && h * m_fastestRate > clearGain * cost) {
            m_patience = usualPatience;
        }
        const bool callsForChange =
            isImplicit() ? h * m_fastestRate < cost
                         : remaining > fewestSteps * h && m_explicit.stiffness(sizes) > stiffStep;
        m_calls = std::max<std::int64_t>(0, m_calls + (callsForChange ? 1 : -1));
        const bool changes = m_calls > (isImplicit() ? 2 * usualPatience : m_patience);
        m_isImplicit = m_isImplicit != changes;
        if (m_isImplicit) {
            jacobian(m_jacobian);
            measureFastestRate();
        }
        if (changes) {
            m_calls = 0;
            m_patience *= isImplicit() ? clearGain : 1;
        }
    }

private:
    /// ρ ≈ max_i Σ_j √|J_ij J_ji|: products of opposite entries do not depend on the units.
    void measureFastestRate()
    {
        // The pattern of entries changes only when a variable delay touches zero.
        if (m_opposites.size() != m_jacobian.size()) {
            std::map<std::pair<int, int>, int> places;
            for (int k = 0; k < sizeOf(m_jacobian); ++k) {
                places.try_emplace({m_jacobian[k].i, m_jacobian[k].j}, k);
            }
            m_opposites.clear();
            for (const SparseEntry& entry : m_jacobian) {
                m_opposites.push_back(places.try_emplace({entry.j, entry.i}, -1).first->second);
            }
        }
        m_rowSums.assign(m_dimension, 0);
        for (std::size_t k = 0; k < m_jacobian.size(); ++k) {
            const double opposite = m_opposites[k] < 0 ? 0 : m_jacobian[m_opposites[k]].amount;
            m_rowSums[m_jacobian[k].i] += std::sqrt(std::abs(m_jacobian[k].amount * opposite));
        }
        m_fastestRate = maxNorm(m_rowSums);
    }

    int m_dimension;
    DormandPrince m_explicit;
    Radau m_implicit;
    bool m_isImplicit = false;
    std::vector<SparseEntry> m_jacobian;
    std::vector<int> m_opposites; ///< for each entry, its mirror image; -1 if there is none
    Vector m_rowSums;
    double m_fastestRate = 0;
    /// The method changes after this many calls for it, or more if the last change gained nothing.
    static constexpr std::int64_t usualPatience = 15;
    std::int64_t m_patience = usualPatience;
    std::int64_t m_calls = 0;
    int m_tries = 0; ///< the implicit steps tried since the last review
};

} // namespace lucilia
