#pragma once

#include <cmath>
#include <cstdint>

namespace lucilia {

/// The operation at a node of a `Graph`. `apply` defines each.
enum class Op : std::uint8_t {
    Constant,
    Input,
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Division by something that depends on the state, with 0/0 = 0: no prey, no predation.
    Ratio,
    /// Multiplication in which a zero on the left wins over an infinity on the right.
    Scale,
    Power,
    Less,
    LessEqual,
    Equal,
    Min,
    Max,
    Atan2,
    If,
    Negate,
    Exp,
    Log,
    Sqrt,
    Abs,
    Floor,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Erf,
    /// Its operand if that is finite, and otherwise zero.
    Finite,
    /// The integral of its operand as `Graph::fraction` runs from 0 to 1. It needs an `Evaluator`.
    Integral,
    /// Where a kernel a ends, with `Graph::fraction` running from 0 to ∞: the point beyond which
    /// lies only the share b of ∫|a|. NaN if the kernel does not decay.
    Horizon,
};

/// Whether an operation samples its operand over `Graph::fraction`, which `apply` cannot do.
inline bool isQuadrature(Op op)
{
    return op == Op::Integral || op == Op::Horizon;
}

/// Computes one operation. Comparisons and conditions pass a NaN on rather than hide it.
template <typename Real> [[gnu::always_inline]] inline Real apply(Op op, Real a, Real b, Real c)
{
    switch (op) {
    case Op::Constant:
    case Op::Input:
    case Op::Integral:
    case Op::Horizon:
        break;
    case Op::Add:
        return a + b;
    case Op::Subtract:
        return a - b;
    case Op::Multiply:
        return a * b;
    case Op::Divide:
        return a / b;
    case Op::Ratio:
        return a == 0 && b == 0 ? 0 : a / b;
    case Op::Scale:
        return a == 0 ? 0 : a * b;
    case Op::Power:
        return std::pow(a, b);
    case Op::Less:
        return std::isunordered(a, b) ? a + b : Real(a < b);
    case Op::LessEqual:
        return std::isunordered(a, b) ? a + b : Real(a <= b);
    case Op::Equal:
        return std::isunordered(a, b) ? a + b : Real(a == b);
    case Op::Min:
        return std::isunordered(a, b) ? a + b : std::fmin(a, b);
    case Op::Max:
        return std::isunordered(a, b) ? a + b : std::fmax(a, b);
    case Op::Atan2:
        return std::atan2(a, b);
    case Op::If:
        if (std::isnan(a)) {
            return a;
        }
        return a != 0 ? b : c;
    case Op::Negate:
        return -a;
    case Op::Exp:
        return std::exp(a);
    case Op::Log:
        return std::log(a);
    case Op::Sqrt:
        return std::sqrt(a);
    case Op::Abs:
        return std::abs(a);
    case Op::Floor:
        return std::floor(a);
    case Op::Sin:
        return std::sin(a);
    case Op::Cos:
        return std::cos(a);
    case Op::Tan:
        return std::tan(a);
    case Op::Asin:
        return std::asin(a);
    case Op::Acos:
        return std::acos(a);
    case Op::Atan:
        return std::atan(a);
    case Op::Sinh:
        return std::sinh(a);
    case Op::Cosh:
        return std::cosh(a);
    case Op::Tanh:
        return std::tanh(a);
    case Op::Asinh:
        return std::asinh(a);
    case Op::Acosh:
        return std::acosh(a);
    case Op::Atanh:
        return std::atanh(a);
    case Op::Erf:
        return std::erf(a);
    case Op::Finite:
        return std::isfinite(a) ? a : 0;
    }
    return a;
}

} // namespace lucilia
