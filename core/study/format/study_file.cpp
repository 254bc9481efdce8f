#include "core/study/format/study_file.h"

#include "core/study/format/json_members.h"
#include "core/study/format/saved_data.h"
#include "core/study/plain_defaults.h"
#include "core/text/qt_text.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QSet>

namespace lucilia {
namespace {

constexpr int mostPanels = 64;

std::vector<PanelState> panelsFrom(const QJsonArray& list)
{
    if (list.size() > mostPanels) {
        rejectMember("panels", "a list of at most " + std::to_string(mostPanels));
    }
    std::vector<PanelState> panels;
    QSet<QString> ids;
    for (const auto& entry : list) {
        const QJsonObject panel = entry.toObject();
        panels.push_back(
            {member(panel, "id", QJsonValue::String).toString(),
             member(panel, "kind", QJsonValue::String).toString(),
             member(panel, "options", QJsonValue::Object).toObject(),
             member(panel, "row", QJsonValue::Double).toInt(),
             std::clamp(member(panel, "weight", QJsonValue::Double).toDouble(1), 0.1, 10.0)});
        if (panels.back().id.isEmpty() || ids.contains(panels.back().id)) {
            rejectMember("id", "a different name for each panel");
        }
        ids.insert(panels.back().id);
    }
    return panels;
}

QJsonObject parsed(const QByteArray& json)
{
    QJsonParseError error{};
    const QJsonObject file = QJsonDocument::fromJson(json, &error).object();
    if (error.error != QJsonParseError::NoError) {
        throw InputError("the study is damaged: " + error.errorString().toStdString() +
                         " on line " + std::to_string(json.left(error.offset).count('\n') + 1));
    }
    if (file["format"] != "lucilia-study") {
        throw InputError("this is not a Lucilia study");
    }
    const double version = file["version"].toDouble();
    if (version > studyFormatVersion) {
        throw InputError("the study was saved by a newer Lucilia, in format " +
                             QString::number(version).toStdString(),
                         {}, "Update Lucilia to open it.");
    }
    if (version != std::floor(version) || version < 1) {
        rejectMember("version", "a whole number from 1");
    }
    return file;
}

} // namespace

QJsonObject toJson(const Range& range)
{
    return {{"min", range.min}, {"max", range.max}, {"log", range.log}};
}

std::optional<Range> rangeFromJson(const QJsonValue& value)
{
    const Range range{value["min"].toDouble(NAN), value["max"].toDouble(NAN),
                      value["log"].toBool()};
    return range.isValid() ? std::optional(range) : std::nullopt;
}

QByteArray toJson(const Study& study)
{
    QJsonObject values;
    QJsonObject ranges;
    QJsonObject histories;
    for (const auto& [name, value] : study.values) {
        values[toQt(name)] = value;
    }
    for (const auto& [name, range] : study.ranges) {
        ranges[toQt(name)] = toJson(range);
    }
    for (const auto& [name, text] : study.histories) {
        histories[toQt(name)] = toQt(text);
    }
    QJsonObject populations;
    for (const auto& [name, isPopulation] : study.populations) {
        populations[toQt(name)] = isPopulation;
    }
    QJsonObject file = {
        {"format", "lucilia-study"},
        {"version", studyFormatVersion},
        {"title", study.title},
        {"caption", study.caption},
        {"hint", study.hint},
        {"model", QJsonObject{{"name", study.modelName},
                              {"lines", QJsonArray::fromStringList(study.modelText.split('\n'))}}},
        {"values", values},
        {"ranges", ranges},
        {"histories", histories},
        {"populations", populations},

        {"focus", toQt(study.focus)},
        {"layout", QString::fromLatin1(study.layout.toBase64())}};
    if (study.draft) {
        file["draft"] = *study.draft;
    }
    if (study.longestStep) {
        file["max_step"] = *study.longestStep;
    }
    if (study.data) {
        file["data"] = toJson(*study.data);
    }
    if (!study.free.empty()) {
        QJsonArray free;
        std::ranges::transform(study.free, std::back_inserter(free), toQt);
        file["free"] = free;
    }
    if (study.fit) {
        file["fit"] = toJson(*study.fit);
    }
    if (study.panels) {
        QJsonArray panels;
        for (const PanelState& panel : *study.panels) {
            panels.append(QJsonObject{{"id", panel.id},
                                      {"kind", panel.kind},
                                      {"options", panel.options},
                                      {"row", panel.row},
                                      {"weight", panel.weight}});
        }
        file["panels"] = panels;
    }
    return QJsonDocument(file).toJson();
}

Study studyFromJson(const QByteArray& json)
{
    const QJsonObject file = parsed(json);
    const QJsonObject model = member(file, "model", QJsonValue::Object).toObject();
    QStringList lines;
    for (const auto& line : member(model, "lines", QJsonValue::Array).toArray()) {
        if (!line.isString()) {
            rejectMember("lines", "a list of texts");
        }
        lines << line.toString();
    }
    Study study{member(model, "name", QJsonValue::String).toString(), lines.join('\n')};
    study.title = member(file, "title", QJsonValue::String).toString();
    study.caption = member(file, "caption", QJsonValue::String).toString();
    study.hint = member(file, "hint", QJsonValue::String).toString();
    if (file.contains("draft")) {
        study.draft = member(file, "draft", QJsonValue::String).toString();
    }
    if (file.contains("max_step")) {
        study.longestStep = member(file, "max_step", QJsonValue::Double).toDouble();
    }
    study.focus = member(file, "focus", QJsonValue::String).toString().toStdString();
    study.layout =
        QByteArray::fromBase64(member(file, "layout", QJsonValue::String).toString().toLatin1());
    const QJsonObject values = member(file, "values", QJsonValue::Object).toObject();
    for (const QString& name : values.keys()) {
        study.values[name.toStdString()] = member(values, name, QJsonValue::Double).toDouble();
    }
    const QJsonObject ranges = member(file, "ranges", QJsonValue::Object).toObject();
    for (const QString& name : ranges.keys()) {
        const std::optional<Range> range = rangeFromJson(ranges[name]);
        if (!range) {
            rejectMember(name, "a range with its min below its max");
        }
        study.ranges[name.toStdString()] = *range;
    }
    const QJsonObject histories = member(file, "histories", QJsonValue::Object).toObject();
    for (const QString& name : histories.keys()) {
        study.histories[name.toStdString()] =
            member(histories, name, QJsonValue::String).toString().toStdString();
    }
    const QJsonObject populations = member(file, "populations", QJsonValue::Object).toObject();
    for (const QString& name : populations.keys()) {
        study.populations[name.toStdString()] =
            member(populations, name, QJsonValue::Bool).toBool();
    }

    if (file.contains("data")) {
        study.data = dataSetFromJson(member(file, "data", QJsonValue::Object).toObject());
    }
    for (const auto& name : member(file, "free", QJsonValue::Array).toArray()) {
        study.free.insert(name.toString().toStdString());
    }
    if (file.contains("fit")) {
        study.fit = fitFromJson(member(file, "fit", QJsonValue::Object).toObject());
    }
    if (file.contains("panels")) {
        study.panels = panelsFrom(member(file, "panels", QJsonValue::Array).toArray());
    }
    // Format 1 inferred nothing. Formats 2 and 3 can ask for the same with the member "infer".
    if (!member(file, "infer", QJsonValue::Bool).toBool(file["version"].toInt() > 1)) {
        makePlain(study);
    }
    return study;
}

} // namespace lucilia
