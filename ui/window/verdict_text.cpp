#include "ui/window/verdict_text.h"

#include "ui/plot/figure.h"

namespace lucilia {
namespace {

bool isPopulation(const Model& model)
{
    return std::ranges::any_of(model.variables, &Variable::isPopulation);
}

QString stateText(const Model& model, const Vector& state, const QString& mark)
{
    constexpr int mostNamed = 4;
    QStringList names;
    QStringList values;
    for (int i = 0; i < std::min(model.dimension(), mostNamed); ++i) {
        names << shownName(model.variables[i].name);
        values << shownNumber(state[i], model.dimension() == 1 ? 6 : 3);
    }
    const QString more = model.dimension() > mostNamed ? ", …" : "";
    return model.dimension() == 1 ? names[0] + mark + " = " + values[0]
                                  : "(" + names.join(", ") + more + ")" + mark + " = (" +
                                        values.join(", ") + more + ")";
}

/// Where the parameter in focus lies among the switches, if they agree with the outlook.
QString placeText(const Setup& setup, const Switches& along, Outlook outlook)
{
    const double value = setup.values[setup.focus];
    const auto stretch = std::ranges::find_if(
        along.stretches, [&](const Stretch& s) { return value >= s.from && value <= s.to; });
    if (stretch == along.stretches.end() || stretch->outlook != outlook ||
        along.stretches.size() == 1) {
        return {};
    }
    const QString start =
        " because " + shownName(setup.model->parameters[setup.focus].name) + " lies ";
    if (stretch == along.stretches.begin()) {
        return start + "below the switch at " + switchText(stretch->to);
    }
    if (stretch + 1 == along.stretches.end()) {
        return start + "beyond the switch at " + switchText(stretch->from);
    }
    return start + "between the switches at " + switchText(stretch->from) + " and " +
           switchText(stretch->to);
}

} // namespace

QString switchText(double value)
{
    const double size = std::abs(value);
    return size >= 0.1 && size < 100 ? QString::number(value, 'f', 7).replace('-', u'−')
                                     : shownNumber(size < 1e-13 ? 0 : value, size < 0.1 ? 6 : 9);
}

QString headlineOf(const Verdict& verdict)
{
    const bool isAlive = isPopulation(*verdict.setup.model);
    const QString subject = isAlive ? "The population " : "The solution ";
    const bool isPartial = verdict.losesSome();
    const QString persists = !isAlive    ? subject
                             : isPartial ? "Some die out, and the rest "
                                         : subject + "persists and ";
    const QString s = isPartial ? "" : "s";
    switch (verdict.run.regime) {
    case Regime::Extinct:
        return subject + "dies out";
    case Regime::Steady:
        return persists + "settle" + s + " at a steady level";
    case Regime::Periodic:
        return persists + "cycle" + s;
    case Regime::QuasiPeriodic:
        return persists + "oscillate" + s + " without repeating";
    case Regime::Chaotic:
        return persists + "fluctuate" + s + " chaotically";
    case Regime::Diverged:
        return subject + "grows without bound";
    case Regime::Failed:
        return "The solution cannot be computed";
    case Regime::Unsettled:
        break;
    }
    const Outlook outlook = verdict.equilibria ? verdict.equilibria->outlook() : Outlook::Undecided;
    if (outlook == Outlook::Oscillating) {
        return persists + "fluctuate" + s;
    }
    return outlook == Outlook::Extinct ? subject + "is near extinction, and slow to settle"
                                       : subject + "has not settled yet";
}

QString analysisText(const Verdict& verdict, const Switches* along)
{
    const Setup& setup = verdict.setup;
    const std::optional<Equilibria>& equilibria = verdict.equilibria;
    const Model& model = *setup.model;
    QString text;
    const Equilibrium* leading = equilibria ? equilibria->leading() : nullptr;
    if (leading == nullptr) {
        text = equilibria ? "there is no equilibrium" : toQt(verdict.noAnalysis);
    } else {
        constexpr std::array findings = {
            " is stable",
            " is unstable",
            " is unstable",
            " has a root on the imaginary axis, so its stability is open",
            " cannot be linearised",
            " has too many roots to count"};
        text = stateText(model, leading->state, "*") +
               findings.at(static_cast<std::size_t>(leading->local.stability));
        text += along != nullptr && leading->local.isDecided()
                    ? placeText(setup, *along, equilibria->outlook())
                    : "";
        for (const Equilibrium& other : equilibria->all) {
            if (&other != leading && other.local.stability == Stability::Stable) {
                text += "; " + stateText(model, other.state, "*") +
                        (leading->local.stability == Stability::Stable
                             ? " is stable too, so the history decides"
                             : " is stable");
                break;
            }
        }
        text += leading->isIsolated ? "" : "; it is one of a family";
    }
    text = "Linear analysis: " + text + ".";
    for (const Quantity& quantity : model.shown) {
        if (quantity.group.empty() && !verdict.isTheoryBorrowed) {
            const double value = model.evaluate(quantity.value, setup.values);
            text += "   " + shownName(quantity.name) +
                    (std::isfinite(value) ? " = " + shownNumber(value, 4) : " is not defined");
        }
    }
    return text;
}

QString simulationText(const Verdict& verdict)
{
    const Model& model = *verdict.setup.model;
    const Attractor& run = verdict.run;
    if (!run.outcome.isDone()) {
        return "Simulation: " + toQt(run.outcome.message) + ".";
    }
    QStringList findings;
    if (run.regime == Regime::Extinct) {
        findings << "it falls towards zero";
    } else if (run.regime == Regime::Steady) {
        findings << "it reaches " + stateText(model, run.final, "");
    } else if (!run.maxima.empty() && !run.minima.empty()) {
        findings << shownName(model.variables[0].name) + " between " +
                        shownNumber(std::ranges::min(run.minima), 3) + " and " +
                        shownNumber(std::ranges::max(run.maxima), 3);
    }
    if (run.period) {
        findings << "period " + shownNumber(*run.period, 5);
    } else if (run.lyapunov && run.regime > Regime::Periodic) {
        findings << "Lyapunov exponent " + shownEstimate(run.lyapunov->value, run.lyapunov->error);
    }
    if (run.regime == Regime::Unsettled) {
        findings << "not settled by t = " + shownNumber(verdict.duration, 6);
    }
    return "Simulation: " + findings.join(", ") + ".";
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
