#include "core/analysis/inference.h"

#include "core/base/number_text.h"
#include "core/base/parallel.h"
#include "core/base/transformed.h"
#include "core/bifurcation/elasticity.h"
#include "core/expression/evaluator.h"
#include "core/model/structure/applicability.h"
#include "core/orbits/states.h"

#include <numeric>

namespace lucilia {
namespace {

/// A search costs about the cube of the variables. If that times the number of parameters exceeds
/// this, only the delays' ranges are inferred, so as not to keep the user waiting.
constexpr double mostWork = 2e4;
/// A search for cycles costs this many times one for equilibria.
constexpr double costOfCycles = 100;

/// What is known along one parameter.
struct Finding {
    Range range;
    /// The values at which the linear regime changes, in order of size.
    Vector switches = {};
};

/// Whether a parameter is subtracted from 1, as in (1 − m) or (1 − p − q), and lies between 0 and
/// 1.
bool isFraction(const Model& model, int parameter)
{
    const Graph& graph = model.graph;
    const auto isTakenFromOne = [&](NodeId id) {
        const bool takesIt =
            graph[id].op == Op::Subtract && graph[id].b == model.parameterInputs[parameter];
        while (takesIt && graph[id].op == Op::Subtract && !graph.dependsOn(id, OnState)) {
            id = graph[id].a;
        }
        return takesIt && id == Graph::one;
    };
    return Range().contains(model.parameters[parameter].value) &&
           std::ranges::any_of(graph.ancestry(model.rates), isTakenFromOne);
}

class RangeFinder {
public:
    RangeFinder(const Model& model, int parameter, const Progress& progress)
        : m_model(model)
        , m_parameter(parameter)
        , m_value(model.parameters[parameter].value)
        , m_isDelay(std::ranges::count(model.delayParameters(), parameter) > 0)
        , m_progress(progress)
    {
    }

    Finding run(bool maySearch)
    {
        const Parameter& given = m_model.parameters[m_parameter];
        const bool isShare = !given.hasRange && isFraction(m_model, m_parameter);
        m_found.range =
            given.hasRange ? given.range : withoutNegativeDelays(isShare ? Range() : given.range);
        if (!given.hasRange && m_value > 0 && m_found.range.min == 0 &&
            (losesSeasonsAtZero() || (!maySearch && isEndlessAtZero()))) {
            m_found.range = {roundNumber(m_value / roomBelowValue, false), m_found.range.max, true};
        }
        if (!maySearch) {
            return m_found;
        }
        const bool escapes = search(m_found.range);
        if (!given.hasRange && m_value != 0) {
            if (!isShare && m_found.range == given.range) {
                reachOutward();
            }
            chooseScale(escapes);
        }
        return m_found;
    }

private:
    /// How many times lower than the value a logarithmic range starts, at least.
    static constexpr double roomBelowValue = 10;

    /// Cuts off the part of a range in which a delay, such as τ₁ − τ₂, would be negative.
    Range withoutNegativeDelays(Range range) const
    {
        // The way from the value to each end is tested in as many steps as a slider has.
        constexpr int steps = 200;
        const auto admits = [&](double value) {
            Parameters at = m_model.defaults();
            at[m_parameter] = value;
            return std::ranges::all_of(m_model.delays, [&](const Delay& delay) {
                return delay.isVariable || m_model.evaluate(delay.length, at) >= 0;
            });
        };
        const Range whole = range;
        for (double* end : {&range.min, &range.max}) {
            const double furthest = *end;
            for (int step = steps - 1; m_isDelay && step >= 0 && !admits(*end); --step) {
                *end = std::lerp(m_value, furthest, 1.0 * step / steps);
            }
        }
        return range.isValid() ? range : whole;
    }

    /// Adds the switches in a range. True if an equilibrium goes to infinity at zero.
    bool search(const Range& range)
    {
        // A switch below this share of the value is put down to the equations failing at zero.
        constexpr double leastShare = 1e-4;
        // An equilibrium counts as infinite at this many times its size at the value.
        constexpr double farBeyond = 1e3;

        Switches found;
        try {
            found = switchesOf(m_model, m_model.defaults(), m_parameter, range, briefSearch,
                               m_progress);
        } catch (const InputError&) {
            return false;
        } catch (const Spent&) {
            return false;
        }
        for (const Bifurcation& point : found.points) {
            if (found.changesRegime(point) &&
                std::abs(point.value) > leastShare * std::abs(m_value)) {
                m_found.switches.push_back(point.value);
            }
        }
        std::ranges::sort(m_found.switches, {}, [](double value) { return std::abs(value); });
        return std::ranges::any_of(found.branches, [&](const Branch& branch) {
            const auto nearest = [&](double value) -> const BranchVertex& {
                return *std::ranges::min_element(branch, {}, [&](const BranchVertex& vertex) {
                    return std::abs(vertex.value - value);
                });
            };
            return std::abs(nearest(0).value) < leastShare * std::abs(m_value) &&
                   !std::ranges::equal(
                       nearest(0).state, nearest(m_value).state,
                       [](double end, double usual) {
                           return usual == 0 || std::abs(end) < farBeyond * std::abs(usual);
                       });
        });
    }

    auto firstBeyond() const
    {
        return std::ranges::find_if(m_found.switches,
                                    [&](double value) { return value / m_value > 1; });
    }

    /// Extends the range to the first switch beyond the value, with room to see what follows it.
    void reachOutward()
    {
        // The search reaches these multiples of the value. A distant switch is of interest only if
        // there is no other, and a very long delay has too many roots.
        constexpr std::array reaches = {3.0, 30.0, 300.0};
        constexpr double room = 1.3;
        for (std::size_t i = 1; i < reaches.size() && firstBeyond() == m_found.switches.end() &&
                                (i == 1 || (m_found.switches.empty() && !m_isDelay));
             ++i) {
            const auto [from, to] = std::minmax({reaches[i - 1] * m_value, reaches[i] * m_value});
            search({from, to, m_value > 0});
        }
        if (const auto next = firstBeyond();
            next != m_found.switches.end() && !m_found.range.contains(room * *next)) {
            m_found.range = m_found.range.including(
                std::copysign(roundNumber(room * std::abs(*next), true), m_value));
        }
    }

    /// Chooses a logarithmic scale where a linear one would crowd the value or its switches against
    /// zero, or where the equations fail at zero.
    void chooseScale(bool escapes)
    {
        // This share of a slider is the width of its knob. A delay stays linear for longer, as in
        // papers.
        const double leastShare = m_isDelay ? 0.02 : 0.08;
        // The range starts this many times below the least value to be shown.
        constexpr double roomBelowSwitch = 3;
        // Show two switches, as the nearest is often one of a close pair, such as an invasion and a
        // Hopf point.
        constexpr std::ptrdiff_t switchesShown = 2;
        const std::ptrdiff_t below = firstBeyond() - m_found.switches.begin();
        const double nearest = below > 0 ? m_found.switches[below - 1] : m_value;
        Range& range = m_found.range;
        if (m_value > 0 && range.min == 0 &&
            (nearest < leastShare * range.max || isEndlessAtZero() ||
             (!m_isDelay && (escapes || failsAtZero())))) {
            const double least =
                below > 0 ? m_found.switches[std::max<std::ptrdiff_t>(0, below - switchesShown)]
                          : m_value;
            range = {
                roundNumber(std::min(least / roomBelowSwitch, m_value / roomBelowValue), false),
                range.max, true};
        }
    }

    /// The exponent k with which a length of time behaves like pᵏ as the parameter p falls to zero.
    double powerAtZero(NodeId length) const
    {
        constexpr double shrinking = 1e-4;
        Parameters at = m_model.defaults();
        at[m_parameter] *= shrinking;
        return std::log(m_model.evaluate(length, at) /
                        m_model.evaluate(length, m_model.defaults())) /
               std::log(shrinking);
    }

    /// Whether a delay or a kernel grows without bound as the parameter, such as a speed, falls to
    /// zero.
    bool isEndlessAtZero() const
    {
        return std::ranges::any_of(m_model.delays, [&](const Delay& delay) {
            return !delay.isVariable && powerAtZero(delay.length) < -0.5;
        });
    }

    /// Whether the forcing's period tends to zero or infinity as the parameter falls to zero. A
    /// search near there would not end.
    bool losesSeasonsAtZero() const
    {
        return std::ranges::any_of(
            m_model.seasons, [&](NodeId season) { return std::abs(powerAtZero(season)) > 0.5; });
    }

    /// Whether the equations divide by the parameter.
    bool failsAtZero() const
    {
        Evaluator values(m_model.graph);
        values.set(m_model.parameterInputs, m_model.defaults());
        values[m_model.parameterInputs[m_parameter]] = 0;
        std::ranges::for_each(m_model.arguments(),
                              [&](const PastTerm& term) { values[term.input] = 1; });
        const Tape tape = record(m_model.graph, m_model.rates);
        values.run(tape);
        return std::ranges::any_of(tape, [&](const Instruction& step) {
            return (step.op == Op::Divide || step.op == Op::Ratio) && values[step.b] == 0 &&
                   !m_model.graph.dependsOn(step.b, OnState | OnTime);
        });
    }

    const Model& m_model;
    int m_parameter;
    double m_value;
    bool m_isDelay;
    const Progress& m_progress;
    Finding m_found;
};

/// The switch that is nearest to the value, and how far it is in e-folds; infinite if none is.
std::pair<double, double> nearestSwitch(const Finding& finding, double value)
{
    std::pair<double, double> nearest(0, INFINITY);
    for (const double each : finding.switches) {
        const double distance = value != 0 ? std::abs(std::log(each / value)) : std::abs(each);
        nearest = distance < nearest.second ? std::pair(each, distance) : nearest;
    }
    return nearest;
}

/// For each parameter, |d ln s / d ln p| for the switch s that lies at a `place` along `focus`.
Vector elasticitiesOf(const Model& model, int focus, double place, const Progress& progress)
{
    // The switch is sought within this share of its value on either side.
    constexpr double reach = 0.1;
    const Parameters at = model.defaults();
    const Range near{place - (reach * std::abs(place)), place + (reach * std::abs(place))};
    const ParameterSlice line = ParameterSlice::line(model, at, focus, near);
    SteadyProblem problem(model, line, progress);
    const Switches found = findSwitches(problem, line, near, 0, briefSearch, progress);
    const Bifurcation* point = found.nearestChange(place);
    Vector sizes(at.size());
    for (int i = 0; i < sizeOf(at) && point != nullptr; ++i) {
        sizes[i] =
            i != focus ? std::abs(elasticityOf(problem, *point, focus, at, i).value_or(0)) : 0;
    }
    return sizes;
}

/// The inference gets only this share of a budget, since whatever varies a parameter waits for it.
constexpr double share = 0.2;

double workOfSearch(const Model& model)
{
    return std::pow(model.dimension(), 3) *
           (forcingIn(model, {model.defaults()}) ? costOfCycles : 1);
}

bool isSmall(const Model& model)
{
    return workOfSearch(model) * sizeOf(model.parameters) < mostWork;
}

/// The findings for each parameter if `isOfAll`, and otherwise for the usual focus alone.
std::vector<Finding> searchedRanges(const Model& model, bool isOfAll, int threads,
                                    const Progress& progress)
{
    const int focus = model.usualFocus();
    const bool searchesAll = isSmall(model);
    const bool searchesFocus = workOfSearch(model) < mostWork;
    std::vector<Finding> findings(model.parameters.size());
    parallelFor(
        sizeOf(findings), threads, progress.renewed(share), [&](int i, const Progress& own) {
            if (isOfAll || i == focus) {
                findings[i] =
                    RangeFinder(model, i, own).run(i == focus ? searchesFocus : searchesAll);
            }
        });
    return findings;
}

} // namespace

std::shared_ptr<const Inference> infer(const Model& model, int threads, const Progress& progress)
{
    const int count = sizeOf(model.parameters);
    const std::vector<int> delays = model.delayParameters();
    const int focus = model.usualFocus();
    const std::vector<Finding> findings = searchedRanges(model, true, threads, progress);
    const auto nearest = [&](int i) {
        return nearestSwitch(findings[i], model.parameters[i].value);
    };
    const bool hasSwitch = count > 0 && std::isfinite(nearest(focus).second);
    // If there is no switch to move, a parameter ranks by how near its own nearest switch is.
    Vector influence(count);
    for (int i = 0; i < count; ++i) {
        influence[i] = 1 / nearest(i).second;
    }
    if (hasSwitch && isSmall(model) && delays.size() < 2 &&
        applies(Analysis::Equilibria, model, {model.defaults(), {focus}})) {
        const Progress own = progress.renewed(share);
        own.attempt([&] { influence = elasticitiesOf(model, focus, nearest(focus).first, own); });
    }
    // Round the influences, so that parameters that enter as a product tie and keep their order.
    constexpr double grain = 1e-2;
    Inference inference = *plainInference(model);
    std::ranges::transform(findings, inference.ranges.begin(), &Finding::range);
    std::ranges::stable_sort(inference.ranking, std::greater(), [&](int i) {
        return std::tuple(i == focus, std::ranges::count(delays, i),
                          std::round(std::log(influence[i]) / grain));
    });
    const auto switching = std::ranges::find_if(
        inference.ranking, [&](int i) { return !findings[i].switches.empty(); });
    inference.focus = switching != inference.ranking.end() ? *switching : focus;
    return std::make_shared<const Inference>(std::move(inference));
}

std::shared_ptr<const Inference> plainInference(const Model& model)
{
    Inference inference{transformed(model.parameters, &Parameter::range),
                        std::vector<int>(model.parameters.size()), model.usualFocus()};
    std::iota(inference.ranking.begin(), inference.ranking.end(), 0);
    return std::make_shared<const Inference>(std::move(inference));
}

std::shared_ptr<const Inference> inferFocus(const Model& model, const Progress& progress)
{
    const Finding found = searchedRanges(model, false, 1, progress)[model.usualFocus()];
    Inference inference = *plainInference(model);
    inference.ranges[inference.focus] = found.range;
    return found.switches.empty() ? nullptr : std::make_shared<const Inference>(inference);
}

} // namespace lucilia
