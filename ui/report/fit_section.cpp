#include "core/output/results/fit.h"
#include "core/study/study_fit.h"
#include "ui/report/sections.h"

namespace lucilia {

Formula fitSummary(const Findings& findings)
{
    const Setup& setup = findings.setup;
    const Fit& fit = setup.fit.value();
    Formula values;
    for (const FittedParameter& each : fit.parameters) {
        addToList(values, prose("@ = @", {fittedSymbol(*setup.model, each.name),
                                          words(toQt(estimateText(each)))}));
    }
    const bool isAtFit = parametersOf(*setup.model, fit) == setup.values;
    return prose("The fit to @ gives @. ", {Formula::words(setup.data.value().source), values}) +
           words(fit.notes.warnings().empty() ? "" : "See the notes on it. ") +
           words(isAtFit ? "" : "The rest of this report is for other values. ") +
           words(toQt(linearRegimeText(fit)));
}

void addFit(Article& article, const Findings& findings)
{
    using Basis = Article::Basis;
    const Model& model = *findings.setup.model;
    const DataSet& data = findings.setup.data.value();
    const Fit& fit = findings.setup.fit.value();
    Formula observed;
    for (const DataSeries& series : data.series) {
        if (series.observableIn(model)) {
            addToList(observed, prose("“@” observes @", {words(toQt(series.heading)),
                                                         Formula::symbol(series.observable)}));
        }
    }
    article.heading("The fit");
    article.paragraph(
        prose("The data is @, in which @, and $t$ = 0 is where “@” is @. Least squares on the " +
                  toQt(scaleText(data.scale)) +
                  " of @ points, after a search of the ranges, leaves the sum @.",
              {words(toQt(data.source)), observed, words(toQt(data.timeName)),
               valueOf(data.start, localDigits), valueOf(fit.points, localDigits),
               valueOf(fit.sum, localDigits)}),
        Basis::Run);
    std::vector<std::vector<Formula>> rows = {
        {{}, words("value and standard error"), words("95% profile interval")}};
    for (const FittedParameter& each : fit.parameters) {
        rows.push_back({fittedSymbol(model, each.name), words(toQt(estimateText(each))),
                        words(toQt(intervalText(each)))});
    }
    article.table(rows);
    if (std::ranges::any_of(fit.parameters, [](const FittedParameter& each) {
            return each.isLowOpen || each.isHighOpen;
        })) {
        article.paragraph(words("An end with a star is only that of the range."));
    }
    for (const Note& note : fit.notes) {
        article.paragraph(words(shownNotes({note})));
    }
    if (!fit.linearRegimes.empty()) {
        article.paragraph(words(toQt(linearRegimeText(fit))), Basis::Sample);
    }
}

} // namespace lucilia
