#include "core/study/study_fit.h"

#include "core/analysis/data/comparison.h"
#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/base/parallel.h"
#include "core/orbits/states.h"
#include "core/study/revision.h"

namespace lucilia {
namespace {

/// Replaces the first of a variable's histories.
void setHistory(Study& study, const Variable& variable, const std::string& text)
{
    std::string& list = study.histories[historyKey(variable)];
    list = text + list.substr(std::min(list.find(';'), list.size()));
}

/// The range for a free history: around the variable's data, or else two decades to either side of
/// its present value.
Range historyRange(const Model& model, int variable, double present,
                   const std::vector<Measurement>& measurements)
{
    constexpr double decades = 100;
    Range seen{INFINITY, -INFINITY};
    for (const Measurement& each : measurements) {
        seen = each.observable == variable ? seen.including(each.value) : seen;
    }
    if (seen.min >= 0 && seen.max > 0) {
        return {0, 2 * seen.max};
    }
    if (seen.isValid()) {
        return {seen.at(-1), seen.at(2)};
    }
    const double size = present != 0 ? std::abs(present) : 1;
    return present > 0 && model.variables[variable].isPopulation()
               ? Range{size / decades, size * decades}
               : Range{model.variables[variable].isPopulation() ? 0 : -std::sqrt(decades) * size,
                       std::sqrt(decades) * size};
}

/// Adds the free histories to the problem, and returns the model with a parameter for each.
AnnotatedModel addFreeHistories(const Setup& setup, const Study& study, const FitOptions& options,
                                FitProblem& problem, std::vector<RangeBasis>& bases)
{
    const AnnotatedModel& model = *setup.model;
    std::vector<std::string> names = freeableHistories(setup);
    std::erase_if(names, [&](const std::string& name) { return !study.free.contains(name); });
    for (const std::string& name : names) {
        const int variable = model.variableIndex(name);
        const double present = model.evaluate(model.histories[variable], setup.values);
        const auto given = options.historyRanges.find(name);
        problem.free.push_back({sizeOf(problem.at),
                                given != options.historyRanges.end()
                                    ? given->second
                                    : historyRange(model, variable, present, problem.measurements),
                                name});
        problem.at.push_back(present);
        const bool isSeen =
            std::ranges::count(problem.measurements, variable, &Measurement::observable) > 0;
        bases.push_back(isSeen || given != options.historyRanges.end() ? RangeBasis::Given
                                                                       : RangeBasis::Guessed);
    }
    return withFreeHistories(model, names);
}

void requireFixedValues(const Model& model, const Study& study)
{
    std::vector<std::string> blanks = model.blanks();
    std::erase_if(blanks, [&](const std::string& name) { return study.free.contains(name); });
    if (!blanks.empty()) {
        std::ranges::transform(blanks, blanks.begin(), symbolText);
        throw InputError("there is no value yet for " + joined(blanks), {},
                         "What is not fitted needs one.");
    }
}

bool hasHistory(const Model& model, const std::string& name)
{
    const Variable& variable = model.variables[model.variableIndex(name)];
    return variable.hasInitial || !variable.historyText.empty();
}

/// Warns of fixed histories, above all assumed ones: a fit distorts the parameters to make up for a
/// wrong history.
void addNotesOnHistories(const Setup& setup, Fit& fit)
{
    for (const std::string& name : freeableHistories(setup)) {
        if (fit.find(name) == nullptr && !hasHistory(*setup.model, name)) {
            fit.notes.add({Note::Kind::Doubt,
                           "the fit rests on the history 1 for {names}, which nobody gave: give "
                           "{it|them} one, or fit that too",
                           {.variables = {name}}});
            fit.isDoubtful = true;
        } else if (fit.find(name) == nullptr && (fit.isDoubtful || fit.widening > 1)) {
            fit.notes.add({Note::Kind::Assumption,
                           "the history of {names} was held, and fitting that too may do better",
                           {.variables = {name}}});
        }
    }
}

/// Adds the linear regimes to a fit. A model has none if it has neither equilibria nor cycles to
/// judge, or if it has an event that only runs see.
void addLinearRegimes(const Context& context, const Model& model, Fit& fit)
{
    // Use fewer draws for cycles and for large models, which take a hundred times as long.
    constexpr int fewDraws = 40;
    constexpr int manyVariables = 10;
    const Domain domain{parametersOf(model, fit)};
    const bool hasEquilibria = applies(Analysis::Equilibria, model, domain);
    if ((!hasEquilibria && !applies(Analysis::Cycles, model, domain)) ||
        std::ranges::count(model.events, Event::Kind::When, &Event::kind) > 0) {
        return;
    }
    const int draws = sizeOf(fit.parameters[0].draws);
    std::vector<std::string> names(
        hasEquilibria && model.dimension() < manyVariables ? draws : std::min(draws, fewDraws));
    std::vector<Notes> doubts(names.size());
    parallelFor(sizeOf(names), context.threads, context.progress.silent().renewed(),
                [&](int draw, const Progress& own) {
                    names[draw] = nameOf(LinearRegime::Undecided);
                    try {
                        const auto states = statesOf(model, parametersOf(model, fit, draw),
                                                     {std::nullopt, {}}, own);
                        names[draw] = states.linearRegimeName();
                        doubts[draw] = states.notes.warnings();
                    } catch (const InputError&) {
                        return;
                    } catch (const Spent&) {
                        doubts[draw] = {cutShort("the analysis of the fit's draws")};
                    }
                });
    std::ranges::for_each(names, [&](const std::string& name) { ++fit.linearRegimes[name]; });
    // A warning from most of the draws applies to their count too.
    if (2 * std::ranges::count_if(doubts, &Notes::empty) < std::ssize(doubts)) {
        fit.notes.add(*std::ranges::find_if_not(doubts, &Notes::empty));
        fit.isDoubtful = true;
    }
}

} // namespace

std::vector<std::string> freeableHistories(const Setup& setup)
{
    const Model& model = *setup.model;
    std::vector<std::string> names;
    for (int i = 0; i < model.dimension(); ++i) {
        const Variable& variable = model.variables[i];
        if (!variable.isMemory && !model.graph.dependsOn(model.histories[i], ~0) &&
            !(setup.data && setup.data->givesHistoryOf(variable.name))) {
            names.push_back(variable.name);
        }
    }
    return names;
}

void freeWhatIsMissing(Study& study)
{
    const Setup setup = setupOf(study);
    const std::vector<std::string> blanks = setup.model->blanks();
    if (!study.data || blanks.empty()) {
        return;
    }
    study.free.insert(blanks.begin(), blanks.end());
    for (const std::string& name : freeableHistories(setup)) {
        if (!hasHistory(*setup.model, name)) {
            study.free.insert(name);
        }
    }
}

RangeBasis rangeBasisOf(const Study& study, const Parameter& parameter)
{
    return parameter.hasRange || study.ranges.contains(parameter.name) ? RangeBasis::Given
           : parameter.blank                                           ? RangeBasis::Unknown
                                                                       : RangeBasis::Guessed;
}

Fit fitOf(const Context& context, const Study& study, const FitOptions& options)
{
    const Setup& setup = context.setup;
    const Model& model = context.model();
    requireFixedValues(model, study);
    FitProblem problem{setup.values,          {},
                       measurementsOf(setup), setup.data.value().scale,
                       options.seed,          context.threads};
    std::map<std::string, double> fixed;
    std::vector<RangeBasis> bases;
    for (int i = 0; i < sizeOf(model.parameters); ++i) {
        if (const std::string& name = model.parameters[i].name; study.free.contains(name)) {
            bases.push_back(rangeBasisOf(study, model.parameters[i]));
            problem.free.push_back({i, setup.ranges[i], name});
        } else {
            fixed[name] = setup.values[i];
        }
    }
    const AnnotatedModel fitted = addFreeHistories(setup, study, options, problem, bases);
    if (options.leavesRanges) {
        std::ranges::replace(bases, RangeBasis::Given, RangeBasis::Guessed);
    }
    // A fit gets this many times the usual budget, since it shows its best values as it goes.
    constexpr double patience = 4;
    Fit fit = fitBeyondRanges(fitted, problem, bases, context.progress.renewed(patience),
                              [&](const Parameters& at, double sum) {
                                  Fit sofar{{}, fixed, sizeOf(problem.measurements), sum};
                                  for (const FreeParameter& each : problem.free) {
                                      sofar.parameters.push_back({each.name, at[each.index]});
                                  }
                                  if (options.onBetter) {
                                      options.onBetter(sofar);
                                  }
                              });
    fit.fixed = fixed;
    Study after = study;
    takeValues(after, model, fit);
    const Setup best = setupOf(after, after.hasModelOf(study) ? setup.model : nullptr);
    fit.notes.add(notesOnData(best));
    addNotesOnHistories(best, fit);
    addLinearRegimes(context, *best.model, fit);
    return fit;
}

void takeValues(Study& study, const Model& model, const Fit& fit)
{
    const Parameters values = parametersOf(model, fit);
    // The text gets the value to this relative precision, for legibility. The slider keeps it
    // exactly.
    constexpr double grain = 1e-3;
    std::map<int, double> blanks;
    for (int i = 0; i < sizeOf(values); ++i) {
        if (model.parameters[i].blank) {
            blanks[i] = roundedTo(values[i], grain * std::abs(values[i]));
        }
    }
    if (!blanks.empty()) {
        study = withBlanksFilled(study, model, blanks);
    }
    for (int i = 0; i < sizeOf(values); ++i) {
        const std::string& name = model.parameters[i].name;
        if (study.values.contains(name) || blanks.contains(i) ||
            values[i] != model.parameters[i].value) {
            study.values[name] = values[i];
        }
    }
    for (const Variable& variable : model.variables) {
        if (const FittedParameter* found = fit.find(variable.name)) {
            setHistory(study, variable, exactText(found->value));
        }
    }
}

void takeFit(Study& study, const Setup& setup, const Fit& fit)
{
    // If the ratio of a range's ends exceeds this, a linear slider cannot show the lower part.
    constexpr double mostLinear = 100;
    takeValues(study, *setup.model, fit);
    study.fit = fit;
    for (int i = 0; i < sizeOf(setup.values); ++i) {
        const Parameter& parameter = setup.model->parameters[i];
        const FittedParameter* found = fit.find(parameter.name);
        Range range = study.ranges.contains(parameter.name) ? study.ranges[parameter.name]
                                                            : setup.usualRange(i);
        if (found != nullptr && !range.contains(found->value) &&
            rangeBasisOf(study, parameter) != RangeBasis::Unknown) {
            const auto round = [](double end) { return roundedTo(end, std::abs(end) / 10); };
            const double room = std::abs(found->value) / 2;
            range = range.including(round(std::min(found->low, found->value - room)))
                        .including(round(std::max(found->high, found->value + room)));
            range.log = range.log || (range.min > 0 && range.max > mostLinear * range.min);
            study.ranges[parameter.name] = range;
        }
    }
}

} // namespace lucilia
