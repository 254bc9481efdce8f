#include "core/equilibria/search/equilibria.h"

#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/optimisation/newton.h"

#include "core/equilibria/confirmation.h"
#include "core/equilibria/search/index_count.h"
#include "core/equilibria/search/scan.h"
#include "core/integration/integrator.h"
#include "core/integration/simulation.h"

namespace lucilia {
namespace {

/// Of the size of an equation's terms: well above their rounding, which is all that a root leaves.
constexpr double greatestResidual = 1e-10;

/// Of a variable's scale. Newton's method settles to 1e-10, so a smaller value has hardly a digit.
constexpr double trace = 1e-9;

class FaceSearch {
public:
    FaceSearch(SteadyProblem& problem, const Face& face, const Parameters& at,
               std::vector<SteadyState>& found)
        : m_problem(problem)
        , m_face(face)
        , m_at(at)
        , m_scales(problem.equations.sizes())
        , m_found(found)
    {
    }

    void run(int startsPerVariable, const Progress& progress)
    {
        if (m_face.free.empty()) {
            tryFrom(Vector(m_scales.size()));
            return;
        }
        if (m_face.free.size() == 1 && m_problem.conservation.count() == 0) {
            for (const Vector& state : scanForEquilibria(m_problem, m_face, m_at)) {
                add(state, true);
            }
            return;
        }
        if (hasOneSignedRate()) {
            return;
        }
        // Where all are positive, the starts of other magnitudes stand in for some of these.
        const int each = startsPerVariable - (hasSigned() ? 0 : 1);
        // Each variable and each find earns more starts, as equilibria seldom come alone. The cap
        // on both factors bounds the work.
        constexpr int greatestFactor = 8;
        const int starts = each * std::min(sizeOf(m_face.free), greatestFactor);
        for (int index = 0; index < starts * std::clamp(count(), 1, greatestFactor); ++index) {
            progress.advance(std::min(1.0, 1.0 * index / starts) / 3);
            tryFrom(startingState(index));
        }
        tryOtherMagnitudes(startsPerVariable, progress.step(1, 3));
        // Far out a network's inputs saturate, and Newton's method goes straight to its outer
        // states. The corners give either sign to the even and to the odd variables, at so many
        // scales that a sigmoid is flat.
        constexpr int corners = 4;
        constexpr double farOut = 30;
        for (int corner = 0; corner < corners && hasSigned(); ++corner) {
            Vector start = scaled(m_scales, farOut);
            for (int i = 0; i < sizeOf(start); ++i) {
                start[i] *= isSigned(i) && (corner & (1 << (i % 2))) != 0 ? -1 : 1;
            }
            tryNear(start);
        }
        // Each variable in turn above the others, as in the states of a switch.
        const int leaders = std::min(sizeOf(m_face.free), 2 * startsPerVariable);
        for (int k = 0; k < leaders; ++k) {
            progress.advance((2 + (1.0 * k / leaders)) / 3);
            tryFromRough(m_problem.balance.relax(m_face.free, m_scales, m_face.free[k], m_at));
        }
    }

    /// Of a continuum, the member before an outbreak and that after it both matter.
    void tryMember(const Vector& hint, bool isOfHistory)
    {
        const int before = sizeOf(m_found);
        m_takesMembers = true;
        tryNear(hint);
        m_takesMembers = false;
        if (sizeOf(m_found) > before && !m_found.back().isIsolated) {
            m_found.back().isOfHistory = isOfHistory;
        }
    }

    /// From the part of a state that lies on this face.
    void tryNear(const Vector& hint)
    {
        Vector start(hint.size());
        for (const int i : m_face.free) {
            if (!std::isfinite(hint[i]) ||
                (m_face.roles[i] == Face::Role::Logarithmic && !std::isnormal(hint[i]))) {
                return;
            }
            start[i] = hint[i];
        }
        tryFrom(start);
    }

    /// A saddle lies between two stable states, on a scale of logarithms or a plain one.
    void tryBetweenKnownOnes(const Progress& progress)
    {
        // Up to this many known ones are paired, with as many starts between each pair, so the work
        // is its cube.
        constexpr int places = 8;
        const int known = std::min(sizeOf(m_found), places);
        for (int trial = 0; trial < known * known * places; ++trial) {
            progress.throwIfStopped();
            const Vector a = m_found[(trial / places) % known].state;
            const Vector b = m_found[trial / places / known].state;
            const double share = ((trial % places) + 0.5) / places;
            Vector between(a.size());
            for (std::size_t i = 0; i < a.size() && a != b; ++i) {
                between[i] = a < b && a[i] * b[i] > 0 ? a[i] * std::pow(b[i] / a[i], share)
                                                      : std::lerp(a[i], b[i], share);
            }
            if (a != b) {
                tryNear(between);
                tryFromRough(m_problem.balance.findFrom(m_face.free, between, m_at));
            }
        }
    }

private:
    int count() const
    {
        return static_cast<int>(std::ranges::count(m_found, &m_face, &SteadyState::face));
    }

    bool isSigned(int variable) const { return !m_problem.model.variables[variable].isNonnegative; }

    bool hasSigned() const
    {
        return std::ranges::any_of(m_face.free, [&](int i) { return isSigned(i); });
    }

    Vector startingState(int index) const
    {
        // In e-folds about the scales, taken in turn: near starts converge, wide ones explore.
        constexpr std::array spreads = {1.0, 3.0, 2.0, 6.0};
        // Every third start moves all variables together, by up to five decades, since the history
        // may miss their scale. The sines here only stand in for random numbers, repeatably.
        constexpr double commonEFolds = 12;
        const double common = index % 3 == 2 ? commonEFolds * std::sin(1.7 * index) : 0;
        const Vector sizes = genericState(m_scales, index, spreads[index % spreads.size()]);
        Vector state(sizes.size());
        for (const int i : m_face.free) {
            const bool isNegative =
                isSigned(i) && std::sin(index * (3.9 + (i * 2.3) + (0.37 * index * i))) < 0;
            state[i] = sizes[i] * std::exp(common) * (isNegative ? -1 : 1);
        }
        return state;
    }

    /// The history says little about the size of a population that it only seeds.
    void tryOtherMagnitudes(int starts, const Progress& progress)
    {
        for (int index = 0; index < starts; ++index) {
            progress.advance(1.0 * index / starts);
            tryFromRough(m_problem.balance.find(m_face.free, m_scales, index, m_at));
        }
    }

    void tryFromRough(const std::optional<Vector>& rough)
    {
        // A balance has only about three digits.
        constexpr double roughTolerance = 5e-3;
        const auto isKnown = [&](const SteadyState& known) {
            return isSameState(known.state, *rough, roughTolerance);
        };
        if (rough && std::ranges::none_of(m_found, isKnown)) {
            tryNear(*rough);
        }
    }

    /// Whether some rate has terms of one sign only, as that of a predator without prey has.
    bool hasOneSignedRate() const
    {
        SteadyEquations& equations = m_problem.equations;
        if (equations.hasKinks() || hasSigned()) {
            return false;
        }
        // At any one size, a steep term of the other sign may be lost in rounding. So several are
        // tried, one of them next to zero.
        constexpr std::array sizes = {1.0, 1e-100, 10.0, 1e3, 0.1};
        std::vector<int> suspects = m_face.free;
        for (const double size : sizes) {
            equations.evaluate(scaled(startingState(0), size), m_at);
            std::erase_if(suspects, [&](int i) {
                return std::abs(equations.rate(i)) != equations.termSize(i) ||
                       (size == 1 && !std::isnormal(equations.rate(i)));
            });
        }
        return !suspects.empty();
    }

    /// Newton's method; `nullVector` is then the direction in which the solution is not determined.
    std::optional<Vector> solveFrom(EquilibriumCurve& states, const Vector& start,
                                    Vector& nullVector)
    {
        // A step changes a variable at most twelvefold, as the linearisation says little further
        // off. There are enough steps to go all the way to `furthest` and then converge.
        constexpr double longestStep = 2.5 * EquilibriumCurve::perEFold;
        constexpr int mostSteps = 60;
        // Of a Jacobian of order one: far above its rounding, and only just above the residual.
        constexpr double rankTolerance = 1e-9;
        Vector residual;
        const auto stepAt = [&](const Vector& y) -> std::optional<Vector> {
            // At 1e26 times the start, or its inverse, the iteration has run away.
            constexpr double furthest = 60 * EquilibriumCurve::perEFold;
            if (maxNorm(y) > furthest || !states.evaluate(y, residual, m_jacobian)) {
                return std::nullopt;
            }
            Matrix side(sizeOf(residual), 1);
            std::ranges::transform(residual, side.entries().begin(), std::negate());
            return solve(m_jacobian, side, m_solver).column(0);
        };
        std::optional<Vector> y = newton(stepAt, start, {mostSteps, longestStep});
        if (!y || !states.evaluate(*y, residual, m_jacobian) ||
            maxNorm(residual) > greatestResidual) {
            return std::nullopt;
        }
        const std::vector<Vector> undetermined =
            y->empty() ? std::vector<Vector>() : nullSpace(m_jacobian, rankTolerance, m_solver);
        nullVector = undetermined.empty() ? Vector() : undetermined[0];
        return y;
    }

    void tryFrom(const Vector& start)
    {
        EquilibriumCurve rough(m_problem, m_face, ParameterSlice::point(m_at), start);
        Vector nullVector;
        std::optional<Vector> y = solveFrom(rough, rough.unknownsOf(start, {}).value(), nullVector);
        if (!y) {
            return;
        }
        // Once more in the solution's own units, as the start's may be far too coarse.
        EquilibriumCurve states(m_problem, m_face, ParameterSlice::point(m_at), rough.stateOf(*y));
        y = solveFrom(states, states.unknownsOf(rough.stateOf(*y), {}).value(), nullVector);
        if (!y || states.margin(*y) < 0) {
            return;
        }
        // Of a variable's scale: what the noise of Newton's method leaves of zero where the
        // Jacobian is singular, and what rounding leaves elsewhere.
        constexpr double singularZero = 1e-7;
        constexpr double roundedZero = 1e-14;
        Vector state = states.stateOf(*y);
        for (const int i : m_face.free) {
            const bool isLogarithmic = m_face.roles[i] == Face::Role::Logarithmic;
            // Next to a branch point the rate per capita vanishes for any population small enough.
            if (isLogarithmic && !nullVector.empty() &&
                std::abs(state[i]) < singularZero * m_scales[i]) {
                return;
            }
            if (!isLogarithmic && (std::abs(state[i]) < roundedZero * m_scales[i] ||
                                   (state[i] < 0 && !isSigned(i)))) {
                state[i] = 0;
            }
        }
        refineTraces(state);
        if (!nullVector.empty() && isBesideAKnownOne(state)) {
            return;
        }
        bool isIsolated = true;

        if (!nullVector.empty()) {
            // From a tenth of an e-fold along the null vector, Newton's method returns to an
            // isolated solution, but stays on a continuum.
            constexpr double probe = 0.1 * EquilibriumCurve::perEFold;
            Vector unused;
            const std::optional<Vector> other =
                solveFrom(states, plus(*y, probe, nullVector), unused);
            isIsolated = !other || distance(*other, *y) < probe / 2;
        }
        add(state, isIsolated);
    }

    /// Newton's method leaves a variable far below its scale with few digits or none, as it does a
    /// gene that is switched off. Its own equation, with the others held, has them all:
    ///   x = -f(0) / f'(0).
    void refineTraces(Vector& state) const
    {
        SteadyEquations& equations = m_problem.equations;
        for (const int i : m_face.free) {
            if (m_face.roles[i] != Face::Role::Plain || std::abs(state[i]) > trace * m_scales[i]) {
                continue;
            }
            Vector without = state;
            without[i] = 0;
            equations.evaluate(without, m_at);
            const double value = -equations.rate(i) / equations.jacobian()(i, i);
            if (std::abs(equations.rate(i)) > greatestResidual * equations.termSize(i) &&
                (value > 0 || isSigned(i)) && std::abs(value) < 2 * trace * m_scales[i]) {
                without[i] = value;
                equations.evaluate(without, m_at);
                state[i] = std::abs(equations.rate(i)) < greatestResidual * equations.termSize(i)
                               ? value
                               : state[i];
            }
        }
    }

    /// Rounding scatters a triple root, as at a pitchfork, over a third of the digits.
    bool isBesideAKnownOne(const Vector& state) const
    {
        // Some ten times the cube root of rounding.
        constexpr double scatter = 1e-4;
        return std::ranges::any_of(m_found, [&](const SteadyState& known) {
            return m_face.holds(known.state) && std::ranges::all_of(m_face.free, [&](int i) {
                       return std::abs(state[i] - known.state[i]) <
                              scatter * (std::abs(state[i]) + m_scales[i]);
                   });
        });
    }

    void add(const Vector& state, bool isIsolated)
    {
        const auto repeats = [&](const SteadyState& known) {
            // Near a degenerate equilibrium at zero, Newton's method stops short of it.
            const auto isZeroHere = [&](int i) { return std::abs(state[i]) < trace * m_scales[i]; };
            const auto agrees = [&](int i) {
                return known.state[i] == 0 ? m_face.roles[i] == Face::Role::Plain && isZeroHere(i)
                                           : isSameState({known.state[i]}, {state[i]});
            };
            return isSameState(known.state, state) ||
                   (known.face == &m_face && !isIsolated && !known.isIsolated &&
                    !(m_takesMembers && known.isOfHistory)) ||
                   (known.face->holds(state) && known.face != &m_face &&
                    known.face->free.size() < m_face.free.size()) ||
                   (m_face.holds(known.state) && std::ranges::all_of(m_face.free, agrees));
        };

        if (count() < mostEquilibriaPerFace && std::ranges::none_of(m_found, repeats) &&
            isEquilibrium(m_problem, m_face, state, m_at, isIsolated)) {
            m_found.push_back({&m_face, state, isIsolated});
        }
    }

    SteadyProblem& m_problem;
    const Face& m_face;
    const Parameters& m_at;
    const Vector& m_scales;
    std::vector<SteadyState>& m_found;
    SparseMatrix m_jacobian;
    SparseSolver m_solver;
    bool m_takesMembers = false;
};

/// Roughly: it is only a start.
Vector endOfRun(const Dynamics& dynamics, const Parameters& at, const Progress& progress)
{
    // A few milliseconds, also where the steps are implicit and the system is large: a step is
    // reckoned to cost an overhead and the entries of its Jacobian.
    constexpr int budget = 300'000;
    constexpr int stepOverhead = 100;
    const std::int64_t steps =
        budget / (stepOverhead + (dynamics.ownVariables * dynamics.ownVariables));
    // Loose, and long enough for slow transients: Newton's method supplies the digits.
    constexpr double tolerance = 1e-4;
    constexpr double usualRuns = 100;
    Integrator integrator(dynamics, at,
                          {.until = usualRuns * usualDuration(dynamics.model, at),
                           .tolerance = tolerance,
                           .stepLimit = steps,
                           .isProbe = true},
                          progress);
    while (integrator.advance()) {
    }
    return integrator.state();
}

void searchFaces(SteadyProblem& problem, const Parameters& at, const EquilibriumSearch& search,
                 const Progress& progress, FoundEquilibria& found)
{
    std::vector<Vector> hints = search.hints;
    if (search.withRun) {
        hints.push_back(endOfRun(problem.conservation.dynamics(), at, progress.silent()));
    }
    const Vector start = problem.conservation.startAt(at);
    for (int index = 0; const Face& face : problem.faces.all) {
        FaceSearch onFace(problem, face, at, found.all);
        if (!face.composition.absent.empty()) {
            onFace.tryMember(start, true);
        }
        onFace.run(search.startsPerVariable, progress.step(index++, sizeOf(problem.faces.all)));
        std::ranges::for_each(hints, [&](const Vector& hint) { onFace.tryMember(hint, false); });
    }
    if (violatesIndexSum(problem, at, found.all)) {
        // More than doubles the usual effort, which is affordable as it is seldom needed.
        constexpr int harderStarts = 40;
        for (const Face& face : problem.faces.all) {
            FaceSearch onFace(problem, face, at, found.all);
            onFace.tryBetweenKnownOnes(progress);
            if (violatesIndexSum(problem, at, found.all)) {
                onFace.run(search.startsPerVariable + harderStarts, progress.silent());
            }
        }
        if (violatesIndexSum(problem, at, found.all)) {
            found.notes.add({Note::Kind::Doubt, "the indices of the equilibria do not add up, so "
                                                "there is probably one more that was not found"});
        }
    }
}

} // namespace

bool isSameState(const Vector& a, const Vector& b, double tolerance)
{
    return std::ranges::equal(a, b, [=](double x, double y) {
        return std::abs(x - y) <= tolerance * std::max(std::abs(x), std::abs(y));
    });
}

double relativeDistance(const Vector& a, const Vector& b)
{
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        sum += a[i] == b[i] ? 0 : std::abs(a[i] - b[i]) / (std::abs(a[i]) + std::abs(b[i]));
    }
    return sum;
}

FoundEquilibria findEquilibria(SteadyProblem& problem, const Parameters& at,
                               const EquilibriumSearch& search, const Progress& progress)
{
    FoundEquilibria found;
    // The rest is for the stability of those that were found.
    found.isCutShort = !progress.attempt([&] { searchFaces(problem, at, search, progress, found); },
                                         search.mayFallShort ? 0.5 : 1);
    if (found.isCutShort && !search.mayFallShort) {
        throw Spent();
    }
    if (found.isCutShort) {
        found.notes.add(cutShort("the search for equilibria"));
    }
    std::ranges::sort(found.all, {},
                      [](const SteadyState& each) { return std::tie(each.face, each.state); });
    return found;
}

} // namespace lucilia
