#include "core/integration/history/past_integrals.h"

#include "core/expression/kernel_peaks.h"
#include "core/numerics/precision.h"

namespace lucilia {
namespace {

const GaussRule& rule()
{
    return GaussRule::with(GaussRule::shortRule);
}

} // namespace

PastIntegrals::PastIntegrals(const Dynamics& dynamics, const Trajectory& trajectory,
                             Evaluator& values, Reader reader, double tolerance)
    : m_dynamics(dynamics)
    , m_trajectory(trajectory)
    , m_values(values)
    , m_reader(std::move(reader))
    // A panel's last terms far overestimate the error of its integral, so the run's tolerance
    // suffices. A much smaller one would be lost in rounding.
    , m_tolerance(std::max(tolerance, fullAccuracy))
    , m_memories(dynamics.integrals.size())
{
}

void PastIntegrals::restart()
{
    for (Memory& memory : m_memories) {
        memory = {std::move(memory.kernel)};
    }
}

std::array<double, 2> PastIntegrals::endsOf(int delay) const
{
    const auto [first, last] =
        m_dynamics.model.delays[delay].distribution.value_or(DelayDistribution()).ends;
    return {m_values[first], m_values[last]};
}

std::optional<double> PastIntegrals::operator()(NodeId node)
{
    const auto found = std::ranges::find(m_dynamics.integrals, node, &PastIntegral::node);
    if (found == m_dynamics.integrals.end()) {
        return std::nullopt;
    }
    const auto [first, last] = endsOf(found->delay);
    if (!std::isfinite(last - first)) {
        return NAN;
    }
    // A distributed delay narrower than this share of the time cannot be told from a point delay.
    constexpr double narrowest = 1e-9;
    const bool isWide =
        std::abs(last - first) > narrowest * std::abs(m_values[m_dynamics.model.time]);
    return found->convolution && isWide && std::min(first, last) >= 0
               ? convolution(*found, m_memories[found - m_dynamics.integrals.begin()])
               : stepByStep(*found);
}

std::vector<SeriesPanel> PastIntegrals::panelsOver(const PastIntegral& integral, double from,
                                                   double to, int step, double tolerance)
{
    const PastIntegral::Convolution& form = integral.convolution.value();
    // This many readings resolve one jump. A trial step that needs more is unstable or too long.
    constexpr int mostReadingsInTrial = 1000;
    // In a step shorter than this share of the time, the panels disagree because of rounding.
    constexpr double shortestWild = 1e-5;
    const bool isTrial =
        step >= 0 && step == m_trajectory.size() - 1 && to - from > shortestWild * to;
    int readings = 0;
    const auto past = [&](double time) -> double {
        if (isTrial && ++readings > mostReadingsInTrial) {
            return NAN;
        }
        for (const PastTerm& term : integral.terms) {
            m_values[term.input] = m_reader(term, time, step);
        }
        m_values[form.time] = time;
        m_values.runInside(form.pastTape, 0);
        return m_values[form.past];
    };
    std::vector<SeriesPanel> panels = panelsOf(past, {from, to}, rule(), tolerance);
    // Near an equilibrium, a disturbance's integrand may be mere rounding. That does not show an
    // unstable step, and a disturbance would take an undefined rate for zero.
    const auto isDisturbance = [&](const PastTerm& term) {
        return term.variable >= m_dynamics.firstDisturbance;
    };
    if (std::exchange(readings, 0) > mostReadingsInTrial &&
        std::ranges::any_of(integral.terms, isDisturbance)) {
        return {panelOf(past, from, to, rule())};
    }
    return panels;
}

/// Adds the history to `memory`. Each interval is resolved only as finely as the kernel weighs it.
void PastIntegrals::addHistory(const PastIntegral& integral, Memory& memory, double earliest)
{
    const auto [first, last] = endsOf(integral.delay);
    const bool isEndless = m_dynamics.model.delays[integral.delay].distribution.value().isEndless;
    double mass = 0;
    std::ranges::for_each(memory.kernel, [&](const SeriesPanel& panel) { mass += panel.size(); });
    double tail = 0;
    for (auto panel = memory.kernel.rbegin(); earliest < 0; ++panel) {
        const bool isTail = isEndless && panel != memory.kernel.rend() && tail < mass / 2;
        tail = isTail ? tail + panel->size() : mass;
        const double end = isTail ? -std::lerp(first, last, panel->from) : 0;
        if (end > earliest) {
            std::ranges::for_each(
                panelsOver(integral, earliest, end, -1, m_tolerance * mass / tail),
                [&](const SeriesPanel& each) { memory.past.append(PowerPanel(each)); });
            earliest = end;
        }
    }
}

/// Makes `past` cover the time from `earliest` to the start of the last step.
void PastIntegrals::keepUp(const PastIntegral& integral, Memory& memory, double earliest)
{
    const int last = m_trajectory.size() - 1;
    const double end = last < 0 ? 0 : m_trajectory.start(last);
    // A variable limit gets a margin, since it may move back.
    const double wanted = m_dynamics.model.delays[integral.delay].isVariable
                              ? earliest - ((end - earliest) / 2)
                              : earliest;
    if (earliest < (memory.past.empty() ? end : memory.past.start())) {
        memory = {std::move(memory.kernel)};
        addHistory(integral, memory, wanted);
        memory.end = std::max(wanted, 0.0);
    }
    if (memory.end >= end) {
        return;
    }
    memory.sums.clear();
    int step = last - 1;
    while (step > 0 && m_trajectory.start(step) > memory.end) {
        --step;
    }
    for (; step < last; ++step) {
        std::ranges::for_each(
            panelsOver(integral, m_trajectory.start(step), m_trajectory.start(step + 1), step,
                       m_tolerance),
            [&](const SeriesPanel& each) { memory.past.append(PowerPanel(each)); });
    }
    memory.end = end;
    memory.past.forgetBefore(wanted - (end - wanted));
}

void PastIntegrals::fitLastStep(const PastIntegral& integral, Memory& memory)
{
    // Limit the accuracy, so that an unstable trial step does not cost hundreds of panels.
    constexpr double leastTolerance = 1e-10;
    const int last = m_trajectory.size() - 1;
    const double start = m_trajectory.start(last);
    const double length = m_trajectory.length(last);
    std::size_t index = 0;
    bool hasChanged = false;
    const auto compare = [&](double value) {
        memory.lastStepAs.resize(std::max(memory.lastStepAs.size(), index + 1), NAN);
        hasChanged = std::exchange(memory.lastStepAs[index++], value) != value || hasChanged;
    };
    compare(start);
    compare(length);
    for (const PastTerm& term : integral.terms) {
        std::ranges::for_each(m_trajectory.pieces(last)[term.variable].c, compare);
    }
    if (hasChanged) {
        const std::vector<SeriesPanel> panels = panelsOver(integral, start, start + length, last,
                                                           std::max(m_tolerance, leastTolerance));
        memory.lastStep = std::vector<PowerPanel>(panels.begin(), panels.end());
    }
}

double PastIntegrals::convolution(const PastIntegral& integral, Memory& memory)
{
    // The cache has room for the stages of one trial step.
    constexpr std::size_t mostSums = 16;
    const PastIntegral::Convolution& form = integral.convolution.value();
    if (memory.kernel.empty()) {
        memory.kernel = kernelPanels(m_values, form.kernelTape, form.kernel, rule(), m_tolerance);
    }
    const double time = m_values[m_dynamics.model.time];
    const auto [first, last] = endsOf(integral.delay);
    keepUp(integral, memory, time - std::max(first, last));
    if (memory.inAges.empty()) {
        memory.inAges = std::vector<PowerPanel>(memory.kernel.begin(), memory.kernel.end());
    }
    for (std::size_t i = 0; i < memory.kernel.size(); ++i) {
        memory.inAges[i].from = first + ((last - first) * memory.kernel[i].from);
        memory.inAges[i].to = first + ((last - first) * memory.kernel[i].to);
    }
    double sum = 0;
    if (const auto known = std::ranges::find(memory.sums, time, &std::pair<double, double>::first);
        known != memory.sums.end()) {
        sum = known->second;
    } else {
        sum = memory.past.convolve(memory.inAges, time);
        m_work += sizeOf(memory.kernel);
        if (!m_dynamics.model.delays[integral.delay].isVariable && memory.sums.size() < mostSums) {
            memory.sums.emplace_back(time, sum);
        }
    }
    if (const int step = m_trajectory.size() - 1;
        step >= 0 && time - std::min(first, last) > m_trajectory.start(step)) {
        m_readLastStep = true;
        fitLastStep(integral, memory);
        const double oldest = time - m_trajectory.start(step);
        for (const PowerPanel& panel : memory.inAges) {
            if (std::min(panel.from, panel.to) < oldest) {
                std::ranges::for_each(memory.lastStep, [&](const PowerPanel& past) {
                    sum += convolve(panel, past, time);
                });
                ++m_work;
            }
        }
    }
    return sum / std::abs(last - first);
}

double PastIntegrals::stepByStep(const PastIntegral& integral)
{
    const double time = m_values[m_dynamics.model.time];
    const int steps = m_trajectory.size();
    const auto [first, last] = endsOf(integral.delay);
    Vector cuts = kernelCuts();
    int near = steps - 1;
    for (int step = steps - 1; step >= 0 && time - m_trajectory.start(step) < std::max(first, last);
         --step) {
        if (const double cut = (time - m_trajectory.start(step) - first) / (last - first);
            cut > 0 && cut < 1) {
            cuts.push_back(cut);
        }
    }
    std::ranges::sort(cuts);
    const auto integrand = [&](double fraction) {
        for (const PastTerm& term : integral.terms) {
            const auto [young, old] = endsOf(term.delay);
            const double then = time - (young + ((old - young) * fraction));
            const bool isInHistory = then <= 0 || steps == 0;
            near = isInHistory ? near : m_trajectory.locate(then, near).step;
            m_readLastStep = m_readLastStep || (!isInHistory && near == steps - 1);
            m_values[term.input] = m_reader(term, then, isInHistory ? -1 : near);
        }
        return m_values.integrandOf(integral.node, fraction);
    };
    const std::vector<SeriesPanel> panels = panelsOf(integrand, cuts, rule(), m_tolerance);
    // Each panel evaluates the integrand at all its nodes.
    m_work += static_cast<std::int64_t>(panels.size()) * rule().count;
    return integralOf(panels);
}

} // namespace lucilia
