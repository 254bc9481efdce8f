#pragma once

#include "core/equilibria/equilibrium_curve.h"
#include "core/model/algebra.h"

namespace lucilia {

/// A model's rates, multiplied out into terms, with the derivative of each term by a variable that
/// is absent. The next-generation method sorts these derivatives into its two matrices.
class LinearisedTerms {
public:
    struct Term {
        int variable = 0;
        Summand summand;
        /// A term that the model's text declares as new is added to F as `New`, and subtracted from
        /// the other terms as `Rest`.
        enum class Role : std::uint8_t { Inferred, New, Rest } role = Role::Inferred;
    };
    /// The derivative of one term by one of its arguments, at rest.
    struct Entry {
        int row = 0;
        int column = 0;
        bool isDelayed = false;
        int term = 0;
        NodeId node = 0;
        double value = 0;
        bool isNew = false;
    };

    /// A derivative is the limit as one invader alone goes to zero, which settles a ratio such as
    /// xy/(x + y). The limit is judged at `traceShare` of the natural size, and at this share.
    static constexpr double rarer = 1e-45;

    LinearisedTerms(const SteadyProblem& problem, Parameters at);

    const Model& model() const { return m_problem.model; }
    const Parameters& parameters() const { return m_at; }
    /// The model's graph, with the nodes that have been added since.
    Graph& graph() { return m_graph; }
    const Graph& graph() const { return m_graph; }
    const InputMap& atRest() const { return m_atRest; }

    const std::vector<Term>& terms(Kept kept) { return expansion(kept).terms; }
    /// The derivatives by a variable, without their values.
    const std::vector<Entry>& entriesOf(int variable, Kept kept)
    {
        return columnOf(variable, kept).entries;
    }
    /// The derivatives that are not zero at a state. One that has no limit is NaN.
    std::vector<Entry> entriesAt(int variable, const Vector& state, Kept kept);
    /// Runs a tape at a state, with one variable raised by a share of its natural size.
    const Evaluator& evaluate(const Tape& tape, Vector state, int variable, double offset);

private:
    struct Column {
        std::vector<Entry> entries;
        Tape tape;
    };
    struct Expansion {
        std::vector<Term> terms;
        std::map<int, Column> columns = {};
    };

    Expansion& expansion(Kept kept);
    const Column& columnOf(int variable, Kept kept);

    const SteadyProblem& m_problem;
    Parameters m_at;
    Graph m_graph;
    InputMap m_atRest;
    std::map<Kept, Expansion> m_expansions;
    Evaluator m_values;
};

} // namespace lucilia
