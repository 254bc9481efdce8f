// Dimensional analysis, with units taken from the data. Each node of the equations has a size eᵘ. A
// product has the sum of its factors' u, the terms of a sum are alike in size, the argument of exp
// or sin is near 1, and a rate is near its variable over the data's time scale. These relations are
// linear in the u, and are solved by weighted least squares.

#include "core/fit/magnitudes.h"

#include "core/numerics/linear/sparse_solver.h"

namespace lucilia {
namespace {

/// The weights of an identity, of a rule of thumb, and of a default that any other relation beats.
constexpr double exact = 100;
constexpr double likely = 1;
constexpr double faint = 0.01;

/// The data's time scale: the geometric mean of its spacing and its span.
double timeScaleOf(const std::vector<Measurement>& measurements)
{
    int gaps = 0;
    for (int i = 1; i < sizeOf(measurements); ++i) {
        gaps += measurements[i].time > measurements[i - 1].time ? 1 : 0;
    }
    const double span = measurements.back().time;
    return span > 0 ? span / std::sqrt(std::max(gaps, 1)) : 1;
}

class Magnitudes {
public:
    Magnitudes(const Model& model, const FitProblem& problem)
        : m_model(model)
        , m_problem(problem)
        , m_logTime(std::log(timeScaleOf(problem.measurements)))
        , m_side(model.graph.size())
    {
        for (NodeId id = 0; id < model.graph.size(); ++id) {
            relate({{id, 1}}, 0, faint * faint);
        }
        addData();
        addLaws();
        addOperations();
    }

    Vector ofFreeParameters() const
    {
        // The greatest |u| that is accepted. Beyond it, a range around eᵘ would overflow.
        constexpr double greatest = 200;
        SparseSolver solver;
        const Vector logs = solver.factorise(sizeOf(m_side), m_normal) ? solver.solve(m_side)
                                                                       : Vector(m_side.size());
        Vector sizes;
        for (const FreeParameter& each : m_problem.free) {
            const double u = logs[m_model.parameterInputs[each.index]];
            sizes.push_back(std::abs(u) < greatest ? std::exp(u) : 1);
        }
        return sizes;
    }

private:
    /// Adds Σ factor · u(node) = total to the normal equations. The zero node has no size, so a
    /// relation between it and others is dropped.
    void relate(std::initializer_list<std::pair<NodeId, double>> terms, double total, double weight)
    {
        if (terms.size() > 1 && std::ranges::count(terms, Graph::zero, [](const auto& term) {
                                    return term.first;
                                }) > 0) {
            return;
        }
        for (const auto& [row, factor] : terms) {
            m_side[row] += weight * weight * factor * total;
            for (const auto& [column, other] : terms) {
                m_normal.push_back({row, column, weight * weight * factor * other});
            }
        }
    }

    void equate(NodeId a, NodeId b, double weight, double logRatio = 0)
    {
        m_used.insert(m_used.end(), {a, b});
        relate({{a, 1}, {b, -1}}, logRatio, weight);
    }

    void pin(NodeId node, double size, double weight)
    {
        m_used.push_back(node);
        if (std::isnormal(size)) {
            relate({{node, 1}}, std::log(std::abs(size)), weight);
        }
    }

    void addData()
    {
        const std::vector<Quantity> observables = m_model.observables();
        std::map<int, Vector> series;
        for (const Measurement& each : m_problem.measurements) {
            series[each.observable].push_back(each.value);
        }
        for (const auto& [index, values] : series) {
            pin(index < m_model.dimension() ? m_model.stateInputs[index] : observables[index].value,
                norm(values) / std::sqrt(values.size()), exact);
        }
        for (const FreeParameter& each : m_problem.free) {
            pin(m_model.parameterInputs[each.index], m_problem.at[each.index], faint);
        }
    }

    void addLaws()
    {
        const double time = std::exp(m_logTime);
        pin(m_model.time, time, exact);
        pin(Graph::fraction, 1, exact);
        for (int i = 0; i < m_model.dimension(); ++i) {
            const NodeId state = m_model.stateInputs[i];
            equate(state, m_model.rates[i], isSum(m_model.rates[i]) ? exact : likely, m_logTime);
            const Variable& variable = m_model.variables[i];
            equate(state, m_model.initialValues[i], variable.hasInitial ? likely : faint);
            equate(state, m_model.histories[i], variable.historyText.empty() ? faint : likely);
        }
        for (const PastTerm& term : m_model.pastTerms) {
            equate(m_model.stateInputs[term.variable], term.input, exact,
                   term.kind == PastTerm::Kind::DelayedDerivative ? m_logTime : 0);
        }
        for (const Delay& delay : m_model.delays) {
            pin(delay.length, time, likely);
        }
        for (const Threshold& threshold : m_model.thresholds) {
            pin(threshold.atRest, time, likely);
        }
        for (const Event& event : m_model.events) {
            pin(event.time, time, likely);
            pin(event.period, time, likely);
            pin(event.condition, 1, likely);
            for (const auto& [variable, value] : event.values) {
                equate(m_model.stateInputs[variable], value, likely);
            }
        }
    }

    void addOperations()
    {
        // The zero node stands for the operands that a node does not have.
        m_used.push_back(Graph::zero);
        const std::vector<NodeId> nodes = m_model.graph.ancestry(m_used);
        Evaluator values(m_model.graph);
        values.set(m_model.parameterInputs, m_problem.at);
        values.run(record(m_model.graph, nodes, OnParameters));
        std::vector<bool> isFixed(m_model.graph.size());
        for (const NodeId input : m_model.parameterInputs) {
            isFixed[input] = true;
        }
        for (const FreeParameter& each : m_problem.free) {
            isFixed[m_model.parameterInputs[each.index]] = false;
        }
        for (const NodeId id : nodes) {
            const Node& node = m_model.graph[id];
            if (node.op != Op::Input) {
                isFixed[id] = node.op == Op::Constant ||
                              (isFixed[node.a] && isFixed[node.b] && isFixed[node.c]);
            }
            if (isFixed[id]) {
                pin(id, values[id], exact);
            } else {
                addOperation(id, node, values);
            }
        }
    }

    bool isSum(NodeId id) const
    {
        const Op op = m_model.graph[id].op;
        return op == Op::Add || op == Op::Subtract;
    }

    void addOperation(NodeId id, const Node& node, const Evaluator& values)
    {
        switch (node.op) {
        case Op::Constant:
        case Op::Input:
            break;
        case Op::Multiply:
        case Op::Scale:
            relate({{id, 1}, {node.a, -1}, {node.b, -1}}, 0, exact);
            break;
        case Op::Divide:
        case Op::Ratio:
            relate({{id, 1}, {node.a, -1}, {node.b, 1}}, 0, exact);
            break;
        case Op::Sqrt:
            relate({{id, 2}, {node.a, -1}}, 0, exact);
            break;
        case Op::Power:
            relate({{id, 1}, {node.a, std::isfinite(values[node.b]) ? -values[node.b] : 0}}, 0,
                   exact);
            pin(node.b, 1, likely);
            break;
        case Op::Add:
        case Op::Subtract:
        case Op::Min:
        case Op::Max:
            // A long sum is a chain of binary ones. Tying the links exactly weighs all terms alike.
            equate(id, node.a, isSum(node.a) ? exact : likely);
            equate(id, node.b, isSum(node.b) ? exact : likely);
            break;
        case Op::If:
            equate(id, node.b, likely);
            equate(id, node.c, likely);
            break;
        case Op::Less:
        case Op::LessEqual:
        case Op::Equal:
        case Op::Atan2:
            pin(id, 1, exact);
            equate(node.a, node.b, likely);
            break;
        case Op::Negate:
        case Op::Abs:
        case Op::Floor:
        case Op::Finite:
        case Op::Integral:
            equate(id, node.a, exact);
            break;
        case Op::Horizon:
            pin(id, std::exp(m_logTime), likely);
            break;
        default:
            pin(id, 1, exact);
            pin(node.a, 1, likely);
        }
    }

    const Model& m_model;
    const FitProblem& m_problem;
    double m_logTime;
    std::vector<NodeId> m_used;
    std::vector<SparseEntry> m_normal;
    Vector m_side;
};

} // namespace

Vector magnitudesOf(const Model& model, const FitProblem& problem)
{
    return Magnitudes(model, problem).ofFreeParameters();
}

} // namespace lucilia
