#pragma once

// The data and the fit in a study's file. Reading throws InputError, naming what is damaged.

#include "core/analysis/data/data_set.h"

#include <QJsonObject>

namespace lucilia {

QJsonObject toJson(const DataSet& data);
DataSet dataSetFromJson(const QJsonObject& object);

QJsonObject toJson(const Fit& fit);
Fit fitFromJson(const QJsonObject& object);

} // namespace lucilia
