#include "core/reproduction/next_generation.h"

#include "core/base/names.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/continuation/tolerances.h"
#include "core/equilibria/confirmation.h"
#include "core/numerics/geometry/digraph.h"
#include "core/numerics/linear/linear_algebra.h"
#include "core/reproduction/new_terms.h"
#include "core/reproduction/reproduction_formula.h"
#include "core/spectrum/complex_vector.h"
#include "core/spectrum/root_count.h"

#include <algorithm>
#include <functional>

namespace lucilia {
namespace {

// The linear algebra of invaders whose equations are split into new infections or births F, and all
// other change −V.

struct PerronPair {
    Complex value;
    ComplexVector vector;
    int onCircle = 0; ///< how many eigenvalues have its modulus
};

Matrix transposed(const Matrix& a)
{
    Matrix result(a.columns(), a.rows());
    for (int i = 0; i < sizeOf(a.entries()); ++i) {
        result(i / a.rows(), i % a.rows()) = a.entries()[i];
    }
    return result;
}

/// The eigenpair of V⁻¹F with the greatest real part. The eigenvalues are those of FV⁻¹.
std::optional<PerronPair> perronPair(Matrix f, Matrix v)
{
    Matrix both = f;
    std::ranges::transform(f.entries(), v.entries(), both.entries().begin(),
                           [](double a, double b) { return std::abs(a) + std::abs(b); });
    const Vector units = balance(both);
    for (int k = 0, n = f.rows(); k < n * n; ++k) {
        f.entries()[k] *= units[k / n] / units[k % n];
        v.entries()[k] *= units[k / n] / units[k % n];
    }
    const Matrix generation = solve(v, f);
    const std::vector<Eigenpair> pairs =
        allFinite(generation.entries()) ? eigenpairs(generation) : std::vector<Eigenpair>();
    if (pairs.empty()) {
        return std::nullopt;
    }
    auto [value, vector] =
        std::ranges::max(pairs, {}, [](const Eigenpair& pair) { return pair.value.real(); });
    std::ranges::transform(vector, units, vector.begin(), std::multiplies());
    const auto onCircle =
        std::ranges::count_if(pairs, [modulus = std::abs(value)](const Eigenpair& pair) {
            return std::abs(std::abs(pair.value) - modulus) <= solutionError * modulus;
        });
    return PerronPair{value, vector, static_cast<int>(onCircle)};
}

/// The w with wᵀF = RwᵀV, for the value R of that pair, which must exist.
ComplexVector leftPerronVector(const Matrix& f, const Matrix& v)
{
    return perronPair(transposed(f), transposed(v)).value().vector;
}

/// Whether all invaders disappear if there are no new ones, that is, whether the eigenvalues of V
/// have positive real parts.
bool decays(const Matrix& v)
{
    // Where moves between classes balance, rounding leaves a small rate of either sign.
    const ComplexVector rates = allFinite(v.entries()) ? eigenvalues(v) : ComplexVector();
    const double greatest = largestModulus(rates);
    return !rates.empty() && std::ranges::all_of(rates, [&](Complex z) {
        return z.real() > roundingError * greatest;
    });
}

int placeIn(const std::vector<int>& variables, int variable)
{
    return static_cast<int>(std::ranges::find(variables, variable) - variables.begin());
}

} // namespace

const Invasion* basicInvasion(const std::vector<Invasion>& invasions)
{
    const auto found = std::ranges::max_element(
        invasions, {}, [](const Invasion& each) { return std::pair(each.isBasic, each.number); });
    return found != invasions.end() && found->isBasic ? &*found : nullptr;
}

NextGeneration::NextGeneration(SteadyProblem& problem, const Parameters& at)
    : m_problem(problem)
    , m_model(problem.model)
    , m_terms(problem, at)
{
}

/// A variable that stays zero may be a population although that could not be inferred, as where
/// a delayed outflow might overdraw it. It is none if all rates are odd, as those of neurons are.
std::vector<int> NextGeneration::absentAt(const Vector& state)
{
    const Face& face = m_problem.faces.of(state);
    const auto ratesAt = [&](double sign) {
        m_problem.equations.evaluate(scaled(genericState(m_problem.equations.sizes(), 1, 1), sign),
                                     m_terms.parameters());
        return m_problem.equations.scaledRates();
    };
    const bool isOdd = norm(plus(ratesAt(1), 1, ratesAt(-1))) <= roundingError * norm(ratesAt(1));
    std::vector<int> absent;
    for (int i = 0; i < sizeOf(state); ++i) {
        const Variable& variable = m_model.variables[i];
        if (face.roles[i] == Face::Role::Zero &&
            (variable.isNonnegative || std::ranges::count(m_model.invaders, i) > 0 ||
             (!variable.isSigned && !isOdd))) {
            absent.push_back(i);
        }
    }
    return absent;
}

/// The strongly connected parts of the graph of who makes whom, among those that are absent.
std::vector<std::vector<int>> NextGeneration::invadersAt(const Solution& equilibrium)
{
    const std::vector<int> absent = absentAt(equilibrium.state);
    const int n = sizeOf(absent);
    Digraph makes(n);
    for (int j = 0; j < n; ++j) {
        for (const Entry& entry : m_terms.entriesAt(absent[j], equilibrium.state, Kept::Shares)) {
            if (const int i = placeIn(absent, entry.row); i < n) {
                makes[j].push_back(i);
            }
        }
    }
    std::vector<std::vector<int>> parts = stronglyConnectedParts(makes);
    for (std::vector<int>& part : parts) {
        std::ranges::transform(part, part.begin(), [&](int i) { return absent[i]; });
    }
    return parts;
}

NextGeneration::Split NextGeneration::splitOf(const std::vector<int>& invaders, const Vector& state,
                                              Kept kept)
{
    const int n = sizeOf(invaders);
    Split split{{}, Matrix(n, n), Matrix(n, n)};
    for (int j = 0; j < n; ++j) {
        for (Entry entry : m_terms.entriesAt(invaders[j], state, kept)) {
            entry.row = placeIn(invaders, entry.row);
            entry.column = j;
            if (entry.row < n) {
                split.entries.push_back(entry);
            }
        }
    }
    const std::vector<Term>& terms = m_terms.terms(kept);
    if (std::ranges::any_of(invaders, [&](int i) { return m_model.newTerms.contains(i); })) {
        for (Entry& entry : split.entries) {
            entry.isNew = terms[entry.term].role == Term::Role::New;
        }
    } else {
        chooseNewTerms(m_terms, split.entries, invaders, state, kept);
    }
    const Vector& sizes = m_problem.equations.sizes();
    for (const Entry& entry : split.entries) {
        (entry.isNew ? split.f : split.v)(entry.row, entry.column) +=
            (entry.isNew ? entry.value : -entry.value) * sizes[invaders[entry.column]] /
            sizes[invaders[entry.row]];
    }
    return split;
}

Characteristic NextGeneration::linearisedWithAll(const std::vector<int>& invaders, Vector state)
{
    const Vector traces =
        scaled(genericState(m_problem.equations.sizes(), 1, 1), LinearisedTerms::rarer);
    std::ranges::for_each(invaders, [&](int i) { state[i] = traces[i]; });
    m_problem.equations.evaluate(state, m_terms.parameters());
    return m_problem.equations.characteristic().block(invaders);
}

std::vector<Invasion::Gain> NextGeneration::gainsOf(const Split& split, const Vector& state,
                                                    Kept kept)
{
    const std::vector<Term>& terms = m_terms.terms(kept);
    std::vector<Invasion::Gain> gains;
    for (const Entry& entry : split.entries) {
        const Term& term = terms[entry.term];
        if ((entry.value <= 0 && !entry.isNew) || term.role == Term::Role::Rest) {
            continue;
        }
        // The text's terms come last, and as a rule repeat one of the equation's.
        const auto isSame = [&](const Invasion::Gain& gain) {
            const std::optional<Written> text = textOf(gain, state);
            const std::optional<Written> other = textOf({term.variable, term.summand.value}, state);
            return gain.variable == term.variable && text && other && text->text == other->text;
        };
        const auto known = std::ranges::find_if(gains, [&](const Invasion::Gain& gain) {
            return (gain.variable == term.variable && gain.term == term.summand.value) ||
                   (term.role == Term::Role::New && isSame(gain));
        });
        if (known == gains.end()) {
            gains.push_back({term.variable, term.summand.value, entry.isNew});
        } else {
            known->isNew = known->isNew || entry.isNew;
        }
    }
    std::ranges::stable_sort(gains, {}, &Invasion::Gain::variable);
    return gains;
}

std::optional<Invasion> NextGeneration::invasionOf(const std::vector<int>& invaders,
                                                   const Vector& state, const Progress& progress)
{
    const auto refuse = [&](const std::string& reason) {
        m_refusal = "where " + namesOf(m_model, invaders) + (invaders.size() > 1 ? " are" : " is") +
                    " absent, " + reason;
        return std::nullopt;
    };
    // What crowding by residents adds to a death rate holds no births, however it is written. But
    // logistic growth has its only loss inside the share 1 − x/K.
    Invasion invasion{.invaders = invaders};
    Split split;
    for (const Kept kept : {Kept::Differences, Kept::Shares, Kept::Nothing}) {
        if (kept != Kept::Differences || maxNorm(state) > 0) {
            split = splitOf(invaders, state, invasion.kept = kept);
            if (decays(split.v) && maxNorm(split.f.entries()) > 0) {
                break;
            }
        }
    }
    const Characteristic linear = linearisedWithAll(invaders, state);
    if (!isSplitOf(linear, split.f, split.v)) {
        return refuse("the equations have no derivative");
    }
    const std::optional<PerronPair> perron =
        decays(split.v) ? perronPair(split.f, split.v) : std::nullopt;
    if (!perron || !(perron->value.real() > 0) || perron->value.imag() != 0) {
        return m_refusal.empty() ? refuse(std::string("the linearised equations have no ") +
                                          (decays(split.v) ? "births or new cases" : "losses"))
                                 : std::nullopt;
    }
    invasion.number = perron->value.real();
    invasion.generations = perron->onCircle;
    invasion.gains = gainsOf(split, state, invasion.kept);
    std::map<std::tuple<int, int, bool>, double> net;
    for (const Entry& entry : split.entries) {
        // New ones that leave again after a delay are an integral over the past in disguise.
        net[{entry.row, entry.column, entry.isDelayed}] +=
            entry.isNew ? std::abs(entry.value) : entry.value;
        invasion.isChosenByText = invasion.isChosenByText ||
                                  m_terms.terms(invasion.kept)[entry.term].role == Term::Role::New;
    }
    invasion.isCooperative = std::ranges::all_of(net, [](const auto& entry) {
        const auto [row, column, isDelayed] = entry.first;
        return entry.second >= 0 || (row == column && !isDelayed);
    });
    const auto isPopulation = [&](int i) {
        return m_model.variables[i].isNonnegative || std::ranges::count(m_model.invaders, i) > 0;
    };
    if (!invasion.isCooperative && std::ranges::none_of(invaders, isPopulation)) {
        return std::nullopt;
    }
    // Only a delayed loss that takes more than there is can make them grow below the threshold.
    const bool mustFail =
        invasion.isCooperative && std::ranges::none_of(split.entries, [](const Entry& entry) {
            return entry.isDelayed && entry.value < 0;
        });
    if (!isReproductionNumber(invasion.number, linear, split.f, split.v, mustFail, progress)) {
        return refuse("the number that was found is not the threshold of the characteristic "
                      "equation, so it is undecided");
    }
    return invasion;
}

std::vector<Invasion> NextGeneration::invasionsAt(const std::vector<Solution>& equilibria,
                                                  const Progress& progress)
{
    const auto isStableAlone = [&](const Solution& equilibrium) {
        const Face& face = m_problem.faces.of(equilibrium.state);
        EquilibriumCurve states(m_problem, face, ParameterSlice::point(m_terms.parameters()),
                                equilibrium.state);
        const std::optional<Vector> y = states.unknownsOf(equilibrium.state, {});
        const std::vector<Characteristic> blocks =
            y && !face.free.empty() ? states.blocksAt(*y) : std::vector<Characteristic>();
        for (int i = 0; i < sizeOf(blocks); ++i) {
            if (face.isFreeBlock(i) &&
                countRoots(blocks[i], blocks[i].margin(), progress).value_or(RootCount()).count >
                    0) {
                return false;
            }
        }
        return true;
    };
    std::vector<Invasion> all;
    for (int i = 0; i < sizeOf(equilibria); ++i) {
        const Solution& equilibrium = equilibria[i];
        for (const std::vector<int>& invaders : invadersAt(equilibrium)) {
            progress.throwIfStopped();
            if (std::optional<Invasion> found = invasionOf(invaders, equilibrium.state, progress)) {
                found->equilibrium = i;
                found->meetsStableState =
                    !equilibrium.local.isUnstable() || isStableAlone(equilibrium);
                all.push_back(*found);
            }
        }
    }
    name(all, equilibria);
    return all;
}

/// R₀ belongs to the smallest face, unless that is empty and leads to only one host, which can be
/// invaded in turn. This is read off the equations, so no name changes as a slider moves.
void NextGeneration::name(std::vector<Invasion>& invasions,
                          const std::vector<Solution>& equilibria) const
{
    std::vector<const Face*> faces;
    for (const Face& face : m_problem.faces.all) {
        // A face also holds no equilibrium if a rate is undefined on it, as for a disease without
        // hosts.
        Vector state(m_model.variables.size());
        std::ranges::for_each(face.free, [&](int i) { state[i] = m_problem.equations.sizes()[i]; });
        m_problem.equations.evaluate(state, m_terms.parameters());
        if (!face.isBarren &&
            (face.free.size() == state.size() || std::ranges::all_of(face.free, [&](int i) {
                 return std::isfinite(m_problem.equations.rate(i));
             }))) {
            faces.push_back(&face);
        }
    }
    const auto holdsHost = [&](const Face* face) {
        return std::ranges::includes(face->free, faces[1]->free);
    };
    const bool hasHost = faces.size() > 2 && faces[0]->free.empty() &&
                         std::all_of(faces.begin() + 2, faces.end(), holdsHost);
    const auto isChosen = [&](const Invasion& invasion) {
        return std::ranges::find_first_of(invasion.invaders, m_model.invaders) !=
               invasion.invaders.end();
    };
    const auto isOn = [&](std::size_t face) {
        return [&, face](const Invasion& invasion) {
            return face < faces.size() &&
                   &m_problem.faces.of(equilibria[invasion.equilibrium].state) == faces[face];
        };
    };
    // If that face has no invasion, as in a closed population, any invasion will do. But a host
    // that dies out does not inherit its parasite's name.
    std::function<bool(const Invasion&)> isWanted = isOn(hasHost ? 1 : 0);
    if (std::ranges::any_of(invasions, isChosen)) {
        isWanted = isChosen;
    } else if (std::ranges::none_of(invasions, isWanted) &&
               std::ranges::none_of(invasions, isOn(0))) {
        isWanted = [](const Invasion&) { return true; };
    }
    // Among several states, prefer that with the fewest populations, then that before an outbreak,
    // then a stable one, and then the greatest.
    const auto best = std::ranges::max_element(invasions, {}, [&](const Invasion& invasion) {
        const Vector& state = equilibria[invasion.equilibrium].state;
        return std::tuple(isWanted(invasion), std::ranges::count(state, 0),
                          equilibria[invasion.equilibrium].isOfHistory, invasion.meetsStableState,
                          state);
    });
    const int basic = best != invasions.end() ? best->equilibrium : 0;
    const std::vector<int> basicInvaders =
        best != invasions.end() ? best->invaders : std::vector<int>();
    // Any member of a family would give another number.
    std::erase_if(invasions, [&](const Invasion& invasion) {
        return invasion.equilibrium != basic && invasion.invaders == basicInvaders &&
               !equilibria[invasion.equilibrium].isIsolated;
    });
    for (Invasion& invasion : invasions) {
        invasion.isBasic = isWanted(invasion) && invasion.equilibrium == basic;
    }
    const bool isAlone = std::ranges::count_if(invasions, &Invasion::isBasic) == 1;
    for (Invasion& invasion : invasions) {
        invasion.name = invasion.isBasic && isAlone
                            ? "R0"
                            : "R_" + m_model.variables[invasion.invaders[0]].name;
    }
}

std::optional<std::string> NextGeneration::formulaOf(const Invasion& invasion, const Vector& state)
{
    // With more classes of invaders, no formula fits on a line.
    constexpr int mostInvaders = 8;
    if (sizeOf(invasion.invaders) > mostInvaders) {
        return std::nullopt;
    }
    return reproductionFormula(m_terms, splitOf(invasion.invaders, state, invasion.kept).entries,
                               invasion.invaders, state, invasion.number);
}

std::optional<Written> NextGeneration::textOf(const Invasion::Gain& gain, const Vector& state) const
{
    return written(m_model, m_terms.graph(), gain.term, state, m_terms.parameters());
}

/// With Fu = RVu and wᵀF = RwᵀV, dR = wᵀ(dF − R dV)u / wᵀVu.
double NextGeneration::relativeChange(const Invasion& invasion, const Vector& state,
                                      const Vector& stateChange, const Parameters& change)
{
    const Split split = splitOf(invasion.invaders, state, invasion.kept);
    const ComplexVector u = perronPair(split.f, split.v).value().vector;
    const ComplexVector w = leftPerronVector(split.f, split.v);
    InputMap direction;
    for (int i = 0; i < sizeOf(state); ++i) {
        direction[m_model.stateInputs[i]] = m_terms.graph().constant(stateChange[i]);
    }
    for (int i = 0; i < sizeOf(change); ++i) {
        direction[m_model.parameterInputs[i]] = m_terms.graph().constant(change[i]);
    }
    std::vector<NodeId> nodes;
    std::ranges::transform(split.entries, std::back_inserter(nodes), &Entry::node);
    nodes = differentiate(m_terms.graph(), nodes, direction);
    const Tape tape = record(m_terms.graph(), nodes);
    const Vector& sizes = m_problem.equations.sizes();
    Complex moved = 0;
    Complex whole = 0;
    const Evaluator* values = nullptr;
    for (int i = 0; const Entry& entry : split.entries) {
        if (i == 0 || entry.column != split.entries[i - 1].column) {
            values = &m_terms.evaluate(tape, state, invasion.invaders[entry.column],
                                       LinearisedTerms::rarer);
        }
        const Complex weight = w[entry.row] / sizes[invasion.invaders[entry.row]] *
                               u[entry.column] * sizes[invasion.invaders[entry.column]];
        moved += weight * (*values)[nodes[i++]] * (entry.isNew ? 1 : invasion.number);
        whole += entry.isNew ? weight * entry.value : 0;
    }
    return (moved / whole).real();
}

} // namespace lucilia
