// The parts of `Translator` that bind a variable or add to the model: integral, solve and memory.
#include "core/base/names.h"
#include "core/expression/functions.h"
#include "core/expression/integral.h"
#include "core/language/translator.h"
#include "core/numerics/precision.h"

namespace lucilia {
namespace {

using syntax::Expression;

void checkBinding(const Expression& use, const std::string& form)
{
    if (use.operands.size() != 4 || use.operands[1].kind != Expression::Kind::Name) {
        throw InputError(inQuotes(use.text) + " takes an expression, its variable and two limits",
                         use.position, form);
    }
}

/// Adds to the `ends` of an integral over r the points at which the kernel jumps or has a corner,
/// as far as its conditions are piecewise linear in r. These points are expressions in the
/// parameters, so derivatives by the parameters allow for their movement.
std::vector<NodeId> withCorners(Graph& graph, NodeId integrand, NodeId r, std::vector<NodeId> ends)
{
    // Each piece is one more integral. Further corners are left to the quadrature's error control.
    for (const NodeId condition : switchingFunctions(graph, {&integrand, 1})) {
        if (graph.dependsOn(condition, OnState | OnTime) || !graph.uses(condition, r)) {
            continue;
        }
        const NodeId slope = derivativeBy(graph, condition, r);
        // A condition that is not linear in r bends only at the ends that earlier conditions added.
        const bool isStraight = !graph.uses(slope, r);
        if (derivativeBy(graph, slope, r) != Graph::zero ||
            (isStraight ? ends.size() + 1 : (2 * ends.size()) - 1) > mostIntegrals) {
            continue;
        }
        std::vector<NodeId> finer = {ends[0]};
        for (std::size_t i = 1; i < ends.size(); ++i) {
            const NodeId from =
                isStraight ? Graph::zero
                           : graph.divide(graph.add(ends[i - 1], ends[i]), graph.constant(2));
            const auto there = substitute(graph, std::array{condition, slope}, {{r, from}});
            const NodeId zero = graph.subtract(
                from, graph.make(Op::If, there[1], graph.divide(there[0], there[1]), Graph::zero));
            finer.push_back(graph.between(zero, ends[i - 1], ends[i]));
            if (!isStraight || i + 1 == ends.size()) {
                finer.push_back(ends[i]);
            }
        }
        finer.erase(std::unique(finer.begin(), finer.end()), finer.end());
        ends = finer;
    }
    return ends;
}

} // namespace

/// Translates integral(f, s, from, to) into an integral over an age r. The variable is s = t − r if
/// a limit contains t, s = −r if the lower limit is −∞, and otherwise s = r.
NodeId Translator::integral(const Expression& use, const Scope& scope)
{
    checkBinding(use, "Write: integral(exp(-d*s)*x(t - s), s, 0, tau)");
    if (scope.kind == Scope::Kind::Number) {
        throw InputError("a number is needed here, not an integral", use.position,
                         "To define a name by others, start its line with 'let'.");
    }
    const auto limit = [&](const Expression& written, bool isLower) -> std::optional<NodeId> {
        const bool isNegated = written.kind == Expression::Kind::Negation;
        const Expression& name = isNegated ? written.operands[0] : written;
        const bool isInfinite = name.kind == Expression::Kind::Name && name.key == "inf" &&
                                !m_meanings.contains(name.key) && !scope.locals.contains(name.key);
        if (isInfinite && isNegated != isLower) {
            throw InputError("the lower limit comes first", written.position);
        }
        return isInfinite ? std::nullopt : std::optional(translate(written, scope));
    };
    const std::optional<NodeId> from = limit(use.operands[2], true);
    const std::optional<NodeId> to = limit(use.operands[3], false);
    const auto holdsNow = [&](const std::optional<NodeId>& end) {
        return end && offsetFromNow(m_graph, *end, m_model.time).has_value();
    };
    const bool isTime = holdsNow(from) || holdsNow(to);
    if (!to && (isTime || !from)) {
        throw InputError(
            "this limit lies in the future", use.operands[3].position,
            "Write integral(k(s)*x(t - s), s, 0, inf), or integral(k(t - s)*x(s), s, -inf, t).");
    }
    const bool runsBack = isTime || !from;
    const auto ageAt = [&](NodeId s) { return isTime ? ageOf(s) : m_graph.negate(s); };
    const auto integrand = [&](Scope::Kind kind, NodeId age) {
        Scope inner{kind, scope.time, scope.locals};
        inner.locals[use.operands[1].key] =
            runsBack ? m_graph.subtract(isTime ? m_model.time : Graph::zero, age) : age;
        return translate(use.operands[0], inner);
    };
    return runsBack ? integralOver(use, scope, integrand, ageAt(*to),
                                   from ? std::optional(ageAt(*from)) : std::nullopt)
                    : integralOver(use, scope, integrand, *from, to);
}

/// Integrates over the age r, to infinity if there is no `to`. The integrand is first probed for
/// its corners and its tail, and then translated for each smooth piece, with r linear in θ. Each
/// past time that it reads becomes a delay with a `DelayDistribution`.
NodeId Translator::integralOver(const Expression& use, const Scope& scope,
                                const Integrand& integrand, NodeId from, std::optional<NodeId> to)
{
    // The tail that is dropped is lost in rounding. This share of the mass lies beyond the delay's
    // length.
    constexpr double fadedShare = 1e-3;
    const NodeId r = m_graph.input(OnOther);
    m_open.push_back({&use, r});
    const NodeId probe =
        integrand(scope.kind == Scope::Kind::Equation ? Scope::Kind::Probe : scope.kind, r);
    m_open.pop_back();
    rejectNesting(use, {probe, from, to.value_or(from)});
    for (const auto& [input, time] : m_probed) {
        if (m_graph.uses(time, r) && (m_graph.uses(derivativeBy(m_graph, time, r), r) ||
                                      m_graph.dependsOn(time, OnFraction))) {
            throw InputError("the time that an integral reads must be linear in its variable",
                             use.position);
        }
    }
    std::optional<NodeId> faded;
    if (!to) {
        const NodeId tail =
            substitute(m_graph, {&probe, 1}, {{r, m_graph.add(from, Graph::fraction)}})[0];
        NodeId kernel = Graph::zero;
        for (const Separated& term : separated(m_graph, tail)) {
            kernel = m_graph.add(kernel, m_graph.make(Op::Abs, term.kernel));
        }
        if (m_graph.dependsOn(m_graph.add(kernel, from), OnState | OnTime) &&
            scope.kind != Scope::Kind::Unused) {
            throw InputError(
                "the kernel of an endless integral may depend only on the age and on parameters",
                use.position, "Give the integral a finite limit.");
        }
        const auto horizon = [&](double share) {
            return m_graph.add(from, m_graph.make(Op::Horizon, kernel, m_graph.constant(share)));
        };
        to = horizon(roundingNoise);
        faded = horizon(fadedShare);
    }
    const std::vector<NodeId> ends = withCorners(m_graph, probe, r, {from, *to});
    NodeId sum = Graph::zero;
    for (std::size_t i = 1; i < ends.size(); ++i) {
        const NodeId width = m_graph.subtract(ends[i], ends[i - 1]);
        m_open.push_back({&use, r});
        if (faded) {
            const NodeId way =
                m_graph.subtract(m_graph.between(*faded, ends[i - 1], ends[i]), ends[i - 1]);
            m_open.back().faded = m_graph.make(Op::Ratio, way, width);
        }
        const NodeId piece = integrand(
            scope.kind, m_graph.add(ends[i - 1], m_graph.multiply(width, Graph::fraction)));
        m_open.pop_back();
        sum = m_graph.add(sum, m_graph.multiply(width, integralOf(m_graph, piece)));
    }
    return sum;
}

/// Refuses `parts` that depend on the variable of an enclosing integral. An integral may contain
/// another only as a constant, such as the mass of its kernel.
void Translator::rejectNesting(const Expression& use, std::vector<NodeId> parts) const
{
    for (const NodeId id : m_graph.ancestry(parts)) {
        if (m_probed.contains(id)) {
            parts.push_back(m_probed.at(id));
        }
    }
    const std::vector<NodeId> used = m_graph.ancestry(parts);
    for (const OpenIntegral& open : m_open) {
        if (std::ranges::binary_search(used, open.probe)) {
            throw InputError(inQuotes(use.text) + " cannot depend on the variable of the " +
                                 inQuotes(open.use->text) + " around it",
                             use.position,
                             "Give the inner one a variable and an equation of its own.");
        }
    }
}

/// A placeholder input for a variable read at `time` during a probe. It adds no delay to the model.
NodeId Translator::probed(NodeId time)
{
    const bool isInside = !m_open.empty() && (m_graph.uses(time, m_open.back().probe) ||
                                              m_graph.dependsOn(time, OnFraction));
    const NodeId input = m_graph.input(OnState | (isInside ? OnFraction : 0));
    m_probed[input] = time;
    return input;
}

NodeId Translator::zero(const Expression& use, const Scope& scope)
{
    if (scope.kind != Scope::Kind::Theory && scope.kind != Scope::Kind::Unused) {
        throw InputError("'solve' is for thresholds and theorems, not for equations or charts",
                         use.position);
    }
    checkBinding(use, "Write: let w = solve(w0*cos(w0) + sin(w0), w0, 2, 3), and then: show w");
    Scope inner = scope;
    const NodeId variable = inner.locals[use.operands[1].key] = m_graph.input(OnOther);
    const RootProblem made{0, variable, translate(use.operands[0], inner),
                           translate(use.operands[2], scope), translate(use.operands[3], scope)};
    rejectNesting(use, {made.expression, made.from, made.to});
    return m_model.zeros.emplace_back(made).result = m_graph.input(OnParameters);
}

NodeId Translator::memory(const Expression& use, const Scope& scope)
{
    constexpr int highestOrder = 100;
    const bool isInEquation = scope.kind == Scope::Kind::Equation;
    // The arguments are only probed here, so that they leave no delay in the model.
    const std::vector<NodeId> given = arguments(
        use, {isInEquation ? Scope::Kind::Probe : scope.kind, scope.time, scope.locals}, 2, 3);
    if (scope.kind == Scope::Kind::Unused) {
        return given[0];
    }
    if (!isInEquation && scope.kind != Scope::Kind::Probe) {
        throw InputError("a memory can only stand in an equation", use.position);
    }
    const NodeId rate = given[1];
    const NodeId order = given.size() < 3 ? Graph::one : given[2];
    if (m_graph.dependsOn(m_graph.add(rate, order), ~OnParameters)) {
        throw InputError("a memory's rate and order cannot depend on the time or the state",
                         use.operands[1].position);
    }
    const double number = m_graph[order].value;
    const bool isNumber = m_graph[order].op == Op::Constant;
    if (isNumber && !(number > 0)) {
        throw InputError("a memory's order must be positive", use.operands[2].position);
    }
    const auto inputAt = [&](Scope::Kind kind, NodeId time) {
        return translate(use.operands[0], {kind, time, scope.locals});
    };
    if (!isNumber || number != std::floor(number) || number > highestOrder) {
        const NodeId logScale =
            m_graph.subtract(m_graph.make(Op::Log, rate), logGamma(m_graph, order));
        return integralOver(
            use, scope,
            [&](Scope::Kind kind, NodeId age) {
                // The gamma kernel a (as)ⁿ⁻¹ exp(−as) / Γ(n), as one exponential against overflow.
                const NodeId v = m_graph.multiply(rate, age);
                const NodeId power =
                    m_graph.multiply(m_graph.subtract(order, Graph::one), m_graph.make(Op::Log, v));
                return m_graph.multiply(
                    m_graph.make(Op::Exp, m_graph.add(m_graph.subtract(power, v), logScale)),
                    inputAt(kind, m_graph.subtract(scope.time, age)));
            },
            Graph::zero, std::nullopt);
    }
    if (!isInEquation) {
        return probed(scope.time);
    }
    // Inside an integral or at a state-dependent time, the chain is built at t and read with a lag.
    const bool isInside = m_graph.dependsOn(scope.time, OnFraction | OnState);
    const NodeId last = chain(use,
                              {inputAt(scope.kind, isInside ? m_model.time : scope.time), rate,
                               static_cast<int>(number), m_model.dimension()},
                              nameFor(use, {scope.kind, isInside ? m_model.time : scope.time}));
    const auto index = std::ranges::find(m_model.stateInputs, last) - m_model.stateInputs.begin();
    return isInside ? lag(use, static_cast<int>(index), scope.time) : last;
}

/// Adds the linear chain of variables for a memory of whole order, and returns its last variable.
NodeId Translator::chain(const Expression& use, const Memory& made, const std::string& name)
{
    std::vector<NodeId> used = m_graph.ancestry({&made.input, 1});
    for (const Memory& known : m_memories) {
        const NodeId last = m_model.stateInputs[known.first + known.order - 1];
        if (known.input == made.input && known.rate == made.rate && known.order == made.order) {
            return last;
        }
        if (std::ranges::binary_search(used, last)) {
            throw InputError("a memory cannot hold another", use.position,
                             "Raise its order, or write the chain's equations out.");
        }
    }
    std::vector<NodeId> read = {made.input};
    bool isNeutral = false;
    for (const PastTerm& term : m_model.pastTerms) {
        if (std::ranges::binary_search(used, term.input)) {
            read.push_back(m_model.delays[term.delay].length);
            isNeutral = isNeutral || term.kind == PastTerm::Kind::DelayedDerivative;
        }
    }
    if (isNeutral || m_graph.dependsOn(made.input, OnFraction) ||
        !changingIntegrals(m_graph, read).empty()) {
        throw InputError(
            "a memory cannot hold an integral, its variable, a threshold or a derivative",
            use.position, "Write the chain's equations out.");
    }
    const int first = m_model.dimension();
    if (first + made.order > mostVariables) {
        throw InputError("a model has at most " + std::to_string(mostVariables) + " variables",
                         use.position);
    }
    const std::string stem = name.empty() ? "memory" + std::to_string(m_memories.size() + 1) : name;
    for (int stage = 1; stage <= made.order; ++stage) {
        Variable variable{.name = stage < made.order ? stem + "_" + std::to_string(stage) : stem,
                          .description = "a memory",
                          .isMemory = true};
        while ((name.empty() || stage < made.order) &&
               m_meanings.contains(canonicalName(variable.name))) {
            variable.name += "_";
        }
        m_model.variables.push_back(variable);
        m_model.stateInputs.push_back(m_graph.input(OnState));
    }
    m_memories.push_back({made.input, made.rate, made.order, first});
    return m_model.stateInputs.back();
}

} // namespace lucilia
