#include "ui/window/document/document.h"

#include "core/study/disk/file_name.h"
#include "core/study/disk/seal.h"
#include "core/study/format/model_file.h"
#include "core/study/format/study_file.h"
#include "core/study/library.h"
#include "core/study/revision.h"
#include "core/study/study_fit.h"
#include "ui/plot/figure.h"
#include "ui/window/data/data_dialog.h"
#include "ui/window/docks/panel_area.h"
#include "ui/window/document/last_use.h"
#include "ui/window/document/paste_dialog.h"

#include <QFileInfo>
#include <QMessageBox>
#include <QScopeGuard>

namespace lucilia {
namespace {

bool isFile(const QString& origin)
{
    return !origin.isEmpty() && !isBuiltIn(origin);
}

bool endsIn(const QString& path, const char* ending)
{
    return path.endsWith(ending, Qt::CaseInsensitive);
}

/// The part of a study that a model's file holds.
Study textOf(const Study& study)
{
    return {.modelName = study.modelName, .modelText = study.modelText, .draft = study.draft};
}

Study withText(const Study& study, const QString& text)
{
    return shownTextOf(study) == text ? study : revised(study, text);
}

Study studyOf(const QString& name, const QString& text)
{
    return revised({name, "x' = 0\n"}, text);
}

} // namespace

/// Makes undoing a paste return to the file that was open, as well as to its study.
class Document::ChangeOfSource : public QUndoCommand {
public:
    explicit ChangeOfSource(Document& document) : m_document(document) {}

    void undo() override { redo(); }
    void redo() override { m_document.adopt(std::exchange(m_other, m_document.m_source)); }

private:
    Document& m_document;
    Source m_other;
};

Document::Document(Workspace& workspace, PanelArea& panels, const QString& origin, QWidget& window)
    : QObject(&window)
    , m_workspace(workspace)
    , m_panels(panels)
    , m_window(window)
{
    m_recoveryTimer.setSingleShot(true);
    connect(&m_recoveryTimer, &QTimer::timeout, this, &Document::keepAgainstCrash);
    connect(&workspace, &Workspace::changed, this, &Document::showState);
    connect(&m_file, &FileWatch::changed, this, &Document::followFile);
    adopt({origin, workspace.study(), digestAt(origin)});
}

void Document::resume()
{
    if (const std::optional<Recovery::Work> work = m_recovery.adopt(origin())) {
        replace(work->study);
        adopt({work->origin, std::nullopt, work->digest});
        emit noticed("Lucilia did not close properly, and has brought back your unsaved work.");
        emit editorWanted();
        return;
    }
    Study study = m_workspace.study();
    const QString last = lastOrigin();
    if (origin().isEmpty() && !last.isEmpty() && study == openStudy(startingModel)) {
        try {
            const Source source{last, openStudy(last), digestAt(last)};
            const Study left =
                endsIn(last, ".lucilia") ? *source.kept : withLastValues(*source.kept);
            setupOf(left);
            study = left;
            adopt(source);
        } catch (const InputError&) {
            // The last file can no longer be opened, so keep the usual model.
            study = m_workspace.study();
        }
    }
    replace(isStudyFile() ? study : withRememberedLayout(study));
    warnOfImport();
}

void Document::replace(const Study& study)
{
    m_workspace.edit("opening", [&](Study& present) { present = study; });
    m_workspace.history().clear();
    m_panels.arrange();
    const QString hint = study.hint.isEmpty() ? "" : " Try this: " + study.hint;
    emit noticed(study.caption + hint);
    if (study.draft) {
        emit editorWanted();
    }
}

void Document::warnOfImport()
try {
    // Import the file again, since the comments in the text do not say which notes are warnings.
    if (Import import;
        !origin().isEmpty() && !importNotesIn(m_workspace.study().modelText).empty()) {
        openStudy(origin(), &import);
        if (const Notes warnings = import.notes.warnings(); !warnings.empty()) {
            emit noticed(shownNotes(warnings).replace('\n', ' '));
        }
    }
} catch (const InputError& error) {
    emit noticed(QString::fromUtf8(error.what()));
}

void Document::adopt(const Source& source)
{
    m_source = source;
    if (isFile(origin())) {
        m_source.origin = absolutePath(origin());
        addRecentFile(origin());
    }
    m_file.watch(isFile(origin()) ? origin() : QString(), source.digest);
    showState();
}

void Document::followFile()
{
    showState();
    if (m_file.digest() == m_source.digest) {
        emit noticed({});
    } else if (m_file.digest().isEmpty()) {
        emit noticed(fileNameOf(origin()) + " was removed or emptied. Save the study to keep it.");
    } else {
        reload(false);
    }
}

void Document::reload(bool mayDropWork)
try {
    emit aboutToRead();
    const QByteArray digest = digestAt(origin());
    const bool isWhole = isStudyFile() || endsIn(origin(), ".svg") || endsIn(origin(), ".png");
    const Study next =
        isWhole ? openStudy(origin())
                : revised(m_workspace.study(), endsIn(origin(), ".dde")
                                                   ? decodeText(readFile(origin(), mostModelBytes))
                                                   : openStudy(origin()).modelText);
    const QString news = fileNameOf(origin()) + " was changed by another program or window";
    if (!mayDropWork && isAhead(isWhole ? m_workspace.study() : apartFromData())) {
        if (m_reloadQuestion == nullptr) {
            m_reloadQuestion =
                askBeforeLoss(m_window, news + ". Reload it, and drop your unsaved changes?",
                              "Keep mine", "Reload", [this] { reload(true); });
        }
        return;
    }
    m_workspace.edit("the reloading", [&](Study& study) { study = next; });
    // If the text on disk does not compile, the last good model exists only in memory. An empty
    // digest then marks it as unsaved.
    m_source = {origin(), isWhole ? next : textOf(next),
                isWhole || !next.draft ? digest : QByteArray()};
    showState();
    emit noticed(news + ", and reloaded." +
                 (mayDropWork ? " Undo brings back your own changes." : ""));
    if (next.draft) {
        emit editorWanted();
    }
} catch (const InputError& error) {
    emit noticed("The file was changed, but not reloaded: " + QString::fromUtf8(error.what()));
}

bool Document::isStudyFile() const
{
    return endsIn(origin(), ".lucilia");
}

bool Document::isAhead(const Study& study) const
{
    return !m_source.kept || hasWorkToLose(study, *m_source.kept, isStudyFile());
}

bool Document::isUnsafe(const Study& study) const
{
    return isAhead(study) || digestAt(origin()) != m_source.digest;
}

/// The study with its data counted as saved, for an action that keeps the data anyway.
Study Document::apartFromData() const
{
    Study study = m_workspace.study();
    if (m_source.kept) {
        study.data = m_source.kept->data;
        study.free = m_source.kept->free;
    }
    return study;
}

void Document::showState()
{
    const Study& study = m_workspace.study();
    const QString name = study.title.isEmpty() ? study.modelName : study.title;
    m_window.setWindowTitle((isFile(origin()) ? fileNameOf(origin()) : name) + "[*] – Lucilia");
    m_window.setWindowModified(isAhead(study) || m_file.digest() != m_source.digest);
    // The wait before the recovery copy is written, in milliseconds. Writing much data would make a
    // drag stutter, so a large study waits for a pause.
    constexpr int usualWait = 200;
    constexpr int longWait = 2000;
    constexpr int manyPoints = 10'000;
    const bool isLarge = study.data && study.data->points() > manyPoints;
    if (isLarge || !m_recoveryTimer.isActive()) {
        m_recoveryTimer.start(isLarge ? longWait : usualWait);
    }
}

void Document::keepAgainstCrash()
{
    if (!m_window.isWindowModified()) {
        m_recovery.discard();
        return;
    }
    const bool isKept = m_recovery.keep({m_panels.arranged(), origin(), m_source.digest});
    if (std::exchange(m_canRecover, isKept) && !isKept) {
        emit noticed("Lucilia cannot keep a copy of your work against a crash, so save it soon.");
    }
}

void Document::remember() const
{
    const Study shown = m_panels.arranged();
    rememberStudy(origin(), shown);
    if (!isStudyFile() && shown.caption.isEmpty() && !(m_source.kept && m_source.kept->panels)) {
        rememberLayout(shown);
    }
}

void Document::afterAsking(const Study& atStake, const std::function<void()>& proceed)
{
    remember();
    if (!isUnsafe(atStake)) {
        attempt(m_window, proceed);
        return;
    }
    auto* box =
        new QMessageBox(QMessageBox::Question, "Lucilia", "Save your changes as a study?",
                        QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, &m_window);
    box->setAttribute(Qt::WA_DeleteOnClose);
    const auto answered = [this, proceed, text = shownTextOf(atStake)](int answer) {
        if (answer == QMessageBox::Save) {
            // Equations that were pasted into the editor are left out of the saved study.
            m_workspace.edit("the typing", [&](Study& study) { study = withText(study, text); });
            save(proceed);
        } else if (answer == QMessageBox::Discard) {
            attempt(m_window, proceed);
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
        const QByteArray before = digestAt(nameOrPath);
        const Study first = openStudy(nameOrPath);
        emit aboutToRead();
        afterAsking(m_workspace.study(), [=, this] {
            // The user may just have saved into this very file, so read it again if it has changed.
            const QByteArray digest = digestAt(nameOrPath);
            const Study opened = digest == before ? first : openStudy(nameOrPath);
            replace(endsIn(nameOrPath, ".lucilia") ? opened : withRememberedLayout(opened));
            adopt({nameOrPath, opened, digest});
            warnOfImport();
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
    openData(fileNameOf(path), [path] { return dataTextIn(path); });
}

void Document::openData(const QString& name, const std::function<QString()>& source)
{
    emit aboutToRead();
    DataDialog::ask(m_window, m_workspace.setup(), name, source, [this](const DataSet& data) {
        // Ask only if an unsaved fit would be lost, since that takes long to find. The earlier data
        // can be read again, or restored by Undo.
        if (const std::optional<Fit>& fit = m_workspace.study().fit;
            fit && !(m_source.kept && m_source.kept->fit == fit)) {
            afterAsking(m_workspace.study(), [this, data] { takeData(data); });
        } else {
            attempt(m_window, [&] { takeData(data); });
        }
    });
}

void Document::takeData(const DataSet& data)
{
    const std::optional<DataSet> earlier = m_workspace.study().data;
    m_workspace.edit("the new data", [&](Study& study) {
        study.data = data;
        freeWhatIsMissing(study);
    });
    if (earlier && earlier != data) {
        emit noticed("This data takes the place of " + toQt(earlier->source) +
                     ", which Undo brings back.");
    }
    emit dataAdded();
}

void Document::openPrinted(const QString& source, const QString& path)
{
    PasteDialog::ask(m_window, source, [=, this](const QString& text, bool isChanged) {
        emit aboutToRead();
        if (path.isEmpty()) {
            takePasted(studyOf("untitled", text), shownTextOf(m_workspace.study()));
            return;
        }
        const Study study = studyOf(QFileInfo(readablePath(path)).completeBaseName(), text);
        afterAsking(m_workspace.study(), [=, this] {
            // After a correction or an answer, reading the file again would not give this model.
            const bool isOwn = isChanged || study.draft;
            replace(isOwn ? study : withRememberedLayout(study));
            adopt(isOwn ? Source() : Source{path, study, digestAt(path)});
        });
    });
}

void Document::openFromEditor(const QString& source, const QString& before)
{
    PasteDialog::ask(m_window, source, [=, this](const QString& text, bool) {
        takePasted(studyOf("untitled", text),
                   before.isNull() ? shownTextOf(m_source.kept.value_or(m_workspace.study()))
                                   : before);
    });
}

void Document::takePasted(Study study, const QString& ownText)
{
    const Study atStake = withText(apartFromData(), ownText);
    study.data = m_workspace.study().data;
    freeWhatIsMissing(study);
    afterAsking(atStake, [this, study] {
        QUndoStack& history = m_workspace.history();
        history.beginMacro("the pasting");
        const auto end = qScopeGuard([&] { history.endMacro(); });
        m_workspace.edit({}, [&](Study& present) { present = study; });
        history.push(new ChangeOfSource(*this));
        m_panels.arrange();
        emit noticed({});
        if (study.draft) {
            emit editorWanted();
        }
    });
}

void Document::chooseFile()
{
    chooseFileToRead(m_window, "Open",
                     "Studies, models, papers, figures and data (*.lucilia *.dde *.ode *.tex *.txt "
                     "*.md *.markdown *.Rmd *.qmd *.ipynb *.svg *.png *.csv *.tsv *.dat);;"
                     "All files (*)",
                     [this](const QString& path) { open(path); });
}

void Document::saveTo(const QString& path, const Writer& writer)
{
    emit aboutToRead();
    const QByteArray contents = toJson(m_panels.arranged());
    writer.write(path, contents);
    if (m_file.digest() != m_source.digest) {
        // The notice that the file had changed no longer applies.
        emit noticed({});
    }
    adopt({path, m_workspace.study(), digestOf(contents)});
}

Writing Document::saving(const std::function<void()>& then)
{
    return [this, then](const QString& path, const Writer& writer) {
        saveTo(path, writer);
        if (then) {
            then();
        }
    };
}

void Document::save(const std::function<void()>& then)
{
    if (isStudyFile()) {
        writeOrAsk(m_window, origin(), {.known = m_source.digest}, saving(then));
    } else {
        saveAs(then);
    }
}

void Document::saveAs(const std::function<void()>& then)
{
    const QString name = isStudyFile() ? origin() : m_workspace.study().modelName + ".lucilia";
    chooseFileToWrite(m_window, "Save the study", name, "Lucilia study (*.lucilia)", saving(then));
}

void Document::saveModel()
{
    const auto write = [this](const QString& path, const Writer& writer) {
        emit aboutToRead();
        const Study& study = m_workspace.study();
        Notes notes;
        const QByteArray contents =
            (study.draft ? *study.draft : modelFileOf(study, notes)).toUtf8();
        writer.write(path, contents);
        emit noticed(study.draft ? "The text has a mistake, so it was saved as it stands, without "
                                   "the values of the sliders."
                                 : shownNotes(notes));
        if (!isStudyFile()) {
            Study kept = textOf(study);
            // The panels of a figure are not remembered, so changes to them are still unsaved.
            kept.panels = m_source.kept ? m_source.kept->panels : std::nullopt;
            adopt({path, kept, digestOf(contents)});
        }
    };
    const QString name =
        endsIn(origin(), ".dde") ? origin() : m_workspace.study().modelName + ".dde";
    chooseFileToWrite(m_window, "Save the model", name, "Lucilia model (*.dde)", write);
}

bool Document::mayClose()
{
    emit aboutToRead();
    if (m_isLeaving || !isUnsafe(m_workspace.study())) {
        remember();
        return true;
    }
    afterAsking(m_workspace.study(), [this] {
        m_isLeaving = true;
        m_window.close();
    });
    return false;
}

} // namespace lucilia
