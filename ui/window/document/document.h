#pragma once

#include "ui/window/dialogs.h"
#include "ui/window/document/file_watch.h"
#include "ui/window/document/recovery.h"
#include "ui/window/workspace.h"

#include <QPointer>
#include <QTimer>

namespace lucilia {

class PanelArea;

/// Manages the study's file: opening, saving, following changes on disk, and guarding unsaved work.
class Document : public QObject {
    Q_OBJECT

public:
    /// `origin` is the built-in name or the file that the workspace's study came from. It is empty
    /// if the program was started without one.
    Document(Workspace& workspace, PanelArea& panels, const QString& origin, QWidget& window);

    const QString& origin() const { return m_source.origin; }

    /// Restores any work left by a crash, and otherwise the layout last used with the model. If the
    /// program was started without a model, this opens what was last open.
    void resume();
    /// Opens a built-in name or a file. If that fails, the error is shown and nothing changes.
    void open(const QString& nameOrPath);
    /// Lets the user check how printed equations are read. Without a `path`, they make a new,
    /// untitled study that keeps the present data, in one step that can be undone.
    void openPrinted(const QString& source, const QString& path = {});
    /// Like `openPrinted`, for equations in the editor. They go into the new study. If the user
    /// saves the present study first, it gets the text from `before` them, or else that of its
    /// file.
    void openFromEditor(const QString& source, const QString& before);
    void chooseFile();
    /// Opens pasted text as data or as printed equations, whichever it looks like.
    void paste(const QString& text);
    void chooseData();
    /// `then` runs once the study is saved.
    void save(const std::function<void()>& then = {});
    void saveAs(const std::function<void()>& then = {});
    /// Throws as `Writer::write` does.
    void saveTo(const QString& path, const Writer& writer = {});
    void saveModel();
    /// Whether the window may close now. If not, this asks the user, and later closes the window
    /// unless they cancel.
    bool mayClose();

signals:
    /// The study is about to be read, so editors should commit any pending text.
    void aboutToRead();
    void noticed(const QString& text);
    void editorWanted();
    void dataAdded();

private:
    /// Where the study came from, and so can be read again.
    struct Source {
        QString origin = {}; ///< a built-in name or a file
        /// The study that the origin gives; none if the study is stored nowhere.
        std::optional<Study> kept = {};
        QByteArray digest = {}; ///< of the file when it gave that study
    };
    class ChangeOfSource;

    bool isStudyFile() const;
    /// Whether `study` has work that its source did not have when it was last read or written.
    bool isAhead(const Study& study) const;
    /// Whether dropping `study` would lose work: it is ahead, or the source's file has changed.
    bool isUnsafe(const Study& study) const;
    Study apartFromData() const;
    /// Calls `proceed`, but first offers to save if dropping `atStake` would lose work.
    void afterAsking(const Study& atStake, const std::function<void()>& proceed);

    void openData(const QString& name, const std::function<QString()>& source);
    void openDataFile(const QString& path);
    void takeData(const DataSet& data);
    void takePasted(Study study, const QString& ownText);
    void replace(const Study& study);
    /// Shows the warnings of an import that had no dialog to show them in.
    void warnOfImport();
    void adopt(const Source& source);
    void showState();
    void keepAgainstCrash();
    void followFile();
    void reload(bool mayDropWork);
    Writing saving(const std::function<void()>& then);
    /// Stores the state for the next start, and for the next time that this model is opened.
    void remember() const;

    Workspace& m_workspace;
    PanelArea& m_panels;
    QWidget& m_window;
    Source m_source;
    FileWatch m_file{this};
    QPointer<QWidget> m_reloadQuestion;
    bool m_isLeaving = false;
    bool m_canRecover = true;
    Recovery m_recovery;
    QTimer m_recoveryTimer{this};
};

} // namespace lucilia
