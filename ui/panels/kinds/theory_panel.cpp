#include "core/output/results/theory.h"
#include "ui/panels/registry.h"

namespace lucilia {
namespace {

Figure compute(const PanelRequest& request)
{
    const auto [statements, notes] = theoryOf(request.setup, request.progress);
    request.note(notes);
    Figure figure{.title = words("Theory"), .numbers = tableOf(statements)};
    std::string heading;
    for (const Statement& statement : statements) {
        if (std::exchange(heading, statement.heading) != statement.heading) {
            figure.rows.push_back({Formula::words(heading)});
        }
        Formula value = words("not defined");
        if (const bool* applies = std::get_if<bool>(&statement.value)) {
            value = words(*applies ? "✓ applies" : "does not apply");
        } else if (const double number = std::get<double>(statement.value); std::isfinite(number)) {
            value = numberFormula(number, 10);
        }
        figure.rows.push_back({statement.label, value, Formula::words(statement.description)});
    }
    figure.message = "The model's file states no threshold or theorem, and its characteristic "
                     "equation has no form that the criteria know.";
    return figure;
}

} // namespace

PanelKind theoryPanel()
{
    return {"theory", "Theory",
            "Each threshold and theorem of the model's file, with its present value and whether it "
            "applies, and what follows from the form of the characteristic equation.",
            compute};
}

} // namespace lucilia
