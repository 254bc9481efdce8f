#include "core/study/study.h"

namespace lucilia {

Setup Setup::of(const Study& study, std::shared_ptr<const Model> compiled)
{
    Setup setup;
    if (!compiled || compiled->longestStep != study.longestStep) {
        Model made = compileModel(study.modelText.toStdString(), study.histories);
        if (!(study.longestStep.value_or(1) > 0)) {
            throw InputError("the longest step must be positive");
        }
        made.longestStep = study.longestStep;
        compiled = std::make_shared<const Model>(std::move(made));
    }
    setup.model = std::move(compiled);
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
