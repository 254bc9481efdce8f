#include "core/analysis/data/fit_values.h"

#include "core/base/transformed.h"

namespace lucilia {

std::string historyKey(const Variable& variable)
{
    return variable.name + (variable.hasInitial && variable.historyText.empty() ? "(0)" : "");
}

AnnotatedModel withFreeHistories(const AnnotatedModel& model, const std::vector<std::string>& names)
{
    std::string text = model.text;
    HistoryTexts histories = model.givenHistories;
    for (const std::string& name : names) {
        const int variable = model.variableIndex(name);
        std::string parameter = "history_" + std::to_string(variable);
        while (text.find(parameter) != std::string::npos) {
            parameter += "0";
        }
        text += "\n" + parameter + " = 1";
        histories[historyKey(model.variables[variable])] = parameter;
    }
    AnnotatedModel freed = compileModel(text, histories);
    // Keep the settings that come from the study and not from the text.
    freed.variables = model.variables;
    freed.longestStep = model.longestStep;

    return freed;
}

Parameters parametersOf(const Model& model, const Fit& fit, std::optional<int> draw)
{
    return transformed(model.parameters, [&](const Parameter& parameter) {
        const FittedParameter* found = fit.find(parameter.name);
        const auto fixed = fit.fixed.find(parameter.name);
        return found != nullptr           ? (draw ? found->draws[*draw] : found->value)
               : fixed != fit.fixed.end() ? fixed->second
                                          : parameter.value;
    });
}

} // namespace lucilia
