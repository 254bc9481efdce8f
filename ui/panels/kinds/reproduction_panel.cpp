#include "core/analysis/stability/reproduction.h"
#include "core/bifurcation/equilibrium_name.h"
#include "core/study/revision.h"
#include "ui/panels/registry.h"

namespace lucilia {
namespace {

Formula printed(const std::string& text)
{
    return text.empty() ? words("a long term") : inlineFormula(text);
}

/// Lets the last row replace the model's text, unless a term has no spelling in it.
void offer(Figure& figure, const QString& text)
{
    figure.rowEdits[sizeOf(figure.rows) - 1] = [text](Study& study) {
        if (const Study next = revised(study, text); !next.draft && !study.draft) {
            study = next;
        }
    };
}

Figure compute(const PanelRequest& request)
{
    const AnnotatedModel& model = request.model();
    const Reproduction found = reproductionOf(request.context());
    Figure figure{.title = words("Reproduction numbers"),
                  .numbers = Table{{"name", "value", "invaders", "equilibrium", "formula"}}};
    for (const Reproduction::Number& number : found.numbers) {
        const Invasion& invasion = number.invasion;
        const Formula name = Formula::symbol(invasion.name);
        const QString invaders = toQt(namesOf(model, invasion.invaders));
        const Formula state =
            nameOf(model, found.equilibria.all[invasion.equilibrium], found.equilibria.all);
        figure.rows.push_back({name + words(" = ") + numberFormula(invasion.number) +
                               sentence(", for " + invaders + " at ") + state});
        figure.numbers->rows.push_back({invasion.name, invasion.number, invaders.toStdString(),
                                        plainText(state), number.formula.value_or("")});
        if (number.formula) {
            figure.rows.push_back({words("formula"), printed(*number.formula)});
        }
        if (number.hasHats(model)) {
            figure.rows.push_back({words("a hat"), words("marks a value at ") + state});
        }
        const auto newOnes = std::ranges::count_if(invasion.gains, &Invasion::Gain::isNew);
        for (int i = 0; i < sizeOf(invasion.gains); ++i) {
            const Invasion::Gain& gain = invasion.gains[i];
            figure.rows.push_back({words(gain.isNew ? "new in " : "passed to ") +
                                       variableSymbol(model, gain.variable),
                                   printed(number.gains[i])});
            if (!gain.isNew || newOnes > 1) {
                offer(figure, toQt(withGainTurned(model, number, i)));
            }
        }
        if (!invasion.isBasic) {
            figure.rows.push_back({words("call it ") + Formula::symbol("R0"), {}});
            offer(figure, toQt(withBasicNumber(model, number)));
        }
    }
    if (!found.comparison.empty()) {
        figure.rows.push_back({words("In the text")});
        figure.rows.push_back({Formula::symbol("R0"), sentence(toQt(found.comparison))});
    }
    return figure;
}

} // namespace

PanelKind reproductionPanel()
{
    return {"reproduction", "Reproduction numbers",
            "R₀, and a number for each further invasion, by the next-generation method. It lists "
            "the terms that count as new infections or births, and those that only pass "
            "individuals on. Click one to count it the other way.",
            compute};
}

} // namespace lucilia
