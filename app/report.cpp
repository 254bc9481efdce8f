#include "app/report.h"

#include "core/output/switch_table.h"
#include "core/study/format/saved_data.h"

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

QJsonObject toJson(const Note& note)
{
    QJsonArray lines;
    std::ranges::copy(note.place.lines, std::back_inserter(lines));
    QJsonArray variables;
    std::ranges::transform(note.place.variables, std::back_inserter(variables), toQt);
    QJsonObject parameters;
    for (const auto& [name, values] : note.place.parameters) {
        parameters[toQt(name)] = toJson(Vector(values.begin(), values.end()));
    }
    return {{"kind", toQt(nameOf(note.kind))},
            {"text", toQt(note.sentence())},
            {"lines", lines},
            {"variables", variables},
            {"time", toJson(note.place.time)},
            {"parameters", parameters}};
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

QJsonObject toJson(const Model& model, const Bifurcation& point, const Switches& along)
{

    const std::optional<HopfNumbers> hopf = hopfNumbersOf(point);
    return {{"type", toQt(nameOf(point.type))},
            {"value", point.value},
            {"state", stateToJson(model, point.state)},
            {"omega", point.omega},
            {"period", toJson(point.cyclePeriod())},
            {"direction", point.direction},
            {"real_part_slope", point.direction != 0 && !point.isPeriodic()
                                    ? QJsonValue(point.velocity.real())
                                    : QJsonValue()},
            {"first_lyapunov", toJson(point.firstLyapunov)},
            {"c1", hopf ? toJson(hopf->c1) : QJsonValue()},
            {"mu2", hopf ? hopf->mu2 : QJsonValue()},
            {"beta2", hopf ? hopf->beta2 : QJsonValue()},
            {"T2", hopf ? hopf->t2 : QJsonValue()},
            {"multiplicity", point.multiplicity},
            {"equilibrium", equilibriumOf(model, point, along)},
            {"changes_outlook", along.changesRegime(point)},
            {"other_unstable_roots", point.otherUnstable}};
}

QJsonObject summaryOf(const DataSet& data, const Fit& fit)
{
    QJsonObject summary = toJson(fit);
    QJsonObject parameters;
    for (const auto& entry : summary["parameters"].toArray()) {
        QJsonObject each = entry.toObject();
        const QString name = each.take("name").toString();
        each.remove("draws");
        parameters[name] = each;
    }
    summary["parameters"] = parameters;
    summary.remove("fixed");
    summary.remove("notes");
    summary["scale"] = fitScaleNames.at(static_cast<std::size_t>(data.scale));
    summary["start"] = data.start;
    return summary;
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
