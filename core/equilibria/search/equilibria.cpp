#include "core/equilibria/search/equilibria.h"

#include "core/equilibria/confirmation.h"
#include "core/equilibria/search/deflation.h"
#include "core/equilibria/search/index_count.h"
#include "core/equilibria/search/scan.h"
#include "core/integration/integrator.h"
#include "core/numerics/precision.h"
#include "core/numerics/statistics/statistics.h"
#include "core/simulation/run_length.h"
#include "core/simulation/simulation.h"

namespace lucilia {
namespace {

/// Where a start of Newton's method came from.
enum class Origin : std::uint8_t { Sequence, History, Hint };

/// The search on one face. It adds to a list that also holds the equilibria of smaller faces.
class FaceSearch {
public:
    FaceSearch(SteadyProblem& problem, const Face& face, const Parameters& at,
               std::vector<SteadyState>& found)
        : m_problem(problem)
        , m_face(face)
        , m_at(at)
        , m_sizes(problem.equations.sizes())
        , m_found(found)
        , m_newton(problem, face, at)
    {
    }

    /// Each call goes on in the sequence of starts where the last one ended.
    void run(int startsPerVariable, const Progress& progress)
    {
        if (m_face.free.empty()) {
            tryHint(m_sizes, Origin::Sequence);
        } else if (m_face.free.size() == 1 && m_problem.conservation.count() == 0) {
            for (const Vector& state : scanForEquilibria(m_problem, m_face, m_at)) {
                add(state, true, Origin::Sequence);
            }
        } else if (!hasOneSignedRate()) {
            tryStarts(startsPerVariable, progress);
        }
    }

    /// Starts from the part of a state that lies on this face.
    void tryHint(const Vector& hint, Origin origin)
    {
        const auto isUsable = [&](int i) {
            return isPlain(i) ? std::isfinite(hint[i]) : std::isnormal(hint[i]);
        };
        if (std::ranges::all_of(m_face.free, isUsable)) {
            accept(m_newton.solveRates(onFace(hint)), origin);
        }
    }

private:
    int count() const
    {
        return static_cast<int>(std::ranges::count(m_found, &m_face, &SteadyState::face));
    }

    /// The state with all variables but the free ones set to zero.
    Vector onFace(const Vector& state) const
    {
        Vector part(state.size());
        std::ranges::for_each(m_face.free, [&](int i) { part[i] = state[i]; });
        return part;
    }

    bool isSigned(int variable) const { return !m_problem.model.variables[variable].isNonnegative; }
    bool isPlain(int variable) const { return m_face.roles[variable] == Face::Role::Plain; }

    /// The starts are Sobol's sequence, after a first one at the natural sizes. They come in
    /// batches, one for each equilibrium found, since a face that has two is likely to have more.
    void tryStarts(int startsPerVariable, const Progress& progress)
    {
        // These trade the chance of missing an equilibrium against time. Beyond `greatestFactor`
        // variables or equilibria, the number of starts grows no further.
        constexpr int fewestStarts = 5;
        constexpr int greatestFactor = 6;
        // Any shift of the sequence will do. This one missed least in brief searches of published
        // models.
        constexpr unsigned seed = 7;
        const int n = sizeOf(m_face.free);
        // Each point counts as two starts, as it is tried in both forms of the equations.
        const int batch = fewestStarts + (startsPerVariable * std::min(n, greatestFactor) / 2);
        m_newton.deflate(m_found);
        for (int round = 0; round < std::clamp(count(), 1, greatestFactor); ++round) {
            for (const Vector& point : sobolPoints(m_pointsUsed, batch, n + 2, seed)) {
                progress.advance(std::min(1.0, 1.0 * m_pointsUsed / batch));
                const Vector start = m_pointsUsed++ == 0 ? onFace(m_sizes) : startAt(point);
                accept(m_newton.solveRates(start), Origin::Sequence);
                accept(m_newton.solveBalance(start), Origin::Sequence);
            }
        }
    }

    /// Maps a point of the unit cube to a state. Its first coordinate sets how widely the variables
    /// scatter about their natural sizes, and its second moves them all together. Each further one
    /// gives the size of one variable, and its sign if it may be negative.
    Vector startAt(const Vector& point) const
    {
        // The spread is in e-folds. Near starts converge more often, and wide ones reach further.
        constexpr Range spreads{2, 12, true};
        const double spread = spreads.at(point[0]);
        Vector state(m_sizes.size());
        for (int k = 2; const int i : m_face.free) {
            const double own = isSigned(i) ? (2 * point[k++]) - 1 : point[k++];
            const double eFolds = 2 * spread * (point[1] + std::abs(own) - 1);
            state[i] = std::copysign(m_sizes[i] * std::exp(eFolds), own);
        }
        return state;
    }

    /// Whether some rate has terms of one sign only, as that of a predator without prey has.
    bool hasOneSignedRate() const
    {
        SteadyEquations& equations = m_problem.equations;
        if (equations.hasKinks() ||
            std::ranges::any_of(m_face.free, [&](int i) { return isSigned(i); })) {
            return false;
        }
        // At any one size, a steep term of the other sign may be lost in rounding. So several are
        // tried, one of them next to zero.
        constexpr std::array factors = {1.0, 1e-100, 10.0, 1e3, 0.1};
        std::vector<int> suspects = m_face.free;
        for (const double factor : factors) {
            equations.evaluate(scaled(onFace(m_sizes), factor), m_at);
            std::erase_if(suspects, [&](int i) {
                return std::abs(equations.rate(i)) != equations.termSize(i) ||
                       (factor == 1 && !std::isnormal(equations.rate(i)));
            });
        }
        return !suspects.empty();
    }

    /// Solves once more in the units of the solution itself, since those of its start may be far
    /// too coarse, and adds the result.
    void accept(const std::optional<Vector>& rough, Origin origin)
    {
        if (!rough) {
            return;
        }
        EquilibriumCurve curve(m_problem, m_face, ParameterSlice::point(m_at), *rough);
        std::optional<Vector> y = curve.unknownsOf(*rough, {});
        y = y ? m_newton.polish(curve, *y) : y;
        if (!y || curve.margin(*y) < 0) {
            return;
        }
        const Vector state = withTracesRefined(curve.stateOf(*y));
        const std::vector<Vector> undetermined = m_newton.nullVectors();
        if (undetermined.empty()) {
            add(state, true, origin);
        } else if (!isArtefactOfRounding(state, origin)) {
            // From a tenth of an e-fold along the null vector, Newton's method returns to an
            // isolated solution, but stays on a continuum.
            constexpr double probe = 0.1 * EquilibriumCurve::perEFold;
            const std::optional<Vector> other =
                m_newton.polish(curve, plus(*y, probe, undetermined[0]));
            add(state, !other || distance(*other, *y) < probe / 2, origin);
        }
    }

    /// Whether a solution with a singular Jacobian is one of three kinds that rounding makes up.
    bool isArtefactOfRounding(const Vector& state, Origin origin) const
    {
        // Next to a branch point the rate per capita vanishes for any population small enough.
        const auto hasFaded = [&](int i) {
            return !isPlain(i) && std::abs(state[i]) < doubleRootAccuracy * m_sizes[i];
        };
        // Far out, the small terms of a rate are lost beside large ones that cancel.
        const bool hasRunAway = origin == Origin::Sequence &&
                                doubleRootAccuracy * maxNorm(quotients(state, m_sizes)) > 1;
        // A triple root, as at a pitchfork, is found in a slightly different place each time.
        const auto isBeside = [&](const SteadyState& known) {
            return m_face.holds(known.state) && std::ranges::all_of(m_face.free, [&](int i) {
                       return std::abs(state[i] - known.state[i]) <
                              tripleRootAccuracy * (std::abs(state[i]) + m_sizes[i]);
                   });
        };
        return hasRunAway || std::ranges::any_of(m_face.free, hasFaded) ||
               std::ranges::any_of(m_found, isBeside);
    }

    /// Newton's method leaves a variable far below its natural size with few digits or none, as it
    /// does a gene that is switched off. Its own equation, with the others held, has them all:
    ///   x = −f(0) / f′(0).
    Vector withTracesRefined(Vector state) const
    {
        for (const int i : m_face.free) {
            if (isPlain(i) &&
                (isSigned(i) ? std::abs(state[i]) : state[i]) < roundingNoise * m_sizes[i]) {
                state[i] = 0;
            }
        }
        SteadyEquations& equations = m_problem.equations;
        const auto isSolvedBy = [&](const Vector& trial, int i) {
            equations.evaluate(trial, m_at);
            return std::abs(equations.rate(i)) <= convergedStep * equations.termSize(i);
        };
        for (const int i : m_face.free) {
            if (!isPlain(i) || std::abs(state[i]) > solutionError * m_sizes[i]) {
                continue;
            }
            Vector trial = state;
            trial[i] = 0;
            if (!isSolvedBy(trial, i)) {
                trial[i] = -equations.rate(i) / equations.jacobian()(i, i);
                if ((trial[i] > 0 || isSigned(i)) &&
                    std::abs(trial[i]) < 2 * solutionError * m_sizes[i] && isSolvedBy(trial, i)) {
                    state = trial;
                }
            }
        }
        return state;
    }

    /// Adds an equilibrium to the list if it is new and passes its confirmation. One member stands
    /// for a continuum, but a hint may add a second to that of the history: in an epidemic, these
    /// are the states before and after the outbreak.
    void add(const Vector& state, bool isIsolated, Origin origin)
    {
        const auto repeats = [&](const SteadyState& known) {
            // Near a degenerate equilibrium at zero, Newton's method stops short of it.
            const auto agrees = [&](int i) {
                return known.state[i] == 0 && isPlain(i)
                           ? std::abs(state[i]) < solutionError * m_sizes[i]
                           : isSameState({known.state[i]}, {state[i]});
            };
            const bool isOnSameContinuum = known.face == &m_face && !isIsolated &&
                                           !known.isIsolated &&
                                           !(origin == Origin::Hint && known.isOfHistory);
            const bool isOnSmallerFace =
                known.face->holds(state) && known.face->free.size() < m_face.free.size();
            return isOnSameContinuum || isOnSmallerFace ||
                   (m_face.holds(known.state) && std::ranges::all_of(m_face.free, agrees));
        };
        if (count() < mostEquilibriaPerFace && std::ranges::none_of(m_found, repeats) &&
            isEquilibrium(m_problem, m_face, state, m_at, isIsolated)) {
            m_found.push_back(
                {&m_face, state, isIsolated, !isIsolated && origin == Origin::History});
            m_newton.deflate(m_found);
        }
    }

    SteadyProblem& m_problem;
    const Face& m_face;
    const Parameters& m_at;
    const Vector& m_sizes;
    std::vector<SteadyState>& m_found;
    DeflatedNewton m_newton;
    int m_pointsUsed = 0;
};

/// Where a run from the history ends. It is only a start for Newton's method, so it may be rough.
Vector endOfRun(const Dynamics& dynamics, const Parameters& at, const Progress& progress)
{
    // The run takes a few milliseconds, even if the steps are implicit and the system is large. A
    // step is reckoned to cost an overhead and the entries of its Jacobian.
    constexpr int budget = 300'000;
    constexpr int stepOverhead = 100;
    const std::int64_t steps =
        budget / (stepOverhead + (dynamics.ownVariables * dynamics.ownVariables));
    // The run is inaccurate, but long enough for slow transients.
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
    std::vector<FaceSearch> searches;
    for (int index = 0; const Face& face : problem.faces.all) {
        FaceSearch& each = searches.emplace_back(problem, face, at, found.all);
        if (!face.composition.absent.empty()) {
            each.tryHint(start, Origin::History);
        }
        each.run(search.startsPerVariable, progress.step(index++, sizeOf(problem.faces.all)));
        std::ranges::for_each(hints, [&](const Vector& hint) { each.tryHint(hint, Origin::Hint); });
    }
    // While the indices show that one is missing, the sequence goes on with twice as many starts
    // each time. That is seldom needed, so it may well cost several times the usual search.
    constexpr int mostStartsPerVariable = 100;
    for (int starts = std::max(search.startsPerVariable, 1);
         violatesIndexSum(problem, at, found.all); starts *= 2) {
        if (starts > mostStartsPerVariable) {
            found.notes.add({Note::Kind::Doubt, "the indices of the equilibria do not add up, so "
                                                "there is probably one more that was not found"});
            return;
        }
        std::ranges::for_each(searches,
                              [&](FaceSearch& each) { each.run(starts, progress.silent()); });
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
    // A search that may fall short leaves half of the budget for the stability of what it has
    // found.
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
