#include "core/simulation/radau.h"

#include "core/numerics/linear_algebra.h"

namespace lucilia {
namespace {

constexpr int stages = 4;
/// The zeros of d³/ds³ [s³(s − 1)⁴], that is of 35s⁴ − 80s³ + 60s² − 16s + 1.
constexpr std::array<double, stages> nodes = {0.08858795951270395, 0.4094668644407347,
                                              0.7876594617608471, 1};

/// For each stage j, the quartic ℓⱼ(s) = (s / cⱼ) Π (s − cₖ) / (cⱼ − cₖ) over k ≠ j, which is 1 at
/// its node, and 0 at the others and at the start.
const std::array<Quartic, stages>& lagrangeBasis()
{
    static const auto all = [] {
        std::array<Quartic, stages> result = {};
        for (int stage = 0; stage < stages; ++stage) {
            auto& c = result[stage].c = {0, 1 / nodes[stage]};
            for (int other = 0; other < stages; ++other) {
                for (int power = stages; power > 0 && other != stage; --power) {
                    c[power] =
                        (c[power - 1] - (nodes[other] * c[power])) / (nodes[stage] - nodes[other]);
                }
            }
        }
        return result;
    }();
    return all;
}

/// u(s) = start + Σ Zⱼ ℓⱼ(s), where `increments` holds Zⱼ = u(cⱼ) − start, stage by stage.
void interpolate(const Vector& start, const Vector& increments, std::vector<Quartic>& pieces)
{
    for (std::size_t i = 0; i < start.size(); ++i) {
        pieces[i] = {{start[i]}};
        for (int stage = 0; stage < stages; ++stage) {
            for (int power = 1; power <= stages; ++power) {
                pieces[i].c[power] +=
                    increments[(stage * start.size()) + i] * lagrangeBasis()[stage].c[power];
            }
        }
    }
}

/// The defect δ(s) = h f(s, u(s)) − u'(s). Leaves u(s) and f in `step.end` and `step.endRates`.
Vector defectAt(double fraction, double h, const StageFunction& f, Step& step)
{
    std::ranges::transform(step.pieces, step.end.begin(),
                           [&](const Quartic& piece) { return piece(fraction); });
    f(fraction, step.end, step.endRates);
    Vector defect(step.end.size());
    std::ranges::transform(
        step.pieces, step.endRates, defect.begin(),
        [&](const Quartic& piece, double rate) { return (h * rate) - piece.derivative(fraction); });
    return defect;
}

/// Variables at zero that have no defect, and feel only each other, have no change either. Pivoting
/// leaves them some rounding, from which an absent population would invade.
void keepAbsent(const Vector& start, const Matrix& jacobian, const Vector& defects, Vector& change)
{
    const int n = sizeOf(start);
    std::vector<bool> isAbsent(n);
    std::vector<int> moving;
    for (int i = 0; i < n; ++i) {
        isAbsent[i] = start[i] == 0;
        for (int stage = 0; stage < stages; ++stage) {
            isAbsent[i] = isAbsent[i] && defects[(stage * n) + i] == 0;
        }
        if (!isAbsent[i]) {
            moving.push_back(i);
        }
    }
    for (std::size_t next = 0; next < moving.size() && sizeOf(moving) < n; ++next) {
        for (int i = 0; i < n; ++i) {
            if (isAbsent[i] && jacobian(i, moving[next]) != 0) {
                isAbsent[i] = false;
                moving.push_back(i);
            }
        }
    }
    for (int i = 0; i < n; ++i) {
        for (int stage = 0; stage < stages && isAbsent[i]; ++stage) {
            change[(stage * n) + i] = 0;
        }
    }
}

} // namespace

/// The simplified Newton method solves δ(cᵢ) = 0 from Z = 0, with one Jacobian J for all stages:
///   (D ⊗ I − I ⊗ hJ) ΔZ = (δ(c₁), …, δ(c₄)),   Dᵢⱼ = ℓⱼ'(cᵢ),
/// where D is the inverse of the method's Runge–Kutta matrix.
///
/// The error estimate is our own. To first order the error e = y − u obeys e' = hJe + δ, e(0) = 0,
/// and one implicit Euler step of that to s = θ gives
///   e(θ) ≈ (I/θ − hJ)⁻¹ δ(θ).
/// So a slow variable adds the defect up, e ≈ θδ = O(h⁵), and a fast one forgets it, e ≈ −δ/(hJ).
/// To leading order that is 2.2 times the greatest error in the step if slow, and 0.57 if fast.
bool radauStep(const Vector& start, double h, const StageFunction& f, const Matrix& jacobian,
               const Vector& allowed, Step& result)
{
    const int n = sizeOf(start);
    // The defect goes as Π (s − cᵢ), whose greatest extremum between nodes is near this.
    constexpr double theta = 0.23;
    Matrix newtonMatrix(stages * n, stages * n);
    Matrix errorMatrix(n, n);
    for (int row = 0; row < n; ++row) {
        for (int column = 0; column < n; ++column) {
            errorMatrix(row, column) =
                (row == column ? 1 / theta : 0) - (h * jacobian(row, column));
            for (int stage = 0; stage < stages; ++stage) {
                newtonMatrix((stage * n) + row, (stage * n) + column) = -h * jacobian(row, column);
            }
        }
        for (int pair = 0; pair < stages * stages; ++pair) {
            newtonMatrix(((pair / stages) * n) + row, ((pair % stages) * n) + row) +=
                lagrangeBasis()[pair % stages].derivative(nodes[pair / stages]);
        }
    }
    const LinearSolver newton(newtonMatrix);
    Vector increments(static_cast<std::size_t>(stages) * n);
    interpolate(start, increments, result.pieces);
    // Of the allowed error: a last change this small leaves nearly all of that to the method.
    constexpr double newtonTolerance = 0.02;
    // An iteration that needs more converges so slowly that a shorter step is cheaper.
    constexpr int mostIterations = 12;
    // From Z = 0 the first changes may grow. After this iteration, growth is divergence.
    constexpr int lastToGrow = 2;
    // Of an increment: below the usual tolerances, and well above the rounding of the solve.
    constexpr double leastRelativeChange = 1e-11;
    double previous = INFINITY;
    for (int iteration = 0; previous > newtonTolerance; ++iteration) {
        Vector defects;
        for (const double node : nodes) {
            std::ranges::copy(defectAt(node, h, f, result), std::back_inserter(defects));
        }
        Vector change = newton(defects);
        keepAbsent(start, jacobian, defects, change);
        increments = plus(std::move(increments), 1, change);
        interpolate(start, increments, result.pieces);
        double size = 0;
        for (std::size_t i = 0; i < change.size(); ++i) {
            // A variable that starts near zero is judged by where it gets to.
            size = std::max(size, std::abs(change[i]) /
                                      std::max(allowed[i % start.size()],
                                               leastRelativeChange * std::abs(increments[i])));
        }
        if (!allFinite(change) || (size > previous && iteration > lastToGrow) ||
            iteration == mostIterations) {
            return false;
        }
        previous = size;
    }
    result.errors = LinearSolver(errorMatrix)(defectAt(theta, h, f, result));
    defectAt(1, h, f, result); // for the end and its rates
    return allFinite(result.errors);
}

} // namespace lucilia
