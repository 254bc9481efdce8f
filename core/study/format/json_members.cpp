#include "core/study/format/json_members.h"

#include "core/base/input_error.h"

namespace lucilia {

void rejectMember(const QString& key, const std::string& expected)
{
    throw InputError("the study is damaged: " + inQuotes(key.toStdString()) + " should be " +
                     expected);
}

QJsonValue member(const QJsonObject& object, const QString& key, QJsonValue::Type type)
{
    const QJsonValue value = object[key];
    if (!value.isUndefined() && value.type() != type) {
        static const std::map<QJsonValue::Type, std::string> names = {
            {QJsonValue::String, "a text"},
            {QJsonValue::Double, "a number"},
            {QJsonValue::Bool, "true or false"},
            {QJsonValue::Object, "an object"},
            {QJsonValue::Array, "a list"}};
        rejectMember(key, names.at(type));
    }
    return value;
}

QString textAt(const QJsonObject& object, const QString& key)
{
    return member(object, key, QJsonValue::String).toString();
}

double numberAt(const QJsonObject& object, const QString& key)
{
    return member(object, key, QJsonValue::Double).toDouble();
}

int wholeAt(const QJsonObject& object, const QString& key)
{
    return member(object, key, QJsonValue::Double).toInt();
}

bool flagAt(const QJsonObject& object, const QString& key)
{
    return member(object, key, QJsonValue::Bool).toBool();
}

QJsonObject objectAt(const QJsonObject& object, const QString& key)
{
    return member(object, key, QJsonValue::Object).toObject();
}

QJsonArray listAt(const QJsonObject& object, const QString& key)
{
    return member(object, key, QJsonValue::Array).toArray();
}

} // namespace lucilia
