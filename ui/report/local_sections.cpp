// What the linearisations say: equilibria, reproduction numbers and switches.

#include "core/base/names.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/language/syntax/expression_parser.h"
#include "core/output/results/switches.h"
#include "ui/plot/theme.h"
#include "ui/report/sections.h"

#include <numbers>

namespace lucilia {
namespace {

using Basis = Article::Basis;
using Row = std::vector<Formula>;

Formula printed(const Model& model, const std::string& text)
{
    const bool hasOwnE = std::ranges::count(model.parameters, "e", &Parameter::name) +
                             std::ranges::count(model.variables, "e", &Variable::name) >
                         0;
    return typeset(parseExpression(text), false, hasOwnE);
}

/// τ₀, τ₁ and so on; for a parameter that has a subscript already, τ₁⁽⁰⁾.
Formula criticalName(const std::string& parameter, int index)
{
    const Formula symbol = Formula::symbol(parameter);
    const Formula number = Formula::upright(std::to_string(index));
    return symbol.kind == Formula::Kind::Scripts
               ? Formula::raised(symbol, {Formula::Kind::Brackets, {}, {number}})
               : Formula{Formula::Kind::Scripts, {}, {symbol, number, {}}};
}

struct Listed {
    const Findings::Scan* scan;
    int index;
    Formula name; ///< of a Hopf point

    const Bifurcation& point() const { return scan->found.points[index]; }
    Formula equilibrium(const Model& model) const
    {
        return nameOf(model, point().local.composition, point().state, point().value, scan->found);
    }
};

/// The switches along each parameter, in the order of the scans.
std::vector<std::vector<Listed>> listsOf(const Findings& findings)
{
    const Model& model = *findings.setup.model;
    std::vector<std::vector<Listed>> lists;
    std::map<std::string, int> hopfPoints; // of each equilibrium, by its name
    for (const Findings::Scan& scan : findings.scans) {
        if (&scan == findings.scans.data() || (&scan)[-1].along.parameter != scan.along.parameter) {
            lists.emplace_back();
            hopfPoints.clear();
        }
        for (int i = 0; i < sizeOf(scan.found.points); ++i) {
            Listed& listed = lists.back().emplace_back(Listed{&scan, i, {}});
            if (listed.point().type == Bifurcation::Type::Hopf) {
                listed.name = criticalName(model.parameters[scan.along.parameter].name,
                                           hopfPoints[plainText(listed.equilibrium(model))]++);
            }
        }
    }
    return lists;
}

/// This many switches fill a page.
constexpr std::size_t mostListed = 30;

Formula intervalsOf(const Model& model, const Findings::Scan& scan)
{
    Formula text;
    for (const RegimeInterval& interval : scan.found.intervals) {
        const Formula regime =
            sentence(toQt(labelOf(model, interval.linearRegime, interval.survivors)));
        addToList(text, prose("@ up to @", {regime, valueOf(interval.to, derivedDigits)}),
                  words("; "));
    }
    return text;
}

/// The root or the multiplier that decides a state's stability.
Formula leadOf(const Solution& state)
{
    const ComplexVector& all = state.isPeriodic() ? state.floquet.multipliers : state.roots.values;
    if (all.empty()) {
        return words("not found");
    }
    if (state.local.stability == Stability::Marginal && !state.isPeriodic()) {
        return words("on the axis");
    }
    return valueOf(all[0].real(), derivedDigits) +
           (all[0].imag() == 0
                ? Formula()
                : Formula::upright(" ± ") + valueOf(std::abs(all[0].imag()), derivedDigits) +
                      Formula::upright("i"));
}

Formula valueIn(const Solution& state, int variable)
{
    if (state.isPeriodic() && state.min[variable] != state.max[variable]) {
        return prose("@ to @", {valueOf(state.min[variable], derivedDigits),
                                valueOf(state.max[variable], derivedDigits)});
    }
    return valueOf(state.state[variable], localDigits);
}

} // namespace

void addEquilibria(Article& article, const Findings& findings)
{
    // These limits are what a page holds, across and down.
    constexpr std::size_t mostAcross = 3;
    constexpr std::size_t mostShown = 12;
    constexpr int mostRows = 40;
    const Model& model = *findings.setup.model;
    const std::vector<Solution>& all = findings.equilibria.value().all;
    const bool areCycles = findings.areCycles();
    article.heading(areCycles ? "Forced cycles" : "Equilibria");
    article.paragraph(
        all.empty()
            ? words("No " + stateWord(findings) + " was found.")
            : prose(QStringLiteral(
                        "The search found %1, with no population negative; it is thorough, but no "
                        "proof that there are no others. "
                        "%2%3")
                        .arg(all.size())
                        .arg(areCycles ? "The model is periodic, so cycles with its period take "
                                         "the place of equilibria. One is stable if its greatest "
                                         "multiplier lies inside the unit circle."
                                       : "An equilibrium is stable if its rightmost root has a "
                                         "negative real part.")
                        .arg(all.size() > mostShown || model.dimension() > mostRows
                                 ? " The table has only the beginning."
                                 : "")),
        Basis::Local);
    for (std::size_t first = 0; first < std::min(all.size(), mostShown); first += mostAcross) {
        std::vector<Row> rows = {{Formula()}};
        for (int i = 0; i < std::min(model.dimension(), mostRows); ++i) {
            rows.push_back({variableSymbol(model, i)});
        }
        rows.insert(rows.end(), {{words("stability")},
                                 {words(areCycles ? "greatest multiplier" : "rightmost root")}});
        for (const Solution& each :
             std::span(all).subspan(first, std::min(mostAcross, all.size() - first))) {
            rows[0].push_back(nameOf(model, each, all));
            for (int i = 0; i + 3 < sizeOf(rows); ++i) {
                rows[i + 1].push_back(valueIn(each, i));
            }
            rows.end()[-2].push_back(meaningOf(each.local));
            rows.back().push_back(leadOf(each));
        }
        article.table(rows);
    }
}

void addReproduction(Article& article, const Findings& findings)
{
    const Model& model = *findings.setup.model;
    const Reproduction& found = findings.reproduction.value();
    article.heading(found.numbers.size() > 1 ? "Reproduction numbers" : "Reproduction number");
    article.paragraph(prose(
        findings.areCycles()
            ? "Where some populations are absent, their linearised equations are split into new "
              "infections or births and all other change. The reproduction number is that by which "
              "the new terms must be divided for the greatest multiplier to be 1. It belongs to "
              "the periodic model, and may differ from that of its average."
            : "Where some populations are absent, their linearised equations are split into new "
              "infections or births, $F$, and all other change, $-V$. The reproduction number is "
              "the "
              "spectral radius of $F*V^(-1)$. Survival through a delay is a factor of its term. "
              "Another "
              "split gives another number, with the same threshold 1."));
    for (const Reproduction::Number& number : found.numbers) {
        const Invasion& invasion = number.invasion;
        const Formula name = Formula::symbol(invasion.name);
        const Formula state =
            nameOf(model, found.equilibria.all[invasion.equilibrium], found.equilibria.all);
        std::array<Formula, 2> terms;
        for (int i = 0; i < sizeOf(invasion.gains); ++i) {
            const Invasion::Gain& gain = invasion.gains[i];
            const Formula term =
                number.gains[i].empty() ? words("a long term") : inlineFormula(number.gains[i]);
            addToList(terms[gain.isNew ? 0 : 1],
                      prose("@ in @", {term, variableSymbol(model, gain.variable)}));
        }
        const QString outcome = invasion.number > 1 ? "above 1, a few invaders multiply there"
                                : invasion.isCooperative && invasion.number < 1
                                    ? "below 1, a few invaders die out there"
                                    : "not above 1, only the roots tell whether invaders die out";
        article.paragraph(
            prose(QStringLiteral("For @ at @, these terms count as new (%1): @.")
                      .arg(invasion.isChosenByText ? "as the model's text says" : "inferred"),
                  {symbolsOf(model, invasion.invaders), state, terms[0]}) +
                (terms[1].isEmpty() ? Formula() : prose(" Other gains: @.", {terms[1]})) +
                prose(" As @ is " + outcome + ".", {name}),
            Basis::Local);
        article.equation(name + Formula::upright(" = ") +
                         (number.formula ? printed(model, *number.formula) + Formula::upright(" = ")
                                         : Formula()) +
                         valueOf(invasion.number, localDigits));
        if (number.hasHats(model)) {
            article.paragraph(prose("A hat marks a value at @.", {state}));
        }
    }
    if (std::ranges::count(findings.setup.values, 0) > 0) {
        article.paragraph(words("A formula leaves out the parameters that are zero."));
    }
    if (const Formula remarks = remarksOn(found); !plainText(remarks).empty()) {
        article.paragraph(remarks, Basis::Local);
    }
}

void addSwitches(Article& article, const Findings& findings)
{
    const Model& model = *findings.setup.model;
    article.heading("Switches of stability");
    const std::vector<std::vector<Listed>> lists = listsOf(findings);
    auto scan = findings.scans.begin();
    for (const std::vector<Listed>& list : lists) {
        const Formula parameter = parameterSymbol(model, scan->along.parameter);
        const Formula slope = Formula::upright("Re\u2009") + rootSymbol(model) +
                              Formula::upright("′(") + parameter + Formula::upright(")");
        Formula text = prose(
            findings.areCycles() ? "Along @ from @, the forced cycles give: @."
                                 : "Along @ from @, the equilibria give: @.",
            {parameter, valueOf(scan->along.range.min, localDigits), intervalsOf(model, *scan)});
        if (const auto next = scan + 1;
            next != findings.scans.end() && next->along.parameter == scan->along.parameter) {
            text =
                text + prose(" The table goes on to @.", {valueOf((++scan)->along.range.max, 3)});
        }
        ++scan;
        article.paragraph(
            text +
                (list.empty()
                     ? words(findings.areCycles() ? " No crossing of the unit circle was found."
                                                  : " No crossing of the imaginary axis was found.")
                 : findings.areCycles()
                     ? Formula()
                     : prose(" Where @ is not zero, the crossing is transversal.", {slope})) +
                words(list.size() > mostListed
                          ? QStringLiteral(" These are the first of %1 points.").arg(list.size())
                          : ""),
            Basis::Local);
        std::vector<Row> rows = {
            {{}, parameter, words("of"), words("what happens"), Formula::symbol("omega"), slope}};
        for (const Listed& each : std::span(list).first(std::min(list.size(), mostListed))) {
            const Bifurcation& point = each.point();
            const auto threshold = each.scan->thresholds.find(each.index);
            rows.push_back(
                {each.name, valueOf(point.value, localDigits), each.equilibrium(model),
                 words(toQt(describe(model, point))) +
                     (threshold != each.scan->thresholds.end()
                          ? prose(", @",
                                  {Formula::symbol(threshold->second) + Formula::upright(" = 1")})
                          : Formula()),
                 point.type == Bifurcation::Type::Hopf ? valueOf(point.omega, localDigits)
                                                       : Formula(),
                 point.direction != 0 && std::isfinite(point.velocity.real())
                     ? valueOf(point.velocity.real(), derivedDigits)
                     : Formula()});
        }
        if (findings.areCycles()) {
            // A cycle has neither a frequency nor a root.
            std::ranges::for_each(rows, [](Row& row) { row.resize(row.size() - 2); });
        }
        if (!list.empty()) {
            article.table(rows);
        }
    }
    if (!findings.areCycles() &&
        std::ranges::any_of(findings.scans, [](const Findings::Scan& each) {
            return std::ranges::count(each.found.intervals, LinearRegime::Oscillating,
                                      &RegimeInterval::linearRegime) > 0;
        })) {
        article.paragraph(
            words("“Oscillating” means only that no equilibrium is stable, and that one "
                  "is unstable as after a Hopf point. "
                  "A cycle may also exist beside a stable equilibrium."));
    }
}

Formula meaningOf(const HopfNumbers& hopf, const Formula& parameter)
{
    if (hopf.beta2 == 0) {
        return prose(
            "As $beta2$ is zero, the bifurcation is degenerate, and these terms decide nothing.");
    }
    return prose(QStringLiteral("The bifurcation is %1: the small cycles are %2 ($beta2 %3 0$), "
                                "and exist for %4 @ ($mu2 %5 0$). ")
                     .arg(hopf.beta2 < 0 ? "supercritical" : "subcritical",
                          hopf.beta2 < 0 ? "stable" : "unstable", hopf.beta2 < 0 ? "<" : ">",
                          hopf.mu2 > 0 ? "greater" : "smaller", hopf.mu2 > 0 ? ">" : "<"),
                 {parameter}) +
           prose(hopf.t2 == 0  ? "To this order their period is constant."
                 : hopf.t2 > 0 ? "Their period rises as they grow ($T2 > 0$)."
                               : "Their period falls as they grow ($T2 < 0$).");
}

void addHopfNumbers(Article& article, const Findings& findings)
{
    const Model& model = *findings.setup.model;
    std::vector<Row> rows = {
        {{}, prose("$c1(0)$"), prose("$mu2$"), prose("$beta2$"), prose("$T2$"), words("period")}};
    std::vector<Formula> meanings;
    for (const std::vector<Listed>& list : listsOf(findings)) {
        for (const Listed& each : std::span(list).first(std::min(list.size(), mostListed))) {
            const std::optional<HopfNumbers> hopf = hopfNumbersOf(each.point());
            if (!hopf) {
                continue;
            }
            const Formula name = prose("@ of @", {each.name, each.equilibrium(model)});
            rows.push_back({name, valueOf(hopf->c1, derivedDigits),
                            valueOf(hopf->mu2, derivedDigits), valueOf(hopf->beta2, derivedDigits),
                            valueOf(hopf->t2, derivedDigits),
                            valueOf(2 * std::numbers::pi / each.point().omega, derivedDigits)});
            if (each.point().otherUnstable == 0) {
                meanings.push_back(prose(
                    "At @: @",
                    {name, meaningOf(*hopf, parameterSymbol(model, each.scan->along.parameter))}));
            }
        }
    }
    if (rows.size() == 1) {
        return;
    }
    article.heading("Direction and stability of the Hopf bifurcations");
    article.paragraph(
        prose(
            "These are the quantities of Hassard, Kazarinoff and Wan. Time is not scaled by the "
            "delay, and the first component of the eigenvector $q$ that is not zero is 1. A cycle "
            "on which that variable swings by $2*epsilon$ each way lies $mu2*epsilon^2$ beyond "
            "the critical value. It has the Floquet exponent $beta2*epsilon^2$, and the period "
            "$(2*pi/omega)*(1 + T2*epsilon^2)$, up to terms in $epsilon^4$. Another normalisation "
            "changes the sizes, but not the signs."),
        Basis::Local);
    article.table(rows);
    std::ranges::for_each(meanings,
                          [&](const Formula& text) { article.paragraph(text, Basis::Local); });
    if (meanings.size() + 1 < rows.size()) {
        article.paragraph(prose(QString(meanings.empty() ? "At these" : "At the other") +
                                " points the equilibrium is unstable already. So are the "
                                "cycles that are born there, whatever the sign of $beta2$."),
                          Basis::Local);
    }
}

} // namespace lucilia
