// The summary, the model and the sensitivities.

#include "ui/report/sections.h"

#include "core/bifurcation/equilibrium_name.h"
#include "core/output/results/switches.h"
#include "core/output/results/verdict.h"
#include "ui/panels/layers/sensitivity_bars.h"
#include "ui/plot/theme.h"

namespace lucilia {
namespace {

using Basis = Article::Basis;
using Row = std::vector<Formula>;

/// An elasticity is exact, but more digits would tell a reader nothing.
constexpr int elasticityDigits = 4;

/// How many digits two results share.
int sharedDigits(double a, double b)
{
    // The verdict's run is accurate to no more digits than this.
    constexpr double most = 5;
    const double unit = std::pow(10, std::floor(std::log10(std::abs(b))));
    return static_cast<int>(std::fmax(0, std::fmin(most, std::log10(unit / std::abs(a - b)))));
}

Formula runText(const Findings& findings)
{
    const LongRun& run = findings.verdict.run;
    const LongRun& finer = findings.verdict.finerRun;
    const Model& model = *findings.setup.model;
    Formula text = sentence(toQt(headlineOf(findings.verdict)));
    if (!run.outcome.isDone()) {
        return text + words(": " + toQt(run.outcome.message) + ".");
    }
    text = text + prose(", in a run from the history to $t$ = @.",
                        {valueOf(findings.verdict.run.until, 3)});
    if (finer.regime != run.regime) {
        return text + words(" A longer and finer run is “" + toQt(nameOf(finer.regime)) +
                            "”, so this is in doubt.");
    }
    if (run.period && finer.period && sharedDigits(*run.period, *finer.period) > 0) {
        text = text + prose(" The period is @.",
                            {valueOf(*finer.period, sharedDigits(*run.period, *finer.period))});
    }
    if (!isAtRest(run.regime) && run.oscillates[0] && !run.maxima.empty() &&
        !finer.maxima.empty() && !run.minima.empty() && !finer.minima.empty()) {
        const auto shared = [](double a, double b) {
            return sharedDigits(a, b) > 0 ? valueOf(b, std::min(3, sharedDigits(a, b)))
                                          : words("roughly ") + valueOf(b, 1);
        };
        // Use the later half, which has less of the transient.
        const auto late = [](const Vector& all) {
            return std::ranges::minmax(std::span(all).subspan(all.size() / 2));
        };
        text = text + prose(" @ moves between @ and @.",
                            {variableSymbol(model, 0),
                             shared(late(run.minima).min, late(finer.minima).min),
                             shared(late(run.maxima).max, late(finer.maxima).max)});
    }
    return text;
}

Formula switchSummary(const Findings& findings)
{
    const Model& model = *findings.setup.model;
    const Findings::Scan& scan = findings.scans[0];
    const Formula parameter = parameterSymbol(model, scan.along.parameter);
    const Bifurcation* point = findings.nearestSwitch();
    if (point == nullptr) {
        return prose("No " + stateWord(findings) +
                         " gains or loses its stability as @ goes from @ to @.",
                     {parameter, valueOf(scan.along.range.min, localDigits),
                      valueOf(scan.along.range.max, localDigits)});
    }
    Formula text =
        prose("The nearest change of stability is that of @, as @ rises through @: " +
                  toQt(describe(model, *point)),
              {nameOf(model, point->local.composition, point->state, point->value, scan.found),
               parameter, valueOf(point->value, localDigits)});
    if (const auto name = scan.thresholds.find(static_cast<int>(point - scan.found.points.data()));
        name != scan.thresholds.end()) {
        text = text + prose(", where @ = 1", {Formula::symbol(name->second)});
    }
    if (point->type == Bifurcation::Type::Hopf) {
        text = text + prose(", with $omega$ = @", {valueOf(point->omega, localDigits)});
    }
    const std::optional<HopfNumbers> hopf = hopfNumbersOf(*point);
    return text + words(". ") +
           (hopf ? prose("There $c1(0)$ = @, $mu2$ = @, $beta2$ = @ and $T2$ = @. @",
                         {valueOf(hopf->c1, derivedDigits), valueOf(hopf->mu2, derivedDigits),
                          valueOf(hopf->beta2, derivedDigits), valueOf(hopf->t2, derivedDigits),
                          meaningOf(*hopf, parameter)})
                 : Formula());
}

/// The three greatest elasticities, and any that equal the last of them.
Formula moversOf(const Model& model, const Sensitivity& sensitivity)
{
    constexpr int fewest = 3;
    constexpr double equal = 1 - 1e-6;
    std::vector<Sensitivity::Effect> effects = sensitivity.effects;
    const auto size = [](const Sensitivity::Effect& effect) { return std::abs(effect.size.value); };
    std::ranges::stable_sort(
        effects, [&](const auto& a, const auto& b) { return equal * size(a) > size(b); });
    Formula list;
    for (int i = 0; i < sizeOf(effects) && size(effects[i]) > 0 &&
                    (i < fewest || size(effects[i]) > equal * size(effects[i - 1]));
         ++i) {
        addToList(list, prose("@ (@)", {parameterSymbol(model, effects[i].parameter),
                                        valueOf(effects[i].size.value, 3)}));
    }
    return list;
}

void addEffectTable(Article& article, const Findings& findings, Measure measure)
{
    const Model& model = *findings.setup.model;
    std::vector<Row> rows = {{Formula()}};
    for (const Parameter& parameter : model.parameters) {
        rows.push_back({Formula::symbol(parameter.name)});
    }
    const auto twoPlaces = [](double value) {
        return Formula::upright(QString::number(std::round(100 * value) / 100 + 0.0, 'f', 2)
                                    .replace('-', u'−')
                                    .toStdString());
    };
    for (const Sensitivity& each : findings.sensitivities) {
        if (each.measure != measure) {
            continue;
        }
        std::ranges::for_each(rows, [](Row& row) { row.emplace_back(); });
        rows[0].back() =
            symbolOf(each) +
            words(each.drawn > 0
                      ? QStringLiteral(", in %1 of %2 samples").arg(each.kept).arg(each.drawn)
                      : "");
        for (const auto& [parameter, size] : each.effects) {
            rows[parameter + 1].back() =
                measure == Measure::Elasticity
                    ? valueOf(size.value, elasticityDigits)
                    : prose("@ (@ to @)",
                            {twoPlaces(size.value), twoPlaces(size.low), twoPlaces(size.high)});
        }
    }
    article.table(rows);
}

} // namespace

Formula prose(const QString& text, const std::vector<Formula>& formulas)
{
    Formula row;
    for (std::size_t next = 0; const QString& piece : text.split('@')) {
        row = row + (next > 0 ? formulas.at(next - 1) : Formula()) + labelFrom(piece);
        ++next;
    }
    return row;
}

QString stateWord(const Findings& findings)
{
    return findings.areCycles() ? "forced cycle" : "equilibrium";
}

Formula valueOf(double value, int digits)
{
    Formula number = numberFormula(value, digits);
    number.kind = number.parts.empty() ? Formula::Kind::Upright : number.kind;
    return number;
}

Formula valueOf(Complex value, int digits)
{
    return valueOf(value.real(), digits) + Formula::upright(value.imag() < 0 ? " − " : " + ") +
           valueOf(std::abs(value.imag()), digits) + Formula::upright("i");
}

Formula symbolsOf(const Model& model, const std::vector<int>& variables)
{
    constexpr std::size_t mostNamed = 8;
    Formula list;
    for (const int variable : std::span(variables).first(std::min(variables.size(), mostNamed))) {
        addToList(list, variableSymbol(model, variable));
    }
    return variables.size() > mostNamed ? list + words(" and others") : list;
}

Formula remarksOn(const Reproduction& found)
{
    const Reproduction::Number* basic = found.basic();
    Formula text;
    if (basic != nullptr && basic->invasion.name != "R0") {
        text = prose(
            "$R0$ is the greatest of the numbers at the first of these states, which is now @. ",
            {Formula::symbol(basic->invasion.name)});
    }
    if (basic != nullptr && basic->invasion.number < 1 &&
        std::ranges::any_of(
            found.equilibria.all,
            [&](const Solution& each) {
                return each.local.stability == Stability::Stable &&
                       each.state[basic->invasion.invaders[0]] > 0;
            })) {
        text = text + prose("Although $R0 < 1$, an equilibrium with the invaders is stable, as "
                            "beyond a backward bifurcation. ");
    }
    return text + sentence(toQt(found.comparison));
}

void addSummary(Article& article, const Findings& findings)
{
    const Model& model = *findings.setup.model;
    const auto say = [&](const Formula& text, Basis basis) {
        article.paragraph(text, basis).isInSummary = true;
    };
    article.heading("Summary");
    say(runText(findings), Basis::Run);
    if (const Solution* leading = findings.leading()) {
        const std::vector<Solution>& all = findings.equilibria.value().all;
        const auto isStable = [](const Solution& each) {
            return each.local.stability == Stability::Stable;
        };
        Formula text;
        for (const Solution& each : all) {
            if (&each == leading || isStable(each)) {
                const Formula absent = symbolsOf(model, each.local.composition.absent);
                text = text + nameOf(model, each, all) +
                       (absent.isEmpty() ? absent : prose(" (without @)", {absent})) +
                       words(each.local.isDecided() ? " is " : ": ") + meaningOf(each.local) +
                       words(". ");
            }
        }
        const bool hasStable = std::ranges::any_of(all, isStable);
        say(text +
                words((all.size() == 1 || hasStable ? "No other " : "No ") + stateWord(findings) +
                      (all.size() == 1 ? " was found." : " was found to be stable.")),
            Basis::Local);
    }
    if (findings.equilibria && findings.equilibria->all.empty()) {
        say(words("No " + stateWord(findings) + " was found."), Basis::Local);
    }
    if (findings.reproduction) {
        const Reproduction& found = *findings.reproduction;
        Formula text;
        for (const Reproduction::Number& number : found.numbers) {
            const Invasion& each = number.invasion;
            text =
                text +
                prose(
                    number.hasHats(model) ? "@ = @@, for @ at @, whose values have hats. "
                                          : "@ = @@, for @ at @. ",
                    {Formula::symbol(each.name),
                     number.formula ? inlineFormula(*number.formula) + words(" = ") : Formula(),
                     valueOf(each.number, localDigits), symbolsOf(model, each.invaders),
                     nameOf(model, found.equilibria.all[each.equilibrium], found.equilibria.all)});
        }
        say(text + remarksOn(found), Basis::Local);
    }
    if (!findings.scans.empty()) {
        say(switchSummary(findings), Basis::Local);
    }
    for (const Target target : {Target::Reproduction, Target::Switch}) {
        if (const Sensitivity* found = findings.sensitivity(target, Measure::Elasticity)) {
            const Formula movers = moversOf(model, *found);
            say(prose(movers.isEmpty() ? "No parameter moves @."
                                       : "The greatest elasticities of @: @.",
                      {target == Target::Switch ? words("that switch") : symbolOf(*found), movers}),
                Basis::Local);
        }
    }
    if (findings.setup.fit) {
        say(fitSummary(findings), Basis::Run);
    }
}

void addModel(Article& article, const Findings& findings)
{
    constexpr int mostEquations = 60;
    const Setup& setup = findings.setup;
    const AnnotatedModel& model = *setup.model;
    article.heading("The model");
    if (!model.source.empty()) {
        article.paragraph(Formula::words(model.source));
    }
    for (int i = 0; i < std::min(sizeOf(model.equations), mostEquations); ++i) {
        article.equation(model.equations[i]);
    }
    if (sizeOf(model.equations) > mostEquations) {
        article.paragraph(words("The study has the other equations."));
    }
    if (std::ranges::any_of(model.variables, &Variable::isMemory)) {
        article.paragraph(
            words("memory(x, a, n) is the mean of x over the past, with the gamma density of rate "
                  "a and order n. "
                  "Its n stages are variables of their own, and are named after it."));
    }
    Formula histories;
    for (const Variable& variable :
         std::span(model.variables).first(std::min(model.dimension(), mostEquations))) {
        const Formula past = setup.data && setup.data->givesHistoryOf(variable.name)
                                 ? words("lines through the data")
                             : variable.historyText.empty() ? valueOf(variable.assumedHistory, 3)
                                                            : inlineFormula(variable.historyText);
        if (!variable.isMemory) {
            const bool showsPast = !variable.hasInitial || !variable.historyText.empty();
            const QString remark =
                variable.hasInitial ? " (with the initial value in the model's text)" : "";
            addToList(histories, Formula::symbol(variable.name) +
                                     (showsPast ? Formula::upright(" = ") + past : Formula()) +
                                     words(remark));
        }
    }
    article.paragraph(prose("Runs start from the history @.", {histories}));
    const bool isDescribed =
        !std::ranges::all_of(model.parameters, &std::string::empty, &Parameter::description);
    std::vector<Row> rows = {
        {{}, words("value"), words("range"), words(isDescribed ? "meaning" : "")}};
    for (int i = 0; i < sizeOf(model.parameters); ++i) {
        const Range& range = setup.ranges[i];
        constexpr int allDigits = 12;
        rows.push_back({parameterSymbol(model, i), valueOf(setup.values[i], allDigits),
                        prose(range.log ? "@ to @, logarithmic" : "@ to @",
                              {valueOf(range.min, localDigits), valueOf(range.max, localDigits)}),
                        Formula::words(model.parameters[i].description)});
    }
    if (rows.size() > 1) {
        article.table(rows);
    }
}

void addSensitivities(Article& article, const Findings& findings)
{
    const auto has = [&](Measure measure) {
        return std::ranges::count(findings.sensitivities, measure, &Sensitivity::measure) > 0;
    };
    article.heading("What moves the results");
    if (has(Measure::Elasticity)) {
        const Sensitivity* point = findings.sensitivity(Target::Switch, Measure::Elasticity);
        const std::vector<Solution>& all = findings.equilibria.value().all;
        article.paragraph(
            words("An elasticity is the per cent by which a result moves when a parameter rises by "
                  "one per cent. These come from " +
                  QString(findings.areCycles() ? "central differences" : "exact derivatives") +
                  " at the present values.") +
                (point != nullptr ? prose(" @ is the switch at @.",
                                          {symbolOf(*point), valueOf(point->value, localDigits)})
                                  : Formula()) +
                (findings.sensitivity(Target::Equilibrium, Measure::Elasticity) != nullptr
                     ? prose(" A star marks a value at @.",
                             {nameOf(*findings.setup.model, *findings.leading(), all)})
                     : Formula()),
            Basis::Local);
        addEffectTable(article, findings, Measure::Elasticity);
    }
    if (has(Measure::RankCorrelation)) {
        article.paragraph(
            words(
                "Partial rank correlations, with their 95% intervals, come from a Latin hypercube "
                "with the seed 1. It is uniform on the scale of each range that was given, and "
                "otherwise within 25% of the value. "
                "They depend on those ranges, mean little where a result is not monotone, and "
                "leave out the samples in which it does not exist. A sample's switch is its first "
                "of the same kind."),
            Basis::Sample);
        addEffectTable(article, findings, Measure::RankCorrelation);
    }
}

} // namespace lucilia
