#include "core/study/format/saved_data.h"

#include "core/study/format/json_members.h"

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
    for (const auto& entry : listAt(object, key)) {
        if (!entry.isDouble()) {
            rejectMember(key, "a list of numbers");
        }
        numbers.push_back(entry.toDouble());
    }
    return numbers;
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

    for (const auto& entry : listAt(object, "series")) {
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
    data.start = member(object, "start", QJsonValue::Double).toDouble(data.span().min);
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
    QJsonArray notes;
    for (const Note& note : fit.notes) {
        notes.append(
            QJsonObject{{"kind", toQt(nameOf(note.kind))}, {"text", toQt(note.sentence())}});
    }
    return {{"parameters", parameters},
            {"fixed", objectOf(fit.fixed)},
            {"points", fit.points},
            {"rss", fit.sum},
            {"widening", fit.widening},
            {"doubtful", fit.isDoubtful},
            {"outlooks", objectOf(fit.linearRegimes)},
            {"notes", notes}};
}

Fit fitFromJson(const QJsonObject& object)
{
    Fit fit{{},
            {},
            wholeAt(object, "points"),
            numberAt(object, "rss"),
            member(object, "widening", QJsonValue::Double).toDouble(1)};
    for (const auto& entry : listAt(object, "parameters")) {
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
    fit.fixed = mapAt(object, "fixed", numberAt);
    fit.linearRegimes = mapAt(object, "outlooks", wholeAt);
    for (const auto& entry : listAt(object, "notes")) {
        fit.notes.add(noteFrom(entry.toObject()));
    }
    return fit;
}

} // namespace lucilia
