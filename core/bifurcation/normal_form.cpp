#include "core/bifurcation/normal_form.h"

#include "core/continuation/tolerances.h"
#include "core/spectrum/complex_vector.h"

namespace lucilia {
namespace {

ComplexVector product(const ComplexMatrix& a, const ComplexVector& x, bool isTransposed = false)
{
    ComplexVector result(x.size());
    for (int column = 0; column < a.columns(); ++column) {
        for (int row = 0; row < a.rows(); ++row) {
            result[row] += (isTransposed ? a(column, row) : a(row, column)) * x[column];
        }
    }
    return result;
}

/// Returns false if Δ(λ) is singular.
bool factorise(const Characteristic& equation, Complex lambda, BasicSparseSolver<Complex>& solver)
{
    std::vector<BasicSparseEntry<Complex>> entries;
    equation.entriesAt(lambda, entries);
    return solver.factorise(equation.size(), entries);
}

/// Finds a null vector by inverse iteration just beside the root: x ← Δ⁻¹Δ′x, with both transposed
/// for the left one.
ComplexVector nullVector(const Characteristic& equation, Complex root, bool isLeft,
                         BasicSparseSolver<Complex>& solver)
{
    // So near the root one pass nearly suffices; the second makes up for an unlucky start.
    constexpr int passes = 2;
    factorise(equation, root + (roundingNoise * std::abs(root)), solver);
    const ComplexMatrix derivative = equation.derivative(root);
    ComplexVector x(equation.size());
    // Arbitrary phases, which share no symmetry with a model.
    for (int i = 0; i < sizeOf(x); ++i) {
        x[i] = std::polar(1.0, 1.0 + (i * i));
    }
    for (int pass = 0; pass < passes; ++pass) {
        x = product(derivative, x, isLeft);
        x = normalised(isLeft ? solver.solveTransposed(std::move(x)) : solver.solve(std::move(x)));
    }
    return x;
}

/// The first nonzero component of a vector in natural sizes, converted to the variable's own unit.
Complex firstComponent(const ComplexVector& q, const Vector& sizes)
{
    // The inverse iteration leaves far less than this of a zero in a unit vector.
    constexpr double zeroShare = 1e-10;
    const auto first = std::ranges::find_if(q, [](Complex z) { return std::abs(z) > zeroShare; });
    return first != q.end() ? *first * sizes[first - q.begin()] : 1;
}

} // namespace

ComplexVector eigenvectorOf(const Characteristic& equation, Complex root)
{
    BasicSparseSolver<Complex> solver;
    return nullVector(equation, root, false, solver);
}

NormalForm::NormalForm(SteadyProblem& problem) : m_problem(problem), m_values(compile()) {}

Graph NormalForm::compile()
{
    const Model& model = m_problem.model;
    Graph graph = model.graph;
    // A derivative of the solution is of first order itself, so the third order needs two.
    const MovingDelays moving(model, graph, OnState, 2);
    m_heldDelays = moving.held;
    m_arguments = moving.derivatives;
    for (const PastTerm& term : model.arguments()) {
        m_arguments.push_back({term, 0, term.input});
    }
    std::vector<NodeId> derivative = substitute(graph, model.rates, moving.arguments);
    std::vector<NodeId> all;
    for (int order = 0; order < 3; ++order) {
        InputMap direction;
        auto& [amplitudes, mu, omega] =
            m_directions[order] = {{}, graph.input(OnOther), graph.input(OnOther)};
        for (const MovingDelays::Derivative& argument : m_arguments) {
            const auto [a, b] =
                amplitudes.emplace_back(std::array{graph.input(OnOther), graph.input(OnOther)});
            direction[argument.input] = a;
            if (graph.dependsOn(argument.input, OnFraction)) {
                const NodeId age = moving.heldAge(graph, argument.term.delay);
                const NodeId phase = graph.multiply(omega, age);
                direction[argument.input] =
                    graph.multiply(graph.make(Op::Exp, graph.negate(graph.multiply(mu, age))),
                                   graph.add(graph.multiply(a, graph.make(Op::Cos, phase)),
                                             graph.multiply(b, graph.make(Op::Sin, phase))));
            }
        }
        m_derivatives[order] = derivative = differentiate(graph, derivative, direction);
        m_tapes[order] = record(graph, derivative, OnOther);
        all.insert(all.end(), derivative.begin(), derivative.end());
    }
    m_pointTape = record(graph, all);
    return graph;
}

void NormalForm::moveTo(const Vector& state, const Parameters& at)
{
    const Model& model = m_problem.model;
    m_values.set(model.parameterInputs, at);
    for (const auto& [term, order, input] : m_arguments) {
        m_values[input] = order == 0 ? term.atRest(state[term.variable]) : 0;
    }
    for (int delay = 0; delay < sizeOf(m_heldDelays); ++delay) {
        m_values.set(m_heldDelays[delay], m_problem.equations.agesOf(delay));
    }
    for (const Threshold& threshold : model.thresholds) {
        m_values[threshold.held] = m_problem.equations.lengthOf(threshold);
    }
    m_values.run(m_pointTape);
}

ComplexVector NormalForm::multilinearForm(const std::vector<Mode>& modes)
{
    // The form is linear in each direction: sum over their real and imaginary parts.
    const int order = sizeOf(modes);
    const Vector& sizes = m_problem.equations.sizes();
    std::vector<ComplexVector> amplitudes(order);
    for (int k = 0; k < order; ++k) {
        const auto& [vector, lambda] = modes[k];
        m_values[m_directions[k].mu] = lambda.real();
        m_values[m_directions[k].omega] = lambda.imag();
        for (const auto& [term, power, input] : m_arguments) {
            const bool isPoint =
                !term.isPresent() && !m_problem.model.delays[term.delay].distribution;
            const Kernel kernel =
                isPoint ? Kernel(term.kind, m_values[m_heldDelays[term.delay][0]]) : Kernel();
            amplitudes[k].push_back(vector[term.variable] * sizes[term.variable] *
                                    (power == 0   ? 1
                                     : power == 1 ? lambda
                                                  : lambda * lambda) *
                                    kernel.transform(lambda).value);
        }
    }
    ComplexVector sum(m_problem.model.dimension());
    for (int parts = 0; parts < (1 << order); ++parts) {
        Complex factor = 1;
        for (int k = 0; k < order; ++k) {
            const Complex unit = (parts & (1 << k)) != 0 ? Complex(0, 1) : 1;
            factor *= unit;
            for (std::size_t i = 0; i < m_arguments.size(); ++i) {
                const Complex part = amplitudes[k][i] * std::conj(unit);
                m_values.set(m_directions[k].amplitudes[i], std::array{part.real(), part.imag()});
            }
        }
        m_values.run(m_tapes[order - 1]);
        m_problem.equations.progress().spend(m_values.takeWork());
        for (std::size_t i = 0; i < sum.size(); ++i) {
            sum[i] += factor * m_values[m_derivatives[order - 1][i]] / sizes[i];
        }
    }
    return sum;
}

std::optional<NormalForm::Coefficient> NormalForm::coefficientAt(const Vector& state,
                                                                 const Parameters& at, double omega)
{
    if (!m_problem.equations.prepareLinearisation(state, at)) {
        return std::nullopt;
    }
    const Characteristic equation = m_problem.equations.characteristic();
    moveTo(state, at);

    const Complex root(0, omega);
    const ComplexVector q = nullVector(equation, root, false, m_solver);
    const ComplexVector p = nullVector(equation, root, true, m_solver);
    // A conserved total makes Δ(0) singular; the limit from a slowly growing cycle keeps the total.
    // As a share of ω, √ε balances the bias of that growth against the rounding in Δ⁻¹.
    constexpr double slowGrowth = 1e-8;
    const Complex lambda = root + (m_problem.conservation.count() > 0 ? slowGrowth * omega : 0);
    const Mode phi{q, lambda};
    const Mode phiBar{conjugate(q), std::conj(lambda)};
    bool isResonant = false;
    const auto manifoldCoefficient = [&](Complex exponent, const Mode& other) {
        isResonant = !factorise(equation, exponent, m_solver) || isResonant;
        return Mode{m_solver.solve(multilinearForm({phi, other})), exponent};
    };
    const Mode h20 = manifoldCoefficient(2.0 * lambda, phi);
    const Mode h11 = manifoldCoefficient(2 * lambda.real(), phiBar);
    const std::array terms = {pairing(p, multilinearForm({phi, phi, phiBar})),
                              pairing(p, multilinearForm({phiBar, h20})),
                              2.0 * pairing(p, multilinearForm({phi, h11}))};
    const Complex denominator = 2.0 * pairing(p, product(equation.derivative(root), q));
    const Complex c1 = (terms[0] + terms[1] + terms[2]) / denominator;
    if (!isFinite(c1) || isResonant) {
        return std::nullopt;
    }
    // What is left when the terms cancel, as at a centre, has no sign.
    const double rounding = roundingError *
                            (std::abs(terms[0]) + std::abs(terms[1]) + std::abs(terms[2])) /
                            std::abs(denominator);
    const Complex kept(std::abs(c1.real()) > rounding ? c1.real() : 0,
                       std::abs(c1.imag()) > rounding ? c1.imag() : 0);
    const Vector& sizes = m_problem.equations.sizes();
    double squaredLength = 0;
    for (int i = 0; i < sizeOf(q); ++i) {
        squaredLength += std::norm(q[i] * sizes[i]);
    }
    return Coefficient{kept.real() / omega / squaredLength,
                       kept / std::norm(firstComponent(q, sizes))};
}

} // namespace lucilia
