#include "core/analysis/data/fit_region.h"

#include "core/analysis/data/comparison.h"
#include "core/analysis/data/fit_values.h"
#include "core/fit/fit.h"

#include <deque>
#include <mutex>

namespace lucilia {
namespace {

/// A range wide enough for the region. It stays within the range in which the fit was sought, where
/// that is known, and keeps the sign of the interval.
Range searchedRange(const FittedParameter& found, double widening,
                    const std::optional<Range>& given)
{
    // The reach is a multiple of one parameter's interval. The region of two parameters exceeds
    // that interval by a quarter if the valley is straight.
    const double reach = 4 * widening;
    const double least = 1e-6 * std::abs(found.value);
    Range range{found.isLowOpen ? found.low
                                : found.value - (reach * std::max(found.value - found.low, least)),
                found.isHighOpen
                    ? found.high
                    : found.value + (reach * std::max(found.high - found.value, least))};
    range.min = found.low >= 0 ? std::max(range.min, 0.0) : range.min;
    return given && given->contains(found.low) && given->contains(found.high)
               ? Range{std::max(range.min, given->min), std::min(range.max, given->max)}
               : range;
}

std::vector<Parameters> computedRegion(const Context& context, const std::vector<int>& sides)
{
    // It gets only this share of an analysis's budget, since the chart waits for it.
    constexpr double share = 0.3;
    const Setup& setup = context.setup;
    const AnnotatedModel& model = context.model();
    const Fit& fit = setup.fit.value();
    FitProblem problem{parametersOf(model, fit), {}, measurementsOf(setup),
                       setup.data.value().scale, 1,  context.threads};
    std::vector<std::string> histories;
    for (const FittedParameter& found : fit.parameters) {
        const auto parameter = std::ranges::find(model.parameters, found.name, &Parameter::name);
        const bool isHistory = parameter == model.parameters.end();
        const auto index = static_cast<int>(parameter - model.parameters.begin());
        const bool isGiven = !isHistory && (parameter->hasRange || setup.ranges[index].max == 1);
        problem.free.push_back(
            {isHistory ? sizeOf(problem.at) : index,
             searchedRange(found, fit.widening,
                           isGiven ? std::optional(setup.ranges[index]) : std::nullopt),
             found.name});
        if (isHistory) {
            histories.push_back(found.name);
            problem.at.push_back(found.value);
        }
    }
    try {
        std::vector<Parameters> border =
            regionOf(withFreeHistories(model, histories), problem, sides, fit.widening,
                     context.progress.silent().renewed(share));
        std::ranges::for_each(border, [&](Parameters& at) { at.resize(model.parameters.size()); });
        return border;
    } catch (const Spent&) {
        return {};
    }
}

} // namespace

std::vector<Parameters> fitRegionIn(const Context& context, const Plane& plane)
{
    struct Remembered {
        Fit fit;
        std::vector<int> sides;
        std::vector<Parameters> border;
    };
    constexpr std::size_t mostRemembered = 4;
    static std::mutex mutex;
    static std::deque<Remembered> remembered;

    const Model& model = context.model();
    const Fit& fit = context.setup.fit.value();
    const std::vector<NodeId> read = model.graph.ancestry(
        std::array{plane.definition.axes[0].value, plane.definition.axes[1].value});
    std::vector<int> sides;
    for (int side = 0; side < sizeOf(fit.parameters); ++side) {
        const auto parameter =
            std::ranges::find(model.parameters, fit.parameters[side].name, &Parameter::name);
        if (parameter != model.parameters.end() &&
            std::ranges::binary_search(
                read, model.parameterInputs[parameter - model.parameters.begin()])) {
            sides.push_back(side);
        }
    }
    if (sides.empty()) {
        return {};
    }
    std::unique_lock lock(mutex);
    const auto known = std::ranges::find_if(
        remembered, [&](const Remembered& each) { return each.fit == fit && each.sides == sides; });
    std::vector<Parameters> border;
    if (known != remembered.end()) {
        border = known->border;
    } else if (sides.size() <= 2) {
        lock.unlock();
        border = computedRegion(context, sides);
        lock.lock();
        remembered.push_front({fit, sides, border});
        remembered.resize(std::min(remembered.size(), mostRemembered));
    }
    if (border.empty()) {
        context.note(
            {{Note::Kind::Limit, sides.size() > 2 ? "the axes depend on more than two free "
                                                    "parameters, so only the fit's draws are shown"
                                                  : "the border of the fit's region could not be "
                                                    "confirmed, so only its draws are shown"}});
    }
    return border;
}

} // namespace lucilia
