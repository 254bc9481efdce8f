#include "core/output/results/theory.h"

namespace lucilia {

std::string textOf(const std::vector<Statement>& statements)
{
    std::string text;
    for (auto first = statements.begin(); first != statements.end();) {
        const auto last = std::find_if(first, statements.end(), [&](const Statement& next) {
            return next.heading != first->heading;
        });
        Table part = tableOf({first, last});
        part.headings = {"", "", ""};
        text += first->heading + part.toText() + '\n';
        first = last;
    }
    return text.empty() ? tableOf(statements).toText() : text;
}

Table tableOf(const std::vector<Statement>& statements)
{
    Table table{{"name", "value", "meaning", "heading"}};
    for (const Statement& statement : statements) {
        Table::Cell value = "not defined";
        if (const bool* holds = std::get_if<bool>(&statement.value)) {
            value = *holds ? "applies" : "does not apply";
        } else if (std::isfinite(std::get<double>(statement.value))) {
            value = std::get<double>(statement.value);
        }
        table.rows.push_back({statement.name, value, statement.description, statement.heading});
    }
    return table;
}

Json::Object jsonOf(const std::vector<Statement>& statements)
{
    Json::Array values;
    Json::Array theorems;
    for (const Statement& statement : statements) {
        Json::Object entry = {{"name", statement.name},
                              {"heading", statement.heading},
                              {"meaning", statement.description}};
        const bool isTheorem = std::holds_alternative<bool>(statement.value);
        std::visit([&](auto value) { entry[isTheorem ? "applies" : "value"] = value; },
                   statement.value);
        (isTheorem ? theorems : values).emplace_back(entry);
    }
    return {{"values", values}, {"theorems", theorems}};
}

} // namespace lucilia
