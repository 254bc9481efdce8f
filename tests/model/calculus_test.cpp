#include "core/expression/calculus.h"
#include "core/expression/evaluator.h"
#include "tests/support/support.h"

#include <random>
#include <set>

using namespace lucilia;

namespace {

constexpr int firstOp = static_cast<int>(Op::Add);
constexpr int lastOp = static_cast<int>(Op::Finite);

/// Random expressions in two inputs, each smooth near one point.
class Expressions {
public:
    explicit Expressions(int seed) : m_random(seed), m_point{uniform(-0.5, 0.5), uniform(-0.5, 0.5)}
    {
    }

    /// With `op` outermost, and any operations within.
    NodeId make(Op op, int depth)
    {
        while (true) {
            const NodeId a = operand(depth - 1);
            const NodeId b = op < Op::Negate ? operand(depth - 1) : Graph::zero;
            const NodeId c = op == Op::If ? operand(depth - 1) : Graph::zero;
            if (!isSmooth(op, valueOf(a), valueOf(b))) {
                continue;
            }
            const NodeId node =
                m_graph.make(op, op == Op::If ? m_graph.make(Op::Less, a, b) : a, b, c);
            // The graph may have simplified it to something else.
            if (m_graph[node].op == op && std::abs(valueOf(node)) < 4) {
                return node;
            }
        }
    }

    Vector direction() { return {uniform(-1, 1), uniform(-1, 1)}; }

    NodeId derivative(NodeId node, const Vector& direction)
    {
        return differentiate(m_graph, {&node, 1},
                             {{m_inputs[0], m_graph.constant(direction[0])},
                              {m_inputs[1], m_graph.constant(direction[1])}})[0];
    }

    /// The central difference of order six.
    double difference(NodeId node, const Vector& direction) const
    {
        constexpr double h = 1e-4;
        const auto across = [&](double step) {
            return valueAt(node, plus(m_point, step, direction)) -
                   valueAt(node, plus(m_point, -step, direction));
        };
        return ((45 * across(h)) - (9 * across(2 * h)) + across(3 * h)) / (60 * h);
    }

    double valueOf(NodeId node) const { return valueAt(node, m_point); }

private:
    /// Whether the operands are well away from the operation's poles, jumps and corners.
    static bool isSmooth(Op op, double a, double b)
    {
        constexpr double margin = 0.2;
        switch (op) {
        case Op::Divide:
        case Op::Ratio:
        case Op::Atan2:
            return std::abs(b) > margin && (op != Op::Atan2 || std::abs(a) > margin);
        case Op::Power:
            return a > margin || (a < -margin && b == 3);
        case Op::Log:
        case Op::Sqrt:
            return a > margin;
        case Op::Less:
        case Op::LessEqual:
        case Op::Equal:
        case Op::Min:
        case Op::Max:
        case Op::If:
        case Op::Abs:
            return std::abs(a - b) > margin;
        case Op::Floor:
            return std::abs(a - std::round(a)) > margin;
        case Op::Asin:
        case Op::Acos:
        case Op::Atanh:
            return std::abs(a) < 1 - margin;
        case Op::Acosh:
            return a > 1 + margin;
        default:
            return true;
        }
    }

    NodeId operand(int depth)
    {
        if (m_random() % 8 == 0) {
            return m_graph.constant(m_random() % 2 == 0 ? 3 : uniform(-2, 2));
        }
        if (depth > 0) {
            return make(static_cast<Op>(firstOp + (m_random() % (lastOp - firstOp + 1))), depth);
        }
        const NodeId input = m_inputs[m_random() % 2];
        return m_graph.add(input, m_graph.constant(uniform(-2, 2)));
    }

    double valueAt(NodeId node, const Vector& point) const
    {
        Evaluator values(m_graph);
        values.set(m_inputs, point);
        values.run(record(m_graph, {&node, 1}));
        return values[node];
    }

    double uniform(double low, double high)
    {
        return std::uniform_real_distribution(low, high)(m_random);
    }

    std::mt19937 m_random;
    Vector m_point;
    Graph m_graph;
    std::array<NodeId, 2> m_inputs = {m_graph.input(OnState), m_graph.input(OnState)};
};

/// The value and the first three derivatives by p, with q held at 2.
Vector derivativesOf(const std::string& expression, double p)
{
    AnnotatedModel model = compileModel("x' = " + expression + "\np = 1\nq = 1");
    Vector values;
    for (std::vector<NodeId> nodes = model.rates; values.size() < 4;) {
        values.push_back(model.evaluate(nodes[0], {p, 2}));
        nodes = differentiate(model.graph, nodes, {{model.parameterInputs[0], Graph::one}});
    }
    return values;
}

} // namespace

class CalculusTest : public QObject {
    Q_OBJECT

private slots:
    void threeDerivativesOfEveryOperationAgreeWithDifferences_data()
    {
        QTest::addColumn<int>("op");
        for (int op = firstOp; op <= lastOp; ++op) {
            QTest::addRow("operation %d", op) << op;
        }
    }

    /// Each order is checked against differences of the one before, in a direction of its own.
    void threeDerivativesOfEveryOperationAgreeWithDifferences()
    {
        QFETCH(const int, op);
        constexpr int trials = 60;
        int curved = 0;
        for (int trial = 0; trial < trials; ++trial) {
            Expressions expressions((op * trials) + trial);
            NodeId node = expressions.make(static_cast<Op>(op), 1 + (trial % 3));
            for (int order = 1; order <= 3; ++order) {
                const Vector direction = expressions.direction();
                const double difference = expressions.difference(node, direction);
                node = expressions.derivative(node, direction);
                CHECK_NEAR(expressions.valueOf(node), difference,
                           1e-9 * (1 + std::abs(difference)));
            }
            curved += std::abs(expressions.valueOf(node)) > 1e-4 ? 1 : 0;
        }
        // Zeros would agree whatever the rules.
        const std::set steps = {Op::Less, Op::LessEqual, Op::Equal, Op::Floor};
        QVERIFY(steps.contains(static_cast<Op>(op)) ? curved == 0 : curved > trials / 5);
    }

    void theFunctionsOfTheLanguageThatAreNoOperationsHaveDerivativesToo()
    {
        const double ln10 = std::log(10);
        QVERIFY(deviation(derivativesOf("log10(p)", 1), {0, 1 / ln10, -1 / ln10, 2 / ln10}) <
                1e-15);
        QCOMPARE(derivativesOf("sech(p)", 0), (Vector{1, 0, -1, 0}));
        QCOMPARE(derivativesOf("mod(7, p)", 3), (Vector{1, -2, 0, 0}));
    }

    void aPowerHasDerivativesWhereItsBaseHasNoLogarithm()
    {
        QCOMPARE(derivativesOf("p^3", 0), (Vector{0, 0, 0, 6}));
        QCOMPARE(derivativesOf("p^q", 0), (Vector{0, 0, 2, 0}));
        QCOMPARE(derivativesOf("p^q", -3), (Vector{9, -6, 2, 0}));
        QCOMPARE(derivativesOf("(q - 2)^p", 1.5), (Vector{0, 0, 0, 0}));
    }

    void whatIsStillOrNotChosenCannotSpoilADerivative()
    {
        QCOMPARE(derivativesOf("p*q + sqrt(q - 2)", 3), (Vector{6, 2, 0, 0}));
        QCOMPARE(derivativesOf("if(p > 0, sqrt(p), p^2)", -1), (Vector{1, -2, 2, 0}));
    }

    void aDerivativeThatDoesNotExistIsNotFinite()
    {
        QVERIFY(std::isinf(derivativesOf("sqrt(p)", 0)[1]));
        QVERIFY(std::isnan(derivativesOf("asin(p)", 2)[1]));
    }
};

LUCILIA_TEST(QCoreApplication, CalculusTest)
#include "calculus_test.moc"
