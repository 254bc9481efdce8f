#include "core/study/study.h"

#include "core/analysis/inference.h"
#include "core/language/fractions.h"
#include "core/model/structure/populations.h"
#include "core/study/histories.h"
#include "core/study/library.h"
#include "core/text/claims.h"

namespace lucilia {

namespace {

TheoremReading readTheorems(const AnnotatedModel& model)
{
    TheoremReading reading{hasBorrowedTheory(model)};
    for (const Theorem& theorem : model.theorems) {
        reading.claims[theorem.conclusion] = claimsIn(model, theorem.conclusion);
    }
    return reading;
}

/// Compiles the model with the first set of histories, and adds the others as further starts.
std::shared_ptr<const AnnotatedModel> modelOf(const Study& study,
                                              std::span<const HistoryTexts> sets)
{
    AnnotatedModel model = compileModel(study.modelText.toStdString(), sets[0]);
    startFractions(model);
    for (const HistoryTexts& other : sets.subspan(1)) {
        model.otherStarts.push_back(modelOf(study, {&other, 1}));
    }
    if (!(study.longestStep.value_or(1) > 0)) {
        throw InputError("the longest step must be positive");
    }
    model.longestStep = study.longestStep;

    for (const auto& [name, isPopulation] : study.populations) {
        if (Variable& variable = model.variables[model.variableIndex(name)]; variable.isOpen()) {
            variable.isNonnegative = isPopulation;
            variable.mayBeInferred = false;
        }
    }
    for (const auto [variable, isOverdrawn] : inferPopulations(model, {model.defaults()})) {
        model.variables[variable].seemsNonnegative = true;
        model.variables[variable].isOverdrawn = isOverdrawn;
    }
    if (!model.theorems.empty()) {
        model.reading = std::async(std::launch::deferred, readTheorems, model);
    }
    return std::make_shared<const AnnotatedModel>(std::move(model));
}

/// The first history of each variable for which the fit took it as given.
HistoryTexts heldHistories(const Study& study, const Fit& fit)
{
    HistoryTexts texts = splitHistories(study.histories)[0];
    for (const Variable& variable : compileModel(study.modelText.toStdString(), texts).variables) {
        texts[variable.name] = variable.historyText;
        if (fit.find(variable.name) != nullptr) {
            texts.erase(variable.name);
            texts.erase(variable.name + "(0)");
        }
    }
    return texts;
}

} // namespace

bool Study::hasModelOf(const Study& other) const
{
    const auto sourceOf = [](const Study& study) {
        return std::tie(study.modelText, study.histories, study.longestStep, study.populations);
    };
    const auto isHistory = [](const Study& study) { return study.data && study.data->isHistory; };
    return sourceOf(*this) == sourceOf(other) &&
           (data == other.data || (!isHistory(*this) && !isHistory(other)));
}

void Study::dropStaleFit(const Study& before)
{
    if (!fit || fit != before.fit) {
        return;
    }
    if (data != before.data || modelText != before.modelText ||
        (histories != before.histories &&
         heldHistories(*this, *fit) != heldHistories(before, *fit))) {
        fit.reset();
    }
}

Setup setupOf(const Study& study, std::shared_ptr<const AnnotatedModel> compiled,
              std::shared_ptr<const Inference> inference)
{
    Setup setup;
    setup.inference = std::move(inference);
    setup.data = study.data;
    setup.fit = study.data ? study.fit : std::nullopt;
    setup.model = compiled ? std::move(compiled) : modelOf(study, historySetsOf(study));
    const Model& model = *setup.model;
    setup.values = model.defaults();
    for (int i = 0; i < sizeOf(model.parameters); ++i) {
        setup.ranges.push_back(setup.usualRange(i));
        setup.isRangeGiven.push_back(model.parameters[i].hasRange);
    }
    for (const auto& [name, range] : study.ranges) {
        setup.ranges[model.parameterIndex(name)] = range;
        setup.isRangeGiven[model.parameterIndex(name)] = true;
    }
    for (const auto& [name, value] : study.values) {
        const int index = model.parameterIndex(name);
        setup.values[index] = value;
        setup.ranges[index] = setup.ranges[index].including(value);
    }
    setup.focus = !study.focus.empty() ? model.parameterIndex(study.focus)
                  : setup.inference    ? setup.inference->focus
                                       : model.usualFocus();
    return setup;
}

Setup withInference(const Study& study, const Setup& setup, int threads, const Progress& progress)
{
    return setup.awaitsInference()
               ? setupOf(study, setup.model, infer(*setup.model, threads, progress.silent()))
               : setup;
}

Setup withFocusInferred(const Study& study, const Setup& setup, int threads,
                        const Progress& progress)
{
    const bool isOpen =
        setup.awaitsInference() && setup.focus >= 0 && setup.focus == setup.model->usualFocus();
    const auto inference = isOpen ? inferFocus(*setup.model, progress.silent()) : nullptr;
    return inference ? setupOf(study, setup.model, inference)
                     : withInference(study, setup, threads, progress);
}

} // namespace lucilia
