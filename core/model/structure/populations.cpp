// A variable whose history is not negative is taken for a population by one of four rules:
//
// Quasi-positive  fᵢ ≥ 0 wherever xᵢ(t) = 0 and no population is negative, now or in the past.
// A stage         It is a quasi-positive inflow B less those who survive a delay,
//                   xᵢ′ = B(t) − exp(−dτ) B(t − τ) − d xᵢ,
//                 and so is an integral of B, but for an error in its start that dies away.
// Fenced          The equations divide by its present value, or take its logarithm or root.
// Overdrawn       It would be quasi-positive but for a loss that is delayed, as in −δR(t − τ), or
//                 constant, as a harvest is. It must have an inflow, feel another variable or grow
//                 when it is rare, unlike the deviation y of y′ = −y(t − τ)(1 + y). Nor may all
//                 rates be odd, unless by being proportional, as with standard incidence.
//
// All but the fence are tested at many unrelated states, not proved. Although they may hold, a rate
// that is odd and has a sigmoid is a neuron's, and a system that is linear is that of a
// disturbance: these are signed.
#include "core/model/structure/populations.h"

#include "core/expression/evaluator.h"
#include "core/model/structure/natural_sizes.h"
#include "core/numerics/precision.h"

#include <algorithm>
#include <deque>
#include <random>
#include <ranges>
#include <set>

namespace lucilia {
namespace {

/// With this many samples, a rate that is negative in 5% of all states passes once in 700 models.
constexpr int samples = 128;
/// An identity that holds at this many unrelated states is taken to hold everywhere.
constexpr int samplesOfIdentity = 6;

class PopulationFinder {
public:
    PopulationFinder(const Model& model, const std::vector<Parameters>& sets)
        : m_model(model)
        , m_sets(sets)
        , m_values(model.graph)
        , m_scales(naturalSizes(model, sets.front()))
        , m_isKept(model.variables.size())
        , m_readers(model.variables.size())
    {
        for (const PastTerm& term : model.arguments()) {
            m_terms[term.input] = term;
        }
        m_values.set(model.parameterInputs, sets.front());
        const double delay = longestDelay();
        m_timeScale = std::isnormal(delay) ? delay : 1;
    }

    std::vector<InferredPopulation> run()
    {
        std::deque<int> open;
        for (int i = 0; i < m_model.dimension(); ++i) {
            const Variable& variable = m_model.variables[i];
            m_rates.push_back(rateOf(i));
            const auto isOneIn = [i](const auto& other) {
                return other->variables[i].seemsNonnegative;
            };
            const bool isCandidate = startsNonnegative(i) && variable.isOpen() &&
                                     std::ranges::all_of(m_model.otherStarts, isOneIn);
            m_isKept[i] = variable.isNonnegative || isCandidate;
            if (isCandidate) {
                open.push_back(i);
            }
        }
        if (isLinear()) {
            return {};
        }
        const bool mayOverdraw = !allScaleBy(-1) || allScaleBy(2);
        std::vector<bool> isOverdrawn(m_isKept.size());
        // Assume that all are populations. When one fails, those that read it are tested again.
        const std::vector<bool> isFenced = fencedVariables();
        for (; !open.empty(); open.pop_front()) {
            const int i = open.front();
            if (!m_isKept[i] || !m_model.variables[i].isOpen()) {
                continue;
            }
            isOverdrawn[i] = !isQuasiPositive(i, Past::Free) && !isStage(i);
            if (!isFenced[i] && (isNeuron(i) || jumpsBelowZero(i) ||
                                 (isOverdrawn[i] && !(mayOverdraw && isMeantPositive(i))))) {
                m_isKept[i] = false;
                open.insert(open.end(), m_readers[i].begin(), m_readers[i].end());
            }
        }
        std::vector<InferredPopulation> found;
        for (int i = 0; i < m_model.dimension(); ++i) {
            if (m_isKept[i] && m_model.variables[i].isOpen()) {
                found.push_back({i, isOverdrawn[i] && !isFenced[i]});
            }
        }
        return found;
    }

private:
    /// Which variables are constant in a test.
    enum class Past : std::uint8_t { Free, OthersRest, AllRest };

    struct Rate {
        Tape tape;
        std::vector<PastTerm> terms; ///< the terms that the rate reads
    };

    Rate rateOf(int variable)
    {
        const std::span node(&m_model.rates[variable], 1);
        Rate rate{record(m_model.graph, node), {}};
        for (const NodeId id : m_model.graph.ancestry(node)) {
            if (const auto term = m_terms.find(id); term != m_terms.end()) {
                rate.terms.push_back(term->second);
                m_readers[term->second.variable].push_back(variable);
            }
        }
        return rate;
    }

    double uniform() { return static_cast<double>(m_random()) / std::minstd_rand::max(); }

    double valueOf(NodeId node)
    {
        if (m_model.graph[node].op != Op::Constant) {
            m_values.run(record(m_model.graph, {&node, 1}));
        }
        return m_values[node];
    }

    bool startsNonnegative(int variable)
    {
        // A few samples suffice, since a history that changes sign does so over a good part of it.
        constexpr int times = 16;
        const NodeId history = m_model.histories[variable];
        const bool varies = m_model.graph.dependsOn(history, OnTime);
        for (const Parameters& at : m_sets) {
            m_values.set(m_model.parameterInputs, at);
            const double start = valueOf(m_model.initialValues[variable]);

            const double reach = varies && m_model.isDelayed(variable) ? longestDelay() : 0;
            for (int i = 0; i < (varies ? times : 1); ++i) {
                m_values[m_model.time] = -reach * uniform();
                if (start < 0 || valueOf(history) < 0) {
                    return false;
                }
            }
        }
        return true;
    }

    /// The longest delay, where a variable delay counts as one unit of time.
    double longestDelay()
    {
        double longest = 0;
        for (const Delay& delay : m_model.delays) {
            longest = std::fmax(longest, delay.isVariable ? 1 : valueOf(delay.length));
        }
        return longest;
    }

    std::vector<bool> fencedVariables()
    {
        std::vector<bool> isFenced(m_model.variables.size());
        m_values.set(m_model.parameterInputs, m_sets.front());
        for (const Rate& rate : m_rates) {
            // A condition may guard what is undefined.
            if (std::ranges::count(rate.tape, Op::If, &Instruction::op) > 0) {
                continue;
            }
            for (const Instruction& step : rate.tape) {
                const bool divides = step.op == Op::Divide || step.op == Op::Ratio;
                const auto term = m_terms.find(divides ? step.b : step.a);
                if (term != m_terms.end() &&
                    ((divides && term->second.isPresent()) || step.op == Op::Log ||
                     step.op == Op::Sqrt ||
                     (step.op == Op::Power && !m_model.graph.dependsOn(step.b, OnState) &&
                      std::fmod(valueOf(step.b), 1) != 0))) {
                    isFenced[term->second.variable] = true;
                }
            }
        }
        return isFenced;
    }

    void beginSample(int sample)
    {
        // The times span this many decades, from the first moments of a run to many seasons.
        constexpr double spreadOfTime = 6;
        // Every variable is tested at the same states, whatever the order of the equations.
        if (sample == 0) {
            m_random.seed();
        }
        m_values.set(m_model.parameterInputs, m_sets[sample % m_sets.size()]);
        m_values[m_model.time] = m_timeScale * std::pow(10, spreadOfTime * (uniform() - 1.0 / 3));
    }

    /// A random value within `decades` of the variable's scale, of either sign unless it is a
    /// population.
    double draw(int variable, double decades)
    {
        const double size = m_scales[variable] * std::pow(10, decades * ((2 * uniform()) - 1));
        return !m_isKept[variable] && uniform() < 0.5 ? -size : size;
    }

    double rateNow(int variable)
    {
        m_values.run(m_rates[variable].tape);
        return m_values[m_model.rates[variable]];
    }

    /// With `lessConstant`, the test is instead that the rate equals its value at the zero state.
    bool isQuasiPositive(int variable, Past past, bool lessConstant = false)
    {
        // The samples cycle through these widths in decades, since a term may take over only at
        // sizes far from the history's.
        constexpr std::array spreads = {0.5, 2.0, 6.0, 12.0};
        // A loss shows most plainly where the gains are absent.
        constexpr double shareOfZeros = 0.2;
        bool isDefined = false;
        for (int sample = 0; sample < samples; ++sample) {
            beginSample(sample);
            const double decades = spreads[(sample / m_sets.size()) % spreads.size()];
            const double constant = lessConstant ? constantOf(variable) : 0;
            std::map<int, double> state = {{variable, 0}};
            for (const PastTerm& term : m_rates[variable].terms) {
                double value = uniform() < shareOfZeros ? 0 : draw(term.variable, decades);
                if (term.kind == PastTerm::Kind::DelayedDerivative && uniform() < 0.5) {
                    value = -value;
                }
                m_values[term.input] =
                    term.isPresent() || past == Past::AllRest ||
                            (past == Past::OthersRest && term.variable != variable)
                        ? state.try_emplace(term.variable, value).first->second
                        : value;
            }
            const double rate = rateNow(variable);
            if (lessConstant ? rate != constant : rate < 0) {
                return false;
            }
            isDefined = isDefined || !std::isnan(rate);
        }
        return isDefined;
    }

    double rateWith(int variable, const std::function<double(const PastTerm&)>& valueOf)
    {
        for (const PastTerm& term : m_rates[variable].terms) {
            m_values[term.input] = valueOf(term);
        }
        return rateNow(variable);
    }

    bool isMeantPositive(int variable)
    {
        const std::vector<PastTerm>& terms = m_rates[variable].terms;
        const bool feelsOthers = std::ranges::any_of(
            terms, [&](const PastTerm& term) { return term.variable != variable; });
        bool hasInflow = false;
        for (int sample = 0; sample < samples; ++sample) {
            beginSample(sample);
            hasInflow = hasInflow || constantOf(variable) > 0;
        }
        return isQuasiPositive(variable, Past::AllRest)
                   ? hasInflow || feelsOthers || growsWhenRare(variable)
                   : !hasInflow && isQuasiPositive(variable, Past::AllRest, true) &&
                         growsWhenRare(variable);
    }

    double constantOf(int variable)
    {
        return rateWith(variable, [](const PastTerm&) { return 0.0; });
    }

    /// Whether some small value, now or in the past, raises the rate above that at zero.
    bool growsWhenRare(int variable)
    {
        // At this share of a variable's size its square is negligible, but it still shows beside a
        // constant.
        constexpr double rare = 1e-7;
        for (int sample = 0; sample < samples; ++sample) {
            beginSample(sample);
            const double constant = constantOf(variable);
            if (rateWith(variable, [&](const PastTerm& term) {
                    return term.variable == variable ? rare * draw(variable, 1.5)
                                                     : draw(term.variable, 2);
                }) > constant) {
                return true;
            }
        }
        return false;
    }

    /// Whether f(cu) = c f(u), where f is the rate, or with `lessConstant` that less its value at
    /// 0.
    bool scalesBy(double factor, int variable, bool lessConstant)
    {
        for (int sample = 0; sample < samplesOfIdentity; ++sample) {
            beginSample(sample);
            const double constant = lessConstant ? constantOf(variable) : 0;
            const double value =
                rateWith(variable, [&](const PastTerm& term) { return draw(term.variable, 1); });
            const double other = rateWith(
                variable, [&](const PastTerm& term) { return factor * m_values[term.input]; });
            if (!(std::abs(other - constant - (factor * (value - constant))) <=
                  insignificant * (std::abs(value) + std::abs(constant)))) {
                return false;
            }
        }
        return true;
    }

    bool allScaleBy(double factor)
    {
        return std::ranges::all_of(std::views::iota(0, m_model.dimension()),
                                   [&](int i) { return scalesBy(factor, i, true); });
    }

    bool jumpsBelowZero(int variable)
    {
        for (const Event& event : m_model.events) {
            // A conditional event happens only at some states, so it is left to the notes of a run.
            for (int sample = 0; sample < samples && event.values.contains(variable) &&
                                 event.kind != Event::Kind::When;
                 ++sample) {
                beginSample(sample);
                for (const auto& [input, term] : m_terms) {
                    m_values[input] = draw(term.variable, 2);
                }
                if (valueOf(event.values.at(variable)) < 0) {
                    return true;
                }
            }
        }
        return false;
    }

    /// With d the rate of its own loss, and Δₖ the change of its rate when all that is read at the
    /// age τₖ is moved from one state to another, a stage has Σ exp(dτₖ) Δₖ = 0.
    bool isStage(int variable)
    {
        const std::vector<PastTerm>& terms = m_rates[variable].terms;
        const auto delayOf = [](const PastTerm& term) {
            return term.isPresent() ? -1 : term.delay;
        };
        std::set<int> delays;
        std::ranges::transform(terms, std::inserter(delays, delays.end()), delayOf);
        const auto isConstant = [&](int delay) {
            return delay < 0 ||
                   !(m_model.delays[delay].isVariable || m_model.delays[delay].distribution);
        };
        if (delays.size() < 2 || !std::ranges::all_of(delays, isConstant)) {
            return false;
        }
        for (int sample = 0; sample < samplesOfIdentity; ++sample) {
            beginSample(sample);
            std::map<int, std::array<double, 2>> states = {{variable, {0, 0}}};
            const auto rateWithMoved = [&](std::optional<int> delay, double own) {
                for (const PastTerm& term : terms) {
                    const std::array drawn = {draw(term.variable, 1), draw(term.variable, 1)};
                    m_values[term.input] = states.try_emplace(term.variable, drawn)
                                               .first->second[delayOf(term) == delay ? 1 : 0];
                }
                m_values[m_model.stateInputs[variable]] = own;
                return rateNow(variable);
            };
            const double base = rateWithMoved({}, 0);
            // At so large a value its own loss dominates, even if it is also part of a total.
            const double huge = m_scales[variable] / std::pow(insignificant, 4);
            const double loss = -rateWithMoved({}, huge) / huge;
            // Without a loss, an error in its start never decays, so the text must give the start.
            if (!(loss > std::pow(insignificant, 2) || m_model.variables[variable].hasInitial)) {
                return false;
            }
            double sum = 0;
            double size = 0;
            for (const int delay : delays) {
                const double age = delay < 0 ? 0 : valueOf(m_model.delays[delay].length);
                const double moved = rateWithMoved(delay, 0);
                sum += std::exp(loss * age) * (moved - base);
                size += std::exp(loss * age) * (std::abs(moved) + std::abs(base));
            }
            if (!(std::abs(sum) < insignificant * size)) {
                return false;
            }
        }
        return isQuasiPositive(variable, Past::OthersRest);
    }

    /// Whether f(u + v) = f(u) + f(v) for all rates.
    bool isLinear()
    {
        for (int trial = 0; trial < samplesOfIdentity * m_model.dimension(); ++trial) {
            const int variable = trial / samplesOfIdentity;
            beginSample(trial % samplesOfIdentity);
            std::map<NodeId, double> sums;
            double parts = 0;
            double size = 0;
            for (int part = 0; part < 2; ++part) {
                for (const PastTerm& term : m_rates[variable].terms) {
                    sums[term.input] += m_values[term.input] = draw(term.variable, 1);
                }
                const double rate = rateNow(variable);
                parts += rate;
                size += std::abs(rate);
            }
            for (const auto& [input, sum] : sums) {
                m_values[input] = sum;
            }
            if (!(std::abs(rateNow(variable) - parts) <= insignificant * size)) {
                return false;
            }
        }
        return true;
    }

    bool isNeuron(int variable)
    {
        const Rate& rate = m_rates[variable];
        const auto isSigmoid = [&](const Instruction& step) {
            return (step.op == Op::Tanh || step.op == Op::Atan || step.op == Op::Erf ||
                    step.op == Op::Sin) &&
                   m_model.graph.dependsOn(step.a, OnState);
        };
        return std::ranges::any_of(rate.tape, isSigmoid) && scalesBy(-1, variable, false);
    }

    const Model& m_model;
    const std::vector<Parameters>& m_sets;
    Evaluator m_values;
    std::map<NodeId, PastTerm> m_terms;
    std::vector<Rate> m_rates;
    Vector m_scales;
    double m_timeScale = 1;
    std::vector<bool> m_isKept;
    std::vector<std::vector<int>> m_readers; ///< for each variable, those whose rates read it
    std::minstd_rand m_random;
};

} // namespace

std::vector<InferredPopulation> inferPopulations(const Model& model, std::vector<Parameters> sets)
{
    if (std::ranges::none_of(model.variables, &Variable::isOpen)) {
        return {};
    }
    // A range in the text that has both signs says that the parameter is meant to have them.
    Parameters flipped = sets.front();
    for (int i = 0; i < sizeOf(flipped); ++i) {
        if (const Range& range = model.parameters[i].range; range.min < 0 && range.max > 0) {
            flipped[i] = flipped[i] < 0 ? range.max : range.min;
        }
    }
    if (flipped != sets.front()) {
        sets.push_back(flipped);
    }
    return PopulationFinder(model, sets).run();
}

} // namespace lucilia
