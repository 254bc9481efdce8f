#include "ui/panels/layers/orbit_layers.h"
#include "core/orbits/line/orbits.h"

namespace lucilia {
namespace {

/// Makes the orbit the study's history, and the one that its panels show.
void startFrom(const Orbit& orbit, const Model& model, const OrbitChoice& choice, Study& study)
{
    study.values[model.parameters[choice.branches.parameter].name] = orbit.cycle.value;
    study.histories = historiesOf(model, orbit, choice.disturbance);
    if (study.panels) {
        for (PanelState& panel : *study.panels) {
            if (panel.kind == "orbit") {
                panel.options[key::period.name] = orbit.cycle.period();
            }
        }
    }
}

Stroke orbitStrokeOf(const LocalStability& local)
{
    if (!local.isDecided()) {
        return {Ink::Muted, 1.3, Stroke::Dash::Dotted};
    }
    return local.isUnstable() ? Stroke{Ink::UnstableOrbit, 1.1, Stroke::Dash::Dashed}
                              : Stroke{Ink::StableOrbit, 1.7};
}

void addLines(const OrbitBranch& branch, const OrbitMeasure& measure, Plot& plot)
{
    std::string last;
    for (std::size_t i = 1; i < branch.orbits.size(); ++i) {
        const Orbit& a = branch.orbits[i - 1];
        const Orbit& b = branch.orbits[i];
        // One of the two orbits may be a bifurcation, and then the other tells the stability.
        const LocalStability& local = (a.floquet.hasMarginal() ? b : a).local;
        if (const std::string name = local.plainName(); std::exchange(last, name) != name) {
            plot.lines.push_back({.points = {{a.cycle.value, measure(a)}},
                                  .stroke = orbitStrokeOf(local),
                                  .name = words(toQt(name) + " orbits"),
                                  .isMain = true});
        }
        plot.lines.back().points.push_back({b.cycle.value, measure(b)});
    }
}

} // namespace

std::vector<Option> orbitOptions()
{
    return {optionFor(key::doublings, "Period doublings to follow", "2"),
            optionFor(key::fromRun, "Also follow the simulated cycle"),
            optionFor(key::disturbance, "Disturb a chosen orbit by", "0, or a share such as 0.01")};
}

std::vector<int> orbitAxes(const PanelRequest& request)
{
    return request.saved()[key::fromRun] ? std::vector<int>() : variedAxis(request);
}

StudyEdit startingFrom(const Setup& setup, const OrbitChoice& choice, const Orbit& orbit)
{
    return [model = setup.model, choice, orbit](Study& study) {
        startFrom(orbit, *model, choice, study);
    };
}

void addBranches(const PanelRequest& request, const OrbitChoice& choice,
                 const std::shared_ptr<const Orbits>& orbits,
                 const std::vector<OrbitMeasure>& measures, Figure& figure)
{
    Plot& plot = figure.plots[0];
    using Type = Bifurcation::Type;
    constexpr std::array types = {Type::PeriodDoubling, Type::Fold, Type::Torus, Type::BranchPoint};
    std::array<Marks, types.size()> marks = {
        {{{}, Ink::Text, Marks::Shape::Triangle, words("period doubling")},
         {{}, Ink::Text, Marks::Shape::Dot, words("fold of orbits")},
         {{}, Ink::Text, Marks::Shape::Cross, words("torus")},
         {{}, Ink::Text, Marks::Shape::Ring, words("branch point of orbits")}}};
    for (const OrbitBranch& branch : orbits->branches) {
        for (const OrbitMeasure& measure : measures) {
            addLines(branch, measure, plot);
            for (const Bifurcation& point : branch.bifurcations) {
                marks.at(std::ranges::find(types, point.type) - types.begin())
                    .points.push_back({point.value, measure(*point.orbit)});
            }
        }
    }
    plot.marks.insert(plot.marks.end(), marks.begin(), marks.end());

    figure.choose = [setup = request.setup, choice, orbits,
                     measures](const std::function<double(Point)>& pixelsTo) {
        constexpr int pieces = 16;
        double nearest = 5;
        const Orbit* chosen = nullptr;
        for (const OrbitBranch& branch : orbits->branches) {
            for (int step = 0; step < pieces * (sizeOf(branch.orbits) - 1); ++step) {
                const Orbit& a = branch.orbits[step / pieces];
                const Orbit& b = branch.orbits[(step / pieces) + 1];
                const double share = 1.0 * (step % pieces) / pieces;
                for (const OrbitMeasure& measure : measures) {
                    if (const double pixels =
                            pixelsTo({std::lerp(a.cycle.value, b.cycle.value, share),
                                      std::lerp(measure(a), measure(b), share)});
                        pixels < nearest) {
                        nearest = pixels;
                        chosen = share < 0.5 ? &a : &b;
                    }
                }
            }
        }
        return chosen != nullptr && chosen->min != chosen->max
                   ? startingFrom(setup, choice, *chosen)
                   : StudyEdit();
    };
}

} // namespace lucilia
