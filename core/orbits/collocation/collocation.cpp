#include "core/orbits/collocation/collocation.h"

#include "core/continuation/tolerances.h"
#include "core/numerics/linear/arnoldi.h"

#include <utility>

namespace lucilia {

Collocation::Collocation(const OrbitProblem& problem, Coordinates coordinates,
                         const Progress& progress)
    : m_equations(problem, std::move(coordinates))
    , m_conservation(problem.model, problem.slice.generic(), progress)
    , m_range(problem.range)
    , m_axes(problem.slice.dimension())
    , m_progress(progress)
{
}

Vector Collocation::unitsOf(const Profile& profile) const
{
    // A logarithm's unit is an e-fold, or its span divided by this, so that troughs do not take all
    // the steps.
    constexpr double unitsPerSpan = 5;
    // Any other variable's unit is its span. As that vanishes at a Hopf point, the unit is at least
    // these shares of |high + low| and of the natural size. Smaller ones would give small cycles
    // more steps.
    constexpr double levelShare = 0.3;
    constexpr double scaleShare = 0.5;
    Vector units;
    for (int i = 0; i < profile.dimension; ++i) {
        double low = profile.values[i];
        double high = low;
        for (int node = 0; node < profile.nodes(); ++node) {
            low = std::min(low, profile.values[(node * profile.dimension) + i]);
            high = std::max(high, profile.values[(node * profile.dimension) + i]);
        }
        units.push_back(
            m_equations.coordinates()[i].isLogarithmic()
                ? std::max(1.0, (high - low) / unitsPerSpan)
                : std::max({high - low, levelShare * std::abs(high + low), scaleShare}));
    }
    return units;
}

void Collocation::setMesh(const Vector& mesh, const Cycle& near, const Profile& reference)
{
    m_shape = {near.profile.dimension, near.profile.degree, mesh};
    m_factorisedAt.clear();
    const int n = m_shape.dimension;
    m_isAbsent.assign(n, false);
    if (isForced()) {
        m_equations.moveTo(near);
        m_forcingPeriods = m_equations.forcingPeriods();
        m_discontinuities = m_equations.discontinuities();
        for (int i = 0; i < n; ++i) {
            m_isAbsent[i] = near.profile.isZero(i);
        }
    }
    // A change of one unit everywhere is as long as this share of the parameter's range. It trades
    // detail in the shape against the number of orbits on a branch.
    constexpr double perUnit = 0.4;
    m_weights = unitsOf(near.profile);
    std::ranges::transform(m_weights, m_weights.begin(), [&](double unit) {
        return perUnit / unit / std::sqrt(m_shape.nodes() * n);
    });

    // The integral phase condition ∫ (u − near)·reference′ ds = 0, in the weighted variables, by
    // the rectangle rule on the nodes.
    m_phaseRow.assign(static_cast<std::size_t>(m_shape.nodes()) * n, 0);
    m_phaseTarget = 0;
    if (isForced()) {
        return;
    }
    for (int node = 0; node < m_shape.nodes(); ++node) {
        const double time = m_shape.timeOf(node);
        const Vector state = near.profile(time);
        for (int i = 0; i < n; ++i) {
            m_phaseRow[(node * n) + i] = m_shape.length(node / m_shape.degree) * m_weights[i] *
                                         reference.derivative(time, i);
            m_phaseTarget += m_phaseRow[(node * n) + i] * m_weights[i] * state[i];
        }
    }
    const double length = norm(m_phaseRow);
    m_phaseRow = scaled(m_phaseRow, 1 / length);
    m_phaseTarget /= length;
}

std::optional<Vector> Collocation::meshAt(std::span<const double> fractions)
{
    if (isForced()) {
        m_equations.moveTo(fractions, m_forcingPeriods);
    }
    const Discontinuities& discontinuities = m_equations.discontinuities();
    return discontinuities.anchors == m_discontinuities.anchors ? std::optional(m_shape.mesh)
           : discontinuities.isLike(m_discontinuities)
               ? std::optional(m_discontinuities.atMesh(m_shape.mesh, discontinuities.anchors))
               : std::nullopt;
}

/// The derivatives of the mesh points along each axis, by differences. They are zero where two
/// anchors are about to meet.
std::vector<Vector> Collocation::meshSpeedsAt(const Vector& y)
{
    constexpr double fastest = 0.1 / differenceStep;
    std::vector<Vector> speeds;
    for (int axis = 0; axis < m_axes && m_discontinuities.anchors.size() > 2; ++axis) {
        const auto moved = [&](double by) {
            return meshAt(plus({y[0], y[1]}, by, unitVector(2, axis)));
        };
        const std::optional<Vector> here = moved(0);
        Vector& speed = speeds.emplace_back(m_shape.mesh.size());
        for (const double side : {-differenceStep, differenceStep}) {
            if (const std::optional<Vector> there = moved(side);
                here && there && distance(*here, *there) < fastest * differenceStep) {
                speed = scaled(plus(*there, -1, *here), 1 / side);
                break;
            }
        }
    }
    return speeds;
}

Vector Collocation::packed(const Cycle& cycle, double fraction, const Vector& mesh) const
{
    Vector y = {fraction, cycle.height};
    y.resize(m_axes);
    y.push_back(perEFoldOfPeriod * cycle.logPeriod);
    const Vector values =
        cycle.profile.mesh == mesh
            ? cycle.profile.values
            : Profile::sampled(std::cref(cycle.profile), m_shape.degree, mesh).values;
    for (std::size_t i = 0; i < values.size(); ++i) {
        y.push_back(values[i] * m_weights[i % m_weights.size()]);
    }
    y.resize(y.size() + m_conservation.count());
    if (m_hasAngle) {
        y.push_back(perRadian * cycle.angle);
    }
    return y;
}

CurvePoint Collocation::pointOf(const Cycle& cycle, const Cycle& tangent)
{
    const double fraction = std::clamp(m_range.fractionOf(cycle.value), 0.0, 1.0);
    const Vector mesh = meshAt(std::array{fraction, cycle.height}).value_or(m_shape.mesh);
    const Vector direction = packed(tangent, tangent.value / m_range.derivativeAt(fraction), mesh);
    return {packed(cycle, fraction, mesh), scaled(direction, 1 / norm(direction))};
}

Cycle Collocation::cycleOf(const Vector& y)
{
    Cycle cycle = unpacked(y, meshAt(y).value_or(m_shape.mesh));
    cycle.logPeriod = isForced() ? std::log(m_equations.forcedPeriod()) : cycle.logPeriod;
    return cycle;
}

Cycle Collocation::unpacked(const Vector& y, const Vector& mesh) const
{
    Cycle cycle{m_range.at(y[0]),
                y[m_axes] / perEFoldOfPeriod,
                {m_shape.dimension, m_shape.degree, mesh},
                m_axes > 1 ? y[1] : 0,
                m_hasAngle ? y.back() / perRadian : 0};
    cycle.profile.values.resize(m_phaseRow.size());
    for (std::size_t i = 0; i < m_phaseRow.size(); ++i) {
        cycle.profile.values[i] = y[firstNode() + i] / m_weights[i % m_weights.size()];
    }
    return cycle;
}

Cycle Collocation::tangentOf(const CurvePoint& point)
{
    Cycle tangent = unpacked(point.tangent, meshAt(point.at).value_or(m_shape.mesh));
    tangent.value = point.tangent[0] * m_range.derivativeAt(point.at[0]);
    return tangent;
}

/// At the point c of an interval of length h, with Lagrange's polynomials ℓ_j and nodal values u_j:
///   r = Σ ℓ_j′(c) u_j − hT g,
///   ∂r/∂u_j = ℓ_j′(c) − hT Σ A_k ℓ_j(c_k),
///   ∂r/∂log T = −hT (g + Σ A_k v_k τ_k),
///   ∂r/∂p = −hT ∂g/∂p.
/// A_k is the derivative of g by u(s − τ_k/T), which is read at c_k in the interval that holds it,
/// modulo one, and v_k = u′(s − τ_k/T)/T. Rows and columns are then scaled as the unknowns are.
/// The leakage adds to g; its derivative by T vanishes with it, and is not exact.
void Collocation::addCollocationPoint(const Cycle& cycle, const Vector& y, int interval, int point,
                                      Vector& residual, Jacobian* jacobian)
{
    const Profile& profile = cycle.profile;
    const int n = profile.dimension;
    const int m = profile.degree;
    const LagrangeBasis& basis = LagrangeBasis::ofDegree(m);
    const LagrangeBasis::Weights basisDerivatives = basis.derivatives(basis.points()[point]);
    const double duration = cycle.period() * profile.length(interval);
    const int firstRow = ((interval * m) + point) * n;
    const int firstLeak = firstNode() + nodeValues();
    const auto add = [&](int variable, int column, double value, int turn = 0) {
        jacobian->entries.push_back({firstRow + variable, column, m_weights[variable] * value});
        jacobian->turns.push_back(turn);
    };
    const auto addNodes = [&](const CycleEquations::Coupling& coupling, double factor) {
        for (int j = 0; j <= m; ++j) {
            const int node = (coupling.interval * m) + j;
            const bool wraps = node == profile.nodes();
            add(coupling.row, firstNode() + (wraps ? 0 : node * n) + coupling.variable,
                factor * coupling.weights[j] / m_weights[coupling.variable],
                coupling.turn + (wraps ? 1 : 0));
        }
    };
    for (int i = 0; i < n; ++i) {
        double rate = m_equations.rate(i);
        for (int total = 0; total < m_conservation.count(); ++total) {
            // A population leaks in proportion to itself, or its troughs would be swamped.

            const double leak =
                m_isAbsent[i] ? 0 : m_conservation.weights(total)[i] / cycle.period();
            rate += leak * y[firstLeak + total];
            if (jacobian != nullptr) {
                add(i, firstLeak + total, -duration * leak);
            }
        }
        // A constant must have no slope at all. It may be one of a family, as before an outbreak,
        // and from its rounding Newton's step would lead to any other member.
        const double slope =
            profile.combine(basisDerivatives, interval, i, profile.values[(interval * m * n) + i]);
        residual[firstRow + i] = m_weights[i] * (slope - (duration * rate));
        if (jacobian != nullptr) {
            addNodes({i, i, interval, 0, basisDerivatives}, 1);
            const double byPeriod = -duration * (rate + m_equations.periodChange(i));
            add(i, m_axes, isForced() ? 0 : byPeriod / perEFoldOfPeriod);
            for (int axis = 0; axis < m_axes; ++axis) {
                add(i, axis,
                    (-duration * m_equations.rateChange(i, axis)) +
                        (isForced() ? byPeriod * m_equations.forcedPeriodChange(axis) : 0));
            }
        }
    }
    for (std::size_t k = 0; jacobian != nullptr && k < m_equations.couplings().size(); ++k) {
        addNodes(m_equations.couplings()[k], -duration);
    }
}

void Collocation::addPhaseCondition(const Vector& y, Vector& residual, Jacobian* jacobian)
{
    const int row = nodeValues();
    const auto add = [&](int column, double value) {
        if (jacobian != nullptr) {
            jacobian->entries.push_back({row, column, fullRowWeight * value});
        }
    };
    if (isForced()) {
        residual[row] =
            fullRowWeight * (y[m_axes] - (perEFoldOfPeriod * std::log(m_equations.forcedPeriod())));
        add(m_axes, 1);
        for (int axis = 0; axis < m_axes; ++axis) {
            add(axis, -perEFoldOfPeriod * m_equations.forcedPeriodChange(axis));
        }
        return;
    }
    residual[row] = fullRowWeight * (std::inner_product(m_phaseRow.begin(), m_phaseRow.end(),
                                                        y.begin() + firstNode(), 0.0) -
                                     m_phaseTarget);
    for (int i = 0; i < row; ++i) {
        add(firstNode() + i, m_phaseRow[i]);
    }
}

void Collocation::addTotals(const Cycle& cycle, const Vector& y, Vector& residual,
                            Jacobian* jacobian)
{
    // Over a period, the mean of the totals of the states at rest is the total of the cycle. Its
    // derivatives are forward differences, whose error only slows Newton's method.
    const Profile& profile = cycle.profile;
    const int n = profile.dimension;
    const int firstRow = sizeOf(m_phaseRow) + 1;
    const LagrangeBasis& basis = LagrangeBasis::ofDegree(profile.degree);
    const auto defectsAt = [&](int node, int moved) {
        Vector state(profile.values.begin() + (static_cast<std::ptrdiff_t>(node) * n),
                     profile.values.begin() + (static_cast<std::ptrdiff_t>(node + 1) * n));
        for (int i = 0; i < n; ++i) {
            state[i] += i == moved ? differenceStep * m_weights[0] / m_weights[i] : 0;
            state[i] = m_equations.coordinates()[i].valueOf(state[i]);
        }
        return m_conservation.defects(state, m_equations.parameters());
    };
    Vector quadratureWeights(profile.nodes());
    for (int node = 0; node < profile.nodes() + profile.intervals(); ++node) {
        const int interval = node / (profile.degree + 1);
        const int local = node % (profile.degree + 1);
        quadratureWeights[((interval * profile.degree) + local) % profile.nodes()] +=
            profile.length(interval) * basis.integrals()[local];
    }
    const auto meanDefects = [&] {
        Vector sum(m_conservation.count());
        for (int node = 0; node < profile.nodes(); ++node) {
            sum = plus(sum, quadratureWeights[node], defectsAt(node, -1));
        }
        return sum;
    };
    const Vector mean = meanDefects();
    std::ranges::copy(scaled(mean, fullRowWeight), residual.begin() + firstRow);
    if (jacobian == nullptr) {
        return;
    }
    const auto addColumn = [&](int column, const Vector& change, double factor) {
        for (int total = 0; total < sizeOf(change); ++total) {
            jacobian->entries.push_back({firstRow + total, column,
                                         fullRowWeight * factor * change[total] / differenceStep});
        }
    };
    for (int node = 0; node < profile.nodes(); ++node) {
        for (int i = 0; i < n; ++i) {
            addColumn(firstNode() + (node * n) + i,
                      plus(defectsAt(node, i), -1, defectsAt(node, -1)),
                      quadratureWeights[node] / m_weights[0]);
        }
    }
    for (int axis = 0; axis < m_axes; ++axis) {
        m_equations.moveTo(plus({y[0], y[1]}, differenceStep, unitVector(2, axis)),
                           m_forcingPeriods);
        addColumn(axis, plus(meanDefects(), -1, mean), 1);
    }
}

bool Collocation::assemble(const Vector& y, Vector& residual, Jacobian* jacobian,
                           const Disturbance* disturbance)
{
    std::vector<Vector> speeds = jacobian != nullptr ? meshSpeedsAt(y) : std::vector<Vector>();
    const Cycle cycle = cycleOf(y);
    if (!m_equations.moveTo(y, m_forcingPeriods) ||
        !m_equations.discontinuities().isLike(m_discontinuities) ||
        !std::isnormal(cycle.period())) {
        return false;
    }
    m_equations.setMeshSpeeds(std::move(speeds));
    if (jacobian != nullptr) {
        jacobian->entries.clear();
        jacobian->turns.clear();
    }
    residual.assign(y.size(), 0);
    for (int interval = 0; interval < m_shape.intervals(); ++interval) {
        for (int point = 0; point < m_shape.degree; ++point) {
            if (!m_equations.evaluate(cycle, interval, point, disturbance)) {
                return false;
            }
            addCollocationPoint(cycle, y, interval, point, residual, jacobian);
        }
    }
    addPhaseCondition(y, residual, jacobian);
    if (m_conservation.count() > 0) {
        addTotals(cycle, y, residual, jacobian);
    }
    return allFinite(residual) &&
           (jacobian == nullptr ||
            std::ranges::all_of(jacobian->entries, [](const SparseEntry& entry) {
                return std::isfinite(entry.amount);
            }));
}

std::vector<int> Collocation::pivotColumns(int size, int firstColumn) const
{
    const int before = firstNode() - firstColumn;
    std::vector<int> columns(size);
    for (int row = 0; row < size; ++row) {
        columns[row] = row < nodeValues() ? before + ((row + m_shape.dimension) % nodeValues())
                       : row < nodeValues() + before ? row - nodeValues()
                                                     : row;
    }
    return columns;
}

std::optional<ImplicitCurve::Linearised> Collocation::solveAt(const Vector& y, const Vector& normal)
{
    m_progress.spend((secondsPerWork * (work() - std::exchange(m_workPaid, work()))) +
                     m_equations.takeWork());
    // The chord method: within this distance in the unknowns the old factors are used again. Each
    // step then cuts the error by a factor in proportion to the distance, and saves an LU.
    constexpr double chordRadius = 2e-5;
    // That factor is also the error of the tangent. Where the curve bends sharply it exceeds this,
    // and new factors are made.
    constexpr double slowestContraction = 1e-3;
    const double gap = m_factorisedAt.empty() ? INFINITY : distance(y, m_factorisedAt);
    const bool mustFactorise = gap > chordRadius || normal != m_factorisedNormal ||
                               std::abs(dot(normal, plus(y, -1, m_factorisedAt))) > roundingError;
    Vector residual;
    if (mustFactorise) {
        m_factorisedAt.clear();
    }
    if (!assembleCurve(y, residual, mustFactorise ? &m_jacobian : nullptr)) {
        return std::nullopt;
    }
    if (mustFactorise) {
        const int last = sizeOf(y) - 1;
        for (int column = 0; column <= last; ++column) {
            if (normal[column] != 0) {
                m_jacobian.entries.push_back({last, column, fullRowWeight * normal[column]});
            }
        }
        m_solver.expectPivots(pivotColumns(sizeOf(y), 0));
        if (!m_solver.update(sizeOf(y), m_jacobian.entries)) {
            return std::nullopt;
        }
        m_factorisedAt = y;
        m_factorisedNormal = normal;
        m_direction =
            m_solver.solve(scaled(unitVector(sizeOf(y), last), fullRowWeight), m_direction);
    }
    Linearised result{m_solver.solve(scaled(residual, -1)), m_direction};
    if (!mustFactorise && maxNorm(result.step) > (slowestContraction * gap) + roundingError) {
        m_factorisedAt.clear();
        return solveAt(y, normal);
    }
    keepAbsent(y, residual, result);
    return result;
}

/// A variable that is zero, and whose equation holds exactly, stays so, but for the rounding that
/// the full rows carry over from the others.
void Collocation::keepAbsent(const Vector& y, const Vector& residual, Linearised& solution) const
{
    // In a direction of length one or more, this is far above rounding, even if that is amplified.
    constexpr double negligible = 1e-6;
    const int n = m_shape.dimension;
    for (int i = 0; i < n; ++i) {
        bool stays = true;
        for (int k = i; stays && k < nodeValues(); k += n) {
            stays = y[firstNode() + k] == 0 && residual[k] == 0 &&
                    std::abs(solution.direction[firstNode() + k]) < negligible;
        }
        for (int k = firstNode() + i; stays && k < firstNode() + nodeValues(); k += n) {
            solution.step[k] = solution.direction[k] = 0;
        }
    }
}

/// Bordered by the branch's own tangent, the Jacobian is singular in that direction alone, which
/// therefore dwarfs all others in a solution.
std::optional<Vector> Collocation::crossingDirection(const CurvePoint& point)
{
    if (!solveAt(point.at, point.tangent)) {
        return std::nullopt;
    }
    Vector side = arbitraryVector(nodeValues());
    side.resize(point.at.size());
    Vector direction = m_solver.solve(side);
    // Entries below this share of the greatest are what is left of the other directions.
    constexpr double residue = 1e-7;
    const double least = residue * maxNorm(direction);
    std::ranges::replace_if(direction, [&](double entry) { return std::abs(entry) < least; }, 0.0);
    return std::isnormal(norm(direction)) ? std::optional(scaled(direction, 1 / norm(direction)))
                                          : std::nullopt;
}

} // namespace lucilia
