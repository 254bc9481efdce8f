#pragma once

// Functions that read a study's JSON. Both throw InputError.

#include <QJsonObject>

namespace lucilia {

[[noreturn]] void rejectMember(const QString& key, const std::string& expected);

/// A member of the given type. One that is missing is empty.
QJsonValue member(const QJsonObject& object, const QString& key, QJsonValue::Type type);

} // namespace lucilia
