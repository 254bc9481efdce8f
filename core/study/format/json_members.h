#pragma once

// Functions that read and write the members of a study's JSON. Reading throws InputError.

#include "core/text/qt_text.h"

#include <QJsonArray>
#include <QJsonObject>

namespace lucilia {

[[noreturn]] void rejectMember(const QString& key, const std::string& expected);

/// A member of the given type. One that is missing is empty.
QJsonValue member(const QJsonObject& object, const QString& key, QJsonValue::Type type);

QString textAt(const QJsonObject& object, const QString& key);
double numberAt(const QJsonObject& object, const QString& key);
int wholeAt(const QJsonObject& object, const QString& key);
bool flagAt(const QJsonObject& object, const QString& key);
QJsonObject objectAt(const QJsonObject& object, const QString& key);
QJsonArray listAt(const QJsonObject& object, const QString& key);

/// A member that is an object, as a map. `read` is a function such as `numberAt`.
template <typename Value>
std::map<std::string, Value> mapAt(const QJsonObject& object, const QString& key,
                                   Value read(const QJsonObject&, const QString&))
{
    std::map<std::string, Value> map;
    const QJsonObject entries = objectAt(object, key);
    for (const QString& name : entries.keys()) {
        map[name.toStdString()] = read(entries, name);
    }
    return map;
}

template <typename Map, typename Convert = std::identity>
QJsonObject objectOf(const Map& map, Convert convert = {})
{
    QJsonObject object;
    for (const auto& [name, value] : map) {
        object[toQt(name)] = convert(value);
    }
    return object;
}

} // namespace lucilia
