#include "core/study/library.h"

#include "core/model/names.h"
#include "core/study/figure_file.h"
#include "core/study/study_file.h"
#include "core/study/text_file.h"

#include <QDir>
#include <QFileInfo>

namespace lucilia {
namespace {

constexpr qint64 mostModelBytes = 1'000'000;
constexpr qint64 mostStudyBytes = 50'000'000;

const std::map<QString, QString>& libraryTexts()
{
    static const auto texts = [] {
        std::map<QString, QString> all;
        for (const QFileInfo& file : QDir(":/models").entryInfoList(QDir::Files)) {
            all[file.completeBaseName()] = decodeText(readFile(file.filePath(), mostModelBytes));
        }
        return all;
    }();
    return texts;
}

QString pathOf(const QString& nameOrPath)
{
    if (libraryNames().contains(nameOrPath)) {
        return ":/models/" + nameOrPath + ".dde";
    }
    if (QFileInfo::exists(nameOrPath) || nameOrPath.contains('.') || nameOrPath.contains('/')) {
        return nameOrPath;
    }
    std::vector<std::string> names;
    for (const QString& name : libraryNames()) {
        names.push_back(name.toStdString());
    }
    const std::string fix = suggestion(nameOrPath.toStdString(), names);
    throw InputError("there is no model or file " + inQuotes(nameOrPath.toStdString()), {},
                     fix.empty() ? "The library has " + joined(names) + "." : fix);
}

} // namespace

QStringList libraryNames()
{
    QStringList names;
    for (const auto& [name, text] : libraryTexts()) {
        names.insert(name == startingModel ? 0 : names.size(), name);
    }
    return names;
}

QString libraryTitle(const QString& name)
{
    return libraryTexts().at(name).section('"', 1, 1);
}

bool isBuiltIn(const QString& name)
{
    return libraryTexts().contains(name);
}

bool isLibraryModel(const Study& study)
{
    const auto entry = libraryTexts().find(study.modelName);
    return entry != libraryTexts().end() && entry->second == study.modelText;
}

Study openStudy(const QString& nameOrPath)
{
    const QFileInfo file(pathOf(nameOrPath));
    const QString ending = file.suffix().toLower();
    const bool isFigure = ending == "png" || ending == "svg";
    const QByteArray bytes = readFile(
        file.filePath(), isFigure || ending == "lucilia" ? mostStudyBytes : mostModelBytes);
    try {
        Study study;
        if (isFigure) {
            study = studyInFigure(bytes);
        } else if (ending == "lucilia") {
            study = studyFromJson(decodeText(bytes).toUtf8());
        } else {
            study = {file.completeBaseName(), decodeText(bytes)};
        }
        Setup::of(study);
        return study;
    } catch (const InputError& error) {
        throw error.within(nameOrPath.toStdString());
    }
}

} // namespace lucilia
