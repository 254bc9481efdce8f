// The characteristic equation, typeset with its numbers.

#include "core/base/names.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/language/syntax/expression_parser.h"
#include "ui/report/sections.h"

namespace lucilia {
namespace {

/// A polynomial with a sign before each term, except for a leading plus.
Formula polynomialOf(const QuasiPolynomial::Term& term, double sign, const Formula& root)
{
    // The products in a coefficient inherit this relative error from the equilibrium.
    constexpr double relativeError = 1e-11;
    constexpr int mostDigits = 6;
    Formula sum;
    for (int power = sizeOf(term.coefficients) - 1; power >= 0; --power) {
        const double value = sign * term.coefficients[power];
        if (value == 0) {
            continue;
        }
        const auto digits = static_cast<int>(std::clamp<double>(
            std::log10(std::abs(value) / (relativeError * term.sizes[power])), 1, mostDigits));
        sum =
            sum + Formula{Formula::Kind::Break} +
            Formula::upright(value < 0       ? " − "
                             : sum.isEmpty() ? ""
                                             : " + ") +
            (std::abs(value) == 1 && power > 0
                 ? Formula()
                 : valueOf(std::abs(value), digits) + Formula::upright(power > 0 ? "\u2009" : "")) +
            (power == 0   ? Formula()
             : power == 1 ? root
                          : Formula::raised(root, valueOf(power, 2)));
    }
    return sum;
}

/// exp(−λ Σ n_k τ_k). A delay that depends on the state is given by its length there.
Formula echoOf(const Model& model, const std::vector<int>& multiples, const Vector& state,
               const Parameters& at, const Formula& root)
{
    Graph graph = model.graph;
    NodeId sum = Graph::zero;
    for (int k = 0; k < sizeOf(multiples); ++k) {
        sum = graph.add(sum, graph.multiply(graph.constant(multiples[k]), model.delays[k].length));
    }
    const Written length = written(model, graph, sum, state, at).value_or(Written{"tau"});
    const syntax::Expression expression = parseExpression(length.text);
    const Formula delay = graph.dependsOn(sum, OnState) ? valueOf(length.value, localDigits)
                                                        : typeset(expression, true);
    const bool isSum = expression.text == "+" || expression.text == "-";
    const bool isNumber =
        graph[sum].op == Op::Constant || graph.dependsOn(sum, OnState) || length.text[0] <= '9';
    const Formula product = sum == Graph::one ? root
                            : isSum && !graph.dependsOn(sum, OnState)
                                ? root + Formula{Formula::Kind::Brackets, {}, {delay}}
                            : isNumber ? delay + root
                                       : root + delay;
    return Formula::raised(Formula::symbol("e"), Formula::upright("−") + product);
}

Formula factorOf(const Model& model, const QuasiPolynomial& factor, const Vector& state,
                 const Parameters& at)
{
    const Formula root = rootSymbol(model);
    Formula sum = polynomialOf(factor.terms[0], 1, root);
    for (const QuasiPolynomial::Term& term : std::span(factor.terms).subspan(1)) {
        const double sign = term.coefficients.back() < 0 ? -1 : 1;
        const Formula q = polynomialOf(term, sign, root);
        const bool isSum = std::ranges::count(term.coefficients, 0) + 1 < sizeOf(term.coefficients);
        sum = sum + Formula{Formula::Kind::Break} + Formula::upright(sign < 0 ? " − " : " + ") +
              (isSum ? Formula{Formula::Kind::Brackets, {}, {q}} : q) + Formula::upright("\u2009") +
              echoOf(model, term.multiples, state, at, root);
    }
    return sum;
}

/// The product of the factors, in which equal ones become a power.
Formula productOf(const Model& model, const std::vector<QuasiPolynomial>& factors,
                  const Vector& state, const Parameters& at)
{
    std::vector<std::pair<Formula, int>> powers;
    for (const QuasiPolynomial& factor : factors) {
        const Formula sum = factorOf(model, factor, state, at);
        const auto same = std::ranges::find(powers, plainText(sum),
                                            [](const auto& each) { return plainText(each.first); });
        ++(same != powers.end() ? *same : powers.emplace_back(sum, 0)).second;
    }
    Formula product;
    for (const auto& [sum, power] : powers) {
        const bool isBare = factors.size() == 1 || plainText(sum) == plainText(rootSymbol(model));
        const Formula base = isBare ? sum : Formula{Formula::Kind::Brackets, {}, {sum}};
        product = product + Formula{Formula::Kind::Seam} +
                  (power > 1 ? Formula::raised(base, valueOf(power, 3)) : base);
    }
    return product;
}

} // namespace

Formula rootSymbol(const Model& model)
{
    const auto isFree = [&](const char* name) {
        const auto isIt = [&](const auto& item) { return canonicalName(item.name) == name; };
        return std::ranges::none_of(model.parameters, isIt) &&
               std::ranges::none_of(model.variables, isIt);
    };
    constexpr std::array names = {"lambda", "s", "z", "xi", "zeta"};
    return Formula::symbol(*std::find_if(names.begin(), names.end() - 1, isFree));
}

void addCharacteristicEquations(Article& article, const Findings& findings)
{
    const Setup& setup = findings.setup;
    const Model& model = *setup.model;
    const std::vector<Solution>& all = findings.equilibria.value().all;
    article.heading(findings.equations.size() > 1 ? "Characteristic equations"
                                                  : "Characteristic equation");
    for (const auto& [index, factors] : findings.equations) {
        const Formula product = productOf(model, factors, all[index].state, setup.values);
        const int unstable = all[index].local.unstableRoots;
        article.paragraph(
            prose(
                "At @ and the present values, a disturbance can grow like @ if the following "
                "holds." +
                    (!all[index].local.isDecided() ? ""
                     : unstable < 2 ? QStringLiteral(" %1 root has a positive real part.")
                                          .arg(unstable == 0 ? "No" : "One")
                                    : QStringLiteral(" Of its roots, %1 have a positive real part.")
                                          .arg(unstable)),
                {nameOf(model, all[index], all),
                 Formula::raised(Formula::symbol("e"), rootSymbol(model) + Formula::symbol("t"))}),
            Article::Basis::Local);
        article.equation(product + Formula::upright(" = 0"));
    }
    if (!model.delays.empty()) {
        article.paragraph(words(
            "The coefficients hold at these values only, as they may depend on a delay too."));
    }
}

} // namespace lucilia
