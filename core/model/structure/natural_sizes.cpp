#include "core/model/structure/natural_sizes.h"

#include "core/expression/evaluator.h"
#include "core/numerics/linear/linear_algebra.h"

#include <numbers>

namespace lucilia {
namespace {

/// The logarithm of an expression's size: a constant, plus multiples of the logarithms of the
/// unknown sizes. The constant of an expression that is zero is not finite.
struct Magnitude {
    double constant = 0;
    std::vector<std::pair<int, double>> powers = {};

    bool isZero() const { return !std::isfinite(constant); }
};

/// p a + q b
Magnitude combined(double p, const Magnitude& a, double q, const Magnitude& b)
{
    Magnitude sum{(p * a.constant) + (q * b.constant), a.powers};
    std::ranges::for_each(sum.powers, [&](auto& each) { each.second *= p; });
    for (const auto& [unknown, power] : b.powers) {
        const auto known = std::ranges::find(sum.powers, unknown, &std::pair<int, double>::first);
        (known != sum.powers.end() ? *known : sum.powers.emplace_back(unknown, 0)).second +=
            q * power;
    }
    std::erase_if(sum.powers, [](const auto& each) { return each.second == 0; });
    return sum;
}

/// The unknowns are the sizes of the variables, and then that of time.
class SizeFinder {
public:
    SizeFinder(const Model& model, const Parameters& at)
        : m_model(model)
        , m_values(model.graph)
        , m_magnitudes(model.graph.size())
        , m_side(model.dimension() + 1, 1)
    {
        std::vector<NodeId> nodes = model.laws();
        nodes.insert(nodes.end(), model.initialValues.begin(), model.initialValues.end());
        m_values.set(model.parameterInputs, at);
        m_values.run(record(model.graph, nodes, OnParameters));
    }

    Vector run()
    {
        // These weights compare with 1 for a condition from the equations. Rates differ by decades
        // in a stiff model, and a history may be a mere seed, so they decide only what is left
        // open.
        constexpr double weightOfPace = 0.1;
        constexpr double weightOfStart = 0.01;
        constexpr double weightOfNothing = 1e-8;
        // The start of a run gives the size if it is within this many e-folds (1000×) of the
        // estimate.
        constexpr double tolerableGap = 7;

        const int n = m_model.dimension();
        const Magnitude time{0, {{n, 1}}};
        for (const PastTerm& term : m_model.arguments()) {
            const bool isRate = term.kind == PastTerm::Kind::DelayedDerivative;
            m_magnitudes[term.input] =
                combined(1, {0, {{term.variable, 1}}}, isRate ? -1 : 0, time);
        }
        for (const Threshold& threshold : m_model.thresholds) {
            m_magnitudes[threshold.held] = time;
        }
        m_magnitudes[m_model.time] = time;
        for (const NodeId id : m_model.graph.ancestry(m_model.laws())) {
            m_magnitudes[id] = magnitudeOf(id);
        }
        Vector starts;
        for (int i = 0; i < n; ++i) {
            const Variable& variable = m_model.variables[i];
            const Magnitude own{0, {{i, 1}}};
            const bool isGiven = !variable.historyText.empty() || variable.hasInitial;
            starts.push_back(isGiven ? std::log(std::abs(m_values[m_model.initialValues[i]]))
                                     : NAN);
            wish(m_magnitudes[m_model.rates[i]], combined(1, own, -1, time), weightOfPace);
            wish(own, {starts[i]}, weightOfStart);
            wish(own, {}, weightOfNothing);
        }
        wish(time, {}, weightOfNothing);
        for (const Event& event : m_model.events) {
            for (const auto& [variable, value] : event.values) {
                wish(m_magnitudes[value], {0, {{variable, 1}}});
            }
        }

        Vector sizes = solution();
        sizes.resize(n);
        for (int i = 0; i < n; ++i) {
            const double chosen =
                std::abs(starts[i] - sizes[i]) < tolerableGap ? starts[i] : sizes[i];
            sizes[i] = std::exp2(std::round(chosen / std::numbers::ln2));
            sizes[i] = std::isnormal(sizes[i] * sizes[i]) ? sizes[i] : 1;
        }
        return sizes;
    }

private:
    /// Adds a ≈ b to the normal equations.
    void wish(const Magnitude& a, const Magnitude& b, double weight = 1)
    {
        const Magnitude gap = combined(1, a, -1, b);
        if (gap.isZero()) {
            return;
        }
        // A high power, as in a Hill function, gives no more weight.
        double steepest = 1;
        std::ranges::for_each(gap.powers, [&](const auto& each) {
            steepest = std::max(steepest, each.second * each.second);
        });
        for (const auto& [row, power] : gap.powers) {
            m_side(row, 0) -= weight / steepest * power * gap.constant;
            for (const auto& [column, other] : gap.powers) {
                m_normal[{row, column}] += weight / steepest * power * other;
            }
        }
    }

    Vector solution() const
    {
        SparseMatrix matrix{m_side.rows(), m_side.rows()};
        for (const auto& [place, amount] : m_normal) {
            matrix.entries.push_back({place.first, place.second, amount});
        }
        SparseSolver solver;
        return solve(matrix, m_side, solver).column(0);
    }

    /// The magnitude of a sum or a choice of two terms. It also asks that the two be alike.
    Magnitude either(const Magnitude& a, const Magnitude& b)
    {
        // A total of many variables would make the normal equations dense, so a few stand for it.
        constexpr std::size_t mostPowers = 6;
        wish(a, b);
        const Magnitude mean = combined(0.5, a, 0.5, b);
        return a.isZero() ? b : b.isZero() || mean.powers.size() > mostPowers ? a : mean;
    }

    Magnitude magnitudeOf(NodeId id)
    {
        const Graph& graph = m_model.graph;
        const Node& node = graph[id];
        const Magnitude& a = m_magnitudes[node.a];
        const Magnitude& b = m_magnitudes[node.b];
        if (!graph.dependsOn(id, ~OnParameters)) {
            return {std::log(std::abs(m_values[id]))};
        }
        switch (node.op) {
        case Op::Input:
            return m_magnitudes[id];
        case Op::Add:
        case Op::Subtract:
        case Op::Min:
        case Op::Max:
            return either(a, b);
        case Op::If:
            return either(b, m_magnitudes[node.c]);
        case Op::Multiply:
        case Op::Scale:
            return combined(1, a, 1, b);
        case Op::Divide:
        case Op::Ratio:
            return combined(1, a, -1, b);
        case Op::Negate:
        case Op::Abs:
        case Op::Finite:
        case Op::Integral:
            return a;
        case Op::Sqrt:
            return combined(0.5, a, 0, {});
        case Op::Power:
            return graph.dependsOn(node.b, ~OnParameters) ? Magnitude()
                                                          : combined(m_values[node.b], a, 0, {});
        case Op::Less:
        case Op::LessEqual:
        case Op::Equal:
        case Op::Atan2:
            wish(a, b);
            return {};
        default:
            wish(a, {});
            return {};
        }
    }

    const Model& m_model;
    Evaluator m_values;
    std::vector<Magnitude> m_magnitudes;
    std::map<std::pair<int, int>, double> m_normal;
    Matrix m_side;
};

} // namespace

Vector naturalSizes(const Model& model, const Parameters& at)
{
    return SizeFinder(model, at).run();
}

} // namespace lucilia
