#include "ui/report/verdict_text.h"

#include "core/analysis/stability/reproduction.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/language/syntax/expression_parser.h"
#include "ui/plot/painting/fill.h"

namespace lucilia {
namespace {

/// `text` for each variable, in brackets if there are several; of many, only the first.
template <typename Text> QString tupleOf(const Model& model, int most, const Text& text)
{
    QStringList items;
    for (int i = 0; i < std::min(model.dimension(), most); ++i) {
        items << text(i);
    }
    return model.dimension() == 1
               ? items[0]
               : "(" + items.join(", ") + (model.dimension() > most ? ", …)" : ")");
}

/// More do not fit on a line of the verdict.
constexpr int mostNamed = 5;

QString variablesText(const Model& model, int most = mostNamed)
{
    return tupleOf(model, most, [&](int i) { return shownName(model.variables[i].name); });
}

QString stateText(const Model& model, const Vector& state, int most = mostNamed)
{
    return tupleOf(model, most,
                   [&](int i) { return shownNumber(state[i], model.dimension() == 1 ? 6 : 3); });
}

QString nameIn(const Verdict& verdict, const Solution& equilibrium)
{
    return toQt(plainText(nameOf(*verdict.setup.model, equilibrium, verdict.equilibria->all)));
}

/// Its name, and who is absent or else its state.
QString briefText(const Verdict& verdict, const Solution& equilibrium)
{
    const Model& model = *verdict.setup.model;
    const QString absent = toQt(namesOf(model, equilibrium.local.composition.absent));
    if (equilibrium.min != equilibrium.max) {
        return (equilibrium.isSubharmonic() ? "the locked cycle " : "the forced cycle ") +
               nameIn(verdict, equilibrium) + (absent.isEmpty() ? "" : " (" + absent + " absent)");
    }
    return nameIn(verdict, equilibrium) +
           (equilibrium.local.presence == Presence::Some && !absent.isEmpty()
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

QString stabilityText(const Solution& state)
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
    QString text;
    bool isPlural = false;
    bool isAlive = true; ///< so that one can say that it persists
};

/// All the variables but those `lost`.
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
        return {toQt(namesOf(model, lost)) +
                    " absent: " + (rest.size() == 1 ? toQt(namesOf(model, rest)) : "the rest"),
                rest.size() > 1, false};
    }
    if (populations == 0 || (populations < sizeOf(rest) && !model.declaresPopulations())) {
        return {"The solution", false, false};
    }
    if (populations == 1) {
        return {"The population"};
    }
    // They may as well be concentrations.
    if (populations == 2 && !model.declaresPopulations()) {
        return {toQt(namesOf(model, rest)).replace(", ", " and "), true};
    }
    constexpr std::array counts = {"Both", "All three", "All four", "All five", "All six"};
    return {QString(populations - 2 < std::ssize(counts) ? counts.at(populations - 2) : "All") +
                " populations",
            true};
}

/// Where the parameter in focus lies among an equilibrium's own switches.
QString placeText(const Setup& setup, const Switches& along, const Solution& equilibrium)
{
    const auto [below, above] =
        along.around(setup.values[setup.focus], equilibrium.state, equilibrium.local);
    if (below == nullptr && above == nullptr) {
        return {};
    }
    return " because " + shownName(setup.model->parameters[setup.focus].name) + " lies " +
           (below == nullptr   ? "below the switch at " + switchText(above->value)
            : above == nullptr ? "beyond the switch at " + switchText(below->value)
                               : "between the switches at " + switchText(below->value) + " and " +
                                     switchText(above->value));
}

QString lossText(const Verdict& verdict)
{
    const LossOfPositivity& loss = verdict.loss.value();
    return (loss.term.empty()
                ? "a loss"
                : "the term " + toQt(plainText(typeset(parseExpression(loss.term), true)))) +
           " takes more of " + shownName(verdict.setup.model->variables[loss.variable].name) +
           " than there is";
}

/// Papers that follow hosts and vectors round their whole cycle print a power of the number.
QString numberText(const Invasion& invasion)
{
    const int power = invasion.generations;
    return shownNumber(invasion.number, 4) +
           (power < 2 ? QString()
                      : ", the " +
                            (power == 2   ? "square root"
                             : power == 3 ? "cube root"
                                          : QString::number(power) + "th root") +
                            " of " + shownNumber(std::pow(invasion.number, power), 4) +
                            " for a whole cycle");
}

/// What the model's text shows, and R₀ unless that is among it.
QString thresholdsText(const Verdict& verdict)
{
    const AnnotatedModel& model = *verdict.setup.model;
    const Invasion* basic = basicInvasion(verdict.invasions);
    QString text;
    QString name = "R₀";
    for (const Quantity& quantity : model.shown) {
        if (quantity.group.empty() && !verdict.isTheoryBorrowed) {
            const double value = model.evaluate(quantity.value, verdict.setup.values);
            text += "   " + shownName(quantity.name) +
                    (std::isfinite(value) ? " = " + shownNumber(value, 4) : " is not defined");
            name = isR0(quantity.name) ? "next-generation R₀" : name;
            basic = basic != nullptr && isSameNumber(value, basic->number) ? nullptr : basic;
        }
    }
    return basic != nullptr ? text + "   " + name + " = " + numberText(*basic) : text;
}

} // namespace

QString switchText(double value)
{
    // Seven decimals, as the papers have, wherever that gives from six to ten digits.
    const double size = std::abs(value);
    return size >= 0.01 && size < 1000 ? QString::number(value, 'f', 7).replace('-', u'−')
                                       : paddedNumber(size < 1e-13 ? 0 : value, 8);
}

QString headlineOf(const Verdict& verdict)
{
    const Model& model = *verdict.setup.model;
    const Subject all = subjectOf(model, {});
    const Subject rest = verdict.run.onItsWay ? Subject{"The solution", false, false}
                                              : subjectOf(model, verdict.lost());
    const auto says = [](const Subject& subject, const QString& verb) {
        return subject.text + " " + verb + (subject.isPlural ? "" : "s");
    };
    const auto goesOn = [&](const QString& verb) {
        return rest.isAlive ? says({says(rest, "persist") + " and", rest.isPlural}, verb)
                            : says(rest, verb);
    };
    if (const std::optional<LossOfPositivity>& loss = verdict.loss) {
        return shownName(model.variables[loss->variable].name) +
               " turns negative at t = " + shownNumber(loss->time, 4);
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

QString analysisText(const Verdict& verdict, const Switches* along)
{
    const Setup& setup = verdict.setup;
    const std::optional<Solutions>& equilibria = verdict.equilibria;
    const Model& model = *setup.model;
    QString text;
    const bool rests = isAtRest(verdict.run.regime) || verdict.seasons() == 1;
    const Solution* leading = verdict.leading();
    if (leading == nullptr) {
        text = !equilibria            ? toQt(verdict.noAnalysis)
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
        }
        if (other != equilibria->all.end() ? isStable || oscillates : isStable && oscillates) {
            text += other != equilibria->all.end() ? ", so the history decides"
                                                   : ", but this history does not reach it";
        }
        text += leading->isIsolated ? "" : "; it is one of a family";
    }
    return "Linear analysis: " + text + "." + thresholdsText(verdict);
}

QStringList equilibriaText(const Verdict& verdict)
{
    constexpr int most = 12;
    if (!verdict.equilibria || verdict.equilibria->all.empty()) {
        return {verdict.equilibria ? "None was found." : "None: " + toQt(verdict.noAnalysis) + "."};
    }
    const Model& model = *verdict.setup.model;
    QStringList lines = {"The values of " + variablesText(model, most) +
                         (verdict.isPeriodic() ? " as each period starts:" : ":")};
    for (const Solution& each : verdict.equilibria->all) {
        lines << nameIn(verdict, each) + " = " + stateText(model, each.state, most) +
                     stabilityText(each);
    }
    return lines;
}

QString simulationText(const Verdict& verdict)
{
    const Model& model = *verdict.setup.model;
    const LongRun& run = verdict.run;
    const QString start = model.otherStarts.empty() ? "Simulation: " : "Simulation of history 1: ";
    if (verdict.loss && (run.isNegative || !run.outcome.isDone())) {
        return start + lossText(verdict) + ", so what follows describes no population.";
    }
    if (!run.outcome.isDone()) {
        return start + toQt(run.outcome.message) + ".";
    }

    QStringList findings;
    if (run.regime == Regime::Extinct) {
        findings << "it falls towards zero";
    } else if (run.regime == Regime::Steady) {
        findings << "it reaches " + variablesText(model) + " = " +
                        stateText(model, verdict.reached());
    } else if (!run.maxima.empty() && !run.minima.empty()) {
        findings << shownName(model.variables[0].name) + " between " +
                        shownNumber(std::ranges::min(run.minima), 3) + " and " +
                        shownNumber(std::ranges::max(run.maxima), 3);
    }
    if (run.period) {
        const int seasons = verdict.seasons().value_or(0);
        findings << "period " + shownNumber(*run.period, 5) +
                        (seasons > 1 ? QStringLiteral(" (%1 forcing periods)").arg(seasons) : "");
    } else if (run.lyapunov && !isAtRest(run.regime)) {
        findings << "Lyapunov exponent " + shownEstimate(run.lyapunov->value, run.lyapunov->error);
    }
    if (run.regime == Regime::Unsettled || run.onItsWay) {
        findings << (run.onItsWay ? shownName(model.variables[*run.onItsWay].name) + " " : "") +
                        "not settled by t = " + shownNumber(verdict.run.until, 6);
    }
    return start + (verdict.loss ? lossText(verdict) + "; later " : "") + findings.join(", ") + ".";
}

QString attractorText(const Setup& setup, const Switches* along)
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
        // One that the table of switches has is written as it is there.
        if (std::ranges::count(along->points, value, &Bifurcation::value) > 0) {
            return switchText(value);
        }
        return isExact ? shownNumber(value, 5) : "≈" + shownNumber(value, 3);
    };
    // It goes on where runs find more beside it.
    const auto holdsIt = [&](const RegimeInterval& other) {
        const auto continued = [](const RegimeInterval& each) {
            return std::ranges::count(each.beyond, false, &Attractor::isFromRuns);
        };
        return other.linearRegime == here->linearRegime && continued(other) == continued(*here) &&
               std::ranges::includes(other.beyond, here->beyond);
    };
    const auto first = std::find_if_not(std::reverse_iterator(here), all.rend(), holdsIt).base();
    const auto after = std::find_if_not(here, all.end(), holdsIt);
    const QString from = endText(first->from, first->startsExactly);
    const QString to = after == all.end() ? QString() : endText(after->from, after->startsExactly);
    const QString span = first == all.begin()
                             ? (to.isEmpty() ? "all along the slider" : "up to " + to)
                         : to.isEmpty() ? "from " + from + " on"
                                        : "from " + from + " to " + to;
    return "Along " + shownName(setup.model->parameters[setup.focus].name) + ": " +
           labelOf(*setup.model, here->linearRegime, here->survivors, here->beyond) + " " + span +
           ".";
}

QString theoremText(const Verdict& verdict)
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
    const QString status = isContradicted                ? ", but contradicted"
                           : verdict.hasChecked(theorem) ? ""
                                                         : ", not checked";
    return "Claimed in the model's text" + status + ": " + toQt(theorem.description) + " (" +
           toQt(theorem.name) + ").";
}

} // namespace lucilia
