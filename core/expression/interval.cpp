#include "core/expression/interval.h"

#include <numbers>

namespace lucilia {
namespace {

using std::numbers::pi;
constexpr Interval wholeLine = {-INFINITY, INFINITY};

Interval between(double a, double b)
{
    return {std::fmin(a, b), std::fmax(a, b)};
}

Interval hull(Interval a, Interval b)
{
    return {std::fmin(a.low, b.low), std::fmax(a.high, b.high)};
}

/// The range of an operation that is monotone in each operand, and so has its extremes at corners.
Interval atCorners(Op op, Interval a, Interval b)
{
    const auto along = [&](double y) {
        return between(apply(op, a.low, y, 0.0), apply(op, a.high, y, 0.0));
    };
    return b.low == b.high ? along(b.low) : hull(along(b.low), along(b.high));
}

Interval modulus(Interval a)
{
    return a.hasBothSigns() ? Interval{0, std::max(-a.low, a.high)} : atCorners(Op::Abs, a, {});
}

/// The part of `a` in the domain [low, high] of a function, or `a` itself if they do not meet.
Interval within(Interval a, double low, double high)
{
    return a.high < low || a.low > high ? a
                                        : Interval{std::max(a.low, low), std::min(a.high, high)};
}

/// Whether `a` holds first + k·period for some whole k.
bool holdsAnyOf(Interval a, double first, double period)
{
    return first + (period * std::ceil((a.low - first) / period)) <= a.high;
}

Interval sinusoid(Op op, Interval a)
{
    const double crest = op == Op::Sin ? pi / 2 : 0;
    const Interval ends = atCorners(op, a, {});
    return {holdsAnyOf(a, crest + pi, 2 * pi) ? -1 : ends.low,
            holdsAnyOf(a, crest, 2 * pi) ? 1 : ends.high};
}

Interval power(Interval a, Interval b)
{
    if (b.low != b.high || b.low != std::floor(b.low)) {
        return atCorners(Op::Power, within(a, 0, INFINITY), b);
    }
    if (std::fmod(b.low, 2) == 0) {
        return atCorners(Op::Power, modulus(a), b);
    }
    return b.low < 0 && a.low <= 0 && a.high >= 0 ? wholeLine : atCorners(Op::Power, a, b);
}

Interval image(const Instruction& step, Interval a, Interval b, Interval c)
{
    switch (step.op) {
    case Op::Multiply:
    case Op::Scale:
        return step.a == step.b ? power(a, {2, 2}) : atCorners(Op::Scale, a, b);
    case Op::Divide:
    case Op::Ratio:
        return b.low <= 0 && b.high >= 0 ? wholeLine : atCorners(step.op, a, b);
    case Op::Power:
        return power(a, b);
    case Op::Equal:
        // Equality at single moments changes no integral.
        return a.low == a.high && b.low == b.high ? atCorners(step.op, a, b) : Interval();
    case Op::Atan2:
        return b.low <= 0 && a.low <= 0 && a.high >= 0 ? Interval{-pi, pi}
                                                       : atCorners(step.op, a, b);
    case Op::If:
        return a.low != a.high && a.low <= 0 && a.high >= 0 ? hull(b, c) : a.low != 0 ? b : c;
    case Op::Abs:
    case Op::Cosh:
        return atCorners(step.op, modulus(a), b);
    case Op::Log:
    case Op::Sqrt:
        return atCorners(step.op, within(a, 0, INFINITY), b);
    case Op::Asin:
    case Op::Acos:
    case Op::Atanh:
        return atCorners(step.op, within(a, -1, 1), b);
    case Op::Acosh:
        return atCorners(step.op, within(a, 1, INFINITY), b);
    case Op::Sin:
    case Op::Cos:
        return sinusoid(step.op, a);
    case Op::Tan:
        return holdsAnyOf(a, pi / 2, pi) ? wholeLine : atCorners(step.op, a, b);
    case Op::Finite:
        return a;
    default:
        return atCorners(step.op, a, b);
    }
}

} // namespace

bool enclose(const Tape& tape, std::vector<Interval>& values)
{
    bool isContinuous = true;
    for (const Instruction& step : tape) {
        const Interval result = values[step.result] =
            image(step, values[step.a], values[step.b], values[step.c]);
        const bool isStep = step.op == Op::Floor || step.op == Op::Less || step.op == Op::LessEqual;
        isContinuous = isContinuous && !(isStep && result.low < result.high);
    }
    return isContinuous;
}

} // namespace lucilia
