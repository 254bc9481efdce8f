#include "core/output/results/verdict.h"

#include "core/analysis/stability/reproduction.h"
#include "core/base/names.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/language/syntax/expression_parser.h"
#include "core/output/numbers.h"
#include "core/output/regime_labels.h"

namespace lucilia {
namespace {

/// `text` for each of the first `most` variables, in brackets if there are several.
template <typename Text> std::string tupleOf(const Model& model, int most, const Text& text)
{
    std::vector<std::string> items;
    for (int i = 0; i < std::min(model.dimension(), most); ++i) {
        items.push_back(text(i));
    }
    return model.dimension() == 1
               ? items[0]
               : "(" + joined(items, ", ") + (model.dimension() > most ? ", …)" : ")");
}

/// More names do not fit on a line of the verdict.
constexpr int mostNamed = 5;

std::string variablesText(const Model& model, int most = mostNamed)
{
    return tupleOf(model, most, [&](int i) { return symbolText(model.variables[i].name); });
}

std::string stateText(const Model& model, const Vector& state, int most = mostNamed)
{
    return tupleOf(model, most,
                   [&](int i) { return readableNumber(state[i], model.dimension() == 1 ? 6 : 3); });
}

std::string nameIn(const Verdict& verdict, const Solution& equilibrium)
{
    return plainText(nameOf(*verdict.setup.model, equilibrium, verdict.equilibria->all));
}

/// An equilibrium's name, with its absent populations or else its state.
std::string briefText(const Verdict& verdict, const Solution& equilibrium)
{
    const Model& model = *verdict.setup.model;
    const std::string absent = namesOf(model, equilibrium.local.composition.absent);
    if (equilibrium.min != equilibrium.max) {
        return (equilibrium.isSubharmonic() ? "the locked cycle " : "the forced cycle ") +
               nameIn(verdict, equilibrium) + (absent.empty() ? "" : " (" + absent + " absent)");
    }
    return nameIn(verdict, equilibrium) +
           (equilibrium.local.presence == Presence::Some && !absent.empty()
                ? " (" + absent + " absent)"
                : " = " + stateText(model, equilibrium.state));
}

constexpr std::array stabilities = {" is stable",
                                    " is unstable",
                                    " is unstable",
                                    " has a root on the imaginary axis, so its stability is open",
                                    " cannot be linearised",
                                    " has roots that could not be counted or confirmed",
                                    " has a chain of roots at the imaginary axis or beyond it"};

std::string stabilityText(const Solution& state)
{
    const Stability stability = state.local.stability;
    if (state.isPeriodic() && !state.local.isDecided()) {
        return stability == Stability::Marginal
                   ? " has a multiplier on the unit circle, so its stability is open"
                   : " has multipliers that could not be found";
    }
    return stabilities.at(static_cast<std::size_t>(stability));
}

/// The start of a headline, and whether it names several.
struct Subject {
    std::string text;
    bool isPlural = false;
    bool isAlive = true; ///< so that one can say that it persists
};

/// The subject for all the variables except the `lost` ones.
Subject subjectOf(const Model& model, const std::vector<int>& lost)
{
    std::vector<int> rest;
    int populations = 0;
    for (int i = 0; i < model.dimension(); ++i) {
        if (!model.variables[i].isMemory && std::ranges::count(lost, i) == 0) {
            rest.push_back(i);
            populations += model.variables[i].isPopulation() ? 1 : 0;
        }
    }
    if (!lost.empty() && !rest.empty()) {
        return {namesOf(model, lost) +
                    " absent: " + (rest.size() == 1 ? namesOf(model, rest) : "the rest"),
                rest.size() > 1, false};
    }
    if (populations == 0 || (populations < sizeOf(rest) && !model.declaresPopulations())) {
        return {"The solution", false, false};
    }
    if (populations == 1) {
        return {"The population"};
    }
    // Undeclared variables may as well be concentrations, so name them.
    if (populations == 2 && !model.declaresPopulations()) {
        return {namesOf(model, {rest[0]}) + " and " + namesOf(model, {rest[1]}), true};
    }
    constexpr std::array counts = {"Both", "All three", "All four", "All five", "All six"};
    return {std::string(populations - 2 < std::ssize(counts) ? counts.at(populations - 2) : "All") +
                " populations",
            true};
}

/// Where the parameter in focus lies among an equilibrium's own switches.
std::string placeText(const Setup& setup, const Switches& along, const Solution& equilibrium)
{
    const auto [below, above] =
        along.around(setup.values[setup.focus], equilibrium.state, equilibrium.local);
    if (below == nullptr && above == nullptr) {
        return {};
    }
    return " because " + symbolText(setup.model->parameters[setup.focus].name) + " lies " +
           (below == nullptr   ? "below the switch at " + switchText(above->value)
            : above == nullptr ? "beyond the switch at " + switchText(below->value)
                               : "between the switches at " + switchText(below->value) + " and " +
                                     switchText(above->value));
}

std::string lossText(const Verdict& verdict)
{
    const LossOfPositivity& loss = verdict.loss.value();
    return (loss.term.empty()
                ? "a loss"
                : "the term " + plainText(typeset(parseExpression(loss.term), true))) +
           " takes more of " + symbolText(verdict.setup.model->variables[loss.variable].name) +
           " than there is";
}

/// Papers that follow hosts and vectors round their whole cycle print a power of the number.
std::string invasionText(const Invasion& invasion)
{
    const int power = invasion.generations;
    return readableNumber(invasion.number, 4) +
           (power < 2 ? std::string()
                      : ", the " +
                            (power == 2   ? "square root"
                             : power == 3 ? "cube root"
                                          : std::to_string(power) + "th root") +
                            " of " + readableNumber(std::pow(invasion.number, power), 4) +
                            " for a whole cycle");
}

/// The quantities that the model's text shows, and R₀ unless it is one of them.
std::string thresholdsText(const Verdict& verdict)
{
    const AnnotatedModel& model = *verdict.setup.model;
    const Invasion* basic = basicInvasion(verdict.invasions);
    std::string text;
    std::string name = "R₀";
    for (const Quantity& quantity : model.shown) {
        if (quantity.group.empty() && !verdict.isTheoryBorrowed) {
            const double value = model.evaluate(quantity.value, verdict.setup.values);
            text += "   " + symbolText(quantity.name) +
                    (std::isfinite(value) ? " = " + readableNumber(value, 4) : " is not defined");
            name = isR0(quantity.name) ? "next-generation R₀" : name;
            basic = basic != nullptr && isSameNumber(value, basic->number) ? nullptr : basic;
        }
    }
    return basic != nullptr ? text + "   " + name + " = " + invasionText(*basic) : text;
}

} // namespace

std::string headlineOf(const Verdict& verdict)
{
    const Model& model = *verdict.setup.model;
    const Subject all = subjectOf(model, {});
    const Subject rest = verdict.run.onItsWay ? Subject{"The solution", false, false}
                                              : subjectOf(model, verdict.lost());
    const auto says = [](const Subject& subject, const std::string& verb) {
        return subject.text + " " + verb + (subject.isPlural ? "" : "s");
    };
    const auto goesOn = [&](const std::string& verb) {
        return rest.isAlive ? says({says(rest, "persist") + " and", rest.isPlural}, verb)
                            : says(rest, verb);
    };
    if (const std::optional<LossOfPositivity>& loss = verdict.loss) {
        return symbolText(model.variables[loss->variable].name) +
               " turns negative at t = " + readableNumber(loss->time, 4);
    }
    switch (verdict.run.regime) {
    case Regime::Extinct:
        return says(all.isAlive ? all : Subject{"Everything"}, "die") + " out";
    case Regime::Steady:
        return goesOn("settle") + " at a steady level";
    case Regime::Periodic:
        return goesOn("cycle") + (verdict.seasons() == 1 ? " in step with the forcing" : "");
    case Regime::QuasiPeriodic:
        return goesOn("oscillate") + " without repeating";
    case Regime::Chaotic:
        return goesOn("fluctuate") + " chaotically";
    case Regime::Diverged:
        return (all.isPlural ? "The solution" : all.text) + " grows without bound";
    case Regime::Negative:
        return "A population turns negative";
    case Regime::Failed:
        return "The solution cannot be computed";
    case Regime::Unsettled:
        break;
    }
    const LinearRegime linearRegime =
        verdict.equilibria ? verdict.equilibria->linearRegime() : LinearRegime::Undecided;
    if (linearRegime == LinearRegime::Oscillating) {
        return goesOn("fluctuate");
    }
    return linearRegime == LinearRegime::Extinct
               ? all.text + (all.isPlural ? " are" : " is") + " near extinction, and slow to settle"
               : (all.isPlural ? "The solution" : all.text) + " has not settled yet";
}

std::string analysisText(const Verdict& verdict, const Switches* along)
{
    const Setup& setup = verdict.setup;
    const std::optional<Solutions>& equilibria = verdict.equilibria;
    const Model& model = *setup.model;
    std::string text;
    const bool rests = isAtRest(verdict.run.regime) || verdict.seasons() == 1;
    const Solution* leading = verdict.leading();
    if (leading == nullptr) {
        text = !equilibria            ? verdict.noAnalysis
               : verdict.isPeriodic() ? "no cycle has the period of the forcing"
                                      : "there is no equilibrium";
    } else {
        text = briefText(verdict, *leading) + stabilityText(*leading);
        text += along != nullptr && leading->local.isDecided() ? placeText(setup, *along, *leading)
                                                               : "";
        const auto other = std::ranges::find_if(equilibria->all, [&](const Solution& each) {
            return &each != leading && each.local.stability == Stability::Stable &&
                   !each.isSubharmonic();
        });
        const bool isStable = leading->local.stability == Stability::Stable;
        const bool oscillates = !rests && isOscillating(verdict.run.regime);
        if (other != equilibria->all.end()) {
            text +=
                "; " +
                (model.dimension() == 1 ? briefText(verdict, *other) : nameIn(verdict, *other)) +
                (isStable ? " is stable too" : " is stable");
            text += isStable || oscillates ? ", so the history decides" : "";
        } else if (isStable && oscillates) {
            text += ", but this history does not reach it";
        }
        text += leading->isIsolated ? "" : "; it is one of a family";
    }
    return "Linear analysis: " + text + "." + thresholdsText(verdict);
}

std::vector<std::string> equilibriaText(const Verdict& verdict)
{
    constexpr int most = 12;
    if (!verdict.equilibria || verdict.equilibria->all.empty()) {
        return {verdict.equilibria ? "None was found." : "None: " + verdict.noAnalysis + "."};
    }
    const Model& model = *verdict.setup.model;
    std::vector<std::string> lines = {"The values of " + variablesText(model, most) +
                                      (verdict.isPeriodic() ? " as each period starts:" : ":")};
    for (const Solution& each : verdict.equilibria->all) {
        lines.push_back(nameIn(verdict, each) + " = " + stateText(model, each.state, most) +
                        stabilityText(each));
    }
    return lines;
}

std::string simulationText(const Verdict& verdict)
{
    const Model& model = *verdict.setup.model;
    const LongRun& run = verdict.run;
    const std::string start =
        model.otherStarts.empty() ? "Simulation: " : "Simulation of history 1: ";
    if (verdict.loss && (run.isNegative || !run.outcome.isDone())) {
        return start + lossText(verdict) + ", so what follows describes no population.";
    }
    if (!run.outcome.isDone()) {
        return start + run.outcome.message + ".";
    }

    std::vector<std::string> findings;
    if (run.regime == Regime::Extinct) {
        findings.push_back("it falls towards zero");
    } else if (run.regime == Regime::Steady) {
        findings.push_back("it reaches " + variablesText(model) + " = " +
                           stateText(model, verdict.reached()));
    } else if (!run.maxima.empty() && !run.minima.empty()) {
        findings.push_back(symbolText(model.variables[0].name) + " between " +
                           readableNumber(std::ranges::min(run.minima), 3) + " and " +
                           readableNumber(std::ranges::max(run.maxima), 3));
    }
    if (run.period) {
        const int seasons = verdict.seasons().value_or(0);
        findings.push_back(
            "period " + readableNumber(*run.period, 5) +
            (seasons > 1 ? " (" + std::to_string(seasons) + " forcing periods)" : ""));
    } else if (run.lyapunov && !isAtRest(run.regime)) {
        findings.push_back("Lyapunov exponent " +
                           estimateText(run.lyapunov->value, run.lyapunov->error));
    }
    if (run.regime == Regime::Unsettled || run.onItsWay) {
        findings.push_back(
            (run.onItsWay ? symbolText(model.variables[*run.onItsWay].name) + " " : "") +
            "not settled by t = " + readableNumber(verdict.run.until, 6));
    }
    return start + (verdict.loss ? lossText(verdict) + "; later " : "") + joined(findings, ", ") +
           ".";
}

std::string attractorText(const Setup& setup, const Switches* along)
{
    if (along == nullptr) {
        return {};
    }
    const std::vector<RegimeInterval>& all = along->intervals;
    const auto here = std::ranges::find_if(all, [&](const RegimeInterval& interval) {
        return Range{interval.from, interval.to}.contains(setup.values[setup.focus]);
    });
    if (here == all.end() || here->beyond.empty()) {
        return {};
    }
    const auto endText = [&](double value, bool isExact) {
        // A value that is in the table of switches is written as it is there.
        if (std::ranges::count(along->points, value, &Bifurcation::value) > 0) {
            return switchText(value);
        }
        return isExact ? readableNumber(value, 5) : "≈" + readableNumber(value, 3);
    };
    // An attractor continues into an interval in which runs find others beside it.
    const auto holdsIt = [&](const RegimeInterval& other) {
        const auto continued = [](const RegimeInterval& each) {
            return std::ranges::count(each.beyond, false, &Attractor::isFromRuns);
        };
        return other.linearRegime == here->linearRegime && continued(other) == continued(*here) &&
               std::ranges::includes(other.beyond, here->beyond);
    };
    const auto first = std::find_if_not(std::reverse_iterator(here), all.rend(), holdsIt).base();
    const auto after = std::find_if_not(here, all.end(), holdsIt);
    const std::string from = endText(first->from, first->startsExactly);
    const std::string to =
        after == all.end() ? std::string() : endText(after->from, after->startsExactly);
    const std::string span = first == all.begin()
                                 ? (to.empty() ? "all along the slider" : "up to " + to)
                             : to.empty() ? "from " + from + " on"
                                          : "from " + from + " to " + to;
    return "Along " + symbolText(setup.model->parameters[setup.focus].name) + ": " +
           labelOf(*setup.model, here->linearRegime, here->survivors, here->beyond) + " " + span +
           ".";
}

std::string theoremText(const Verdict& verdict)
{
    if (verdict.isTheoryBorrowed) {
        return "The theorems in the text were stated for other equations.";
    }
    if (verdict.theorems.empty()) {
        return {};
    }
    const bool isContradicted = !verdict.contradictions.empty();
    const Statement& theorem =
        isContradicted ? verdict.contradictions[0].theorem : verdict.theorems[0];
    const std::string status = isContradicted                ? ", but contradicted"
                               : verdict.hasChecked(theorem) ? ""
                                                             : ", not checked";
    return "Claimed in the model's text" + status + ": " + theorem.description + " (" +
           theorem.name + ").";
}

std::string textOf(const Verdict& verdict, const Switches* along)
{
    std::string text;
    for (const Table::Row& row : tableOf(verdict, along).rows) {
        const auto& part = std::get<std::string>(row[1]);
        text += part.empty() ? "" : part + '\n';
    }
    return text;
}

Table tableOf(const Verdict& verdict, const Switches* along)
{
    return {{"part", "text"},
            {{"headline", headlineOf(verdict)},
             {"analysis", analysisText(verdict, along)},
             {"simulation", simulationText(verdict)},
             {"attractors", attractorText(verdict.setup, along)},
             {"theorem", theoremText(verdict)}}};
}

Json::Object jsonOf(const Verdict& verdict, const Switches* along)
{
    const Invasion* basic = basicInvasion(verdict.invasions);
    Json::Object json = {
        {"regime", nameOf(verdict.run.regime)},
        {"period", verdict.run.period},
        {"forcing_periods", verdict.seasons()},
        {"outlook", verdict.equilibria ? verdict.equilibria->linearRegimeName() : Json()},
        {"R0", basic != nullptr ? basic->number : Json()}};
    if (const std::optional<LossOfPositivity>& loss = verdict.loss) {
        json["loses_positivity"] =
            Json::Object{{"variable", verdict.setup.model->variables[loss->variable].name},
                         {"time", loss->time},
                         {"term", loss->term}};
    }
    for (const Table::Row& row : tableOf(verdict, along).rows) {
        json[std::get<std::string>(row[0])] = std::get<std::string>(row[1]);
    }
    return json;
}

} // namespace lucilia
