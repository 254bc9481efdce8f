#include "core/model/structure/forcing.h"

#include "core/base/number_text.h"
#include "core/model/structure/applicability.h"
#include "core/model/structure/natural_sizes.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

namespace lucilia {
namespace {

/// This relative tolerance is far above the rounding of a phase, and below the error of a period
/// that is given to six digits.
constexpr double tolerance = 1e-9;

/// Whether an operation may repeat although an operand does not, as sin(2πt), t − ⌊t⌋ and sin²(πt)
/// do. Any other, such as t > 500 or exp(−t), may differ only where no sample looks.
bool mayRepeatAlone(Op op)
{
    constexpr std::array all = {Op::Add,    Op::Subtract, Op::Negate, Op::Multiply, Op::Scale,
                                Op::Divide, Op::Ratio,    Op::Power,  Op::Abs,      Op::Floor,
                                Op::Sin,    Op::Cos,      Op::Tan,    Op::Integral};
    return std::ranges::count(all, op) > 0;
}

class PeriodTest {
public:
    PeriodTest(const Model& model, const Parameters& at)
        : m_model(model)
        , m_laws(model.laws())
        , m_nodes(model.graph.ancestry(m_laws))
        , m_values(model.graph)
        , m_sizes(model.graph.size(), 1)
    {
        std::vector<NodeId> all = m_laws;
        all.insert(all.end(), model.seasons.begin(), model.seasons.end());
        all.push_back(model.statedPeriod ? model.statedPeriod->first : Graph::zero);
        m_values.set(model.parameterInputs, at);
        Tape constants = record(model.graph, all);
        std::erase_if(constants, [&](const Instruction& step) {
            return model.graph.dependsOn(step.result, OnState | OnTime);
        });
        m_values.run(constants);
        const Vector sizes = naturalSizes(model, at);
        std::ranges::for_each(model.arguments(), [&](const PastTerm& term) {
            m_sizes[term.input] = sizes[term.variable];
        });
    }

    double valueOf(NodeId node) const { return m_values[node]; }

    /// Whether the model repeats after `period`. With `onTrust`, only samples of its laws decide.
    bool passes(double period, bool onTrust) const
    {
        // A stated period gets more samples, since its season may be brief.
        const int samples = onTrust ? 200 : 5;
        const auto isWhole = [](double x) { return std::abs(x - std::round(x)) < tolerance * x; };
        if (!(period > 0 && period < INFINITY) ||
            !std::ranges::all_of(m_model.events, [&](const Event& event) {
                return event.kind != Event::Kind::Every || isWhole(period / m_values[event.period]);
            })) {
            return false;
        }
        std::vector<bool> differs(m_model.graph.size());
        for (int sample = 1; sample <= samples; ++sample) {
            // The golden ratio spreads the phases, and meets no round one.
            const double time = period * std::fmod(sample * std::numbers::phi, 3);
            const Vector now = valuesAt(time, sample);
            const Vector later = valuesAt(time + period, sample);
            for (const NodeId id : m_nodes) {
                const Node& node = m_model.graph[id];
                // A wave may be sampled near its zero, and a sum where it cancels.
                const double size = node.op == Op::Sin || node.op == Op::Cos ? 1
                                    : node.op == Op::Add || node.op == Op::Subtract
                                        ? std::abs(now[node.a]) + std::abs(now[node.b])
                                        : 0;
                differs[id] = differs[id] || std::abs(now[id] - later[id]) >
                                                 (onTrust ? statedTolerance : 1) * tolerance *
                                                     (size + std::abs(now[id]));
            }
        }
        for (const NodeId id : onTrust ? std::vector<NodeId>() : m_nodes) {
            const Node& node = m_model.graph[id];
            if (!mayRepeatAlone(node.op) &&
                (differs[node.a] || differs[node.b] || differs[node.c]) && !isUnused(id)) {
                return false;
            }
        }
        return std::ranges::none_of(m_laws, [&](NodeId id) { return differs[id]; });
    }

private:
    /// The tolerance is this many times wider for a stated period, which may have seven digits.
    static constexpr double statedTolerance = 1e4;

    /// Whether every use of a node multiplies it by zero.
    bool isUnused(NodeId wanted) const
    {
        const Graph& graph = m_model.graph;
        const auto isZero = [&](NodeId id) {
            return !graph.dependsOn(id, ~OnParameters) && m_values[id] == 0;
        };
        std::set<NodeId> needed(m_laws.begin(), m_laws.end());
        for (auto id = m_nodes.rbegin(); *id > wanted; ++id) {
            const Node& node = graph[*id];
            if (needed.contains(*id) &&
                (node.op != Op::Multiply || !(isZero(node.a) || isZero(node.b)))) {
                needed.insert({node.a, node.b, node.c});
            }
        }
        return !needed.contains(wanted);
    }

    /// The values of the nodes at a time. An integral is represented by one value of its integrand.
    Vector valuesAt(double time, int sample) const
    {
        Vector values(m_model.graph.size());
        for (const NodeId id : m_nodes) {
            const Node& node = m_model.graph[id];
            if (!m_model.graph.dependsOn(id, ~OnParameters)) {
                values[id] = m_values[id];
            } else if (node.op == Op::Input) {
                // The state is arbitrary and below its natural size, where most equations are
                // defined.
                values[id] = id == m_model.time
                                 ? time
                                 : m_sizes[id] * (0.35 + (0.3 * std::sin(id * (sample + 0.3))));
            } else {
                values[id] = apply(node.op, values[node.a], values[node.b], values[node.c]);
            }
        }
        return values;
    }

    const Model& m_model;
    std::vector<NodeId> m_laws;
    std::vector<NodeId> m_nodes;
    Evaluator m_values;
    Vector m_sizes; ///< the natural size of each input
};

} // namespace

double Forcing::periodAt(const Model& model, const Parameters& at) const
{
    return multiple * model.evaluate(season, at);
}

std::vector<NodeId> seasonsIn(Model& model)
{
    Graph& graph = model.graph;
    std::set<NodeId> seasons;
    for (const Event& event : model.events) {
        seasons.insert(event.period);
    }
    for (const NodeId id : graph.ancestry(model.laws())) {
        const Node node = graph[id];
        const bool isWave = node.op == Op::Sin || node.op == Op::Cos || node.op == Op::Tan;
        if ((!isWave && node.op != Op::Floor) || !graph.dependsOn(id, OnTime)) {
            continue;
        }
        const NodeId speed = derivativeBy(graph, node.a, model.time);
        if (speed != Graph::zero && !graph.dependsOn(speed, ~OnParameters)) {
            seasons.insert(graph.divide(graph.constant(isWave ? 2 * std::numbers::pi : 1),
                                        graph.make(Op::Abs, speed)));
        }
    }
    seasons.erase(Graph::zero);
    return {seasons.begin(), seasons.end()};
}

std::optional<Forcing> forcingOf(const Model& model, const std::vector<Parameters>& sets)
{
    // A common period is sought only up to this multiple of each season.
    constexpr int mostSeasons = 12;
    std::vector<PeriodTest> tests;
    tests.reserve(sets.size());
    std::ranges::for_each(sets, [&](const Parameters& at) { tests.emplace_back(model, at); });
    std::multimap<double, Forcing> candidates;
    if (model.statedPeriod) {
        candidates.emplace(0, Forcing{model.statedPeriod->first});
    }
    for (const NodeId season : model.statedPeriod ? std::vector<NodeId>() : model.seasons) {
        // Half a season is tried too, for a wave that is squared.
        for (int count = 0; count <= mostSeasons && std::isfinite(tests[0].valueOf(season));
             ++count) {
            const double multiple = count > 0 ? count : 0.5;
            candidates.emplace(multiple * tests[0].valueOf(season), Forcing{season, multiple});
        }
    }
    for (const auto& entry : candidates) {
        const Forcing& forcing = entry.second;
        if (std::ranges::all_of(tests, [&](const PeriodTest& test) {
                return test.passes(forcing.multiple * test.valueOf(forcing.season),
                                   model.statedPeriod.has_value());
            })) {
            return forcing;
        }
    }
    return std::nullopt;
}

std::optional<double> forcingPeriod(const Model& model, const Parameters& at)
{
    const std::optional<Forcing> forcing = forcingIn(model, {at});
    return forcing ? std::optional(forcing->periodAt(model, at)) : std::nullopt;
}

std::optional<int> seasonsOf(double period, double season)
{
    // This relative tolerance is above the error of a period that is measured from a run.
    constexpr double agreement = 1e-3;
    // Beyond this, any period would be near some multiple.
    constexpr double mostSeasons = 100;
    // A variable may repeat several times in a season.
    const double ratio = std::max(period / season, season / period);
    return ratio < mostSeasons && std::abs(ratio - std::round(ratio)) < agreement * ratio
               ? std::optional(static_cast<int>(std::max(1.0, std::round(period / season))))
               : std::nullopt;
}

bool isInStep(const Model& model, const Parameters& at, double period)
{
    const std::optional<double> season = forcingPeriod(model, at);
    return season && seasonsOf(period, *season) == 1;
}

void checkStatedPeriod(const Model& model, const Parameters& at)
{
    if (model.statedPeriod && model.blanks().empty() && !forcingOf(model, {at})) {
        Model silent = model;
        silent.statedPeriod.reset();
        const std::optional<double> own = forcingPeriod(silent, at);
        throw InputError("the equations do not repeat after " +
                             numberText(model.evaluate(model.statedPeriod->first, at)),
                         model.statedPeriod->second,
                         own ? "Their period is " + numberText(*own) + ", which needs no such line."
                             : "");
    }
}

} // namespace lucilia
