#include "core/reproduction/linearised_terms.h"

#include "core/continuation/tolerances.h"

namespace lucilia {

LinearisedTerms::LinearisedTerms(const SteadyProblem& problem, Parameters at)
    : m_problem(problem)
    , m_at(std::move(at))
    , m_graph(problem.model.graph)
    , m_atRest(problem.model.atRest())
    , m_values(m_graph)
{
}

LinearisedTerms::Expansion& LinearisedTerms::expansion(Kept kept)
{
    if (const auto known = m_expansions.find(kept); known != m_expansions.end()) {
        return known->second;
    }
    std::vector<Term> all;
    for (int i = 0; i < model().dimension(); ++i) {
        for (const Summand& summand : summandsOf(m_graph, model().rates[i], kept)) {
            all.push_back({i, summand});
        }
    }
    for (const auto& [variable, node] : model().newTerms) {
        for (const Summand& summand : summandsOf(m_graph, node, kept)) {
            all.push_back({variable, summand, Term::Role::New});
            all.push_back({variable, {m_graph.negate(summand.value)}, Term::Role::Rest});
        }
    }
    return m_expansions[kept] = {all};
}

const LinearisedTerms::Column& LinearisedTerms::columnOf(int variable, Kept kept)
{
    Expansion& rates = expansion(kept);
    const auto [known, isNew] = rates.columns.try_emplace(variable);
    Column& column = known->second;
    if (!isNew) {
        return column;
    }
    std::vector<NodeId> summands;
    std::ranges::for_each(rates.terms, [&](const Term& t) { summands.push_back(t.summand.value); });
    std::vector<NodeId> nodes;
    for (const PastTerm& argument : model().arguments()) {
        if (argument.variable != variable) {
            continue;
        }
        const std::vector<NodeId> slopes = substitute(
            m_graph,
            variationOf({argument}, m_graph, summands, std::array{argument.atRest(Graph::one)}),
            m_atRest);
        for (int i = 0; i < sizeOf(slopes); ++i) {
            if (slopes[i] != Graph::zero) {
                column.entries.push_back(
                    {rates.terms[i].variable, variable, !argument.isPresent(), i, slopes[i]});
                nodes.push_back(slopes[i]);
            }
        }
    }
    column.tape = record(m_graph, nodes);
    return column;
}

const Evaluator& LinearisedTerms::evaluate(const Tape& tape, Vector state, int variable,
                                           double offset)
{
    if (m_values.size() < m_graph.size()) {
        m_values = Evaluator(m_graph);
    }
    state[variable] += offset * m_problem.equations.sizes()[variable];
    m_values.set(model().stateInputs, state);
    m_values.set(model().parameterInputs, m_at);
    m_values.run(tape);
    return m_values;
}

std::vector<LinearisedTerms::Entry> LinearisedTerms::entriesAt(int variable, const Vector& state,
                                                               Kept kept)
{
    // Between the two sizes a limit moves only by rounding, and a power by much more.
    const Column& column = columnOf(variable, kept);
    std::vector<Entry> entries = column.entries;
    evaluate(column.tape, state, variable, traceShare);
    std::ranges::for_each(entries, [&](Entry& entry) { entry.value = m_values[entry.node]; });
    evaluate(column.tape, state, variable, rarer);
    for (Entry& entry : entries) {
        const double nearer = m_values[entry.node];
        entry.value = std::abs(nearer - entry.value) <= solutionError * std::abs(nearer) ? nearer
                      : std::abs(nearer) < std::abs(entry.value)                         ? 0
                                                                                         : NAN;
    }
    std::erase_if(entries, [](const Entry& entry) { return entry.value == 0; });
    return entries;
}

} // namespace lucilia
