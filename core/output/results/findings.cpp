#include "core/output/results/findings.h"

#include "core/base/transformed.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/output/results/fit.h"
#include "core/output/results/switches.h"

namespace lucilia {
namespace {

/// Adds the elasticities and rank correlations of a result to it.
Json::Object withEffects(Json::Object result, const Findings& findings, Target target)
{
    const Model& model = *findings.setup.model;
    for (const Measure measure : {Measure::Elasticity, Measure::RankCorrelation}) {
        const Sensitivity* found = findings.sensitivity(target, measure);
        const bool isLocal = measure == Measure::Elasticity;
        Json::Object effects;
        for (const auto& [parameter, size] :
             found != nullptr ? found->effects : std::vector<Sensitivity::Effect>()) {
            effects[model.parameters[parameter].name] =
                isLocal
                    ? Json(size.value)
                    : Json::Object{{"value", size.value}, {"low", size.low}, {"high", size.high}};
        }
        result[isLocal ? "elasticities" : "prcc"] = effects;
    }
    return result;
}

Json::Object numberJson(const Model& model, const Reproduction& all,
                        const Reproduction::Number& number)
{
    const Invasion& invasion = number.invasion;
    const Solution& equilibrium = all.equilibria.all[invasion.equilibrium];
    const auto invaders =
        transformed(invasion.invaders, [&](int i) { return model.variables[i].name; });
    Json::Array terms;
    for (int i = 0; i < sizeOf(invasion.gains); ++i) {
        terms.emplace_back(
            Json::Object{{"variable", model.variables[invasion.gains[i].variable].name},
                         {"term", number.gains[i]},
                         {"new", invasion.gains[i].isNew}});
    }
    return {{"name", invasion.name},
            {"value", invasion.number},
            {"formula", number.formula},
            {"invaders", invaders},
            {"equilibrium", plainText(nameOf(model, equilibrium, all.equilibria.all))},
            {"state", stateJson(model, equilibrium.state)},
            {"gains", terms}};
}

} // namespace

Json::Object jsonOf(const Findings& findings)
{
    const Setup& setup = findings.setup;
    const Model& model = *setup.model;
    const LongRun& run = findings.verdict.finerRun.regime == findings.verdict.run.regime
                             ? findings.verdict.finerRun
                             : findings.verdict.run;
    Json::Object json = {{"regime", nameOf(run.regime)},
                         {"period", run.period},
                         {"R0", Json()},
                         {"switch", Json()},
                         {"equilibrium", Json()}};
    Json::Array numbers;
    if (const std::optional<Reproduction>& all = findings.reproduction) {
        for (const Reproduction::Number& number : all->numbers) {
            numbers.emplace_back(numberJson(model, *all, number));
        }
        if (all->basic() != nullptr) {
            json["R0"] =
                withEffects(numberJson(model, *all, *all->basic()), findings, Target::Reproduction);
        }
    }
    json["reproduction_numbers"] = numbers;
    if (const Bifurcation* point = findings.nearestSwitch()) {
        Json::Object found = jsonOf(model, *point, findings.scans[0].found);
        found["parameter"] = model.parameters[setup.focus].name;
        json["switch"] = withEffects(found, findings, Target::Switch);
    }
    if (const Sensitivity* found = findings.sensitivity(Target::Equilibrium, Measure::Elasticity)) {
        json["equilibrium"] = withEffects({{"variable", found->name}, {"value", found->value}},
                                          findings, Target::Equilibrium);
    }
    if (setup.data && setup.fit) {
        json["fit"] = summaryOf(*setup.data, *setup.fit);
    }
    json["omitted"] = transformed(findings.omissions, [](const Findings::Omission& each) {
        return Json::Object{{"what", each.what}, {"why", each.why}};
    });
    return json;
}

} // namespace lucilia
