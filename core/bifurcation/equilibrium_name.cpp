#include "core/bifurcation/equilibrium_name.h"

#include "core/base/names.h"

namespace lucilia {
namespace {

/// `rank` counts the greater equilibria on its face.
Formula nameOf(const Model& model, const Composition& composition, int rank)
{
    // More marks than this cannot be counted at a glance.
    constexpr int mostMarks = 3;
    const std::string mark = composition.face ? "′" : "*";
    const int count = composition.face ? rank : rank + 1;
    const std::string marks =
        count > mostMarks ? mark + std::to_string(count) : joined(std::vector(count, mark), "");
    const std::string kind = composition.isCycle ? "C" : "E";
    const Formula letter =
        Formula::symbol(composition.face ? kind + std::to_string(*composition.face)
                        : model.dimension() == 1 && !composition.isCycle ? model.variables[0].name
                                                                         : kind);
    // A prime is raised as it is.
    return composition.face ? letter + Formula::upright(marks)
                            : Formula::raised(letter, Formula::upright(marks));
}

} // namespace

Formula nameOf(const Model& model, const Solution& equilibrium, const std::vector<Solution>& among)
{
    const Composition& composition = equilibrium.local.composition;
    const auto isGreater = [&](const Solution& other) {
        return other.isReachable && other.local.composition.face == composition.face &&
               other.state > equilibrium.state;
    };
    return nameOf(model, composition, static_cast<int>(std::ranges::count_if(among, isGreater)));
}

Formula nameOf(const Model& model, const Composition& composition, const Vector& state,
               double value, const Switches& along)
{
    // This relative tolerance is well above the error of a line between two vertices of a branch.
    constexpr double tolerance = 0.02;
    std::vector<Vector> others = along.statesAt(value);
    const std::vector<LocalStability> kinds = along.localStabilitiesAt(value);
    // Beside a fold two are near, and only the nearest is the state itself.
    const auto own = std::ranges::min_element(
        others, {}, [&](const Vector& other) { return relativeDistance(other, state); });
    if (own != others.end() && isSameState(*own, state, tolerance)) {
        *own = state;
    }
    int rank = 0;
    for (std::size_t i = 0; i < others.size(); ++i) {
        rank += kinds[i].composition.face == composition.face && others[i] > state &&
                        !isSameState(others[i], state)
                    ? 1
                    : 0;
    }
    return nameOf(model, composition, rank);
}

std::string namesOf(const Model& model, const std::vector<int>& variables)
{
    // More would not fit into a region of a chart.
    constexpr int mostNamed = 5;
    std::vector<std::string> names;
    for (const int variable : variables) {
        if (!model.variables[variable].isMemory) {
            names.push_back(symbolText(model.variables[variable].name));
        }
    }
    if (const int count = sizeOf(names); count > mostNamed) {
        names.resize(mostNamed - 2);
        return joined(names) + " and " + std::to_string(count - sizeOf(names)) + " more";
    }
    return joined(names);
}

} // namespace lucilia
