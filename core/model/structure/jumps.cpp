#include "core/model/structure/jumps.h"

#include "core/expression/evaluator.h"
#include "core/numerics/precision.h"

#include <ranges>

namespace lucilia {
namespace {

/// The rates and the conditions in them, along a line between two states.
class Line {
public:
    Line(const Model& model, std::vector<NodeId> conditions)
        : m_model(model)
        , m_conditions(std::move(conditions))
        , m_tape(record(model.graph, model.rates))
        , m_values(model.graph)
    {
        // Move the parameters slightly off their round values, at which a jump may have no height.
        for (int i = 0; i < sizeOf(model.parameters); ++i) {
            const double value = model.parameters[i].value;
            m_values[model.parameterInputs[i]] = value != 0 ? 1.013 * value : 0.013;
        }
        m_values[model.time] = 0.7;
    }

    /// Bisects line number `index` to where a condition changes. A jump changes a rate as much
    /// across that bracket as across a far wider one, and a continuous rate far less.
    bool hasJump(int index)
    {
        m_index = index;
        const Vector first = at(0, m_conditions);
        if (at(1, m_conditions) == first) {
            return false;
        }
        double low = 0;
        double high = 1;
        // This leaves 1e-15 of the line, which is a few roundings of a position on it.
        constexpr int halvings = 50;
        for (int halving = 0; halving < halvings; ++halving) {
            const double middle = (low + high) / 2;
            (at(middle, m_conditions) == first ? low : high) = middle;
        }
        const auto changeOver = [&](double reach) {
            return plus(at(high + reach, m_model.rates), -1, at(low - reach, m_model.rates));
        };
        // The wide bracket is this share of the line: midway, in decades, from the narrow one to 1.
        constexpr double wideReach = 1e-7;
        // At a jump, the narrow change is at least this share of the wide one. A true jump gives 1,
        // a corner 1e-8, and a square root 1e-4.
        constexpr double leastShare = 0.1;
        const Vector narrow = changeOver(0);
        const Vector wide = changeOver(wideReach);
        const Vector rates = at(low, m_model.rates);
        for (int i = 0; i < sizeOf(narrow); ++i) {
            if (std::abs(narrow[i]) >
                (leastShare * std::abs(wide[i])) + (insignificant * std::abs(rates[i]))) {
                return true;
            }
        }
        return false;
    }

private:
    Vector at(double share, const std::vector<NodeId>& nodes)
    {
        // The model's units are unknown, so the lines take turns at the sizes from 1e-6 to 1e12.
        constexpr int lowestDecade = -6;
        constexpr int decades = 19;
        const double size = std::pow(10, (m_index % decades) + lowestDecade);
        int count = 0;
        const auto place = [&](NodeId input, int variable) {
            // Arbitrary numbers that scatter the line's ends, one of them a decade further out.
            const double phase = (m_index + 1) * (++count + 0.618);
            const double value =
                size * std::lerp(std::sin(2.1 * phase), 10 * std::sin(3.7 * phase), share);
            m_values[input] = m_model.variables[variable].isNonnegative ? std::abs(value) : value;
        };
        for (int i = 0; i < m_model.dimension(); ++i) {
            place(m_model.stateInputs[i], i);
        }
        std::ranges::for_each(m_model.pastTerms,
                              [&](const PastTerm& term) { place(term.input, term.variable); });
        m_values.run(m_tape);
        return m_values.get(nodes);
    }

    const Model& m_model;
    std::vector<NodeId> m_conditions;
    Tape m_tape;
    Evaluator m_values;
    int m_index = 0;
};

} // namespace

bool jumpsWithState(const Model& model)
{
    std::vector<NodeId> conditions = model.graph.ancestry(model.rates);
    std::erase_if(conditions, [&](NodeId id) {
        const Op op = model.graph[id].op;
        return !model.graph.dependsOn(id, OnState) ||
               (op != Op::Less && op != Op::LessEqual && op != Op::Floor);
    });
    if (conditions.empty()) {
        return false;
    }
    // This gives about eight lines of each size. More would find rarer thresholds, but slow down
    // every model that has conditions and no jump.
    constexpr int lines = 150;
    Line line(model, conditions);
    return std::ranges::any_of(std::views::iota(0, lines),
                               [&](int index) { return line.hasJump(index); });
}

} // namespace lucilia
