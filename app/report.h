#pragma once

#include "core/bifurcation/line/switches.h"
#include "core/output/table.h"
#include "core/study/data_set.h"

#include <QJsonArray>
#include <QJsonObject>

namespace lucilia {

/// What a command found, in each of the forms in which it can be printed.
struct Report {
    Table table;
    QJsonObject json = {};
    Notes notes = {};
    std::string failure = {}; ///< why the computation stopped early
    /// Printed instead of the table, where that would be hard to read.
    QString text = {};
    /// What is too long to hold: whether the table has gone out already, and the last members of
    /// the JSON.
    bool isPrinted = false;
    std::function<void()> printMoreJson = {};
};

QJsonArray toJson(const Vector& values);
QJsonObject toJson(Complex z);
QJsonObject toJson(const Note& note);
QJsonValue toJson(const std::optional<double>& value);
QJsonObject toJson(const Model& model, const Bifurcation& point, const Switches& along);
/// A value for each variable, by its name.
QJsonObject stateToJson(const Model& model, const Vector& state);
QStringList variableNames(const Model& model, const QString& prefix = {});
QJsonObject summaryOf(const DataSet& data, const Fit& fit);

} // namespace lucilia
