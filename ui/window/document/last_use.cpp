#include "ui/window/document/last_use.h"

#include "core/study/disk/file_name.h"
#include "core/study/disk/safekeeping.h"
#include "core/study/format/study_file.h"
#include "core/study/library.h"

#include <QSettings>

#include <filesystem>

namespace lucilia {
namespace {

QString layoutKey(const Study& study)
{
    return "layouts/" + study.modelName;
}

std::optional<Study> storedAs(const QString& key)
try {
    return studyFromJson(QSettings().value(key).toByteArray());
} catch (const InputError&) {
    return std::nullopt;
}

} // namespace

QStringList recentFiles()
{
    return QSettings().value("recent").toStringList();
}

void addRecentFile(const QString& path)
{
    constexpr int mostRecent = 10;
    QStringList recent = QStringList(path) + recentFiles();
    recent.removeDuplicates();
    QSettings().setValue("recent", recent.mid(0, mostRecent));
}

void rememberStudy(const QString& origin, Study shown)
{
    // Data and unfinished text are kept in a study's file, or not at all.
    shown.data.reset();
    shown.fit.reset();
    shown.draft.reset();
    QSettings().setValue("last/origin", origin.isEmpty() ? startingModel : origin);
    QSettings().setValue("last/study", toJson(shown));
}

QString lastOrigin()
{
    const QString origin = QSettings().value("last/origin").toString();
    std::error_code ignored;
    return isBuiltIn(origin) || std::filesystem::is_regular_file(bytesOfPath(origin), ignored)
               ? origin
               : QString();
}

Study withLastValues(const Study& opened)
{
    const std::optional<Study> left = storedAs("last/study");
    return left && !opened.panels && !opened.data && left->modelText == opened.modelText ? *left
                                                                                         : opened;
}

void rememberLayout(const Study& shown)
{
    QSettings().setValue(layoutKey(shown),
                         toJson(Study{.panels = lastingPanelsOf(shown), .layout = shown.layout}));
}

Study withRememberedLayout(Study study)
{
    if (const std::optional<Study> last = storedAs(layoutKey(study)); last && !study.panels) {
        study.panels = last->panels;
        study.layout = last->layout;
    }
    return study;
}

} // namespace lucilia
