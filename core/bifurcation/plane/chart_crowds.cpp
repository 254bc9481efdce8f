#include "core/bifurcation/plane/chart_crowds.h"

#include "core/base/number_text.h"
#include "core/continuation/tolerances.h"

namespace lucilia {
namespace {

/// A crowd lies within this share of an axis from the edge, which is a few pixels.
constexpr double zone = 0.01;
/// In a crowd, only the curves with so few other unstable roots are followed. A panel shows no
/// more.
constexpr int mostUnstableInCrowd = 8;

/// Whether no branch reaches an end of a line with rates like those at a point beside it.
bool isSingular(const Switches& found, SteadyEquations& equations, const ParameterSlice& line,
                const Bifurcation& beside, int end)
{
    // Rates that grow by this factor on the way to the end are taken to diverge.
    constexpr double growth = 30;
    const auto scaleAt = [&](double fraction, const Vector& state) {
        return equations.prepareLinearisation(state, line.valuesAt(fraction))
                   ? equations.characteristic().scale()
                   : INFINITY;
    };
    const double usual = scaleAt(beside.value, beside.state);
    const auto isRegular = [&](const BranchVertex& tip) {
        return std::abs(tip.value - end) < samePoint &&
               tip.local.composition.face == beside.local.composition.face &&
               scaleAt(tip.value, tip.state) < growth * usual;
    };
    return std::ranges::none_of(found.branches, [&](const Branch& branch) {
        return isRegular(branch.front()) || isRegular(branch.back());
    });
}

} // namespace

void ChartCrowds::lookAt(const Switches& found, SteadyEquations& equations,
                         const ParameterSlice& line, int axis, double level)
{
    constexpr std::size_t fewest = 3;
    for (const int end : {0, 1}) {
        std::vector<Bifurcation> crowd;
        std::ranges::copy_if(
            found.points, std::back_inserter(crowd), [&](const Bifurcation& point) {
                return point.type == Bifurcation::Type::Hopf && std::abs(point.value - end) < zone;
            });
        std::ranges::sort(crowd, {}, &Bifurcation::otherUnstable);
        if (crowd.size() >= fewest && isSingular(found, equations, line, crowd[0], end)) {
            const std::pair here(std::abs(crowd[fewest - 1].value - end), level);
            auto& tightest = m_tightest.try_emplace({axis, end}, here).first->second;
            tightest = std::min(tightest, here);
        }
    }
}

bool ChartCrowds::hides(const Bifurcation& point, const Vector& fractions) const
{
    return point.type == Bifurcation::Type::Hopf && point.otherUnstable > mostUnstableInCrowd &&
           std::ranges::any_of(m_tightest, [&](const auto& crowd) {
               const auto [axis, end] = crowd.first;
               return std::abs(fractions[axis] - end) < zone;
           });
}

void ChartCrowds::addTo(Chart& chart, const ChartDefinition& definition, int mostUnstable) const
{
    for (const auto& [edge, crowd] : m_tightest) {
        const auto [axis, end] = edge;
        const double level = crowd.second;
        const double value = chart.ranges[axis].at(end);
        const double along =
            chart.ranges[1 - axis].at(distanceFromEdge(level) < zone ? std::round(level) : level);
        chart.crowds.push_back(axis == 0 ? Point{value, along} : Point{along, value});
        std::string text = "Hopf curves crowd together towards " + definition.axes[axis].name +
                           " = " + numberText(value) + ", where the equations are singular";
        if (mostUnstable > mostUnstableInCrowd) {
            text += "; beside it, those with over " + std::to_string(mostUnstableInCrowd) +
                    " unstable roots are left out";
        }
        chart.notes.add({Note::Kind::Limit, text});
    }
}

} // namespace lucilia
