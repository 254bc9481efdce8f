#include "core/analysis/verdict/findings.h"

#include "core/base/names.h"
#include "core/base/parallel.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/model/structure/applicability.h"
#include "core/orbits/states.h"

#include <numbers>
#include <utility>

namespace lucilia {
namespace {

class Finder {
public:
    Finder(const Setup& setup, int threads, const Progress& progress)
        : m_context{setup, progress.silent().renewed(), {}, threads}
        , m_model(*setup.model)
        , m_at(setup.values)
        , m_progress(progress)
        , m_found{setup}
    {
    }

    Findings run()
    {
        m_model.requireValues();
        m_model.checkDelays(m_at);
        const Progress forRuns = m_progress.silent().renewed();
        parallelFor(2, m_context.threads, [&](int part) {
            if (part == 0) {
                m_found.verdict = verdictOf(m_context.setup, forRuns);
            } else {
                attempt(
                    "Equilibria, and all that rests on them",
                    [&] {
                        addEquilibria();
                        addEquations();
                        addScans();
                        addSensitivities();
                    },
                    1);
            }
        });
        m_found.notes.add(std::exchange(m_found.notes, m_found.verdict.notes()));
        return std::move(m_found);
    }

private:
    /// A part gets only a share of the work that is left, so that the later ones get their turn.
    void attempt(const std::string& what, const std::function<void()>& step, double share = 0.5)
    {
        try {
            if (!m_context.progress.attempt(step, share)) {
                m_found.omissions.push_back({what, Spent().what()});
            }
        } catch (const InputError& error) {
            m_found.omissions.push_back({what, error.cause()});
        }
    }

    void addEquilibria()
    {
        m_found.equilibria =
            statesOf(m_model, m_at, {RootOptions{.stableRoots = 2}}, m_context.progress);
        m_found.notes.add(m_found.equilibria->notes);
        attempt("A reproduction number", [&] {
            m_found.reproduction = reproductionOf(m_context);
            m_found.notes.add(m_found.reproduction->notes);
            if (m_found.reproduction->basic() == nullptr) {
                m_found.omissions.push_back(
                    {"R₀", m_found.reproduction->refusal.empty()
                               ? "the host that it needs does not persist at these values"
                               : m_found.reproduction->refusal});
            }
        });
    }

    void addScans()
    {
        const int focus = m_context.setup.focus;
        if (focus < 0) {
            m_found.omissions.push_back({"Switches", "the model has no parameter to vary"});
            return;
        }
        // Papers with more delays than this seldom vary them all.
        constexpr std::size_t mostDelays = 3;
        std::vector<int> scanned = m_model.delayParameters();
        scanned.resize(std::min(scanned.size(), mostDelays));
        std::erase(scanned, focus);
        scanned.insert(scanned.begin(), focus);
        for (const int parameter : scanned) {
            attempt("Switches along " + symbolText(m_model.parameters[parameter].name),
                    [&] { addScan({parameter, m_context.setup.ranges[parameter]}); });
        }
        if (m_found.nearestSwitch() != nullptr) {
            addFurtherDelays();
        }
    }

    void addScan(const ParameterRange& along)
    {
        // Search as thoroughly as the command `switches`, for as many Hopf points as a page holds.
        const SwitchOptions options{
            .mostUnstable = 12, .effort = Effort::Thorough, .withRuns = true};
        // A number this near 1 is at its threshold. That is far above the error of a branch point.
        constexpr double atOne = 1e-6;
        Findings::Scan scan{along, switchesOf(m_model, m_at, along.parameter, along.range, options,
                                              m_context.progress)};
        for (int i = 0; i < sizeOf(scan.found.points); ++i) {
            Parameters there = m_at;
            there[along.parameter] = scan.found.points[i].value;
            if (const auto name = scan.found.points[i].type == Bifurcation::Type::BranchPoint
                                      ? numberAtThreshold(m_model, there, atOne, m_context.progress)
                                      : std::nullopt) {
                scan.thresholds[i] = *name;
            }
        }
        m_found.notes.add(scan.found.notes);
        m_found.scans.push_back(std::move(scan));
    }

    /// Where the coefficients do not depend on a delay, τ₀ returns at τ₀ + 2πn/ω. Papers list a
    /// few, although a slider seldom reaches that far.
    void addFurtherDelays()
    {
        constexpr double periods = 2.5;
        const Findings::Scan& scan = m_found.scans[0];
        const Bifurcation first = *m_found.nearestSwitch();
        const ParameterRange along = scan.along;
        if (first.type != Bifurcation::Type::Hopf ||
            std::ranges::count(m_model.delayParameters(), along.parameter) == 0 ||
            std::ranges::count(scan.found.points, Bifurcation::Type::Hopf, &Bifurcation::type) >
                1 ||
            scan.found.intervals.back().linearRegime != LinearRegime::Oscillating) {
            return;
        }
        const double end = first.value + (periods * 2 * std::numbers::pi / first.omega);
        if (end > along.range.max) {
            attempt("Further critical delays", [&] {
                addScan({along.parameter, {along.range.max, end}});
                std::rotate(m_found.scans.begin() + 1, m_found.scans.end() - 1,
                            m_found.scans.end());
            });
        }
    }

    /// Adds the characteristic equations at the state that R₀ belongs to, and at the leading state.
    void addEquations()
    {
        if (m_found.areCycles()) {
            return;
        }
        const std::vector<Solution>& all = m_found.equilibria->all;
        const Reproduction::Number* basic =
            m_found.reproduction ? m_found.reproduction->basic() : nullptr;
        SteadyProblem problem(m_model, ParameterSlice::point(m_at), m_context.progress);
        for (int i = 0; i < sizeOf(all); ++i) {
            if (&all[i] == m_found.leading() ||
                (basic != nullptr &&
                 isSameState(
                     all[i].state,
                     m_found.reproduction->equilibria.all[basic->invasion.equilibrium].state))) {
                attempt("The characteristic equation of " + plainText(nameOf(m_model, all[i], all)),
                        [&] {
                            m_found.equations.push_back(
                                {i, characteristicFactors(problem, all[i].state, m_at)});
                        });
            }
        }
    }

    void addSensitivity(const std::string& what, const SensitivityOptions& options)
    {
        attempt((options.measure == Measure::Elasticity ? "Elasticities of "
                                                        : "Rank correlations of ") +
                    what,
                [&] {
                    Context context = m_context;
                    context.note = [&](const Notes& notes) { m_found.notes.add(notes.warnings()); };
                    m_found.sensitivities.push_back(
                        sensitivityOf(context, options,
                                      m_found.scans.empty() ? nullptr : &m_found.scans[0].found));
                });
    }

    void addSensitivities()
    {
        // This many columns fit side by side on a page.
        constexpr int mostColumns = 4;
        // For a larger model, the samples alone would take ten seconds.
        constexpr int mostSampled = 7;
        const Setup& setup = m_context.setup;
        if (setup.focus < 0) {
            return;
        }
        const ParameterRange along{setup.focus, setup.ranges[setup.focus]};
        const Solution* leading = m_found.leading();
        for (const Measure measure : {Measure::Elasticity, Measure::RankCorrelation}) {
            if (measure == Measure::RankCorrelation &&
                (m_found.areCycles() || m_model.dimension() > mostSampled)) {
                const std::string where =
                    m_found.areCycles()
                        ? "in a periodic model"
                        : "with more than " + std::to_string(mostSampled) + " variables";
                m_found.omissions.push_back(
                    {"Rank correlations",
                     where + " they take long, and only the panel draws them"});
                return;
            }
            const bool hasR0 = m_found.reproduction && m_found.reproduction->basic() != nullptr;
            if (hasR0) {
                addSensitivity("R₀", {Target::Reproduction, measure, along});
            }
            if (m_found.nearestSwitch() != nullptr) {
                addSensitivity("the switch", {Target::Switch, measure, along});
            }
            int left = measure == Measure::Elasticity                ? mostColumns
                       : hasR0 && m_found.nearestSwitch() != nullptr ? 0
                                                                     : 1;
            for (int i = 0; leading != nullptr && i < m_model.dimension(); ++i) {
                if (!leading->isPeriodic() && leading->state[i] != 0 && left-- > 0) {
                    addSensitivity(symbolText(m_model.variables[i].name + "_star"),
                                   {Target::Equilibrium, measure, along, i});
                }
            }
            m_progress.advance(measure == Measure::Elasticity ? 0.5 : 1);
        }
    }

    Context m_context;
    const Model& m_model;
    const Parameters& m_at;
    const Progress& m_progress;
    Findings m_found;
};

} // namespace

const Bifurcation* Findings::nearestSwitch() const
{
    return scans.empty() || scans[0].along.parameter != setup.focus
               ? nullptr
               : scans[0].found.nearestChange(setup.values[setup.focus]);
}

bool Findings::areCycles() const
{
    return forcingIn(*setup.model, {setup.values}).has_value();
}

const Solution* Findings::leading() const
{
    return equilibria ? equilibria->leading() : nullptr;
}

const Sensitivity* Findings::sensitivity(Target target, Measure measure) const
{
    const auto found = std::ranges::find_if(sensitivities, [&](const Sensitivity& each) {
        return each.target == target && each.measure == measure;
    });
    return found != sensitivities.end() ? &*found : nullptr;
}

Findings findingsOf(const Setup& setup, int threads, const Progress& progress)
{
    return Finder(setup, threads, progress).run();
}

} // namespace lucilia
