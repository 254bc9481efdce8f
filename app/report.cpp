#include "app/report.h"

#include "core/study/disk/file_name.h"

#include <QJsonArray>

namespace lucilia {

Report listingOf(const Request& request, Json::Object json, const Table& table,
                 const std::string& text)
{
    return {std::move(json), request.has("csv") ? table.toCsv() : text};
}

Report listingOf(const Request& request, const QString& path)
{
    const std::string name = bytesOfPath(path);
    return listingOf(request, {{"file", name}}, {{"file"}, {{name}}}, name + '\n');
}

QJsonValue toQtJson(const Json& json)
{
    struct Converter {
        QJsonValue operator()(std::monostate /*null*/) const { return {}; }
        QJsonValue operator()(bool flag) const { return flag; }
        QJsonValue operator()(double number) const { return number; }
        // A text may be the name of a file, which need not be UTF-8.
        QJsonValue operator()(const std::string& text) const { return pathFromBytes(text); }
        QJsonValue operator()(const Json::Array& items) const
        {
            QJsonArray array;
            std::ranges::transform(items, std::back_inserter(array), toQtJson);
            return array;
        }
        QJsonValue operator()(const Json::Object& members) const
        {
            QJsonObject object;
            for (const auto& [name, member] : members) {
                object[toQt(name)] = toQtJson(member);
            }
            return object;
        }
    };
    return std::visit(Converter(), json.value);
}

} // namespace lucilia
