#include "core/analysis/stability/orbit_choice.h"

#include "core/base/transformed.h"
#include "core/equilibria/conservation.h"
#include "core/model/structure/applicability.h"

#include <deque>
#include <mutex>

namespace lucilia {
namespace {

struct Remembered {
    std::string model;
    Parameters at;
    OrbitOptions options;
    std::shared_ptr<const Orbits> orbits = {};
};

OrbitOptions optionsOf(const Context& context, const OrbitChoice& choice)
{
    OrbitOptions options = choice.branches;
    options.threads = context.threads;
    return options;
}

/// All that the branches depend on.
Remembered inputsOf(const Context& context, const OrbitChoice& choice)
{
    const AnnotatedModel& model = context.model();
    Remembered inputs{model.text, context.setup.values, optionsOf(context, choice)};
    if (!inputs.options.fromRun) {
        inputs.at[inputs.options.parameter] = inputs.options.range.at(0.5);
    }
    if (inputs.options.fromRun || (applies(Analysis::Equilibria, model, {inputs.at}) &&
                                   Conservation(model, inputs.at, context.progress).count() > 0)) {
        for (const Variable& variable : model.variables) {
            inputs.model += '\n' + variable.historyText;
        }
    }
    return inputs;
}

} // namespace

std::shared_ptr<const Orbits> branchesOf(const Context& context, const OrbitChoice& choice,
                                         const std::function<void(const Orbits&)>& onPartial)
{
    constexpr std::size_t mostRemembered = 3;
    static std::mutex mutex;
    static std::deque<Remembered> remembered;
    Remembered wanted = inputsOf(context, choice);
    {
        const std::scoped_lock lock(mutex);
        for (const Remembered& known : remembered) {
            if (known.model == wanted.model && known.at == wanted.at &&
                known.options == wanted.options) {
                context.note(known.orbits->notes);
                return known.orbits;
            }
        }
    }
    wanted.orbits = std::make_shared<const Orbits>(findOrbits(
        context.model(), wanted.at, wanted.options, context.progress.renewed(), onPartial));
    context.note(wanted.orbits->notes);
    const std::scoped_lock lock(mutex);
    remembered.push_front(wanted);
    remembered.resize(std::min(remembered.size(), mostRemembered));
    return wanted.orbits;
}

std::vector<Orbit> coexistingOrbits(const Context& context, const OrbitChoice& choice)
{
    const OrbitOptions options = optionsOf(context, choice);
    const Parameters& at = context.setup.values;
    std::vector<Orbit> orbits = orbitsAt(context.model(), at, options, *branchesOf(context, choice),
                                         at[options.parameter], context.progress);
    const std::optional<Orbit> settled =
        orbitOfRun(context.model(), at, options, context.progress.renewed());
    if (settled && settled->min != settled->max &&
        std::ranges::none_of(orbits,
                             [&](const Orbit& known) { return isSameOrbit(known, *settled); })) {
        orbits.insert(orbits.begin(), *settled);
    }
    if (orbits.empty()) {
        throw InputError("No periodic orbit was found at these values.");
    }
    return orbits;
}

Orbit chosenOrbit(const Context& context, const OrbitChoice& choice)
{
    const std::vector<Orbit> orbits = coexistingOrbits(context, choice);
    return *std::ranges::min_element(orbits, {}, [&](const Orbit& each) {
        return choice.period ? std::abs(each.cycle.logPeriod - std::log(*choice.period))
                             : each.floquet.unstable();
    });
}

double dominantModulus(const Orbit& orbit)
{
    return orbit.floquet.multipliers.empty() ? NAN : std::abs(orbit.floquet.multipliers[0]);
}

OrbitMeasure measureOf(BranchView view, const Setup& setup, int parameter)
{
    if (view == BranchView::Multiplier) {
        return dominantModulus;
    }
    if (view == BranchView::Period) {
        return [](const Orbit& orbit) { return orbit.cycle.period(); };
    }
    if (setup.model->delays.size() != 1) {
        throw InputError(
            "The period can be shown in units of the delay only if there is exactly one.");
    }
    return [=](const Orbit& orbit) {
        Parameters at = setup.values;
        at[parameter] = orbit.cycle.value;
        return orbit.cycle.period() / setup.model->evaluate(setup.model->delays[0].length, at);
    };
}

std::vector<Range> periodBands(const Orbits& orbits, const OrbitMeasure& periodInDelays)
{
    // Further bands are too thin to see.
    constexpr double mostTurns = 1e3;
    std::set<int> numbers;
    for (const OrbitBranch& branch : orbits.branches) {
        // In band n, τ/T lies between n + ¼ and n + ½.
        const double turns = 1 / periodInDelays(branch.orbits.front());
        if (const double fraction = turns - std::floor(turns);
            branch.ends[0] == OrbitBranch::End::Hopf && turns < mostTurns && fraction > 0.25 &&
            fraction < 0.5) {
            numbers.insert(static_cast<int>(turns));
        }
    }
    return transformed(numbers,
                       [](int n) { return Range{2.0 / ((2 * n) + 1), 4.0 / ((4 * n) + 1)}; });
}

OrbitList orbitListOf(const Context& context, const OrbitChoice& choice, const Vector& values)
{
    const OrbitOptions options = optionsOf(context, choice);
    const Parameters& at = context.setup.values;
    OrbitList list{options.parameter, findOrbits(context.model(), at, options, context.progress)};
    context.note(list.found.notes);
    std::vector<Orbit> chosen;
    for (const double value : values) {
        std::ranges::move(
            orbitsAt(context.model(), at, options, list.found, value, context.progress),
            std::back_inserter(chosen));
    }
    if (!values.empty()) {
        list.atValues = std::move(chosen);
    }
    return list;
}

} // namespace lucilia
