#include "core/analysis/verdict/theory.h"
#include "app/report.h"
#include "app/request.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    const Theory theory = theoryOf(request.setup(), request.progress());
    const std::vector<Statement>& statements = theory.statements;
    QJsonArray values;
    QJsonArray theorems;
    for (const Statement& statement : statements) {
        QJsonObject entry = {{"name", toQt(statement.name)},
                             {"heading", toQt(statement.heading)},
                             {"meaning", toQt(statement.description)}};
        if (const bool* applies = std::get_if<bool>(&statement.value)) {
            entry["applies"] = *applies;
            theorems.append(entry);
        } else {
            entry["value"] = std::get<double>(statement.value);
            values.append(entry);
        }
    }
    Report report{tableOf(statements), {{"values", values}, {"theorems", theorems}}, theory.notes};
    for (auto first = statements.begin(); first != statements.end();) {
        const auto last = std::find_if(first, statements.end(), [&](const Statement& next) {
            return next.heading != first->heading;
        });
        Table part = tableOf({first, last});
        part.headings = {"", "", ""};
        report.text += toQt(first->heading) + part.toText() + '\n';
        first = last;
    }
    return report;
}

} // namespace

Command theoryCommand()
{
    return {"theory", "List the thresholds with their values, and which theorems apply", {}, run};
}

} // namespace lucilia
