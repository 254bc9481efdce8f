// A model's operations over all lanes. Highway's guard lets this be read once for each instruction
// set.
#if defined(LUCILIA_LANE_OPERATIONS) == defined(HWY_TARGET_TOGGLE)
#ifdef LUCILIA_LANE_OPERATIONS
#undef LUCILIA_LANE_OPERATIONS
#else
#define LUCILIA_LANE_OPERATIONS
#endif

#include "core/integration/lanes/lane_block.h"

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace lucilia::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
constexpr int mostPerPack = 8;
using Tag = hn::CappedTag<double, mostPerPack>;
using Pack = hn::Vec<Tag>;

constexpr Tag tag;
constexpr double infinity = std::numeric_limits<double>::infinity();

HWY_INLINE Pack all(double value)
{
    return hn::Set(tag, value);
}

HWY_INLINE Pack load(const Lanes& lanes, int at)
{
    return hn::Load(tag, lanes.data() + at);
}

HWY_INLINE void store(Pack value, Lanes& lanes, int at)
{
    hn::Store(value, tag, lanes.data() + at);
}

HWY_INLINE int packSize()
{
    return static_cast<int>(hn::Lanes(tag));
}

using Real = Pack;
using Mask = hn::Mask<Tag>;

HWY_INLINE Real mulAdd(Real a, Real b, Real c)
{
    return hn::MulAdd(a, b, c);
}
HWY_INLINE Real lesser(Real a, Real b)
{
    return hn::Min(a, b);
}
HWY_INLINE Real greater(Real a, Real b)
{
    return hn::Max(a, b);
}
/// The base is kept as a logarithm, so that a product of powers costs one exponential.
HWY_INLINE Real powerBase(Real x)
{
    return hn::Log(tag, x);
}
HWY_INLINE Real powerBase(double x)
{
    return all(std::log(x));
}
HWY_INLINE Real productOfPowers(double c, Real a, Real p, Real b, Real q)
{
    return all(c) * hn::Exp(tag, (q * b) + (p * a));
}
HWY_INLINE Mask isAtLeast(Real a, Real b)
{
    return hn::Ge(a, b);
}
HWY_INLINE Real select(Mask isFirst, Real a, Real b)
{
    return hn::IfThenElse(isFirst, a, b);
}

#define LUCILIA_RULE HWY_INLINE
#include "core/integration/steppers/step_rules.h"
#undef LUCILIA_RULE

template <typename Function>
HWY_INLINE void forPacks(const LaneBlock::Operation& step, int count, const Function& f)
{
    const auto [op, result, a, b, c] = step;
    for (int i = 0; i < count; i += packSize()) {
        hn::Store(f(hn::Load(tag, a + i), hn::Load(tag, b + i)), tag, result + i);
    }
}

HWY_NOINLINE inline void oneByOne(const LaneBlock::Operation& step, int from, int to)
{
    for (int i = from; i < to; ++i) {
        step.result[i] = apply(step.op, step.a[i], step.b[i], step.c[i]);
    }
}

/// A vector function where its operands `fit`. Any other lane gets the library's value, so that
/// no lane's result depends on its neighbours.
template <typename Fits, typename Function>
HWY_INLINE void whereFits(const LaneBlock::Operation& step, int count, const Fits& fits,
                          const Function& f)
{
    for (int i = 0; i < count; i += packSize()) {
        const Pack a = hn::Load(tag, step.a + i);
        const Pack b = hn::Load(tag, step.b + i);
        const auto isFit = fits(a, b);
        hn::Store(f(a, b), tag, step.result + i);
        if (HWY_UNLIKELY(!hn::AllTrue(tag, isFit))) {
            alignas(Lanes) std::array<double, mostPerPack> fitting;
            hn::Store(hn::IfThenElseZero(isFit, all(1)), tag, fitting.data());
            // The lanes beyond `count` are idle.
            for (int k = i; k < std::min(i + packSize(), count); ++k) {
                if (fitting[k - i] == 0) {
                    oneByOne(step, k, k + 1);
                }
            }
        }
    }
}

inline void run(const std::vector<LaneBlock::Operation>& program, int count)
{
    // Highway's functions hold where exp does not overflow (tanh takes it of twice its operand),
    // for normal numbers, and for angles that they can reduce.
    constexpr double greatestExponent = 700;
    constexpr double greatestTanh = 300;
    constexpr double greatestNormal = 1e300;
    constexpr double leastNormal = 1e-300;
    constexpr double greatestAngle = 39000;
    const auto within = [](double limit) HWY_ATTR {
        return [limit](Pack a, Pack) HWY_ATTR { return hn::Lt(hn::Abs(a), all(limit)); };
    };
    const auto isNormal = [](Pack a, Pack) HWY_ATTR {
        return hn::And(hn::Gt(a, all(leastNormal)), hn::Lt(a, all(greatestNormal)));
    };
    const auto isTame = [&](Pack a, Pack b) HWY_ATTR {
        return hn::And(isNormal(a, b), hn::Lt(hn::Abs(b * hn::Log(tag, a)), all(greatestExponent)));
    };
    const auto isZero = [](Pack a) HWY_ATTR { return hn::Eq(a, all(0)); };
    for (const LaneBlock::Operation& step : program) {
        switch (step.op) {
        case Op::Input:
            forPacks(step, count, [](Pack a, Pack) HWY_ATTR { return a; });
            break;
        case Op::Add:
            forPacks(step, count, [](Pack a, Pack b) HWY_ATTR { return a + b; });
            break;
        case Op::Subtract:
            forPacks(step, count, [](Pack a, Pack b) HWY_ATTR { return a - b; });
            break;
        case Op::Multiply:
            forPacks(step, count, [](Pack a, Pack b) HWY_ATTR { return a * b; });
            break;
        case Op::Divide:
            forPacks(step, count, [](Pack a, Pack b) HWY_ATTR { return a / b; });
            break;
        case Op::Ratio:
            forPacks(step, count, [&](Pack a, Pack b) HWY_ATTR {
                return hn::IfThenZeroElse(hn::And(isZero(a), isZero(b)), a / b);
            });
            break;
        case Op::Scale:
            forPacks(step, count,
                     [&](Pack a, Pack b) HWY_ATTR { return hn::IfThenZeroElse(isZero(a), a * b); });
            break;
        case Op::Negate:
            forPacks(step, count, [](Pack a, Pack) HWY_ATTR { return hn::Neg(a); });
            break;
        case Op::Abs:
            forPacks(step, count, [](Pack a, Pack) HWY_ATTR { return hn::Abs(a); });
            break;
        case Op::Sqrt:
            forPacks(step, count, [](Pack a, Pack) HWY_ATTR { return hn::Sqrt(a); });
            break;
        case Op::Finite:
            forPacks(step, count, [](Pack a, Pack) HWY_ATTR {
                return hn::IfThenElseZero(hn::Lt(hn::Abs(a), all(infinity)), a);
            });
            break;
        case Op::Exp:
            whereFits(step, count, within(greatestExponent),
                      [](Pack a, Pack) HWY_ATTR { return hn::Exp(tag, a); });
            break;
        case Op::Log:
            whereFits(step, count, isNormal, [](Pack a, Pack) HWY_ATTR { return hn::Log(tag, a); });
            break;
        case Op::Power:
            whereFits(step, count, isTame,
                      [](Pack a, Pack b) HWY_ATTR { return hn::Exp(tag, b * hn::Log(tag, a)); });
            break;
        case Op::Sin:
            whereFits(step, count, within(greatestAngle),
                      [](Pack a, Pack) HWY_ATTR { return hn::Sin(tag, a); });
            break;
        case Op::Cos:
            whereFits(step, count, within(greatestAngle),
                      [](Pack a, Pack) HWY_ATTR { return hn::Cos(tag, a); });
            break;
        case Op::Tanh:
            whereFits(step, count, within(greatestTanh),
                      [](Pack a, Pack) HWY_ATTR { return hn::Tanh(tag, a); });
            break;
        default:
            oneByOne(step, 0, count);
        }
    }
}

} // namespace lucilia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
