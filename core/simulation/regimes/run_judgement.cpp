// The regime of a finished run. The rules are our own. One that stopped early has diverged or
// failed; any other gets the first of these that fits:
//
// Extinct         Every variable vanishes, and one is a population that never was negative.
// Steady          Every variable rests.
// Periodic        The observed variable does not rest, and its maxima repeat (`periodOf`), or those
//                 with the `leastProminence` do.
// Negative        An inferred population is below zero in the later half.
// Chaotic         Its maxima are irregular (`isIrregular`), or it drifts while no variable
//                 vanishes; and λT − G > leastGrowth; and λ > leastStandardErrors · σ.
// Quasi-periodic  Its maxima are irregular, bounded (not `grows`) and stationary (`isStationary`);
//                 and either |λ|T and σT are both below neutralGrowth, or λ < 0 in a forced model.
// Unsettled       All else, which includes an irregular run that has no exponent.
//
// T is the time after the transient, and λ ± σ the `largestExponent`. G is 0 if the maxima are
// irregular and bounded, and otherwise the `solutionGrowth`. In the last quarter of T, a variable
//
// vanishes  if it is zero, or its size is below vanishingDecay times that in the third quarter,
//           which was already below vanishingShare times its peak; or if it is below that share
//           and lost in the rounding of its rate;
// drifts    if its range has shifted from the third quarter's by more than leastDriftShift times
//           its width, and that width exceeds both leastDriftPace times the third quarter's and
//           leastDrift times its size;
// rests     if it vanishes, or does not drift and stays within the noise (`noiseOf`).
//
// `reviewTroughs` and `settle` may then correct the regime, the latter by further runs at
// a looser tolerance or of another variable.

#include "core/base/number_text.h"
#include "core/base/transformed.h"
#include "core/continuation/tolerances.h"
#include "core/integration/steppers/step_scheme.h"
#include "core/model/structure/populations.h"
#include "core/simulation/regimes/patterns.h"
#include "core/simulation/regimes/run_record.h"

namespace lucilia {
namespace {

/// A variable may be vanishing once it is below this share of its peak. Few cycles have troughs
/// this deep, and those do not keep falling.
constexpr double vanishingShare = 1e-6;
/// It must also shrink by this factor per quarter, which noise about a low equilibrium does not do.
constexpr double vanishingDecay = 0.5;

/// A drift shifts the range by this share of its width. A constant speed gives 1, and a cycle 0.
constexpr double leastDriftShift = 0.8;
/// A drift keeps this share of its range per quarter. A constant speed gives 1, and convergence
/// less.
constexpr double leastDriftPace = 0.9;
/// A drift is at least this share of the size: below integration noise, but far above rounding.
constexpr double leastDrift = 1e-11;

/// A prominent maximum stands out by this share of the amplitude. More would skip real maxima, and
/// less would keep ripples that come and go.
constexpr double leastProminence = 0.02;

/// Chaos must grow a disturbance by this many e-folds. A slowly changing cycle gives a factor of
/// tens.
constexpr double leastGrowth = 6;
/// Chance passes this in at most about one run of a hundred (Student's t, one-sided, for twenty
/// blocks).
constexpr double leastStandardErrors = 2.5;
/// A disturbance may vary by this many e-folds around a torus. It is well below `leastGrowth`.
constexpr double neutralGrowth = 1;

Vector valuesOf(const std::vector<Extremum>& extrema, bool isNonnegative)
{
    return transformed(extrema, [&](const Extremum& extremum) {
        return isNonnegative ? std::max(extremum.value, 0.0) : extremum.value;
    });
}

/// Corrects the judgement of a run that rests while some variables, or their gaps, vanish. If one
/// would recover from any trace, the run is only in a deep trough; or it has failed, if that one
/// has `faded` below the range of a double. And where the equations have become 0/0, the exponent
/// means nothing. `state` is the integrator's last.
void reviewTroughs(const Dynamics& dynamics, const Parameters& at, Vector state,
                   const std::vector<int>& faded, LongRun& run)
{
    const Model& model = dynamics.model;
    Evaluator values(model.graph);
    values.set(model.parameterInputs, at);
    values.run(dynamics.ofParameters);
    const auto evaluate = [&](const Vector& there) {
        values.set(model.stateInputs, there);
        std::ranges::for_each(model.pastTerms, [&](const PastTerm& term) {
            values[term.input] = term.atRest(there[term.variable]);
        });
        values.run(dynamics.rates);
    };
    evaluate(state);
    if (!faded.empty() && std::ranges::any_of(dynamics.rates, [&](const Instruction& step) {
            return step.op == Op::Ratio && values[step.b] == 0;
        })) {
        run.lyapunov.reset();
    }
    if (!isAtRest(run.regime) || dynamics.isForced) {
        return;
    }

    // Each vanishing variable is set to this trace. It is far below any population, yet a product
    // of four is still in the range of a double. A variable that was always zero stays so.
    constexpr double trace = 1e-50;
    constexpr double closedGap = 1e-6;
    Vector traces(state.size());
    for (int i = 0; i < dynamics.firstDisturbance; ++i) {
        const int gap = i - dynamics.ownVariables;
        const double size = gap < 0 ? dynamics.sizes[i] : values[dynamics.gaps[gap].atZero];
        const bool vanishes =
            gap < 0 ? run.vanishes[i] : std::abs(state[i]) < closedGap * std::abs(size);
        traces[i] =
            vanishes && (state[i] != 0 || std::ranges::count(faded, i) > 0) ? trace * size : 0;
    }
    // Whether a variable grows from its trace, when the other traces are multiplied by `others`.
    const auto grows = [&](int variable, double others) {
        for (int i = 0; i < sizeOf(state); ++i) {
            state[i] = traces[i] == 0 ? state[i] : (i == variable ? 1 : others) * traces[i];
        }
        evaluate(state);
        return values[model.rates[variable]] / traces[variable] > 0;
    };
    // About 1/ε, so that the smaller of two traces is all but lost in their sum.
    constexpr double ratio = 1e15;
    for (int i = 0; i < dynamics.firstDisturbance; ++i) {
        if (traces[i] == 0 || !grows(i, ratio) || !grows(i, 1 / ratio) ||
            !(model.variables[i].isPopulation() || grows(i, -ratio))) {
            continue;
        }
        run.regime = Regime::Unsettled;
        if (std::ranges::count(faded, i) > 0) {
            const double work = run.outcome.work;
            run = {{Outcome::Status::Failed,
                    model.variables[i].name + " falls below " + numberText(smallestValue) +
                        ", where it is lost although it would recover",
                    {},
                    run.outcome.steps},
                   Regime::Failed,
                   run.until};
            run.outcome.work = work;
            return;
        }
    }
}

} // namespace

bool RunRecord::Envelope::vanishes() const
{
    // At an equilibrium the solution wobbles by the errors of several steps.
    constexpr double steps = 10;
    const double size = lastQuarter.magnitude();
    return size == 0 || (size < vanishingShare * peak && size < steps * rounding) ||
           (thirdQuarter.magnitude() < vanishingShare * peak &&
            size < vanishingDecay * thirdQuarter.magnitude());
}

bool RunRecord::Envelope::drifts() const
{
    const double shift =
        std::abs((lastQuarter.min + lastQuarter.max) - (thirdQuarter.min + thirdQuarter.max)) / 2;
    return shift > leastDriftShift * width() && width() > leastDriftPace * thirdQuarter.width() &&
           width() > leastDrift * lastQuarter.magnitude();
}

bool RunRecord::Envelope::recurs() const
{
    // The ranges of a variable with a trend hardly overlap: it starts a quarter where it ended the
    // last.
    constexpr double leastOverlap = 0.5;
    return std::min(lastQuarter.max, thirdQuarter.max) -
               std::max(lastQuarter.min, thirdQuarter.min) >
           leastOverlap * std::max(width(), thirdQuarter.width());
}

bool RunRecord::Envelope::isOnItsWay() const
{
    // The peaks of a cycle, as the steps' ends sample them, agree to a few per cent. A smaller fall
    // counts only where the ranges hardly overlap. A variable that grows like t gains only a
    // seventh.
    constexpr double leastKept = 0.9;
    constexpr double mostGained = 1.5;
    constexpr double leastFall = 1e-3;
    const double ratio = lastQuarter.magnitude() / thirdQuarter.magnitude();
    return !vanishes() &&
           (ratio < leastKept || ratio > mostGained || (ratio < 1 - leastFall && !recurs()));
}

/// The growth rate of one solution y of the variational equation (Benettin, Galgani, Giorgilli and
/// Strelcyn 1980). With Lᵢ = max ln ‖y‖∞ over block i of B, each of length Δ, and the m = B − 1
/// increments dᵢ = Lᵢ − Lᵢ₋₁:
///   λ = mean(d) / Δ,   standard error = √(Σ (dᵢ − mean(d))² / (m (m − 1))) / Δ.
/// The maximum over a block stands in for a norm over the delay, if it is the longer. The error is
/// that of batch means, which takes the increments for independent, and is too large where L only
/// wobbles about a line.
std::optional<Estimate> RunRecord::largestExponent() const
{
    if (!allFinite(m_logSizes) || m_dynamics->lacksExponents) {
        return std::nullopt;
    }
    const double mean = (m_logSizes.back() - m_logSizes.front()) / (blocks - 1);
    double sumOfSquares = 0;
    for (int i = 1; i < blocks; ++i) {
        sumOfSquares += std::pow(m_logSizes[i] - m_logSizes[i - 1] - mean, 2);
    }
    const double length = endOf(0) - endOf(-1);
    return Estimate{mean / length,
                    std::sqrt(sumOfSquares / ((blocks - 1) * (blocks - 2))) / length};
}

/// By how many e-folds the solution itself has grown, as a disturbance does even without chaos.
///   G = max(0, ln(range in the last quarter / range in the first block)) B/(B − 1),
/// over all variables. The last factor allows for the growth within the first block.
double RunRecord::solutionGrowth() const
{
    double most = 0;
    for (const Envelope& envelope : m_envelopes) {
        most = std::fmax(most, std::log(envelope.width() / envelope.firstBlock.width()));
    }
    return most * blocks / (blocks - 1);
}

void RunRecord::judgeByExponent(LongRun& run) const
{
    // Where a population is absent, the exponent may be that of its invasion.
    const bool drifts = observed().drifts() && std::ranges::count(run.vanishes, true) == 0;
    const bool hasIrregularMaxima = isIrregular(run.maxima);
    if (!hasIrregularMaxima && !drifts) {
        return;
    }
    run.needsExponent = !run.lyapunov && !m_dynamics->lacksExponents;
    if (!run.lyapunov) {
        return;
    }
    const double kept = m_options.until - m_options.discard;
    const double growth = run.lyapunov->value * kept;
    const double amplitude = observed().width();
    const bool isBounded = hasIrregularMaxima && !grows(run.maxima, amplitude);
    const bool isForced = m_dynamics->isForced;
    const bool isNeutral =
        std::abs(growth) < neutralGrowth && run.lyapunov->error * kept < neutralGrowth;
    if (growth - (isBounded ? 0 : solutionGrowth()) > leastGrowth &&
        run.lyapunov->value > leastStandardErrors * run.lyapunov->error) {
        run.regime = Regime::Chaotic;
    } else if (isBounded && (isNeutral || (growth < 0 && isForced)) &&
               isStationary(run.maxima, amplitude, isForced)) {
        run.regime = Regime::QuasiPeriodic;
    }
}

bool RunRecord::checkPopulations(LongRun& run) const
{
    // A run may break down with values below zero that the equations cannot reach.
    const auto isArtefact = [&](int variable) {
        const std::vector<InferredPopulation> kept =
            run.outcome.isDone() ? std::vector<InferredPopulation>()
                                 : inferPopulations(m_dynamics->model, {m_at});
        return std::ranges::count(kept, variable, &InferredPopulation::variable) > 0 &&
               std::ranges::none_of(kept, &InferredPopulation::isOverdrawn);
    };
    bool hasAny = false;
    for (int i = 0; i < m_dynamics->ownVariables; ++i) {
        const Variable& variable = m_dynamics->model.variables[i];
        const Envelope& envelope = m_envelopes[i];
        if (variable.seemsNonnegative && envelope.whole.min < -negativeShare * envelope.whole.max &&
            !isArtefact(i)) {
            run.outcome.notes.add(negativePopulation(variable.name));
            run.wasNegative = true;
            const double late = std::min(envelope.thirdQuarter.min, envelope.lastQuarter.min);
            run.isNegative = run.isNegative || !run.outcome.isDone() ||
                             late < -negativeShare * envelope.whole.max;
        } else {
            hasAny = hasAny || variable.isPopulation();
        }
    }
    return hasAny;
}

Perturbation RunRecord::balanceOf(const LongRun& run) const
{
    const auto own = std::span(m_envelopes).first(m_dynamics->ownVariables);
    const auto isStill = [&](const Range& span) {
        return std::abs(span.width()) <= stillness * span.magnitude();
    };
    if (run.perturbation != Perturbation::None ||
        (!isAtRest(run.regime) && run.regime != Regime::Unsettled)) {
        return Perturbation::None;
    }
    // Rounding alone may move a run off its equilibrium, too late for it to settle. That does not
    // apply to a forced run, which may just be waiting for its forcing.
    const bool mayBeLate =
        run.regime == Regime::Unsettled && m_options.discard > 0 && !m_dynamics->isForced;
    if (std::ranges::all_of(own, isStill, mayBeLate ? &Envelope::transient : &Envelope::whole)) {
        return Perturbation::All;
    }
    // Look for a variable that stays constant while the others settle, or for two that move as one.
    std::vector<std::pair<double, double>> spans;
    for (const Envelope& envelope : run.regime == Regime::Steady ? own : own.first(0)) {
        if (envelope.whole.magnitude() > 0 && isStill(envelope.whole)) {
            return Perturbation::Present;
        }
        if (!envelope.vanishes()) {
            spans.emplace_back(envelope.lastQuarter.max, envelope.whole.width());
        }
    }
    std::ranges::sort(spans);
    const auto areSymmetric = [](const auto& a, const auto& b) {
        // Unrelated variables do not come this close by chance.
        return std::abs(a.first - b.first) <= roundingError * std::abs(a.first) &&
               std::abs(a.second - b.second) <= roundingError * a.second;
    };
    return std::ranges::adjacent_find(spans, areSymmetric) != spans.end() ? Perturbation::Present
                                                                          : Perturbation::None;
}

LongRun RunRecord::judge(const Outcome& outcome, const Vector& state,
                         Perturbation perturbation) const
{
    LongRun result;
    result.outcome = outcome;
    result.until = m_options.until;
    const bool hasPopulation = checkPopulations(result);
    if (!outcome.isDone()) {
        result.regime =
            outcome.status == Outcome::Status::Diverged ? Regime::Diverged : Regime::Failed;
        return result;
    }
    const auto& variables = m_dynamics->model.variables;
    const int chosen = m_options.variable;
    const double amplitude = observed().width();
    result.final.assign(state.begin(), state.begin() + m_dynamics->ownVariables);
    result.lyapunov = largestExponent();
    result.samples = m_samples;
    result.vanishes = transformed(m_envelopes, &Envelope::vanishes);
    const auto rests = [&](const Envelope& e) {
        return e.vanishes() || (e.width() <= noiseOf(e) * e.lastQuarter.magnitude() && !e.drifts());
    };
    // An output's own noise is unknown, but it cannot oscillate while all that it reads is at rest.
    const auto own = std::span(m_envelopes).first(m_dynamics->ownVariables);
    const bool readsOnlyRest =
        observesOutput() && std::ranges::all_of(own, rests) &&
        !m_dynamics->model.graph.dependsOn(
            m_dynamics->model.outputs[chosen - m_dynamics->ownVariables].value, OnTime);
    if (!m_isOutputDefined) {
        result.outcome.notes.add(
            undefinedOutput(m_dynamics->model.outputs[chosen - m_dynamics->ownVariables].name));
    } else if (readsOnlyRest || rests(observed())) {
        result.maxima = result.minima = {observesOutput() ? m_lastOutput : result.final[chosen]};
    } else {
        const bool isNonnegative = !observesOutput() && variables[chosen].isNonnegative;
        result.maxima = valuesOf(m_extrema.maxima(), isNonnegative);
        result.minima = valuesOf(m_extrema.minima(), isNonnegative);
        result.period = periodOf(m_extrema.maxima(), amplitude);
        if (!result.period) {
            // Try again without the ripples at the level of the noise, which only some periods
            // show.
            result.period =
                periodOf(m_extrema.prominentMaxima(leastProminence * amplitude), amplitude);
        }
        if (result.period) {
            result.period = refinedPeriod(m_extrema, *result.period);
        }
    }
    result.regime = Regime::Unsettled;

    if (std::ranges::all_of(own, rests)) {
        const bool diesOut = hasPopulation && std::ranges::all_of(own, &Envelope::vanishes);
        result.regime = diesOut ? Regime::Extinct : Regime::Steady;
    } else if (result.period) {
        result.regime = Regime::Periodic;
    } else if (result.isNegative) {
        result.regime = Regime::Negative;
    } else {
        judgeByExponent(result);
    }
    result.oscillates = transformed(
        m_envelopes, [&](const Envelope& each) { return !rests(each) && each.recurs(); });
    for (int i = 0; i < sizeOf(own) && result.regime == Regime::Periodic; ++i) {
        if (variables[i].isPopulation() && own[i].isOnItsWay()) {
            result.onItsWay = i;
        }
    }
    result.perturbation = perturbation;
    result.balance = balanceOf(result);
    std::vector<int> faded;
    bool isInTrough = false;
    for (int i = 0; i < m_dynamics->firstDisturbance; ++i) {
        const bool isGap = i >= sizeOf(own);
        // A gap that is zero has been so all along only if its variable has not moved.
        if (state[i] == 0 && (isGap ? own[m_dynamics->gaps[i - sizeOf(own)].variable].whole.width()
                                    : own[i].peak) > 0) {
            faded.push_back(i);
        }
        isInTrough = isInTrough || (isAtRest(result.regime) && (isGap || result.vanishes[i]));
    }
    if (!faded.empty() || isInTrough) {
        reviewTroughs(*m_dynamics, m_at, state, faded, result);
    }
    return result;
}

} // namespace lucilia
