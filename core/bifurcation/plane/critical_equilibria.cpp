#include "core/bifurcation/plane/critical_equilibria.h"

#include <numbers>

namespace lucilia {

CriticalEquilibria::CriticalEquilibria(SteadyProblem& problem, const ParameterSlice& plane,
                                       const Bifurcation& seed)
    : m_states(problem, problem.faces.all[seed.origin.face], plane, seed.origin.state)
    , m_seed(seed)
    , m_rootSpeed(std::isnormal(seed.velocity.real()) ? std::abs(seed.velocity.real()) : 1)
{
}

std::optional<Vector> CriticalEquilibria::unknownsOf(const Bifurcation& point,
                                                     const Vector& coordinates) const
{
    const Bifurcation::Origin& a = point.origin;
    const Bifurcation::Origin& b = m_seed.origin;
    if (a.face != b.face || a.block != b.block || a.isRoot != b.isRoot ||
        (point.omega > 0) != (m_seed.omega > 0)) {
        return std::nullopt;
    }
    std::optional<Vector> y = m_states.unknownsOf(a.state, coordinates);
    if (y && point.omega > 0) {
        y->push_back(perEFold * std::log(point.omega / m_seed.omega));
    }
    return y;
}

double CriticalEquilibria::omegaOf(const Vector& y) const
{
    return m_seed.omega > 0 ? m_seed.omega * std::exp(y.back() / perEFold) : 0;
}

Complex CriticalEquilibria::criticalRoot(const Vector& y) const
{
    // Where two branches cross inside a face the equations are singular. The curve on which the
    // root is very nearly zero runs beside them, and is regular.
    // It is about this share of an axis away: far below a pixel, and far above rounding.
    constexpr double offset = 1e-7;
    const bool isSingular = m_seed.type == Bifurcation::Type::BranchPoint &&
                            m_states.face().isFreeBlock(m_seed.origin.block);
    return {isSingular ? -offset * m_rootSpeed : 0, omegaOf(y)};
}

void CriticalEquilibria::deflate(const Vector& y, std::vector<Characteristic>& blocks) const
{
    Characteristic& block = blocks[m_seed.origin.block];
    Complex root = criticalRoot(y);
    if (block.size() == 1 && block.longestDelay() == 0) {
        // Its one root is its only scale, so what rounding leaves of zero would not look small.
        root = block.coefficients(true)(0, 0);
    }
    for (int copy = 0; copy < m_seed.multiplicity; ++copy) {
        block.deflate(root);
    }
}

/// Where Hopf curves crowd, their directions do not tell them apart. Their phases ωτ differ by 2π.
bool CriticalEquilibria::permitsStep(const Vector& from, const Vector& to)
{
    // Over a step longer than this share of an axis, a jump would show as a turn.
    constexpr double tinyStep = 1e-2;
    const auto phaseAt = [&](const Vector& y) {
        return m_states.prepareLinearisation(y)
                   ? omegaOf(y) * m_states.blockOf(m_states.linearisation(y), m_seed.origin.block)
                                      .longestDelay()
                   : 0;
    };
    const int k = m_states.stateUnknowns();
    return m_seed.omega == 0 || std::hypot(to[k] - from[k], to[k + 1] - from[k + 1]) > tinyStep ||
           !(std::abs(phaseAt(to) - phaseAt(from)) > std::numbers::pi);
}

bool CriticalEquilibria::evaluate(const Vector& y, Vector& residual, SparseMatrix& jacobian)
{
    if (!m_states.evaluate(y, residual, jacobian)) {
        return false;
    }
    const int row = sizeOf(residual);
    const bool isComplex = m_seed.omega > 0;
    residual.resize(row + (isComplex ? 2 : 1));
    jacobian.rows = sizeOf(residual);
    if (const std::optional<int> variable = m_seed.origin.limitingVariable) {
        // The end of a branch: one variable stays at the size that it has there.
        const auto column = static_cast<int>(std::ranges::find(m_states.face().free, *variable) -
                                             m_states.face().free.begin());
        residual[row] = y[column] - m_states.unknownsOf(m_seed.origin.state, {}).value()[column];
        jacobian.entries.push_back({row, column, 1});
        return true;
    }
    if (!m_states.prepareLinearisation(y)) {
        return false;
    }
    // Zero roots that were divided out can only be approached. At this share of the equation's
    // scale, a hundred times its margin or more, the cancellation still leaves digits.
    constexpr double besideZero = 1e-5;
    const Characteristic block = m_states.blockOf(m_states.linearisation(y), m_seed.origin.block);
    const Complex target = criticalRoot(y);
    const Complex probe =
        isComplex || block.knownRoots().empty() ? target : besideZero * block.scale();
    const double unit = isComplex ? target.imag() : m_rootSpeed;
    const Characteristic::Sample here = block.sample(probe);
    const Complex toRoot =
        here.phase == 0.0 ? 0 : -static_cast<double>(m_seed.multiplicity) / here.logDerivative;
    const Complex miss = (probe + toRoot - target) / unit;
    residual.back() = miss.imag();
    residual[row] = miss.real();

    const ComplexVector velocities =
        block.velocities(probe, sizeOf(y) - (isComplex ? 1 : 0), [&](int column) {
            return m_states.linearisation(y, unitVector(sizeOf(y), column))
                .block(m_states.face().blocks[m_seed.origin.block]);
        });
    for (int column = 0; column < sizeOf(velocities); ++column) {
        jacobian.entries.push_back({row, column, velocities[column].real() / unit});
        if (isComplex) {
            jacobian.entries.push_back({row + 1, column, velocities[column].imag() / unit});
        }
    }
    if (isComplex) {
        jacobian.entries.push_back({row + 1, sizeOf(y) - 1, -1 / perEFold});
    }
    return true;
}

} // namespace lucilia
