#include "core/expression/integral.h"

#include <algorithm>
#include <iterator>
#include <set>

namespace lucilia {
namespace {

/// What a node of an integrand reads beside the parameters, as bits.
enum Reads : std::uint8_t { Age = 1, Past = 2, Present = 4 };

class Separator {
public:
    Separator(Graph& graph, NodeId integrand) : m_graph(graph)
    {
        for (const NodeId id : insideOf(graph, {&integrand, 1})) {
            const Node& node = graph[id];
            if (node.op == Op::Input || isPastTime(graph, id)) {
                m_reads[id] = id == Graph::fraction ? Age : Past;
            } else {
                m_reads[id] = readsOf(node.a) | readsOf(node.b) | readsOf(node.c);
            }
        }
    }

    std::vector<Separated> termsOf(NodeId id)
    {
        const Node node = m_graph[id];
        std::vector<Separated> terms;
        if (m_graph.dependsOn(id, OnFraction) && --m_stepsLeft > 0) {
            terms = opened(id, node);
        }
        return terms.empty() || terms.size() > mostIntegrals ? std::vector{whole(id, id)} : terms;
    }

private:
    int readsOf(NodeId id) const
    {
        return m_graph.dependsOn(id, OnFraction)      ? m_reads.at(id)
               : m_graph.dependsOn(id, ~OnParameters) ? Present
                                                      : 0;
    }

    /// Makes a term of one `factor`, which is outer, kernel or past according to what `like` reads.
    Separated whole(NodeId factor, NodeId like) const
    {
        const int reads = readsOf(like);
        if (!m_graph.dependsOn(like, OnFraction)) {
            return {.outer = factor};
        }
        return (reads & Past) == 0 ? Separated{.kernel = factor}
                                   : Separated{.past = factor, .isConvolution = reads == Past};
    }

    std::vector<Separated> product(const std::vector<Separated>& left,
                                   const std::vector<Separated>& right)
    {
        std::vector<Separated> terms;
        for (const Separated& a : left) {
            for (const Separated& b : right) {
                terms.push_back(
                    {m_graph.multiply(a.outer, b.outer), m_graph.multiply(a.kernel, b.kernel),
                     m_graph.multiply(a.past, b.past), a.isConvolution && b.isConvolution});
            }
        }
        return terms;
    }

    /// Splits exp(±a) into factors, where a is a sum whose terms may read different things.
    Separated exponential(NodeId a, bool isNegated)
    {
        const Node node = m_graph[a];
        if (isMixed(a) && node.op == Op::Negate) {
            return exponential(node.a, !isNegated);
        }
        if (isMixed(a) && (node.op == Op::Add || node.op == Op::Subtract) && --m_stepsLeft > 0) {
            return product({exponential(node.a, isNegated)},
                           {exponential(node.b, isNegated != (node.op == Op::Subtract))})[0];
        }
        return whole(m_graph.make(Op::Exp, isNegated ? m_graph.negate(a) : a), a);
    }

    bool isMixed(NodeId id) const
    {
        return m_graph.dependsOn(id, OnFraction) && readsOf(id) != Age && readsOf(id) != Past;
    }

    std::vector<Separated> opened(NodeId id, const Node& node)
    {
        const auto negated = [&](NodeId operand) {
            return product({{.outer = m_graph.constant(-1)}}, termsOf(operand));
        };
        switch (node.op) {
        case Op::Negate:
            return negated(node.a);
        case Op::Multiply:
        case Op::Scale:
            return product(termsOf(node.a), termsOf(node.b));
        case Op::Divide:
        case Op::Ratio:
            // A quotient of the past stays whole, so that 0/0 is still seen.
            if ((readsOf(node.b) & Past) == 0 || (readsOf(node.a) & Age) != 0) {
                return product(termsOf(node.a),
                               {whole(m_graph.divide(Graph::one, node.b), node.b)});
            }
            break;
        case Op::Add:
        case Op::Subtract:
            if (isMixed(id)) {
                std::vector<Separated> terms = termsOf(node.a);
                std::ranges::copy(node.op == Op::Add ? termsOf(node.b) : negated(node.b),
                                  std::back_inserter(terms));
                return terms;
            }
            break;
        case Op::Exp:
            return isMixed(id) ? std::vector{exponential(node.a, false)} : std::vector<Separated>();
        default:
            break;
        }
        return {};
    }

    Graph& m_graph;
    std::map<NodeId, int> m_reads;
    /// Limits the search, which would otherwise visit shared nodes exponentially often.
    int m_stepsLeft = 500;
};

} // namespace

std::vector<Separated> separated(Graph& graph, NodeId integrand)
{
    return Separator(graph, integrand).termsOf(integrand);
}

NodeId integralOf(Graph& graph, NodeId integrand)
{
    NodeId sum = Graph::zero;
    for (const Separated& term : separated(graph, integrand)) {
        const NodeId inner = graph.multiply(term.kernel, term.past);
        sum = graph.add(sum, graph.multiply(term.outer, graph.dependsOn(inner, OnFraction)
                                                            ? graph.make(Op::Integral, inner)
                                                            : inner));
    }
    return sum;
}

std::vector<NodeId> changingIntegrals(const Graph& graph, std::span<const NodeId> outputs)
{
    std::vector<NodeId> found = graph.ancestry(outputs);
    std::erase_if(found, [&](NodeId id) {
        return graph[id].op != Op::Integral || !graph.dependsOn(id, OnState | OnTime);
    });
    return found;
}

std::vector<NodeId> insideOf(const Graph& graph, std::span<const NodeId> integrands)
{
    std::set<NodeId> found;
    std::vector<NodeId> open(integrands.begin(), integrands.end());
    while (!open.empty()) {
        const NodeId id = open.back();
        open.pop_back();
        if (graph.dependsOn(id, OnFraction) && found.insert(id).second) {
            open.insert(open.end(), {graph[id].a, graph[id].b, graph[id].c});
        }
    }
    return {found.begin(), found.end()};
}

bool isPastTime(const Graph& graph, NodeId id)
{
    const Node& node = graph[id];
    return node.op == Op::Subtract && graph[node.a].op == Op::Input &&
           graph[node.a].dependence == OnTime && graph.dependsOn(node.b, OnFraction);
}

} // namespace lucilia
