#include "core/output/members.h"

namespace lucilia {

Json::Object jsonOf(const Note& note)
{
    const Note::Place& place = note.place;
    Json::Object parameters;
    for (const auto& [name, all] : place.parameters) {
        parameters[name] = Vector(all.begin(), all.end());
    }
    return {{"kind", nameOf(note.kind)},
            {"text", note.sentence()},
            {"lines", Json::Array(place.lines.begin(), place.lines.end())},
            {"variables", Json::Array(place.variables.begin(), place.variables.end())},
            {"time", place.time},
            {"parameters", parameters}};
}

Json::Object stateJson(const Model& model, const Vector& state)
{
    Json::Object object;
    for (int i = 0; i < model.dimension(); ++i) {
        object[model.variables[i].name] = i < sizeOf(state) ? state[i] : Json();
    }
    return object;
}

void addVariables(Table& table, const Model& model, const std::string& prefix)
{
    for (const Variable& variable : model.variables) {
        table.headings.push_back(prefix + variable.name);
    }
}

} // namespace lucilia
