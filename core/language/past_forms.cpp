// The parts of `Translator` that read the past: delays, delayed derivatives and thresholds.
#include "core/base/names.h"
#include "core/expression/integral.h"
#include "core/language/translator.h"

namespace lucilia {
namespace {

using syntax::Expression;

std::string onLine(const Expression& use)
{
    return " on line " + std::to_string(use.position.line);
}

/// Whether the bracket after a variable is a time although it has no t, as in x(0), y(y) and
/// y(log(y) - 1). With a parameter or another variable, or as in x(1 - x), it may as well be a
/// factor whose * was left out.
bool isPlainlyTime(const Model& model, int variable, NodeId time)
{
    const Graph& graph = model.graph;
    const Node& node = graph[time];
    const auto isForeign = [&](NodeId id) {
        return graph[id].op == Op::Input && id != model.stateInputs[variable];
    };
    return node.op == Op::Constant
               ? node.value <= 0
               : std::ranges::none_of(graph.ancestry({&time, 1}), isForeign) &&
                     (node.op != Op::Subtract || graph.dependsOn(node.a, OnState)) &&
                     node.op != Op::Add;
}

} // namespace

std::optional<NodeId> offsetFromNow(Graph& graph, NodeId time, NodeId now)
{
    if (time == now) {
        return Graph::zero;
    }
    const Node node = graph[time];
    if (graph.dependsOn(time, OnTime) && (node.op == Op::Add || node.op == Op::Subtract)) {
        const bool inSecond = node.op == Op::Add && !graph.dependsOn(node.a, OnTime);
        if (const auto offset = offsetFromNow(graph, inSecond ? node.b : node.a, now)) {
            return graph.make(node.op, *offset, inSecond ? node.a : node.b);
        }
    }
    return std::nullopt;
}

NodeId Translator::ageOf(NodeId time)
{
    const auto offset = offsetFromNow(m_graph, time, m_model.time);
    return offset ? m_graph.negate(*offset) : m_graph.subtract(m_model.time, time);
}

NodeId Translator::lag(const Expression& use, int variable, NodeId time)
{
    const NodeId age = ageOf(time);
    if (age == Graph::zero) {
        return m_model.stateInputs[variable];
    }
    if (!m_graph.dependsOn(time, OnTime) && !use.isDerivative &&
        !isPlainlyTime(m_model, variable, time)) {
        throw InputError(
            inQuotes(use.text + "(…)") + " needs a time, such as t - tau", use.position,
            m_graph.dependsOn(time, OnFraction)
                ? "Write " + use.text +
                      "(t - s), or give the integral limits such as t - tau and t."
                : "To multiply, write " + use.text + "*(…). To read the past at that time, write " +
                      use.text + "(t - (t - (…))).");
    }
    return termOf(PastTerm::Kind::Delayed, variable, delayOf(use, age));
}

int Translator::delayOf(const Expression& use, NodeId age)
{
    auto& delays = m_model.delays;
    if (const auto known = std::ranges::find(delays, age, &Delay::age); known != delays.end()) {
        return static_cast<int>(known - delays.begin());
    }
    if (sizeOf(delays) == mostDelays) {
        throw InputError("a model has at most " + std::to_string(mostDelays) + " different delays",
                         use.position);
    }
    Delay delay{age, plainText(typeset(use, true)) + onLine(use),
                use.operands.empty() ? Formula::words("earlier") : typeset(use.operands[0], true),
                m_graph.dependsOn(age, OnTime | OnState), age};
    if (m_graph.dependsOn(age, OnFraction)) {
        const auto at = [&](NodeId fraction) {
            // `substitute` would also replace θ inside any integral that the limits contain.
            InputMap images = {{Graph::fraction, fraction}};
            for (const Instruction& step : recordInside(m_graph, {&age, 1})) {
                const auto image = [&](NodeId id) { return images.contains(id) ? images[id] : id; };
                images[step.result] =
                    m_graph.make(step.op, image(step.a), image(step.b), image(step.c));
            }
            return images[age];
        };
        const OpenIntegral& open = m_open.back();
        const DelayDistribution distribution{
            age, {at(Graph::zero), at(Graph::one)}, open.faded.has_value()};
        delay.text = inQuotes(open.use->text) + onLine(*open.use);
        delay.shortest = m_graph.make(Op::Min, distribution.ends[0], distribution.ends[1]);
        delay.length =
            m_graph.make(Op::Max, distribution.ends[0], at(open.faded.value_or(Graph::one)));
        delay.distribution = distribution;
    }
    if (m_graph[delay.shortest].op == Op::Constant && !(m_graph[delay.shortest].value >= 0)) {
        throw InputError("this reads " + inQuotes(use.text) + " in the future", use.position,
                         delay.distribution ? "Check the limits of the integral."
                                            : "A delay is subtracted: " + use.text + "(t - 1).");
    }
    delays.push_back(std::move(delay));
    return sizeOf(delays) - 1;
}

NodeId Translator::termOf(PastTerm::Kind kind, int variable, int delay)
{
    for (const PastTerm& known : m_model.pastTerms) {
        if (known.kind == kind && known.variable == variable && known.delay == delay) {
            return known.input;
        }
    }
    const NodeId input =
        m_graph.input(OnState | (m_model.delays[delay].distribution ? OnFraction : 0));
    m_model.pastTerms.push_back({kind, variable, input, delay});
    return input;
}

NodeId Translator::neutral(const Expression& use, const Scope& scope)
{
    const auto entry = m_meanings.find(use.key);
    if (entry == m_meanings.end() || entry->second.kind != Meaning::Kind::Variable) {
        throw InputError("only a variable has a derivative here, and " + inQuotes(use.text) +
                             " is none",
                         use.position, "Write the derivative out.");
    }
    const int index = entry->second.index;
    const NodeId value = variable(use, index, scope);
    if (scope.kind == Scope::Kind::Probe || scope.kind == Scope::Kind::Unused) {
        return value;
    }
    if (scope.kind != Scope::Kind::Equation || m_graph.dependsOn(value, OnFraction)) {
        throw InputError("a derivative can stand only in an equation, and not inside an integral",
                         use.position);
    }
    if (value == m_model.stateInputs[index]) {
        throw InputError("only an earlier derivative can stand on the right of an equation",
                         use.position, "Write its right-hand side instead.");
    }
    const int delay = std::ranges::find(m_model.pastTerms, value, &PastTerm::input)->delay;
    m_model.delays[delay].isNeutral = true;
    return termOf(PastTerm::Kind::DelayedDerivative, index, delay);
}

NodeId Translator::threshold(const Expression& use, const Scope& scope)
{
    if (use.operands.size() != 2) {
        throw InputError("'threshold' takes a speed and a level", use.position,
                         "Write: let tau = threshold(1/(1 + A), 2)");
    }
    const NodeId level = translate(use.operands[1], scope);
    const auto speedAt = [&](Scope::Kind kind, NodeId age) {
        return translate(use.operands[0], {kind, m_graph.subtract(scope.time, age), scope.locals});
    };
    const NodeId speed = speedAt(scope.kind, Graph::zero);
    const bool isInEquation = scope.kind == Scope::Kind::Equation;
    if (scope.kind != Scope::Kind::Initial &&
        (!isInEquation || !m_graph.dependsOn(speed, OnState | OnTime))) {
        if (scope.kind == Scope::Kind::History && m_graph.dependsOn(speed, OnState | OnTime)) {
            throw InputError("a threshold cannot stand in a history", use.position);
        }
        rejectNesting(use, {speed, level});
        return m_graph.divide(level, speed);
    }
    Threshold made{.held = m_graph.input(isInEquation ? OnState : OnParameters),
                   .speed = speed,
                   .level = level,
                   .name = nameFor(use, scope),
                   .text = "the threshold" + onLine(use)};
    const NodeId atRest = m_graph.divide(level, speed);
    made.atRest = substitute(m_graph, {&atRest, 1}, m_model.atRest())[0];
    made.delays[0] = sizeOf(m_model.delays);
    const std::size_t others = m_model.thresholds.size();
    const NodeId reached = integralOver(
        use, scope,
        [&](Scope::Kind kind, NodeId age) {
            if (kind == Scope::Kind::Equation) {
                // Add a delay even if the speed reads no variable, so a run can keep the integral.
                delayOf(use, ageOf(m_graph.subtract(scope.time, age)));
            }
            return speedAt(kind, age);
        },
        Graph::zero, made.held);
    made.pastSpeed = speedAt(scope.kind, made.held);
    made.delays[1] = sizeOf(m_model.delays);
    if (m_model.thresholds.size() > others) {
        throw InputError("the speed of a threshold cannot hold another", use.position);
    }
    made.length =
        m_graph.add(made.held, m_graph.divide(m_graph.subtract(level, reached), made.pastSpeed));
    return m_model.thresholds.emplace_back(made).length;
}

/// The name for what `use` adds to the model: z if it is the whole of `let z = …`, or else empty.
std::string Translator::nameFor(const Expression& use, const Scope& scope) const
{
    return !m_expanding.empty() && &m_expanding.back()->value == &use &&
                   m_expanding.back()->arguments.empty() && scope.time == m_model.time
               ? m_expanding.back()->name.text
               : "";
}

} // namespace lucilia
