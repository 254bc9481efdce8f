#include "core/equilibria/steady_equations.h"

#include "core/continuation/tolerances.h"
#include "core/expression/integral.h"
#include "core/expression/kernel_peaks.h"
#include "core/model/structure/natural_sizes.h"

namespace lucilia {

namespace {

double finiteOrZero(double change)
{
    return std::isfinite(change) ? change : 0;
}

} // namespace

void StateTapes::run(Evaluator& values, const Model& model, const Vector& state,
                     const Parameters& at)
{
    values.set(model.stateInputs, state);
    if (lastParameters == at) {
        values.run(ofState);
        return;
    }
    lastParameters = at;
    values.set(model.parameterInputs, at);
    values.run(whole);
}

SteadyEquations::SteadyEquations(const Model& model, const Parameters& usual,
                                 const Progress& progress)
    : m_model(model)
    , m_sizes(naturalSizes(model, usual))
    , m_progress(progress.silent())
    , m_jacobian{model.dimension(), model.dimension()}
    , m_values(compile())
{
    std::map<std::pair<int, int>, int> places;
    const auto entryAt = [&](int row, int column) {
        const auto [place, isNew] = places.try_emplace({row, column}, sizeOf(places));
        if (isNew) {
            m_jacobian.entries.push_back({row, column});
        }
        return place->second;
    };
    for (int i = 0; i < model.dimension(); ++i) {
        entryAt(i, i);
    }
    for (const Coefficient<NodeId>& coefficient : m_coefficients) {
        m_entryOf.push_back(entryAt(coefficient.row, coefficient.term.variable));
    }
}

void SteadyEquations::addCoefficients(Graph& graph, const InputMap& atRest)
{
    const std::vector<Coefficient<NodeId>> all = coefficientsOf(m_model, graph);
    std::vector<NodeId> values;
    std::ranges::transform(all, std::back_inserter(values), &Coefficient<NodeId>::value);
    values = substitute(graph, values, atRest);
    std::map<std::tuple<PastTerm::Kind, int, NodeId>, int> kernels;
    for (std::size_t i = 0; i < all.size(); ++i) {
        const PastTerm& term = all[i].term;
        for (const Separated& part :
             values[i] == Graph::zero ? std::vector<Separated>() : separated(graph, values[i])) {
            const NodeId density = graph.multiply(part.kernel, part.past);
            const auto [known, isNew] =
                kernels.try_emplace({term.kind, term.delay, density}, sizeOf(m_kernels));
            if (isNew) {
                m_kernels.push_back({term, density, term.atRest(integralOf(graph, density))});
            }
            m_kernelOf.push_back(known->second);
            m_coefficients.push_back({all[i].row, term, part.outer});
        }
    }
}

Graph SteadyEquations::compile()
{
    Graph graph = m_model.graph;
    const InputMap atRest = m_model.atRest();
    m_rates = substitute(graph, m_model.rates, atRest);
    m_termSizes = substitute(graph, termSizes(graph, m_model.rates), atRest);
    for (const Delay& delay : m_model.delays) {
        const auto [first, last] =
            delay.distribution.value_or(DelayDistribution{0, {delay.length, delay.length}}).ends;
        m_delays.insert(m_delays.end(), {delay.length, first, last});
    }
    m_delays = substitute(graph, m_delays, atRest);
    m_kinks = switchingFunctions(graph, m_model.rates);
    std::erase_if(m_kinks, [&](NodeId kink) { return !graph.dependsOn(kink, OnState); });
    std::erase_if(m_kinks, [&](NodeId kink) {
        return graph.dependsOn(substitute(graph, {&kink, 1}, atRest)[0], OnFraction);
    });
    m_kinkSizes = substitute(graph, termSizes(graph, m_kinks), atRest);
    m_kinks = substitute(graph, m_kinks, atRest);

    addCoefficients(graph, atRest);
    std::vector<NodeId> values;
    std::ranges::transform(m_coefficients, std::back_inserter(values), &Coefficient<NodeId>::value);

    InputMap direction;
    for (const NodeId parameter : m_model.parameterInputs) {
        m_parameterDirection.push_back(direction[parameter] = graph.input(OnOther));
    }
    m_rateChanges = differentiate(graph, m_rates, direction);
    for (const NodeId variable : m_model.stateInputs) {
        m_stateDirection.push_back(direction[variable] = graph.input(OnOther));
    }
    std::vector<NodeId> changes = m_coefficientChanges = differentiate(graph, values, direction);
    m_delayChanges = differentiate(graph, m_delays, direction);
    changes.insert(changes.end(), m_delayChanges.begin(), m_delayChanges.end());
    for (Reading& reading : m_kernels) {
        values.insert(values.end(), {reading.density, reading.mass});
        if (reading.density != Graph::one) {
            changes.push_back(reading.change =
                                  differentiate(graph, {&reading.density, 1}, direction)[0]);
            reading.tape = recordInside(graph, {&reading.density, 1});
            reading.changeTape = recordInside(graph, {&reading.change, 1});
            reading.operands = operandsOf(graph, {&reading.density, 1});
        }
    }
    std::ranges::transform(m_model.thresholds, std::back_inserter(values), &Threshold::atRest);

    for (const auto* nodes : {&m_rates, &m_termSizes, &m_delays, &m_kinks, &m_kinkSizes}) {
        values.insert(values.end(), nodes->begin(), nodes->end());
    }
    m_tapes.whole = record(graph, values);
    std::ranges::copy_if(
        m_tapes.whole, std::back_inserter(m_tapes.ofState),
        [&](const Instruction& step) { return graph.dependsOn(step.result, ~OnParameters); });
    const std::vector<NodeId> known = graph.ancestry(values);
    const auto tapeAfterValues = [&](const std::vector<NodeId>& outputs) {
        Tape tape = record(graph, outputs);
        std::erase_if(tape, [&](const Instruction& step) {
            return std::ranges::binary_search(known, step.result);
        });
        return tape;
    };
    m_rateChangeTape = tapeAfterValues(m_rateChanges);
    m_changeTape = tapeAfterValues(changes);
    return graph;
}

void SteadyEquations::evaluate(const Vector& state, const Parameters& at)
{
    // These costs are measured, and include the step of Newton's method that mostly follows.
    constexpr double overhead = 3e-7;
    constexpr double perEntry = 4e-8;
    m_progress.spend(overhead + (perEntry * sizeOf(m_jacobian.entries)) + m_values.takeWork());
    m_tapes.run(m_values, m_model, state, at);
}

const SparseMatrix& SteadyEquations::jacobian()
{
    std::ranges::for_each(m_jacobian.entries, [](SparseEntry& entry) { entry.amount = 0; });
    for (int i = 0; i < sizeOf(m_coefficients); ++i) {
        const NodeId mass = m_kernels[m_kernelOf[i]].mass;
        m_jacobian.entries[m_entryOf[i]].amount +=
            mass == Graph::zero ? 0 : m_values[m_coefficients[i].value] * m_values[mass];
    }
    return m_jacobian;
}

Vector SteadyEquations::rateChanges(const Parameters& direction)
{
    m_values.set(m_parameterDirection, direction);
    m_values.run(m_rateChangeTape);
    return m_values.get(m_rateChanges);
}

Vector SteadyEquations::coefficientValues() const
{
    Vector values;
    values.reserve(m_coefficients.size());
    for (const Coefficient<NodeId>& coefficient : m_coefficients) {
        values.push_back(factorOf(coefficient) * m_values[coefficient.value]);
    }
    return values;
}

bool SteadyEquations::prepareLinearisation(const Vector& state, const Parameters& at)
{
    evaluate(state, at);
    for (int delay = 0; delay < sizeOf(m_model.delays); ++delay) {
        // A delay such as a − b may come out just below zero, and is then zero.
        const auto [first, last] = agesOf(delay);
        if (!(first > -roundingError && last > -roundingError && std::isfinite(first + last))) {
            return false;
        }
    }
    // A switching function is at its kink if its terms cancel.
    bool isSmooth = allFinite(coefficientValues());
    for (std::size_t i = 0; i < m_kinks.size(); ++i) {
        isSmooth =
            isSmooth && std::abs(m_values[m_kinks[i]]) > roundingError * m_values[m_kinkSizes[i]];
    }
    if (isSmooth) {
        return true;
    }
    // The limit is taken at this relative offset. It is clear of the rounding at a kink, and far
    // below `agreement`, since smooth terms move by as much.
    constexpr double relativeOffset = 1e-10;
    // The offset from zero, in natural sizes, is so small that its square root is below
    // `coefficientFloor`, yet its seventh power does not underflow.
    constexpr double zeroOffset = 1e-40;
    // The two sides differ by a larger share than this only at a jump or a kink.
    constexpr double agreement = 1e-6;
    // These floors serve where the state or the coefficients are zero. They are above the effect of
    // `zeroOffset`, and below a real jump.
    constexpr double rateFloor = 1e-20;
    constexpr double coefficientFloor = 1e-15;
    std::array<Vector, 2> limits;
    std::array<Vector, 2> rates;
    for (int side = 0; side < 2; ++side) {
        Vector beside = state;
        for (int i = 0; i < sizeOf(state); ++i) {
            const bool hasOneSide = state[i] == 0 && m_model.variables[i].isNonnegative;
            const double offset =
                state[i] == 0 ? zeroOffset * m_sizes[i] : relativeOffset * std::abs(state[i]);
            // The factors are arbitrary and unequal, so as to leave a kink such as that of |x − y|
            // too.
            beside[i] += (side == 0 || hasOneSide ? offset : -offset) *
                         (1.5 + std::sin(1 + (2.4 * i) + (3 * side)));
        }
        evaluate(beside, at);
        limits[side] = coefficientValues();
        rates[side] = scaledRates();
    }
    const double size = maxNorm(limits[0]);
    const bool jumps = distance(rates[0], rates[1]) >
                       agreement * ((size * maxNorm(quotients(state, m_sizes))) + rateFloor);
    return !jumps && allFinite(limits[0]) &&
           distance(limits[0], limits[1]) <= (agreement * size) + coefficientFloor;
}

Characteristic SteadyEquations::characteristic(const Vector& stateDirection,
                                               const Parameters& direction)
{
    const bool changes = !stateDirection.empty();
    if (changes) {
        m_values.set(m_stateDirection, stateDirection);
        m_values.set(m_parameterDirection, direction);
        m_values.run(m_changeTape);
    }
    std::vector<Kernel> kernels;
    Vector sizes;
    kernels.reserve(m_kernels.size());
    sizes.reserve(m_kernels.size());
    for (Reading& reading : m_kernels) {
        std::tie(kernels.emplace_back(), sizes.emplace_back()) = kernelOf(reading, changes);
    }
    std::vector<Characteristic::Term> terms;
    terms.reserve(m_coefficients.size());
    for (const auto& [row, term, value] : m_coefficients) {
        const std::size_t i = terms.size();
        const double size = sizes[m_kernelOf[i]] * factorOf(m_coefficients[i]);
        terms.push_back({row, term.variable, m_kernelOf[i], size * m_values[value],
                         changes ? size * finiteOrZero(m_values[m_coefficientChanges[i]]) : 0});
    }
    return {m_model.dimension(), std::move(terms), std::move(kernels)};
}

std::array<double, 2> SteadyEquations::agesOf(int delay) const
{
    return {m_values[m_delays[(3 * delay) + 1]], m_values[m_delays[(3 * delay) + 2]]};
}

std::pair<Kernel, double> SteadyEquations::kernelOf(Reading& reading, bool changes)
{
    const PastTerm& term = reading.term;
    if (term.isPresent()) {
        return {Kernel(), 1};
    }
    const std::size_t first = 3 * static_cast<std::size_t>(term.delay);
    const double reach = std::max(m_values[m_delays[first]], 0.0);
    const auto changeOf = [&](int end) {
        return changes ? finiteOrZero(m_values[m_delayChanges[first + 1 + end]]) : 0;
    };
    const std::optional<DelayDistribution>& distribution = m_model.delays[term.delay].distribution;
    if (!distribution || reach == 0) {
        return {Kernel(term.kind, reach, changeOf(0)), distribution ? m_values[reading.mass] : 1};
    }
    const GaussRule& rule = GaussRule::with(SeriesPanel::mostTerms);
    if (Vector operands = m_values.get(reading.operands);
        reading.panels.empty() || operands != reading.madeAt) {
        reading.madeAt = std::move(operands);
        reading.panels = kernelPanels(m_values, reading.tape, reading.density, rule, roundingError);
    }
    Density density{reading.panels, agesOf(term.delay), {}, {changeOf(0), changeOf(1)}};
    for (std::size_t i = 0; i < reading.panels.size() && changes && reading.change != Graph::zero;
         ++i) {
        const auto change = [&](double fraction) {
            m_values.runInside(reading.changeTape, fraction);
            return finiteOrZero(m_values[reading.change]);
        };
        density.changes.push_back(
            panelOf(change, reading.panels[i].from, reading.panels[i].to, rule));
    }
    const double size = density.bound(0, 0);
    for (auto* panels : {&density.panels, &density.changes}) {
        for (SeriesPanel& panel : *panels) {
            std::ranges::for_each(panel.c, [&](double& c) { c = size > 0 ? c / size : c; });
        }
    }
    return {Kernel(std::make_shared<Density>(std::move(density)), reach, distribution->isEndless),
            size > 0 ? size : 0};
}

} // namespace lucilia
