#include "core/equilibria/equilibrium_curve.h"

#include "core/base/input_error.h"
#include "core/continuation/tolerances.h"
#include "core/model/structure/applicability.h"
#include "core/model/structure/populations.h"
#include "core/numerics/linear/linear_algebra.h"

namespace lucilia {
namespace {

/// A step that leaves less than this share of a variable has brought it to zero. It is far
/// above the error of a corrected point, and far below what a step leaves by chance.
constexpr double vanishingShare = 1e-5;

std::optional<Model> withInferredPopulations(const Model& source, const ParameterSlice& slice)
{
    require(Analysis::Equilibria, source, slice.domain());
    const std::vector<InferredPopulation> inferred = inferPopulations(source, slice.corners());
    if (inferred.empty()) {
        return std::nullopt;
    }
    Model model = source;
    for (const auto [variable, isOverdrawn] : inferred) {
        model.variables[variable].isOverdrawn = isOverdrawn;
        model.variables[variable].isNonnegative = model.variables[variable].seemsNonnegative = true;
    }
    return model;
}

} // namespace

SteadyProblem::SteadyProblem(const Model& source, const ParameterSlice& slice,
                             const Progress& progress)
    : withPopulations(withInferredPopulations(source, slice))
    , model(withPopulations ? *withPopulations : source)
    , equations(model, slice.generic(), progress)
    , conservation(source, slice.generic(), progress)
    , balance(model, progress)
    , faces(findFaces(equations, balance, slice))
{
}

bool SteadyProblem::isAbsent(const Face& face, int block) const
{
    return std::ranges::any_of(face.blocks[block],
                               [&](int variable) {
                                   return face.roles[variable] == Face::Role::Zero &&
                                          model.variables[variable].isNonnegative;
                               }) &&
           std::ranges::none_of(face.blocks[block], [&](int variable) {
               return model.variables[variable].isOverdrawn;
           });
}

EquilibriumCurve::EquilibriumCurve(SteadyProblem& problem, const Face& face, ParameterSlice slice,
                                   const Vector& near)
    : m_problem(problem)
    , m_face(face)
    , m_slice(std::move(slice))
    , m_unknownOf(face.roles.size(), -1)
{
    for (int unknown = 0; unknown < stateUnknowns(); ++unknown) {
        const int variable = face.free[unknown];
        m_unknownOf[variable] = unknown;
        // A plain variable may happen to be zero just here, which says nothing of its size.
        // Below its unit it is resolved no finer, and each decade above costs steps.
        constexpr double leastShare = 1e-2;
        const double least = leastShare * problem.equations.sizes()[variable];
        // One that is always produced may be far smaller elsewhere on its branch, and still matter.
        constexpr double producedShare = 1e-4;
        const bool isProduced = face.isProduced[variable] && near[variable] != 0;
        m_units.push_back(isLogarithmic(unknown) ? near[variable]
                          : isProduced           ? producedShare * std::abs(near[variable])
                                                 : std::abs(near[variable]) + least);
    }
}

bool EquilibriumCurve::isLogarithmic(int unknown) const
{
    return m_face.roles[m_face.free[unknown]] == Face::Role::Logarithmic;
}

std::optional<Vector> EquilibriumCurve::unknownsOf(const Vector& state,
                                                   const Vector& coordinates) const
{
    Vector y;
    for (int unknown = 0; unknown < stateUnknowns(); ++unknown) {
        const double ratio = state[m_face.free[unknown]] / m_units[unknown];
        y.push_back(perEFold * (isLogarithmic(unknown) ? std::log(ratio) : std::asinh(ratio)));
    }
    y.insert(y.end(), coordinates.begin(), coordinates.end());
    return allFinite(y) ? std::optional(y) : std::nullopt;
}

Vector EquilibriumCurve::stateOf(const Vector& y) const
{
    Vector state(m_face.roles.size());
    for (int unknown = 0; unknown < stateUnknowns(); ++unknown) {
        const double u = y[unknown] / perEFold;
        state[m_face.free[unknown]] =
            m_units[unknown] * (isLogarithmic(unknown) ? std::exp(u) : std::sinh(u));
    }
    return state;
}

double EquilibriumCurve::stateDerivative(const Vector& y, int unknown) const
{
    const double u = y[unknown] / perEFold;
    return m_units[unknown] * (isLogarithmic(unknown) ? std::exp(u) : std::cosh(u)) / perEFold;
}

Vector EquilibriumCurve::stateChange(const Vector& y, const Vector& direction) const
{
    Vector change(m_face.roles.size());
    for (int unknown = 0; unknown < stateUnknowns(); ++unknown) {
        change[m_face.free[unknown]] = stateDerivative(y, unknown) * direction[unknown];
    }
    return change;
}

const ParameterSlice::Place& EquilibriumCurve::placeOf(const Vector& y) const
{
    const auto coordinates = std::span(y).subspan(stateUnknowns(), m_slice.dimension());
    if (!m_place || !std::ranges::equal(m_place->first, coordinates)) {
        m_place.emplace(Vector(coordinates.begin(), coordinates.end()), m_slice(coordinates));
    }
    return m_place->second;
}

double EquilibriumCurve::margin(const Vector& y) const
{
    // A population that is zero may come out this far below it, in unknowns of order one.
    constexpr double rounding = 1e-11;
    double least = 1;
    for (int unknown = 0; unknown < stateUnknowns(); ++unknown) {
        if (!isLogarithmic(unknown) &&
            m_problem.model.variables[m_face.free[unknown]].isNonnegative) {
            least = std::min(least, y[unknown] + rounding);
        }
    }
    return least;
}

bool EquilibriumCurve::evaluate(const Vector& y, Vector& residual, SparseMatrix& jacobian)
{
    const int m = stateUnknowns();
    SteadyEquations& equations = m_problem.equations;
    const ParameterSlice::Place& place = placeOf(y);
    equations.evaluate(stateOf(y), place.values);
    residual.assign(m + m_problem.conservation.count(), 0);
    jacobian.rows = sizeOf(residual);
    jacobian.columns = sizeOf(y);
    jacobian.entries.clear();
    Vector dxdy(m);
    Vector weights(m);
    for (int k = 0; k < m; ++k) {
        dxdy[k] = stateDerivative(y, k);
        weights[k] = equations.termSize(m_face.free[k]);
    }
    for (const SparseEntry& entry : equations.jacobian().entries) {
        const int row = m_unknownOf[entry.i];
        const int column = m_unknownOf[entry.j];
        if (row < 0 || column < 0) {
            continue;
        }
        const double derivative = entry.amount * dxdy[column];
        weights[row] += perEFold * std::abs(derivative);
        // A logarithmic variable's equation is its rate per capita, which has no zero at zero.
        // Its row is multiplied by x again: x ∂(f/x)/∂y = ∂f/∂y − f/perEFold.
        const bool isPerCapita = row == column && isLogarithmic(row);
        jacobian.entries.push_back(
            {row, column, derivative - (isPerCapita ? equations.rate(entry.i) / perEFold : 0)});
    }
    for (int axis = 0; axis < m_slice.dimension() && m > 0; ++axis) {
        const Vector changes = equations.rateChanges(place.derivatives[axis]);
        for (int row = 0; row < m; ++row) {
            jacobian.entries.push_back({row, m + axis, changes[m_face.free[row]]});
        }
    }
    for (int row = 0; row < m; ++row) {
        weights[row] = std::isnormal(weights[row]) ? 1 / weights[row] : 1;
        residual[row] = weights[row] * equations.rate(m_face.free[row]);
    }
    std::ranges::for_each(jacobian.entries, [&](SparseEntry& e) { e.amount *= weights[e.i]; });
    if (m_problem.conservation.count() > 0) {
        addTotals(y, residual, jacobian);
    }
    return allFinite(residual) && jacobian.isFinite();
}

std::vector<int> EquilibriumCurve::edgeMet(const Vector& from, const Vector& to) const
{
    const auto edge = std::ranges::find_if(m_face.openEdges, [&](const std::vector<int>& each) {
        return std::ranges::all_of(
            each, [&](int k) { return !isLogarithmic(k) && to[k] / from[k] < vanishingShare; });
    });
    return edge == m_face.openEdges.end() ? std::vector<int>() : *edge;
}

bool EquilibriumCurve::permitsStep(const Vector& from, const Vector& to)
{
    // A step across the branch of a smaller face must be short enough to interpolate across, yet
    // long enough to keep out of the rounding.
    constexpr double longestCrossing = 1e-3;
    const std::vector<int> edge = edgeMet(from, to);
    return edge.empty() ||
           (distance(from, to) < longestCrossing && to[edge[0]] / from[edge[0]] < -vanishingShare);
}

void EquilibriumCurve::addTotals(const Vector& y, Vector& residual, SparseMatrix& jacobian)
{
    // The derivatives are central differences, since a total depends on the parameters through an
    // integral over the history.

    // Next to a parameter's zero a total may change on the scale of the parameter itself.
    constexpr double shareOfParameter = 1e-2;
    constexpr double shortestStep = 1e-10;
    const int m = stateUnknowns();
    const auto defectsAt = [&](const Vector& at) {
        return m_problem.conservation.defects(stateOf(at), placeOf(at).values);
    };
    std::ranges::copy(defectsAt(y), residual.begin() + m);
    for (int column = 0; column < m + m_slice.dimension(); ++column) {
        const double step = column >= m && y[column] > 0 ? std::clamp(shareOfParameter * y[column],
                                                                      shortestStep, differenceStep)
                                                         : differenceStep;
        const Vector along = unitVector(sizeOf(y), column);
        const Vector change =
            plus(defectsAt(plus(y, step, along)), -1, defectsAt(plus(y, -step, along)));
        for (int total = 0; total < sizeOf(change); ++total) {
            jacobian.entries.push_back({m + total, column, change[total] / (2 * step)});
        }
    }
}

bool EquilibriumCurve::prepareLinearisation(const Vector& y)
{
    return m_problem.equations.prepareLinearisation(stateOf(y), placeOf(y).values);
}

Characteristic EquilibriumCurve::linearisation(const Vector& y, const Vector& direction)
{
    if (direction.empty()) {
        return m_problem.equations.characteristic();
    }
    const ParameterSlice::Place& place = placeOf(y);
    Parameters parameterDirection(place.values.size());
    for (int axis = 0; axis < m_slice.dimension(); ++axis) {
        parameterDirection = plus(std::move(parameterDirection), direction[stateUnknowns() + axis],
                                  place.derivatives[axis]);
    }
    return m_problem.equations.characteristic(stateChange(y, direction), parameterDirection);
}

Characteristic EquilibriumCurve::blockOf(const Characteristic& whole, int block) const
{
    // A total makes Σ A_k singular at any state, so its rank allows only for rounding.
    Characteristic part = whole.block(m_face.blocks[block]);
    const Conservation& totals = m_problem.conservation;
    // A class that only collects, such as the recovered, may have a total of its own.
    const auto hasOwnTotal = [&] {
        Matrix weights(std::max(1, sizeOf(m_face.free)), totals.count());
        for (int i = 0; i < sizeOf(m_face.free) * totals.count(); ++i) {
            weights(i / totals.count(), i % totals.count()) =
                totals.weights(i % totals.count())[m_face.free[i / totals.count()]];
        }
        return part.terms().empty() && !nullSpace(weights, solutionError).empty();
    };
    if (totals.count() > 0 && (!m_problem.isAbsent(m_face, block) || hasOwnTotal())) {
        const int zeros = nullityOf(part.coefficients(true), roundingError * part.scale());
        for (int i = 0; i < std::min(zeros, totals.count()); ++i) {
            part.deflate(0);
        }
    }
    return part;
}

std::vector<Characteristic> EquilibriumCurve::blocksAt(const Vector& y, const Vector& direction)
{
    std::vector<Characteristic> blocks;
    if (prepareLinearisation(y)) {
        const Characteristic whole = linearisation(y, direction);
        for (int block = 0; block < sizeOf(m_face.blocks); ++block) {
            blocks.push_back(blockOf(whole, block));
        }
    }
    return blocks;
}

} // namespace lucilia
