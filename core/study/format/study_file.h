#pragma once

#include "core/study/study.h"

namespace lucilia {

/// The format that is written. Every earlier one can be read.
constexpr int studyFormatVersion = 3;

QByteArray toJson(const Study& study);
/// Throws InputError, naming what is damaged, or that the file is from a newer version.
Study studyFromJson(const QByteArray& json);

QJsonObject toJson(const Range& range);
/// None unless the value is a valid range.
std::optional<Range> rangeFromJson(const QJsonValue& value);

} // namespace lucilia
