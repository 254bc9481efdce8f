#include "core/analysis/stability/reproduction.h"

#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/base/transformed.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/language/syntax/parser.h"
#include "core/orbits/states.h"
#include "core/reproduction/periodic_invasion.h"

#include <sstream>

namespace lucilia {
namespace {

/// The value of the R₀ that the text defines, or has as a parameter, whether it is shown or not.
std::optional<double> ownNumber(const Setup& setup)
{
    const syntax::File file = parseFile(setup.model->text);
    for (const auto* lines : {&file.lets, &file.parameters}) {
        for (const syntax::Definition& line : *lines) {
            if (!isR0(line.name.text) || setup.model->hasBorrowedTheory()) {
                continue;
            }
            try {
                const Function own = compileFunction(setup.model->text, line.name.text, {});
                return own.model.evaluate(own.value, setup.values);
            } catch (const InputError&) {
                // It depends on the state, and so is no threshold.
                return std::nullopt;
            }
        }
    }
    return std::nullopt;
}

std::string comparisonOf(double own, const std::vector<Invasion>& invasions)
{
    const std::string start = "The model's own R₀ is " + numberText(own) + ", which ";
    for (const auto& [power, words] :
         {std::pair(1.0, "agrees with "), {2.0, "is the square of "}, {0.5, "is the root of "}}) {
        for (const Invasion& invasion : invasions) {
            if (isSameNumber(own, std::pow(invasion.number, power))) {
                return start + words +
                       (invasion.name == "R0" ? "this one" : symbolText(invasion.name)) +
                       (power == 1 ? "." : ", and so has the same threshold.");
            }
        }
    }
    return start + (notesOnOwnNumber(own, invasions).empty()
                        ? "differs, but lies on the same side of 1: it may count other terms as "
                          "new, or be wrong."
                        : "lies on the other side of 1, and so is no threshold of this model.");
}

Notes notesOn(const Invasion& invasion, const std::string& state)
{
    const std::string name = symbolText(invasion.name);
    Notes notes;
    if (!invasion.isCooperative) {
        notes.add({Note::Kind::Doubt, "the invaders' equations have a negative term that is "
                                      "delayed or mutual, so they may grow although " +
                                          name + " is below 1"});
    }
    if (!invasion.meetsStableState) {
        notes.add({Note::Kind::Limit, state + " is unstable even without invaders, so " + name +
                                          " says little of what they meet"});
    }
    return notes;
}

/// The reproduction numbers at these states. Those of a periodic model have no formulas.
std::vector<Reproduction::Number> numbersAt(const Context& context, const Solutions& states,
                                            std::string& refusal)
{
    const Parameters& at = context.setup.values;
    std::vector<Reproduction::Number> numbers;
    if (forcingIn(context.model(), {at})) {
        const PeriodicInvasions found =
            periodicInvasionsOf(context.model(), at, states, context.progress);
        for (std::size_t i = 0; i < found.all.size(); ++i) {
            numbers.push_back({found.all[i], std::nullopt, found.gains[i]});
        }
        refusal = found.refusal;
        return numbers;
    }
    SteadyProblem problem(context.model(), ParameterSlice::point(at), context.progress);
    NextGeneration generation(problem, at);
    for (const Invasion& invasion : generation.invasionsAt(states.all, context.progress)) {
        const Vector& state = states.all[invasion.equilibrium].state;
        Reproduction::Number& number = numbers.emplace_back(
            Reproduction::Number{invasion, generation.formulaOf(invasion, state)});
        for (const Invasion::Gain& gain : invasion.gains) {
            number.gains.push_back(generation.textOf(gain, state).value_or(Written()).text);
        }
    }
    refusal = generation.refusal();
    return numbers;
}

/// The text without the lines on which these names stand.
std::string withoutLinesOf(const AnnotatedModel& model, const std::vector<syntax::Name>& names)
{
    std::istringstream lines(model.text);
    std::string text;
    int number = 0;
    for (std::string line; std::getline(lines, line);) {
        const auto lineOf = [](const syntax::Name& name) { return name.position.line; };
        text += std::ranges::count(names, ++number, lineOf) > 0 ? "" : line + '\n';
    }
    return text;
}

} // namespace

bool Reproduction::Number::hasHats(const Model& model) const
{
    return std::ranges::any_of(model.variables, [&](const auto& variable) {
        return formula && formula->find(variable.name + "_hat") != std::string::npos;
    });
}

const Reproduction::Number* Reproduction::basic() const
{
    const auto found = std::ranges::max_element(numbers, {}, [](const Number& number) {
        return std::pair(number.invasion.isBasic, number.invasion.number);
    });
    return found != numbers.end() && found->invasion.isBasic ? &*found : nullptr;
}

Reproduction reproductionOf(const Context& context)
{
    const Parameters& at = context.setup.values;
    context.model().checkDelays(at);
    Reproduction result{statesOf(context.model(), at, {.roots = std::nullopt}, context.progress)};
    const std::vector<Solution>& all = result.equilibria.all;
    result.numbers = numbersAt(context, result.equilibria, result.refusal);
    std::ranges::stable_partition(
        result.numbers, [](const Reproduction::Number& each) { return each.invasion.isBasic; });
    const std::vector<Invasion> invasions =
        transformed(result.numbers, &Reproduction::Number::invasion);
    if (invasions.empty()) {
        throw InputError(!result.refusal.empty()
                             ? result.refusal
                             : "there is no equilibrium at which a population is absent");
    }
    const std::vector<int>& named = context.model().invaders;
    if (!named.empty() && std::ranges::none_of(invasions, [&](const Invasion& each) {
            return std::ranges::find_first_of(each.invaders, named) != each.invaders.end();
        })) {
        result.notes.add(
            {Note::Kind::Reading, "the text's invaders, " + namesOf(context.model(), named) +
                                      ", have no reproduction number, so R₀ is inferred"});
    }
    for (const Invasion& invasion : invasions) {
        const Solution& equilibrium = all[invasion.equilibrium];
        result.notes.add(notesOn(invasion, plainText(nameOf(context.model(), equilibrium, all))));
    }
    if (const std::optional<double> own = ownNumber(context.setup); own && std::isfinite(*own)) {
        result.comparison = comparisonOf(*own, invasions);
        result.notes.add(notesOnOwnNumber(*own, invasions));
    }
    context.note(result.notes);
    return result;
}

std::optional<std::string> numberAtThreshold(const Model& model, const Parameters& at,
                                             double tolerance, const Progress& progress)
{
    // Few starts will do, since states with an absent population are the easiest to find.
    const EquilibriumSearch search{allowanceOf(Effort::Drag).startsPerSeed};
    const Solutions found = statesOf(model, at, {std::nullopt, search}, progress.silent());
    for (const Invasion& invasion : invasionsAt(model, at, found, progress)) {
        if (std::abs(invasion.number - 1) < tolerance) {
            return invasion.name;
        }
    }
    return std::nullopt;
}

bool isR0(const std::string& name)
{
    return symbolText(name) == "R₀";
}

bool isSameNumber(double a, double b)
{
    // This relative tolerance is above the error of an equilibrium, and below any slip in a
    // formula.
    constexpr double tolerance = 1e-8;
    return std::abs(a - b) <= tolerance * std::abs(b);
}

Notes notesOnOwnNumber(double own, const std::vector<Invasion>& invasions)
{
    const Invasion* basic = basicInvasion(invasions);
    const bool isExplained = std::ranges::any_of(
        invasions, [&](const Invasion& each) { return isSameNumber(own, each.number); });
    if (basic == nullptr || isExplained || !((own - 1) * (basic->number - 1) < 0)) {
        return {};
    }
    return {{Note::Kind::Doubt, "the model's own R₀ is " + numberText(own, 4) +
                                    ", but the next-generation method gives " +
                                    numberText(basic->number, 4) + ", on the other side of 1"}};
}

std::string withGainTurned(const AnnotatedModel& model, const Reproduction::Number& number,
                           int gain)
{
    const Invasion& invasion = number.invasion;
    std::vector<syntax::Name> replaced;
    for (const syntax::Definition& line : parseFile(model.text).newTerms) {
        if (std::ranges::count(invasion.invaders, model.variableIndex(line.name.text)) > 0) {
            replaced.push_back(line.name);
        }
    }
    std::string text = withoutLinesOf(model, replaced);
    for (int i = 0; i < sizeOf(invasion.gains); ++i) {
        if (invasion.gains[i].isNew != (i == gain)) {
            text += "new " + model.variables[invasion.gains[i].variable].name + " = " +
                    number.gains[i] + "\n";
        }
    }
    return text;
}

std::string withBasicNumber(const AnnotatedModel& model, const Reproduction::Number& number)
{
    return withoutLinesOf(model, parseFile(model.text).invaders) + "invaders " +
           model.variables[number.invasion.invaders[0]].name + "\n";
}

} // namespace lucilia
