#pragma once

#include "app/request.h"
#include "core/output/members.h"

#include <QJsonValue>

namespace lucilia {

/// What a command has found, in the form in which it is to be printed.
struct Report {
    Json::Object json = {};   ///< for --json
    std::string text = {};    ///< otherwise
    Notes notes = {};         ///< in addition to those that the request has gathered
    std::string failure = {}; ///< why the computation stopped early
    /// Prints the last members of the JSON, if they are too long to hold.
    std::function<void()> printMoreJson = {};
};

/// A result in the form that the flags ask for. `core/output` has the forms of each.
template <typename... Result> Report reportOf(const Request& request, const Result&... result)
{
    if (request.has("json")) {
        return {jsonOf(result...)};
    }
    return {.text = request.has("csv") ? tableOf(result...).toCsv() : textOf(result...)};
}

/// The same for a command that has no analysis for its result, such as one that writes files.
Report listingOf(const Request& request, Json::Object json, const Table& table,
                 const std::string& text);

/// The report of a command that wrote one file, which gives its name.
Report listingOf(const Request& request, const QString& path);

QJsonValue toQtJson(const Json& json);

} // namespace lucilia
