#include "core/model/algebra.h"

#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/expression/integral.h"

#include <limits>

namespace lucilia {
namespace {

/// The limit in characters, which is a few printed lines.
constexpr std::size_t longestText = 600;
/// A power with a larger whole exponent is left as it is.
constexpr int highestPower = 12;

struct Product {
    double coefficient = 1;
    std::map<int, int> powers = {}; ///< the exponent of each atom, by its index
};

/// A factor that is not taken apart any further. Factors are written in the order of their ranks.
struct Atom {
    enum class Rank : std::uint8_t { Share, Parameter, Function, Sum, Variable };

    Rank rank;
    std::string text;
    double value = 0;
    int order = 0;
    std::vector<Product> terms = {}; ///< if the atom is a sum
};

Product times(Product a, const Product& b, int power = 1)
{
    a.coefficient *= std::pow(b.coefficient, power);
    for (const auto& [atom, exponent] : b.powers) {
        a.powers[atom] += power * exponent;
    }
    std::erase_if(a.powers,
                  [&](const auto& entry) { return entry.second == 0 || a.coefficient == 0; });
    return a;
}

std::string digitsOf(double value)
{
    // One digit fewer than a double has, so that 0.1*3 is written 0.3.
    std::string text = numberText(value, std::numeric_limits<double>::digits10);
    if (const auto mark = text.find('e'); mark != std::string::npos && std::isfinite(value)) {
        text = text.substr(0, mark + 1) + std::to_string(std::stoi(text.substr(mark + 1)));
    }
    return text;
}

class Writer {
public:
    Writer(const Model& model, const Graph& graph, const Vector& state, const Parameters& at,
           bool withHats)
        : m_model(model)
        , m_graph(graph)
        , m_values(graph)
        , m_hasHats(withHats)
    {
        m_values.set(model.parameterInputs, at);
        for (const PastTerm& term : model.arguments()) {
            m_values[term.input] = term.atRest(state[term.variable]);
        }
    }

    std::optional<Written> run(NodeId node)
    {
        // A delay comes before the input that stands for its term, as all operands do.
        std::vector<NodeId> needed = m_model.delayLengths();
        needed.push_back(node);
        m_values.run(record(m_graph, needed));
        std::ranges::transform(m_model.delays, std::back_inserter(needed), &Delay::age);
        const std::vector<NodeId> used = m_graph.ancestry({&node, 1});
        // The end of an endless integral has no formula.
        if (std::ranges::any_of(used, [&](NodeId id) { return m_graph[id].op == Op::Horizon; })) {
            return std::nullopt;
        }
        // Evaluate the integrands at their midpoints, so that a bracket inside one has a sign.
        m_values.runInside(recordInside(m_graph, m_graph.ancestry(needed)), 0.5);
        for (const NodeId id : m_graph.ancestry(needed)) {
            m_products[id] = productOf(id);
            if (!m_atoms.empty() && m_atoms.back().text.size() > longestText) {
                return std::nullopt;
            }
        }
        return Written{textOf(node), valueOf(m_products[node])};
    }

private:
    Product productOf(NodeId id)
    {
        const Node& node = m_graph[id];
        const auto operand = [&](NodeId which) { return m_products.at(which); };
        for (const Threshold& threshold : m_model.thresholds) {
            if (id == threshold.length && !threshold.name.empty()) {
                return atom({Atom::Rank::Function, threshold.name, m_values[id]});
            }
        }
        switch (node.op) {
        case Op::Constant:
            return {node.value};
        case Op::Input:
            return inputOf(id);
        case Op::Add:
            return sumOf({operand(node.a), operand(node.b)});
        case Op::Subtract:
            return sumOf({operand(node.a), times(operand(node.b), {-1})});
        case Op::Negate:
            return times(operand(node.a), {-1});
        case Op::Multiply:
        case Op::Scale:
            return times(operand(node.a), operand(node.b));
        case Op::Divide:
        case Op::Ratio:
            return times(operand(node.a), operand(node.b), -1);
        case Op::Finite:
        case Op::Horizon:
            return operand(node.a);
        case Op::Integral:
            return atom({Atom::Rank::Function,
                         "integral(" + textOf(node.a) + ", " + fractionName() + ", 0, 1)",
                         m_values[id]});
        default:
            break;
        }
        if (const Node& exponent = m_graph[node.b]; node.op == Op::Power &&
                                                    exponent.op == Op::Constant &&
                                                    exponent.value == std::round(exponent.value) &&
                                                    std::abs(exponent.value) <= highestPower) {
            return times({}, operand(node.a), static_cast<int>(exponent.value));
        }
        return atom({Atom::Rank::Function, callOf(node), m_values[id]});
    }

    Product inputOf(NodeId id)
    {
        if (const auto found = std::ranges::find(m_model.parameterInputs, id);
            found != m_model.parameterInputs.end()) {
            const auto i = static_cast<int>(found - m_model.parameterInputs.begin());
            return atom({Atom::Rank::Parameter, m_model.parameters[i].name, m_values[id], i});
        }
        for (const PastTerm& term : m_model.arguments()) {
            if (term.input == id) {
                const std::string when =
                    term.isPresent()
                        ? (m_hasHats ? "_hat" : "")
                        : "(t - " + textOf(m_model.delays[term.delay].age(), true) + ")";
                const char* prime = term.kind == PastTerm::Kind::DelayedDerivative ? "'" : "";
                return atom({Atom::Rank::Variable,
                             m_model.variables[term.variable].name + prime + when, m_values[id],
                             term.variable});
            }
        }
        return atom(
            {Atom::Rank::Variable, id == Graph::fraction ? fractionName() : "t", m_values[id]});
    }

    std::string fractionName() const
    {
        std::string name = "u";
        while (std::ranges::count(m_model.parameters, name, &Parameter::name) > 0 ||
               std::ranges::count(m_model.variables, name, &Variable::name) > 0) {
            name += "u";
        }
        return name;
    }

    std::string callOf(const Node& node)
    {
        static const std::map<Op, std::string> signs = {
            {Op::Power, "^"}, {Op::Less, " < "}, {Op::LessEqual, " <= "}, {Op::Equal, " == "}};
        static const std::map<Op, std::string> names = {
            {Op::Min, "min"},     {Op::Max, "max"},   {Op::Atan2, "atan2"}, {Op::If, "if"},
            {Op::Exp, "exp"},     {Op::Log, "ln"},    {Op::Sqrt, "sqrt"},   {Op::Abs, "abs"},
            {Op::Floor, "floor"}, {Op::Sin, "sin"},   {Op::Cos, "cos"},     {Op::Tan, "tan"},
            {Op::Asin, "asin"},   {Op::Acos, "acos"}, {Op::Atan, "atan"},   {Op::Sinh, "sinh"},
            {Op::Cosh, "cosh"},   {Op::Tanh, "tanh"}, {Op::Asinh, "asinh"}, {Op::Acosh, "acosh"},
            {Op::Atanh, "atanh"}, {Op::Erf, "erf"}};
        if (signs.contains(node.op)) {
            return "((" + textOf(node.a) + ")" + signs.at(node.op) + "(" + textOf(node.b) + "))";
        }
        std::vector<std::string> operands = {textOf(node.a), textOf(node.b), textOf(node.c)};
        const bool isBinary = node.op == Op::Min || node.op == Op::Max || node.op == Op::Atan2;
        operands.resize(node.op == Op::If ? 3 : isBinary ? 2 : 1);
        return names.at(node.op) + "(" + joined(operands) + ")";
    }

    Product atom(const Atom& made)
    {
        const auto [entry, isNew] = m_known.try_emplace(made.text, sizeOf(m_atoms));
        if (isNew) {
            m_atoms.push_back(made);
        }
        return {1, {{entry->second, 1}}};
    }

    /// The terms of a product, if it has one sum that can be multiplied out.
    std::vector<Product> opened(const Product& product) const
    {
        std::vector<int> sums;
        for (const auto& [index, power] : product.powers) {
            if (power == 1 && m_atoms[index].rank == Atom::Rank::Sum) {
                sums.push_back(index);
            }
        }
        if (sums.size() != 1) {
            return {product};
        }
        std::vector<Product> terms = m_atoms[sums[0]].terms;
        for (Product& term : terms) {
            term = times(times(product, term), {1, {{sums[0], 1}}}, -1);
        }
        return terms;
    }

    static std::vector<Product> collected(const std::vector<Product>& terms)
    {
        std::map<std::map<int, int>, double> sums;
        std::ranges::for_each(terms, [&](const Product& t) { sums[t.powers] += t.coefficient; });
        std::vector<Product> left;
        for (const auto& [powers, coefficient] : sums) {
            if (coefficient != 0) {
                left.push_back({coefficient, powers});
            }
        }
        return left;
    }

    /// Takes the common factors and the common denominator out of the terms, and returns them.
    static Product takeCommon(std::vector<Product>& terms)
    {
        const auto powerIn = [](const Product& term, int index) {
            return term.powers.contains(index) ? term.powers.at(index) : 0;
        };
        Product common{std::abs(terms[0].coefficient)};
        for (const Product& term : terms) {
            common.coefficient =
                std::abs(term.coefficient) == common.coefficient ? common.coefficient : 1;
            for (const auto& [index, power] : term.powers) {
                int& least = common.powers[index] = power;
                for (const Product& other : terms) {
                    least = std::min(least, powerIn(other, index));
                }
            }
        }
        for (Product& term : terms) {
            term = times(term, common, -1);
        }
        return times(common, {});
    }

    Product sumOf(std::vector<Product> terms)
    {
        Product common;
        // Try first with the inner sums kept whole, and then with them multiplied out.
        for (const bool opens : {false, true}) {
            std::vector<Product> all;
            for (const Product& term : terms) {
                std::ranges::copy(opens ? opened(term) : std::vector{term},
                                  std::back_inserter(all));
            }
            terms = collected(all);
            if (terms.size() < 2) {
                return times(common, terms.empty() ? Product{0} : terms[0]);
            }
            common = times(common, takeCommon(terms));
        }
        double value = 0;
        std::ranges::for_each(terms, [&](const Product& term) { value += valueOf(term); });
        const Product sign{value < 0 ? -1.0 : 1.0};
        std::ranges::for_each(terms, [&](Product& term) { term = times(term, sign); });
        std::ranges::stable_sort(terms, {}, [](const Product& term) {
            return std::pair(term.coefficient < 0, !term.powers.empty());
        });
        std::string text;
        for (const Product& term : terms) {
            text += text.empty() ? textOf(term)
                                 : (term.coefficient < 0 ? " - " : " + ") +
                                       textOf({std::abs(term.coefficient), term.powers});
        }
        const bool isShare = terms[0].powers.empty() && terms[1].coefficient < 0;
        return times(times(common, sign), atom({isShare ? Atom::Rank::Share : Atom::Rank::Sum,
                                                "(" + text + ")", std::abs(value), 0, terms}));
    }

    double valueOf(const Product& product) const
    {
        double value = product.coefficient;
        for (const auto& [index, power] : product.powers) {
            value *= std::pow(m_atoms[index].value, power);
        }
        return value;
    }

    std::string textOf(const Product& product) const
    {
        std::vector<std::pair<int, int>> factors(product.powers.begin(), product.powers.end());
        std::ranges::stable_sort(factors, {}, [&](const auto& factor) {
            return std::pair(m_atoms[factor.first].rank, m_atoms[factor.first].order);
        });
        std::vector<std::string> above;
        std::vector<std::string> below;
        for (const auto& [index, power] : factors) {
            (power > 0 ? above : below)
                .push_back(m_atoms[index].text +
                           (std::abs(power) > 1 ? "^" + std::to_string(std::abs(power)) : ""));
        }
        // Write a division where that is shorter, so that x/3 does not become 0.333333333333333*x.
        const double size = std::abs(product.coefficient);
        constexpr std::size_t longNumber = 10;
        const bool divides =
            digitsOf(size).size() > longNumber && digitsOf(1 / size).size() <= longNumber;
        if (divides) {
            below.insert(below.begin(), digitsOf(1 / size));
        }
        if (above.empty() || (size != 1 && !divides)) {
            above.insert(above.begin(), digitsOf(divides ? 1 : size));
        }
        return (product.coefficient < 0 ? "-" : "") + joined(above, "*") +
               (below.empty()       ? ""
                : below.size() == 1 ? "/" + below[0]
                                    : "/(" + joined(below, "*") + ")");
    }

    /// A lone sum keeps its brackets only if it `isOperand`.
    std::string textOf(NodeId id, bool isOperand = false) const
    {
        const Product& product = m_products.at(id);
        const std::string text = textOf(product);
        const bool isLoneSum = product.powers.size() == 1 &&
                               !m_atoms[product.powers.begin()->first].terms.empty() &&
                               m_atoms[product.powers.begin()->first].text == text;
        return isLoneSum && !isOperand ? text.substr(1, text.size() - 2) : text;
    }

    const Model& m_model;
    const Graph& m_graph;
    Evaluator m_values;
    bool m_hasHats;
    std::vector<Atom> m_atoms;
    std::map<std::string, int> m_known;
    std::map<NodeId, Product> m_products;
};

bool isShare(const Graph& graph, NodeId id)
{
    while (graph[id].op == Op::Subtract) {
        id = graph[id].a;
    }
    return id == Graph::one;
}

bool hasIntegral(const Graph& graph, const std::vector<Summand>& terms)
{
    return std::ranges::any_of(terms, [&](const Summand& term) {
        return std::ranges::any_of(term.factors,
                                   [&](NodeId id) { return graph[id].op == Op::Integral; });
    });
}

std::vector<Summand> multipliedOut(Graph& graph, const std::vector<Summand>& left,
                                   const std::vector<Summand>& right)
{
    std::vector<Summand> terms;
    for (const Summand& a : left) {
        for (const Summand& b : right) {
            Summand& term =
                terms.emplace_back(Summand{graph.multiply(a.value, b.value), a.factors});
            term.factors.insert(term.factors.end(), b.factors.begin(), b.factors.end());
        }
    }
    return terms;
}

std::vector<Summand> expanded(Graph& graph, NodeId id, Kept kept, bool isFactor, int& steps)
{
    // This is more terms than a realistic rate has. Beyond it, expressions are not expanded.
    constexpr std::size_t mostTerms = 400;
    const Node node = graph[id];
    const Summand whole{id, node.op == Op::Constant ? std::vector<NodeId>() : std::vector{id}};
    const auto of = [&](NodeId operand, bool asFactor) {
        return expanded(graph, operand, kept, asFactor, steps);
    };
    const bool isDifference = node.op == Op::Subtract && !graph.dependsOn(id, ~OnParameters);
    if (--steps < 0 || (isFactor && kept != Kept::Nothing && isShare(graph, id)) ||
        (isFactor && kept == Kept::Differences && isDifference)) {
        return {whole};
    }
    std::vector<Summand> terms = {whole};
    if (node.op == Op::Add || node.op == Op::Subtract || node.op == Op::Negate) {
        terms = node.op == Op::Negate ? std::vector<Summand>() : of(node.a, false);
        for (Summand term : node.op == Op::Negate ? of(node.a, isFactor) : of(node.b, false)) {
            term.value = node.op == Op::Add ? term.value : graph.negate(term.value);
            terms.push_back(std::move(term));
        }
    } else if (node.op == Op::Multiply) {
        std::array sides = {of(node.a, true), of(node.b, true)};
        // Keep the distance between an integral's limits whole, as it is not a gain less a loss.
        for (const auto& [own, factor] : {std::pair(0, node.a), {1, node.b}}) {
            if (sides[own].size() > 1 && !graph.dependsOn(factor, OnState) &&
                hasIntegral(graph, sides[1 - own])) {
                sides[own] = {{factor, {factor}}};
            }
        }
        terms = multipliedOut(graph, sides[0], sides[1]);
    } else if (node.op == Op::Divide || node.op == Op::Ratio) {
        terms = of(node.a, true);
        for (Summand& term : terms) {
            term.value = graph.make(node.op, term.value, node.b);
            if (graph[node.b].op != Op::Constant) {
                term.factors.push_back(graph.divide(Graph::one, node.b));
            }
        }
    }
    return terms.size() > mostTerms ? std::vector{whole} : terms;
}

} // namespace

std::optional<Written> written(const Model& model, const Graph& graph, NodeId node,
                               const Vector& state, const Parameters& at, bool withHats)
{
    return Writer(model, graph, state, at, withHats).run(node);
}

std::vector<Summand> summandsOf(Graph& graph, NodeId node, Kept kept)
{
    // Limit the steps, since a shared subexpression is visited once for each path to it.
    int steps = 2000;
    return expanded(graph, node, kept, false, steps);
}

} // namespace lucilia
