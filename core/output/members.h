#pragma once

// The parts that many results have. Each file in `results` gives one result as words (`textOf`), as
// a table (`tableOf`) and as JSON (`jsonOf`).

#include "core/model/model.h"
#include "core/output/json.h"
#include "core/output/table.h"

namespace lucilia {

Json::Object jsonOf(const Note& note);
/// A value for each variable, by its name.
Json::Object stateJson(const Model& model, const Vector& state);
/// Adds a column for each variable.
void addVariables(Table& table, const Model& model, const std::string& prefix = {});

} // namespace lucilia
