#include "ui/window/document.h"

#include "core/analysis/study_fit.h"
#include "core/study/file_name.h"
#include "core/study/library.h"
#include "core/study/option_keys.h"
#include "core/study/revision.h"
#include "core/study/study_file.h"
#include "core/study/table.h"
#include "core/study/text_file.h"
#include "ui/window/data_dialog.h"
#include "ui/window/dialogs.h"
#include "ui/window/panel_area.h"
#include "ui/window/paste_dialog.h"

#include <QFileInfo>
#include <QMessageBox>
#include <QSettings>

#include <filesystem>

namespace lucilia {
namespace {

/// In milliseconds, from a change until it is kept against a crash.
constexpr int usualWait = 200;
constexpr int longWait = 2000;

bool isFile(const QString& origin)
{
    return !origin.isEmpty() && !isBuiltIn(origin);
}

bool endsIn(const QString& path, const char* ending)
{
    return path.endsWith(ending, Qt::CaseInsensitive);
}

QByteArray contentsOf(const QString& path)
{
    try {
        // A pipe would be waited for.
        return std::filesystem::is_regular_file(bytesOfPath(path)) ? readFile(path, mostStudyBytes)
                                                                   : QByteArray();
    } catch (const std::runtime_error&) {
        return {};
    }
}

QString layoutKey(const Study& study)
{
    return "layouts/" + study.modelName;
}

/// A model, which has no panels of its own, gets those that it was last seen with.
Study withRememberedLayout(Study study)
{
    const QByteArray remembered = QSettings().value(layoutKey(study)).toByteArray();
    try {
        if (!study.panels && !remembered.isEmpty()) {
            const Study last = studyFromJson(remembered);
            study.panels = last.panels;
            study.layout = last.layout;
        }
    } catch (const InputError&) {
        QSettings().remove(layoutKey(study));
    }
    return study;
}

/// A model has the values that it was left with, unless its text has changed. None if it is gone.
std::optional<Recovery::Work> lastOpened()
try {
    const QString origin = QSettings().value("last/origin").toString();
    if (isFile(origin) && !std::filesystem::is_regular_file(bytesOfPath(origin))) {
        return std::nullopt;
    }
    Study study = openStudy(origin);
    if (Study left = studyFromJson(QSettings().value("last/study").toByteArray());
        !study.panels && !endsIn(origin, ".lucilia") && left.modelText == study.modelText) {
        left.draft.reset();
        study = left;
    }
    Setup::of(study);
    return Recovery::Work{study, origin};
} catch (const std::runtime_error&) {
    return std::nullopt;
}

} // namespace

Document::Document(Workspace& workspace, PanelArea& panels, const QString& origin, QWidget& window)
    : QObject(&window)
    , m_workspace(workspace)
    , m_panels(panels)
    , m_window(window)
{
    m_recoveryTimer.setSingleShot(true);
    m_recoveryTimer.setInterval(usualWait);
    connect(&m_recoveryTimer, &QTimer::timeout, this, [this] {
        if (hasUnsavedWork()) {
            m_recovery.keep({m_panels.arranged(), m_origin});
        } else {
            m_recovery.discard();
        }
    });
    connect(&workspace, &Workspace::changed, this, [this] {
        showTitle();
        // Writing more points would be felt in a drag, and so waits for a pause.
        constexpr int manyPoints = 10'000;
        const std::optional<DataSet>& data = m_workspace.study().data;
        const bool isLarge = data && data->points() > manyPoints;
        if (isLarge || !m_recoveryTimer.isActive()) {
            m_recoveryTimer.start(isLarge ? longWait : usualWait);
        }
    });
    // Editors write in several steps, and many replace the file, which only its folder sees.
    m_reloadTimer.setSingleShot(true);
    m_reloadTimer.setInterval(150);
    connect(&m_reloadTimer, &QTimer::timeout, this, &Document::reload);
    connect(&m_watcher, &QFileSystemWatcher::fileChanged, &m_reloadTimer,
            qOverload<>(&QTimer::start));
    connect(&m_watcher, &QFileSystemWatcher::directoryChanged, &m_reloadTimer,
            qOverload<>(&QTimer::start));
    adopt(origin);
}

QStringList Document::recentFiles()
{
    return QSettings().value("recent").toStringList();
}

void Document::resume()
{
    const std::optional<Recovery::Work> work = m_recovery.adopt(m_origin);
    if (!work) {
        const std::optional<Recovery::Work> last =
            m_origin.isEmpty() && m_workspace.study() == openStudy(startingModel) ? lastOpened()
                                                                                  : std::nullopt;
        replace(withRememberedLayout(last ? last->study : m_workspace.study()));
        adopt(last ? last->origin : m_origin);
        return;
    }
    replace(work->study);
    adopt(work->origin);
    m_saved = {};
    showTitle();
    emit noticed("Lucilia did not close properly, and has brought back your unsaved work.");
    emit editorWanted();
}

void Document::replace(const Study& study)
{
    m_workspace.edit("opening", [&](Study& present) { present = study; });
    m_workspace.history().clear();
    m_panels.arrange();
    m_saved = study;
    const QString hint = study.hint.isEmpty() ? "" : " Try this: " + study.hint;
    const bool hasImportNotes = study.modelText.startsWith(importNotePrefix);
    emit noticed(hasImportNotes ? "The import left notes at the top of the model's text."
                                : study.caption + hint);
    if (study.draft || hasImportNotes) {
        emit editorWanted();
    }
}

void Document::adopt(const QString& origin)
{
    m_origin = isFile(origin) ? absolutePath(origin) : origin;
    m_saved = m_workspace.study();
    if (const QStringList watched = m_watcher.files() + m_watcher.directories(); !watched.empty()) {
        m_watcher.removePaths(watched);
    }
    if (isFile(origin)) {
        constexpr int mostRecent = 10;
        QStringList recent = QStringList(m_origin) + recentFiles();
        recent.removeDuplicates();
        QSettings().setValue("recent", recent.mid(0, mostRecent));
        m_onDisk = contentsOf(m_origin);
        m_watcher.addPaths({m_origin, QFileInfo(m_origin).absolutePath()});
    }
    m_recoveryTimer.start();
    showTitle();
}

void Document::reload()
{
    const QByteArray contents = isFile(m_origin) ? contentsOf(m_origin) : QByteArray();
    if (contents.isEmpty()) {
        return;
    }
    if (m_watcher.files().empty()) {
        m_watcher.addPath(m_origin);
    }
    if (std::exchange(m_onDisk, contents) == contents) {
        return;
    }
    emit aboutToRead();
    const QString name = QFileInfo(m_origin).fileName();
    const bool hadWork = hasUnsavedWork();
    try {
        m_workspace.edit("the reloading", [&](Study& study) {
            study = isStudyFile()
                        ? openStudy(m_origin)
                        : revised(study, endsIn(m_origin, ".dde") ? decodeText(contents)
                                                                  : openStudy(m_origin).modelText);
        });
        // A model's file does not hold the data, which is therefore still unsaved.
        const std::optional<DataSet> savedData = m_saved.data;
        m_saved = m_workspace.study();
        m_saved.data = isStudyFile() ? m_saved.data : savedData;
        showTitle();
        emit noticed(name + " was changed by another program, and reloaded." +
                     (hadWork ? " Undo brings back your own changes." : ""));
    } catch (const InputError& error) {
        emit noticed("The file was changed, but not reloaded: " + QString::fromUtf8(error.what()));
    }
    if (m_workspace.study().draft) {
        emit editorWanted();
    }
}

bool Document::isStudyFile() const
{
    return endsIn(m_origin, ".lucilia");
}

bool Document::hasUnsavedWork() const
{
    const Study& study = m_workspace.study();
    return isStudyFile() ? study != m_saved
                         : study.modelText != m_saved.modelText || study.draft != m_saved.draft ||
                               study.data != m_saved.data;
}

void Document::showTitle()
{
    const Study& study = m_workspace.study();
    const QString name = study.title.isEmpty() ? study.modelName : study.title;
    m_window.setWindowTitle(
        (isFile(m_origin) ? QFileInfo(readablePath(m_origin)).fileName() : name) + "[*] – Lucilia");
    m_window.setWindowModified(hasUnsavedWork());
}

void Document::remember() const
{
    Study shown = m_panels.arranged();
    // Data is kept in a study's file, or not at all.
    shown.data.reset();
    shown.fit.reset();
    QSettings().setValue("last/origin", m_origin.isEmpty() ? startingModel : m_origin);
    QSettings().setValue("last/study", toJson(shown));
    if (isStudyFile() || !shown.caption.isEmpty()) {
        return;
    }
    Study layout{.panels = shown.panels, .layout = shown.layout};
    for (std::size_t i = 0; layout.panels && i < layout.panels->size(); ++i) {
        // These belong to the values of the moment.
        for (const char* name :
             {key::x.name, key::y.name, key::z.name, key::pinned.name, key::period.name}) {
            (*layout.panels)[i].options.remove(name);
        }
    }
    QSettings().setValue(layoutKey(shown), toJson(layout));
}

void Document::afterAsking(const std::function<void()>& proceed)
{
    emit aboutToRead();
    remember();
    if (!hasUnsavedWork()) {
        proceed();
        return;
    }
    auto* box =
        new QMessageBox(QMessageBox::Question, "Lucilia", "Save your changes as a study?",
                        QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, &m_window);
    box->setAttribute(Qt::WA_DeleteOnClose);
    const auto answered = [this, proceed](int answer) {
        if (answer == QMessageBox::Save) {
            save(proceed);
        } else if (answer == QMessageBox::Discard) {
            proceed();
        }
    };
    connect(box, &QMessageBox::finished, this, answered, Qt::QueuedConnection);
    box->open();
}

void Document::open(const QString& nameOrPath)
{
    attempt(m_window, [&] {
        if (isDataFile(nameOrPath)) {
            openDataFile(nameOrPath);
            return;
        }
        if (const std::optional<QString> printed = printedTextIn(nameOrPath)) {
            openPrinted(*printed, nameOrPath);
            return;
        }
        afterAsking([this, nameOrPath, opened = openStudy(nameOrPath)] {
            replace(withRememberedLayout(opened));
            adopt(nameOrPath);
            if (templateNames().contains(nameOrPath)) {
                emit editorWanted();
            }
        });
    });
}

void Document::paste(const QString& text)
{
    if (looksLikeData(text)) {
        openData("pasted cells", [text] { return withPlainLineEnds(text); });
    } else {
        openPrinted(text);
    }
}

void Document::chooseData()
{
    chooseFileToRead(m_window, "Add data", "Tables (*.csv *.tsv *.txt *.dat);;All files (*)",
                     [this](const QString& path) { openDataFile(path); });
}

void Document::openDataFile(const QString& path)
{
    openData(QFileInfo(readablePath(path)).fileName(), [path] { return dataTextIn(path); });
}

void Document::openData(const QString& name, const std::function<QString()>& source)
{
    emit aboutToRead();
    DataDialog::ask(m_window, m_workspace.setup(), name, source, [this](const DataSet& data) {
        attempt(m_window, [&] {
            m_workspace.edit("the new data", [&](Study& study) {
                study.data = data;
                freeWhatIsMissing(study);
            });
            emit dataAdded();
        });
    });
}

void Document::openPrinted(const QString& source, const QString& path)
{
    PasteDialog::ask(m_window, source, [this, path](const QString& text, bool isChanged) {
        Study study =
            revised({path.isEmpty() ? "untitled" : QFileInfo(readablePath(path)).completeBaseName(),
                     "x' = 0\n"},
                    text);
        if (path.isEmpty()) {
            emit aboutToRead();
            study.data = m_workspace.study().data;
            freeWhatIsMissing(study);
            m_workspace.edit("the pasting", [&](Study& present) { present = study; });
            m_panels.arrange();
            emit noticed({});
            if (study.draft) {
                emit editorWanted();
            }
            return;
        }
        afterAsking([=, this] {
            replace(study);
            // Reading the file again would not give this model.
            const bool isOwn = isChanged || study.draft;
            adopt(isOwn ? QString() : path);
            m_saved = isOwn ? Study() : m_saved;
            showTitle();
        });
    });
}

void Document::chooseFile()
{
    chooseFileToRead(m_window, "Open",
                     "Studies, models, papers, figures and data (*.lucilia *.dde *.ode *.tex *.txt "
                     "*.svg *.png *.csv *.tsv *.dat);;All files (*)",
                     [this](const QString& path) { open(path); });
}

void Document::saveTo(const QString& path)
{
    emit aboutToRead();
    writeFile(path, toJson(m_panels.arranged()));
    adopt(path);
}

void Document::save(const std::function<void()>& then)
{
    if (!isStudyFile()) {
        saveAs(then);
    } else if (attempt(m_window, [&] { saveTo(m_origin); }) && then) {
        then();
    }
}

void Document::saveAs(const std::function<void()>& then)
{
    const QString name = isStudyFile() ? m_origin : m_workspace.study().modelName + ".lucilia";
    chooseFileToWrite(m_window, "Save the study", name, "Lucilia study (*.lucilia)",
                      [this, then](const QString& path) {
                          const QString whole = endsIn(path, ".lucilia") ? path : path + ".lucilia";
                          if (whole != path && QFileInfo::exists(whole)) {
                              throw InputError("a study's name ends in .lucilia, and " +
                                               inQuotes(whole.toStdString()) + " exists already");
                          }
                          saveTo(whole);
                          if (then) {
                              then();
                          }
                      });
}

void Document::saveModel()
{
    const QString name =
        endsIn(m_origin, ".dde") ? m_origin : m_workspace.study().modelName + ".dde";
    chooseFileToWrite(m_window, "Save the model", name, "Lucilia model (*.dde)",
                      [this](const QString& path) {
                          emit aboutToRead();
                          const Study& study = m_workspace.study();
                          writeFile(path, study.draft.value_or(study.modelText).toUtf8());
                          if (!isStudyFile()) {
                              adopt(path);
                              m_saved.data.reset();
                              showTitle();
                          }
                      });
}

bool Document::mayClose()
{
    if (m_isLeaving) {
        return true;
    }
    emit aboutToRead();
    if (!hasUnsavedWork()) {
        remember();
        return true;
    }
    afterAsking([this] {
        // A study that was just saved has a new name.
        remember();
        m_isLeaving = true;
        m_window.close();
    });
    return false;
}

} // namespace lucilia
