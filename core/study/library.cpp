#include "core/study/library.h"

#include "core/model/names.h"
#include "core/study/study_file.h"
#include "core/study/text_file.h"

#include <QDir>
#include <QFileInfo>

namespace lucilia {
namespace {

constexpr qint64 mostModelBytes = 1'000'000;
constexpr qint64 mostStudyBytes = 50'000'000;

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
    for (const QFileInfo& file : QDir(":/models").entryInfoList(QDir::Files, QDir::Name)) {
        names << file.completeBaseName();
    }
    return names;
}

Study openStudy(const QString& nameOrPath)
{
    const QFileInfo file(pathOf(nameOrPath));
    const bool isStudy = file.suffix().toLower() == "lucilia";
    const QByteArray bytes = readFile(file.filePath(), isStudy ? mostStudyBytes : mostModelBytes);
    try {
        const QString text = decodeText(bytes);
        Study study = isStudy ? studyFromJson(text.toUtf8()) : Study{file.completeBaseName(), text};
        Setup::of(study);
        return study;
    } catch (const InputError& error) {
        throw error.within(nameOrPath.toStdString());
    }
}

} // namespace lucilia
