#include "core/study/study.h"

#include "core/model/populations.h"

namespace lucilia {

namespace {

std::shared_ptr<const Model> modelOf(const Study& study, const HistoryTexts& histories)
{
    Model model = compileModel(study.modelText.toStdString(), histories);
    if (!(study.longestStep.value_or(1) > 0)) {
        throw InputError("the longest step must be positive");
    }
    model.longestStep = study.longestStep;
    model.infers = study.infers;
    for (const auto& [name, isPopulation] : study.populations) {
        if (Variable& variable = model.variables[model.variableIndex(name)]; variable.isOpen()) {
            (isPopulation ? variable.isNonnegative : variable.isSigned) = true;
        }
    }
    for (const int variable : inferPopulations(model, {model.defaults()})) {
        model.variables[variable].seemsNonnegative = true;
    }
    return std::make_shared<const Model>(std::move(model));
}

} // namespace

bool Study::hasModelOf(const Study& other) const
{
    const auto sourceOf = [](const Study& study) {
        return std::tie(study.modelText, study.histories, study.longestStep, study.infers,
                        study.populations);
    };
    return sourceOf(*this) == sourceOf(other);
}

Setup Setup::of(const Study& study, std::shared_ptr<const Model> compiled)
{
    Setup setup;
    setup.model = compiled ? std::move(compiled) : modelOf(study, study.histories);
    const Model& model = *setup.model;
    setup.values = model.defaults();
    for (const Parameter& parameter : model.parameters) {
        setup.ranges.push_back(parameter.range);
    }
    for (const auto& [name, range] : study.ranges) {
        setup.ranges[model.parameterIndex(name)] = range;
    }
    for (const auto& [name, value] : study.values) {
        const int index = model.parameterIndex(name);
        setup.values[index] = value;
        setup.ranges[index] = setup.ranges[index].including(value);
    }
    if (!study.focus.empty()) {
        setup.focus = model.parameterIndex(study.focus);
    } else if (!model.parameters.empty()) {
        const std::vector<int> delays = model.delayParameters();
        setup.focus = delays.empty() ? 0 : delays.front();
    }
    return setup;
}

} // namespace lucilia
