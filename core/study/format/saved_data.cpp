#include "core/study/format/saved_data.h"

#include "core/study/format/json_members.h"
#include "core/text/qt_text.h"

#include <QJsonArray>

namespace lucilia {
namespace {

template <typename Numbers> QJsonArray listOf(const Numbers& numbers)
{
    QJsonArray list;
    std::ranges::copy(numbers, std::back_inserter(list));
    return list;
}

Vector numbersAt(const QJsonObject& object, const QString& key)
{
    Vector numbers;
    for (const auto& entry : member(object, key, QJsonValue::Array).toArray()) {
        if (!entry.isDouble()) {
            rejectMember(key, "a list of numbers");
        }
        numbers.push_back(entry.toDouble());
    }
    return numbers;
}

QString textAt(const QJsonObject& object, const QString& key)
{
    return member(object, key, QJsonValue::String).toString();
}

double numberAt(const QJsonObject& object, const QString& key, double usual = 0)
{
    return member(object, key, QJsonValue::Double).toDouble(usual);
}

bool flagAt(const QJsonObject& object, const QString& key)
{
    return member(object, key, QJsonValue::Bool).toBool();
}

Note noteFrom(const QJsonObject& object)
{
    Note note{Note::Kind::Doubt, textAt(object, "text").toStdString()};
    for (int kind = 0; kind < static_cast<int>(Note::Kind::Doubt); ++kind) {
        if (toQt(nameOf(static_cast<Note::Kind>(kind))) == textAt(object, "kind")) {
            note.kind = static_cast<Note::Kind>(kind);
        }
    }
    return note;
}

} // namespace

QJsonObject toJson(const DataSet& data)
{
    QJsonArray series;
    for (const DataSeries& each : data.series) {
        series.append(QJsonObject{{"heading", toQt(each.heading)},
                                  {"observes", toQt(each.observable)},
                                  {"times", listOf(each.times)},
                                  {"values", listOf(each.values)}});
    }
    return {{"source", toQt(data.source)},
            {"time", toQt(data.timeName)},
            {"series", series},
            {"start", data.start},
            {"history", data.isHistory},
            {"scale", fitScaleNames.at(static_cast<std::size_t>(data.scale))}};
}

DataSet dataSetFromJson(const QJsonObject& object)
{
    DataSet data{textAt(object, "source").toStdString(), textAt(object, "time").toStdString()};

    for (const auto& entry : member(object, "series", QJsonValue::Array).toArray()) {
        const QJsonObject each = entry.toObject();
        const DataSeries& series = data.series.emplace_back(DataSeries{
            textAt(each, "heading").toStdString(), textAt(each, "observes").toStdString(),
            numbersAt(each, "times"), numbersAt(each, "values")});
        if (series.times.size() == 0 || series.times.size() != series.values.size() ||
            !std::ranges::is_sorted(series.times)) {
            rejectMember("times", "a rising list with a time for each value");
        }
    }
    if (data.series.empty() || data.points() > mostDataPoints) {
        rejectMember("series",
                     "a list with from 1 to " + std::to_string(mostDataPoints) + " points in all");
    }
    data.start = numberAt(object, "start", data.span().min);
    data.isHistory = flagAt(object, "history");
    if (object.contains("scale")) {
        const auto* const scale = std::ranges::find(fitScaleNames, textAt(object, "scale"));
        if (scale == fitScaleNames.end()) {
            rejectMember("scale", "plain, sqrt or log");
        }
        data.scale = static_cast<FitScale>(scale - fitScaleNames.begin());
    }
    return data;
}

QJsonObject toJson(const Fit& fit)
{
    QJsonArray parameters;
    for (const FittedParameter& each : fit.parameters) {
        parameters.append(
            QJsonObject{{"name", toQt(each.name)},
                        {"value", each.value},
                        {"error", each.error ? QJsonValue(*each.error) : QJsonValue()},
                        {"low", each.low},
                        {"high", each.high},
                        {"low_is_bound", each.isLowOpen},
                        {"high_is_bound", each.isHighOpen},
                        {"draws", listOf(each.draws)}});
    }
    QJsonObject fixed;
    std::ranges::for_each(fit.fixed,
                          [&](const auto& entry) { fixed[toQt(entry.first)] = entry.second; });
    QJsonObject linearRegimes;
    std::ranges::for_each(fit.linearRegimes, [&](const auto& entry) {
        linearRegimes[toQt(entry.first)] = entry.second;
    });
    QJsonArray notes;
    for (const Note& note : fit.notes) {
        notes.append(
            QJsonObject{{"kind", toQt(nameOf(note.kind))}, {"text", toQt(note.sentence())}});
    }
    return {{"parameters", parameters},  {"fixed", fixed},
            {"points", fit.points},      {"rss", fit.sum},
            {"widening", fit.widening},  {"doubtful", fit.isDoubtful},
            {"outlooks", linearRegimes}, {"notes", notes}};
}

Fit fitFromJson(const QJsonObject& object)
{
    Fit fit{{},
            {},
            member(object, "points", QJsonValue::Double).toInt(),
            numberAt(object, "rss"),
            numberAt(object, "widening", 1)};
    for (const auto& entry : member(object, "parameters", QJsonValue::Array).toArray()) {
        const QJsonObject each = entry.toObject();
        fit.parameters.push_back(
            {textAt(each, "name").toStdString(), numberAt(each, "value"),
             each["error"].isDouble() ? std::optional(each["error"].toDouble()) : std::nullopt,
             numberAt(each, "low"), numberAt(each, "high"), flagAt(each, "low_is_bound"),
             flagAt(each, "high_is_bound"), numbersAt(each, "draws")});
        if (fit.parameters.back().draws.size() != fit.parameters[0].draws.size()) {
            rejectMember("draws", "as long for each parameter");
        }
    }
    if (fit.parameters.empty()) {
        rejectMember("parameters", "a list of those that were fitted");
    }
    fit.isDoubtful = flagAt(object, "doubtful");
    const QJsonObject fixed = member(object, "fixed", QJsonValue::Object).toObject();
    for (const QString& name : fixed.keys()) {
        fit.fixed[name.toStdString()] = numberAt(fixed, name);
    }
    const QJsonObject linearRegimes = member(object, "outlooks", QJsonValue::Object).toObject();
    for (const QString& name : linearRegimes.keys()) {
        fit.linearRegimes[name.toStdString()] =
            member(linearRegimes, name, QJsonValue::Double).toInt();
    }
    for (const auto& entry : member(object, "notes", QJsonValue::Array).toArray()) {
        fit.notes.add(noteFrom(entry.toObject()));
    }
    return fit;
}

} // namespace lucilia
