#include "core/study/format/study_file.h"

#include "core/study/format/json_members.h"
#include "core/study/format/saved_data.h"
#include "core/study/plain_defaults.h"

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
            {textAt(panel, "id"), textAt(panel, "kind"), objectAt(panel, "options"),
             wholeAt(panel, "row"),
             std::clamp(member(panel, "weight", QJsonValue::Double).toDouble(1), 0.1, 10.0)});
        if (panels.back().id.isEmpty() || ids.contains(panels.back().id)) {
            rejectMember("id", "a different name for each panel");
        }
        ids.insert(panels.back().id);
    }
    return panels;
}

Range rangeAt(const QJsonObject& object, const QString& key)
{
    const std::optional<Range> range = rangeFromJson(object[key]);
    if (!range) {
        rejectMember(key, "a range with its min below its max");
    }
    return *range;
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
    QJsonObject file = {
        {"format", "lucilia-study"},
        {"version", studyFormatVersion},
        {"title", study.title},
        {"caption", study.caption},
        {"hint", study.hint},
        {"model", QJsonObject{{"name", study.modelName},
                              {"lines", QJsonArray::fromStringList(study.modelText.split('\n'))}}},
        {"values", objectOf(study.values)},
        {"ranges", objectOf(study.ranges, qOverload<const Range&>(toJson))},
        {"histories", objectOf(study.histories, toQt)},
        {"populations", objectOf(study.populations)},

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
    const QJsonObject model = objectAt(file, "model");
    QStringList lines;
    for (const auto& line : listAt(model, "lines")) {
        if (!line.isString()) {
            rejectMember("lines", "a list of texts");
        }
        lines << line.toString();
    }
    Study study{textAt(model, "name"), lines.join('\n')};
    study.title = textAt(file, "title");
    study.caption = textAt(file, "caption");
    study.hint = textAt(file, "hint");
    if (file.contains("draft")) {
        study.draft = textAt(file, "draft");
    }
    if (file.contains("max_step")) {
        study.longestStep = numberAt(file, "max_step");
    }
    study.focus = textAt(file, "focus").toStdString();
    study.layout = QByteArray::fromBase64(textAt(file, "layout").toLatin1());
    study.values = mapAt(file, "values", numberAt);
    study.ranges = mapAt(file, "ranges", rangeAt);
    for (const auto& [name, text] : mapAt(file, "histories", textAt)) {
        study.histories[name] = text.toStdString();
    }
    study.populations = mapAt(file, "populations", flagAt);

    if (file.contains("data")) {
        study.data = dataSetFromJson(objectAt(file, "data"));
    }
    for (const auto& name : listAt(file, "free")) {
        study.free.insert(name.toString().toStdString());
    }
    if (file.contains("fit")) {
        study.fit = fitFromJson(objectAt(file, "fit"));
    }
    if (file.contains("panels")) {
        study.panels = panelsFrom(listAt(file, "panels"));
    }
    // Format 1 inferred nothing. Formats 2 and 3 can ask for the same with the member "infer".
    if (!member(file, "infer", QJsonValue::Bool).toBool(file["version"].toInt() > 1)) {
        makePlain(study);
    }
    return study;
}

} // namespace lucilia
