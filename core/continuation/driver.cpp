#include "core/continuation/driver.h"

#include <array>

namespace lucilia {
namespace {

/// The name and the reason of each end.
std::array<const char*, 2> wordsFor(CurveEnd end)
{
    constexpr auto words = std::to_array<std::array<const char*, 2>>({
        {"range", "the end of the range"},
        {"closed", "its own start"},
        {"stall", "where the parameters stop changing"},
        {"refused", "where a population turns negative"},
        {"hopf", "a Hopf point"},
        {"period-doubling", "a period doubling"},
        {"branch", "a branch point"},
        {"period", "where the period grows without bound"},
        {"amplitude", "where the amplitude grows without bound"},
        {"unstable", "where it is far from stable"},
        {"lost", "where it could not be followed further"},
        {"too-long", "where it became too long to follow"},
    });
    return words.at(static_cast<std::size_t>(end == CurveEnd::CutShort ? CurveEnd::TooLong : end));
}

} // namespace

bool isAbandoned(CurveEnd end)
{
    return end == CurveEnd::Lost || end == CurveEnd::TooLong || end == CurveEnd::CutShort;
}

std::string nameOf(CurveEnd end)
{
    return wordsFor(end)[0];
}

std::string reasonOf(CurveEnd end)
{
    return wordsFor(end)[1];
}

ContinuationDriver::ContinuationDriver(ImplicitCurve& curve, const ContinuationOptions& options)
    : m_continuation(curve, options)
{
}

CurveEnd ContinuationDriver::follow(const Limits& limits, const Progress& progress)
{
    m_continuation.restart();
    m_stalledSteps = 0;
    std::optional<CurveEnd> end;
    for (int steps = 0; !end && steps < limits.steps && hasWorkLeft(); ++steps) {
        progress.throwIfStopped();
        if (!limits.stepShare) {
            end = advance(steps, limits);
        } else if (!progress.attempt([&] { end = advance(steps, limits); }, *limits.stepShare)) {
            return CurveEnd::CutShort;
        }
    }
    return end.value_or(CurveEnd::TooLong);
}

std::optional<CurveEnd> ContinuationDriver::advance(int stepsTaken, const Limits& limits)
{
    // A curve cannot close before it has left its start.
    constexpr int stepsNearStart = 4;
    const CurvePoint from = lastPoint();
    if (const std::optional<CurveEnd> end = endBefore(from)) {
        return end;
    }
    if (m_continuation.leavesParameters(from)) {
        return CurveEnd::Edge;
    }
    if (!step(from)) {
        // A stall has a cause in the solutions themselves, however near the edge it is.
        const std::optional<CurveEnd> end = endAfterFailure(from);
        return end && end != CurveEnd::Stall && m_continuation.isNearEdge(from) ? CurveEnd::Edge
                                                                                : end;
    }
    const bool closes = stepsTaken >= stepsNearStart && passesStart();
    if (const std::optional<CurveEnd> end = accept(closes); end || closes) {
        return end.value_or(CurveEnd::Closed);
    }
    m_stalledSteps = hasStalled() ? m_stalledSteps + 1 : 0;
    return m_stalledSteps >= limits.stalledSteps ? std::optional(CurveEnd::Stall) : std::nullopt;
}

} // namespace lucilia
