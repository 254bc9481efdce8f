#pragma once

#include "core/equilibria/stability.h"
#include "core/reproduction/linearised_terms.h"

namespace lucilia {

/// Absent populations that keep each other going, at an equilibrium of the others.
struct Invasion {
    /// A term by which an invader grows, or that takes new ones away again after a delay.
    struct Gain {
        int variable = 0;
        NodeId term = 0; ///< in the graph of the `NextGeneration`
        bool isNew = false;
    };

    std::vector<int> invaders;
    int equilibrium = 0; ///< its index among the equilibria that were given
    double number = 0;   ///< the reproduction number
    /// R₀, or else R with the first invader for its subscript.
    std::string name = {};
    /// Whether it is at the state that R₀ belongs to. If several invasions are, R₀ is the greatest
    /// of their numbers.
    bool isBasic = false;
    /// Whether no invader hinders another, or itself with a delay. Only then does a number below
    /// 1 prove that they fail.
    bool isCooperative = true;
    /// Whether the others would stay at this equilibrium by themselves.
    bool meetsStableState = true;
    bool isChosenByText = false;
    /// How many generations make a cycle, as two do for hosts and vectors. Many papers print the
    /// number to this power.
    int generations = 1;
    Kept kept = Kept::Shares;
    std::vector<Gain> gains = {};
};

/// The invasion whose number is R₀. Returns null if there is none.
const Invasion* basicInvasion(const std::vector<Invasion>& invasions);

/// Reproduction numbers by the next-generation method (van den Driessche and Watmough 2002).
/// Linearised where they are absent, the invaders follow x′ = Σ (F_k − V_k) x(t − τ_k), in which
/// the F_k hold the new infections or births. With F = Σ F_k and V = Σ V_k,
///   R = ρ(F V⁻¹).
/// Survival through a delay is a factor of its F_k or V_k. As Δ(0) = V − F, a root is zero where
/// R = 1, however the terms are split.
class NextGeneration {
public:
    NextGeneration(SteadyProblem& problem, const Parameters& at);

    const Graph& graph() const { return m_terms.graph(); }

    std::vector<Invasion> invasionsAt(const std::vector<Solution>& equilibria,
                                      const Progress& progress);

    /// Why some absent populations were given no number. It is empty if all have one.
    const std::string& refusal() const { return m_refusal; }

    // The following take an invasion that was found, with the state of its equilibrium.

    /// The number as a formula in the parameters, and in variables with hats where the state has no
    /// closed form. Returns nothing if it is long, or is the root of a polynomial.
    std::optional<std::string> formulaOf(const Invasion& invasion, const Vector& state);
    std::optional<Written> textOf(const Invasion::Gain& gain, const Vector& state) const;
    /// d ln R, where the state and the parameters change at these rates.
    double relativeChange(const Invasion& invasion, const Vector& state, const Vector& stateChange,
                          const Parameters& change);

private:
    using Entry = LinearisedTerms::Entry;
    using Term = LinearisedTerms::Term;

    /// The matrices F and V of one set of invaders, in natural sizes. The rows and columns are
    /// places among the invaders.
    struct Split {
        std::vector<Entry> entries;
        Matrix f = {};
        Matrix v = {};
    };

    std::vector<std::vector<int>> invadersAt(const Solution& equilibrium);
    Split splitOf(const std::vector<int>& invaders, const Vector& state, Kept kept);
    std::vector<int> absentAt(const Vector& state);
    Characteristic linearisedWithAll(const std::vector<int>& invaders, Vector state);
    std::vector<Invasion::Gain> gainsOf(const Split& split, const Vector& state, Kept kept);
    std::optional<Invasion> invasionOf(const std::vector<int>& invaders, const Vector& state,
                                       const Progress& progress);
    void name(std::vector<Invasion>& invasions, const std::vector<Solution>& equilibria) const;

    SteadyProblem& m_problem;
    const Model& m_model;
    LinearisedTerms m_terms;
    std::string m_refusal;
};

} // namespace lucilia
