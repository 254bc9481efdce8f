#include "app/report.h"

namespace lucilia {

QJsonArray toJson(const Vector& values)
{
    QJsonArray array;
    for (const double value : values) {
        array.append(value);
    }
    return array;
}

QJsonObject toJson(Complex z)
{
    return {{"re", z.real()}, {"im", z.imag()}};
}

QJsonValue toJson(const std::optional<double>& value)
{
    return value ? QJsonValue(*value) : QJsonValue();
}

QJsonObject stateToJson(const Model& model, const Vector& state)
{
    QJsonObject object;
    for (int i = 0; i < model.dimension(); ++i) {
        object[toQt(model.variables[i].name)] =
            i < sizeOf(state) ? QJsonValue(state[i]) : QJsonValue();
    }
    return object;
}

QStringList variableNames(const Model& model, const QString& prefix)
{
    QStringList names;
    for (const Variable& variable : model.variables) {
        names << prefix + toQt(variable.name);
    }
    return names;
}

} // namespace lucilia
