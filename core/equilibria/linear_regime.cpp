#include "core/equilibria/linear_regime.h"

namespace lucilia {
namespace {

Presence presenceOn(const Model& model, const Face& face)
{
    int absent = 0;
    int present = 0;
    const bool declaresAny = model.declaresPopulations();
    for (int i = 0; i < model.dimension(); ++i) {
        const bool isZero = face.roles[i] == Face::Role::Zero;

        if (model.variables[i].isNonnegative ||
            (!declaresAny && !isZero && model.variables[i].isOpen())) {
            ++(isZero ? absent : present);
        }
    }
    if (absent == 0) {
        return Presence::All;
    }
    return present == 0 ? Presence::None : Presence::Some;
}

} // namespace

LocalStability localStabilityOf(const SteadyProblem& problem, const Face& face,
                                const std::vector<int>& counts)
{
    LocalStability local{Stability::Stable, presenceOn(problem.model, face), 0, face.composition};
    bool isSaddle = false;
    for (int block = 0; block < sizeOf(counts); ++block) {
        if (counts[block] < 0) {
            local.stability = counts[block] == countUnresolved ? Stability::Unresolved
                              : counts[block] == countChain    ? Stability::Chain
                                                               : Stability::NotLinearisable;
            local.unstableRoots = 0;
            return local;
        }
        local.unstableRoots += counts[block];
        isSaddle = isSaddle || counts[block] % 2 == 1 ||
                   (counts[block] > 0 && problem.isAbsent(face, block));
    }
    if (local.unstableRoots > 0) {
        local.stability = isSaddle ? Stability::Saddle : Stability::Oscillatory;
    }
    return local;
}

std::optional<int> leadingEquilibrium(const std::vector<LocalStability>& equilibria)
{
    if (equilibria.empty()) {
        return std::nullopt;
    }
    const auto rank = [](const LocalStability& c) {
        return std::tuple(c.mayAttract(), c.stability == Stability::Marginal, c.presence,
                          c.stability == Stability::Stable);
    };
    return static_cast<int>(std::ranges::max_element(equilibria, {}, rank) - equilibria.begin());
}

LinearRegime linearRegimeOf(const std::vector<LocalStability>& equilibria)
{
    const auto stable =
        std::ranges::count(equilibria, Stability::Stable, &LocalStability::stability);
    const bool oscillates =
        std::ranges::count(equilibria, Stability::Oscillatory, &LocalStability::stability) > 0;
    if (stable > 1) {
        return LinearRegime::Multistable;
    }
    if (stable == 1) {
        const Presence presence =
            std::ranges::find(equilibria, Stability::Stable, &LocalStability::stability)->presence;
        return presence == Presence::All    ? LinearRegime::Steady
               : presence == Presence::Some ? LinearRegime::Partial
                                            : LinearRegime::Extinct;
    }
    if (oscillates) {
        return LinearRegime::Oscillating;
    }
    return std::ranges::all_of(equilibria, &LocalStability::isDecided) ? LinearRegime::Unbounded
                                                                       : LinearRegime::Undecided;
}

Composition survivorsOf(const std::vector<LocalStability>& equilibria)
{
    return linearRegimeOf(equilibria) == LinearRegime::Partial
               ? std::ranges::find(equilibria, Stability::Stable, &LocalStability::stability)
                     ->composition
               : Composition{.isCycle = !equilibria.empty() && equilibria[0].composition.isCycle};
}

Notes notesOn(const std::vector<LocalStability>& equilibria)
{
    const auto count = [&](Stability kind) {
        return std::ranges::count(equilibria, kind, &LocalStability::stability);
    };
    if (count(Stability::Stable) != 1 || count(Stability::Oscillatory) == 0 ||
        equilibria[0].composition.isCycle) {
        return {};
    }
    return {{Note::Kind::Doubt, "where one equilibrium is stable and another has given way to "
                                "oscillation, a cycle may attract too"}};
}

std::string nameOf(LinearRegime linearRegime, const Composition& survivors)
{
    if (linearRegime == LinearRegime::Steady && survivors.isCycle) {
        return "periodic";
    }
    constexpr std::array names = {"extinct",     "partial",  "steady",   "multistable",
                                  "oscillating", "unstable", "undecided"};
    return names.at(static_cast<std::size_t>(linearRegime));
}

} // namespace lucilia
