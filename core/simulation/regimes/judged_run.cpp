#include "core/simulation/regimes/judged_run.h"

#include <ranges>

namespace lucilia {
namespace {

/// Limit the steps far below zero, which say nothing about populations and may be very costly.
constexpr int mostStepsBelowZero = 100'000;

IntegratorOptions steppingOf(const Dynamics& dynamics, const LongRunOptions& options,
                             const RunEnd* from)
{
    // Even at rest, two steps must end in each block, or it has no range.
    constexpr double fewestStepsPerBlock = 2.5;
    return {.until = options.until,
            .tolerance = options.tolerance,
            .stepLimit = options.stepLimit,
            .longestStep =
                (options.until - options.discard) / (fewestStepsPerBlock * RunRecord::blocks),
            .past = options.warmStart ? options.warmStart->past : Past(),
            .perturbation = options.perturbation,
            .isImpatient = options.workToSettle > 0,
            .followsOutputs = options.variable >= dynamics.ownVariables,
            .from = from != nullptr ? &from->checkpoint : nullptr};
}

} // namespace

JudgedRun::JudgedRun(const Dynamics& dynamics, const Parameters& values,
                     const LongRunOptions& wanted, const RunEnd* from, const Progress& own,
                     Finish finish)
    : ObservedRun(values, steppingOf(dynamics, wanted, from), own)
    , m_dynamics(dynamics)
    , m_wanted(wanted)
    , m_from(from)
    , m_finish(std::move(finish))
    , m_record(dynamics, at, wanted)
{
}

void JudgedRun::begin(Integrator& integrator)
{
    const auto own = std::span(integrator.state()).first(m_dynamics.ownVariables);
    m_record = RunRecord(m_dynamics, at, m_wanted);
    m_stepsBelowZero = 0;
    for (int i = 0; i < sizeOf(own); ++i) {
        const Range before =
            m_from != nullptr ? m_from->checkpoint.covered[i] : Range{own[i], own[i]};
        m_record.addRange(-1, i, before);
        m_record.addPeak(i, m_wanted.warmStart ? m_wanted.warmStart->sizes[i] : 0);
    }
    if (m_followsCourse) {
        m_course = m_from != nullptr ? m_from->course : Course(own, m_wanted.until);
    }
}

bool JudgedRun::addStep(Integrator& integrator)
{
    m_record.addStep(integrator);
    m_block = m_record.blockOf(integrator.time());
    if (m_course) {
        m_course->add(integrator.time(), integrator.state());
    }
    const auto isBelowZero = [&](int i) {
        return integrator.state()[i] < -m_dynamics.sizes[i] &&
               m_dynamics.model.variables[i].seemsNonnegative;
    };
    m_stepsBelowZero +=
        std::ranges::any_of(std::views::iota(0, m_dynamics.ownVariables), isBelowZero) ? 1 : 0;
    return m_stepsBelowZero < mostStepsBelowZero;
}

void JudgedRun::addStep(LaneBlock& block, int lane, int events)
{
    if ((events & LaneBlock::Turned) != 0) {
        m_record.extrema().addStep(block.stepStart[lane], block.stepLength[lane],
                                   block.pieceOf(m_wanted.variable, lane));
    }
    if ((events & (LaneBlock::Rescale | LaneBlock::Stopped)) != 0) {
        harvest(block, lane);
    }
    if ((events & LaneBlock::Rescale) != 0) {
        rescale(block, lane);
    }
    if (block.time[lane] >= m_wanted.until) {
        m_record.extrema().add({block.time[lane], block.variables[m_wanted.variable].value[lane]});
    }
}

double JudgedRun::nextStop(const LaneBlock& block, int lane)
{
    const Extremum now{block.time[lane], block.variables[m_wanted.variable].value[lane]};
    while (m_block + 1 < RunRecord::blocks && m_record.endOf(m_block) <= now.time) {
        if (++m_block == 0) {
            m_record.extrema().add(now);
        }
    }
    if (m_record.nextSample() <= now.time + BreakPoints::resolution(now.time)) {
        m_record.addSample(now.value);
    }
    return std::min(m_record.endOf(m_block), m_record.nextSample());
}

void JudgedRun::harvest(LaneBlock& block, int lane)
{
    for (int i = 0; i < m_dynamics.ownVariables; ++i) {
        LaneBlock::Variable& variable = block.variables[i];
        m_record.addRange(m_block, i, {variable.low[lane], variable.high[lane]});
        variable.low[lane] = variable.high[lane] = variable.value[lane];
        variable.cap[lane] = StepControl::rangesPerScale * m_record.covered(i).width();
    }
    m_record.addDisturbance(m_block, std::exchange(block.disturbance[lane], 0));
}

void JudgedRun::rescale(LaneBlock& block, int lane)
{
    const int first = m_dynamics.firstDisturbance;
    const double time = block.time[lane];
    const double delay = block.longestDelay(lane);
    const Vector state = block.stateOf(lane);
    const auto pastSize = [&] { return block.pastOf(lane).greatestSince(time - delay, first); };
    if (const std::optional<double> divisor =
            m_record.rescaling(time, maxNorm(std::span(state).subspan(first)), delay, pastSize)) {
        block.divideDisturbance(lane, *divisor);
    }
}

void JudgedRun::finish(const Outcome& outcome, const Vector& state,
                       const std::function<Checkpoint()>& checkpoint)
{
    const bool isGivenUp = m_stepsBelowZero == mostStepsBelowZero;
    Outcome ended = outcome;
    if (isGivenUp) {
        ended.status = Outcome::Status::Failed;
        ended.message = "the run was given up, as a population stays far below zero";
    }
    LongRun run = m_record.judge(ended, state,
                                 m_from != nullptr ? m_from->perturbation : m_wanted.perturbation);
    run.regime = isGivenUp ? Regime::Negative : run.regime;
    run.transient = m_course ? m_course->transient() : m_wanted.discard;
    // A sweep has too many runs to keep the ends of those that it will not continue.
    const bool isOpen =
        run.regime == Regime::Unsettled || run.regime == Regime::Chaotic || run.onItsWay;
    if (run.outcome.isDone() && run.outcome.steps > 0 &&
        (m_followsCourse || (isOpen && m_wanted.workToSettle > 0))) {
        RunEnd end{checkpoint(), run.perturbation, std::move(m_course)};
        for (int i = 0; i < m_dynamics.ownVariables; ++i) {
            end.checkpoint.covered.push_back(m_record.covered(i));
        }
        // The search for the forcing's marks belongs to this run's dynamics and budget.
        end.checkpoint.breakPoints.setForcing({});
        run.end = std::make_shared<const RunEnd>(std::move(end));
    }
    m_finish(std::move(run));
}

} // namespace lucilia
