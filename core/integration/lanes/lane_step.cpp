// Highway compiles this file once for each instruction set, by including it in itself.
#include "core/integration/lanes/lane_block.h"
#include "core/integration/steppers/step_control.h"

#include <bit>

// Vectors whose length is known only at run time have no operators, and cannot stand in an array.
// ARM's processors use NEON instead.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/integration/lanes/lane_step.cpp"
#include <hwy/foreach_target.h>

// This must come after foreach_target.h.
#include "core/integration/lanes/lane_operations.h"

HWY_BEFORE_NAMESPACE();
namespace lucilia::HWY_NAMESPACE {
namespace {

/// The rates of one variable in one pack of lanes, by stage.
struct StageRates {
    const LaneBlock::Variable& variable;
    int first;

    HWY_INLINE Pack operator()(std::size_t stage) const
    {
        return load(variable.rates[stage], first);
    }
};

HWY_NOINLINE void chooseSteps(LaneBlock& block, int count)
{
    for (int i = 0; i < count; i += packSize()) {
        const Pack time = load(block.time, i);
        const Pack stop = load(block.stop, i);
        const Pack wanted = hn::Min(load(block.nextLength, i), load(block.longest, i));
        const Pack end = select(reaches(time, wanted, stop), stop, time + wanted);
        const Pack length = end - time;
        store(time, block.stepStart, i);
        store(length, block.stepLength, i);
        store(all(1) / length, block.inverseLength, i);
        for (int moment = 0; moment + 1 < LaneBlock::times; ++moment) {
            store(hn::MulAdd(length, all(Tableau::nodes[moment + 1]), time),
                  block.stageTimes[moment], i);
        }
        store(end, block.stageTimes.back(), i);
    }
}

/// A record's quartic at the times `then` that are past its start; elsewhere `otherwise`.
HWY_INLINE Pack readRecord(const double* record, int offset, Pack then, Pack otherwise)
{
    const double* c = record + offset;
    const Pack s = (then - all(record[0])) * all(record[1]);
    const Pack value = hn::MulAdd(
        hn::MulAdd(hn::MulAdd(hn::MulAdd(all(c[4]), s, all(c[3])), s, all(c[2])), s, all(c[1])), s,
        all(c[0]));
    return hn::IfThenElse(hn::Gt(then, all(record[0])), value, otherwise);
}

/// Here a vector holds the times of one lane's step, as each lane has records of its own: gathering
/// them across lanes would be slower. Three records are always read, which is mostly enough and
/// spares a branch that could not be predicted.
HWY_NOINLINE void readPast(LaneBlock& block, int delayIndex, const LaneBlock::Reading& reading)
{
    alignas(64) static constexpr std::array<double, 8> nodes = {
        Tableau::nodes[1], Tableau::nodes[2], Tableau::nodes[3], Tableau::nodes[4], 1, 1, 1, 1};
    const Lanes& delays = block.delays[delayIndex].length;
    const std::ptrdiff_t width = block.histories[std::countr_zero(block.active)].width();
    const auto [offset, isNonnegative, results] = reading;
    const Pack least = all(isNonnegative ? 0 : -infinity);
    std::ptrdiff_t* const reached =
        &block.reached[static_cast<std::size_t>(delayIndex) * laneCount];
    for (std::uint32_t rest = block.active; rest != 0; rest &= rest - 1) {
        const int lane = std::countr_zero(rest);
        LaneHistory& history = block.histories[lane];
        const double* const first = history.records().data() + history.cursors[delayIndex];
        const double start = block.stepStart[lane] - delays[lane];
        const double latest = start + block.stepLength[lane];
        alignas(64) std::array<double, nodes.size()> values;
        for (int moment = 0; moment < LaneBlock::times; moment += packSize()) {
            const Pack then =
                hn::MulAdd(hn::Load(tag, &nodes[moment]), all(block.stepLength[lane]), all(start));
            Pack value = readRecord(first, offset, then, all(first[offset]));
            value = readRecord(first + (2 * width), offset, then,
                               readRecord(first + width, offset, then, value));
            reached[lane] = width * (int(latest > first[width]) + int(latest > first[2 * width]));
            for (const double* record = first + (3 * width); HWY_UNLIKELY(latest > record[0]);
                 record += width) {
                value = readRecord(record, offset, then, value);
                reached[lane] = record - first;
            }
            hn::Store(hn::Max(value, least), tag, &values[moment]);
        }
#pragma GCC unroll 5
        for (int moment = 0; moment < LaneBlock::times; ++moment) {
            results[moment][lane] = values[moment];
        }
    }
}

template <std::size_t Stage> HWY_INLINE void runStages(LaneBlock& block, int count)
{
    for (LaneBlock::Variable& variable : block.variables) {
        for (int i = 0; i < count; i += packSize()) {
            store(stageState(Stage, load(variable.value, i), load(block.stepLength, i),
                             StageRates{variable, i}),
                  variable.trial, i);
        }
    }
    run(block.programs[Stage], count);
    if constexpr (Stage + 1 < Tableau::stages) {
        runStages<Stage + 1>(block, count);
    }
}

/// The step's error as a multiple of what is allowed, without the floors of
/// StepControl; huge if anything is undefined. `disturbance` becomes the size of the variational
/// solution.
HWY_INLINE Pack errorOf(const LaneBlock& block, int i, Pack& disturbance)
{
    constexpr double hugeError = 1e30;
    Pack largest = all(smallestValue);
    disturbance = all(0);
    for (const LaneBlock::Variable& variable :
         std::span(block.variables).subspan(block.firstDisturbance)) {
        disturbance = hn::Max(disturbance, hn::Abs(load(variable.trial, i)));
        largest = hn::Max(hn::Max(largest, disturbance), hn::Abs(load(variable.value, i)));
    }
    Pack worst = all(0);
    for (int index = 0; index < sizeOf(block.variables); ++index) {
        const LaneBlock::Variable& variable = block.variables[index];
        const Pack start = hn::Abs(load(variable.value, i));
        const Pack value = hn::Max(start, hn::Abs(load(variable.trial, i)));
        const Pack cap =
            hn::Max(load(variable.cap, i), all(StepControl::rangesPerScale) *
                                               (load(variable.high, i) - load(variable.low, i)));
        const Pack size = errorScale(value, cap, all(block.leastShare));
        const Pack allowed = index < block.firstDisturbance
                                 ? all(block.tolerance) * size
                                 : all(StepControl::disturbanceTolerance) * largest;
        const Pack error =
            hn::Abs(localError(load(block.stepLength, i), StageRates{variable, i})) / allowed;
        worst =
            hn::Max(worst, hn::IfThenElse(hn::Lt(error, all(hugeError)), error, all(hugeError)));
    }
    return worst;
}

HWY_INLINE void fitPiece(LaneBlock::Variable& variable, Pack length, int i)
{
    const auto piece = denseOutput(load(variable.value, i), load(variable.trial, i), length,
                                   StageRates{variable, i});
#pragma GCC unroll 5
    for (std::size_t power = 0; power < piece.size(); ++power) {
        store(piece[power], variable.piece[power], i);
    }
}

/// Clears the past of a faded variable, which would come back through a delay and could grow.
HWY_INLINE void clearTrace(LaneBlock::Variable& variable, Mask hasFaded, int i)
{
    if (HWY_UNLIKELY(!hn::AllFalse(tag, hasFaded))) {
        for (Lanes& coefficient : variable.piece) {
            store(hn::IfThenZeroElse(hasFaded, load(coefficient, i)), coefficient, i);
        }
    }
}

HWY_INLINE void adaptLength(LaneBlock& block, int i, Pack error, Mask isAccepted)
{
    Pack lastLogError = load(block.lastLogError, i);
    Pack ceiling = load(block.greatestFactor, i);
    const Pack factor = stepFactor(error, isAccepted, lastLogError, ceiling);
    store(lastLogError, block.lastLogError, i);
    store(ceiling, block.greatestFactor, i);
    // A step that was cut short at a stop, by more than the rounding of its end, says nothing
    // against the length that was wanted.
    constexpr double cutShort = 0.99;
    const Pack length = load(block.stepLength, i);
    const Pack wanted = hn::Min(load(block.nextLength, i), load(block.longest, i));
    store(select(hn::And(isAccepted, hn::Lt(length, all(cutShort) * wanted)), wanted,
                 length * factor),
          block.nextLength, i);
}

HWY_INLINE std::uint32_t bitsOf(Mask mask)
{
    std::array<std::uint8_t, mostPerPack> bytes = {};
    hn::StoreMaskBits(tag, mask, bytes.data());
    return bytes[0];
}

/// Reports what needs a closer look, and returns a bit for each lane whose step is accepted.
HWY_NOINLINE std::uint32_t conclude(LaneBlock& block, int count)
{
    // A run that may blow up, or a population below zero by more than what fading leaves, is for
    // the single integrator, which can say when and why.
    constexpr double suspectSize = 1e200;
    constexpr double suspectDeficit = -1e-270;
    // The work is split into short loops, whose long chains of operations the processor can
    // overlap.
    Lanes errors;
    Lanes disturbances;
    for (int i = 0; i < count; i += packSize()) {
        Pack disturbance;
        store(errorOf(block, i, disturbance), errors, i);
        store(disturbance, disturbances, i);
    }
    for (int i = 0; i < count; i += packSize()) {
        adaptLength(block, i, load(errors, i), hn::Le(load(errors, i), all(1)));
    }
    std::uint32_t accepted = 0;
    std::uint32_t notable = 0;
    for (int i = 0; i < count; i += packSize()) {
        const Pack disturbance = load(disturbances, i);
        const auto isAccepted = hn::Le(load(errors, i), all(1));
        auto isTrouble = hn::Lt(load(block.nextLength, i), all(block.shortestStep));
        auto turns = hn::FirstN(tag, 0);
        for (int index = 0; index < sizeOf(block.variables); ++index) {
            LaneBlock::Variable& variable = block.variables[index];
            if (variable.needsPiece) {
                fitPiece(variable, load(block.stepLength, i), i);
            }
            const Pack start = load(variable.value, i);
            Pack end = load(variable.trial, i);
            if (index == block.observed) {
                const auto falls = hn::Lt(load(variable.rates.front(), i), all(0));
                // The piece's derivative at θ = ½.
                const Pack middle = load(variable.piece[1], i) + load(variable.piece[2], i) +
                                    (all(0.75) * load(variable.piece[3], i)) +
                                    (all(0.5) * load(variable.piece[4], i));
                turns = hn::Or(hn::Xor(falls, hn::Lt(load(variable.rates.back(), i), all(0))),
                               hn::Xor(falls, hn::Lt(middle, all(0))));
            }
            end = hn::IfThenZeroElse(hn::Lt(hn::Abs(end), all(smallestValue)), end);
            clearTrace(variable, hn::Eq(hn::Abs(start) + hn::Abs(end), all(0)), i);
            if (index < block.firstDisturbance) {
                const Pack size = hn::Abs(end);
                auto isOdd =
                    hn::Or(hn::Gt(size, all(suspectSize)),
                           hn::And(hn::Lt(size, all(block.tiniest)), hn::Gt(size, all(0))));
                isOdd = variable.isNonnegative ? hn::Or(isOdd, hn::Lt(end, all(suspectDeficit)))
                                               : isOdd;
                isTrouble = hn::Or(isTrouble, hn::And(isAccepted, isOdd));
                end = variable.isNonnegative ? hn::Max(end, all(0)) : end;
            }
            end = hn::IfThenElse(isAccepted, end, start);
            store(end, variable.value, i);
            store(hn::Min(end, load(variable.low, i)), variable.low, i);
            store(hn::Max(end, load(variable.high, i)), variable.high, i);
            store(hn::IfThenElse(isAccepted, load(variable.rates.back(), i),
                                 load(variable.rates.front(), i)),
                  variable.rates.front(), i);
        }
        const Pack time =
            hn::IfThenElse(isAccepted, load(block.stageTimes.back(), i), load(block.time, i));
        store(time, block.time, i);
        store(hn::Max(load(block.disturbance, i), hn::IfThenElseZero(isAccepted, disturbance)),
              block.disturbance, i);
        const auto isExtreme = hn::Or(
            hn::Gt(disturbance, all(disturbanceLimit)),
            hn::And(hn::Lt(disturbance, all(1 / disturbanceLimit)), hn::Gt(disturbance, all(0))));
        const Pack found =
            all(LaneBlock::Accepted) +
            hn::IfThenElseZero(hn::And(turns, hn::Ge(load(block.stepStart, i), all(block.discard))),
                               all(LaneBlock::Turned)) +
            hn::IfThenElseZero(hn::Eq(time, load(block.stop, i)), all(LaneBlock::Stopped)) +
            hn::IfThenElseZero(isExtreme, all(LaneBlock::Rescale));
        store(hn::IfThenElse(isTrouble, all(LaneBlock::Trouble),
                             hn::IfThenElseZero(isAccepted, found)),
              block.events, i);
        accepted |= bitsOf(hn::AndNot(isTrouble, isAccepted)) << i;
        notable |= bitsOf(hn::Gt(load(block.events, i), all(LaneBlock::Accepted))) << i;
    }
    block.notable = notable & block.active;
    return accepted & block.active;
}

HWY_NOINLINE void remember(LaneBlock& block, std::uint32_t accepted)
{
    for (std::uint32_t rest = accepted; rest != 0; rest &= rest - 1) {
        const int lane = std::countr_zero(rest);
        block.notable |=
            static_cast<std::uint32_t>(++block.steps[lane] % LaneBlock::stepsPerReview == 0)
            << lane;
        LaneHistory& history = block.histories[lane];
        for (std::size_t delay = 0; delay < history.cursors.size(); ++delay) {
            history.cursors[delay] += block.reached[(delay * laneCount) + lane];
        }
        double* next =
            history.append(block.stepStart[lane], block.inverseLength[lane]) + LaneHistory::header;
        for (const int index : block.remembered) {
#pragma GCC unroll 5
            for (const Lanes& coefficient : block.variables[index].piece) {
                *next++ = coefficient[lane];
            }
        }
    }
}

} // namespace

void stepAll(LaneBlock& block)
{
    const auto count = static_cast<int>(std::bit_width(block.active));
    chooseSteps(block, count);
    for (int delay = 0; delay < sizeOf(block.delays); ++delay) {
        for (const LaneBlock::Reading& reading : block.delays[delay].readings) {
            readPast(block, delay, reading);
        }
    }
    runStages<1>(block, count);
    remember(block, conclude(block, count));
}

} // namespace lucilia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lucilia {

HWY_EXPORT(stepAll);

void stepLanes(LaneBlock& block)
{
    HWY_DYNAMIC_DISPATCH(stepAll)(block);
}

std::vector<std::string> vectorTargets()
{
    std::vector<std::string> names;
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
        names.emplace_back(hwy::TargetName(target));
    }
    return names;
}

void useVectorTarget(const std::string& name)
{
    hwy::SetSupportedTargetsForTest(0);
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
        if (name == hwy::TargetName(target)) {
            hwy::SetSupportedTargetsForTest(target);
        }
    }
}

} // namespace lucilia
#endif
