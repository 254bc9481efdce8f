#pragma once

#include "ui/window/recovery.h"
#include "ui/window/workspace.h"

#include <QFileSystemWatcher>
#include <QTimer>

namespace lucilia {

class PanelArea;

/// The study's life as a file: opening, saving, following changes on disk, and losing nothing.
class Document : public QObject {
    Q_OBJECT

public:
    /// `origin` is the name or file that the workspace's study came from; empty for the usual
    /// start.
    Document(Workspace& workspace, PanelArea& panels, const QString& origin, QWidget& window);

    /// Brings back the work of a crash, if there is any, and the layout last used with the model.
    /// At the usual start, opens what was last open.
    void resume();
    /// A built-in name or a file. What cannot be opened is reported, and changes nothing.
    void open(const QString& nameOrPath);
    /// Lets the user check how printed equations are read. Those that come from no file replace the
    /// study as one step, which can be undone.
    void openPrinted(const QString& source, const QString& path = {});
    void chooseFile();
    /// Data or printed equations, whichever the text is.
    void paste(const QString& text);
    void chooseData();
    /// `then` runs once the study is saved.
    void save(const std::function<void()>& then = {});
    void saveAs(const std::function<void()>& then = {});
    /// Throws InputError.
    void saveTo(const QString& path);
    void saveModel();
    /// If not, it asks what to do, and then closes the window itself.
    bool mayClose();

    static QStringList recentFiles();

signals:
    /// The study is about to be read, so anything half typed should be handed in.
    void aboutToRead();
    void noticed(const QString& text);
    void editorWanted();
    void dataAdded();

private:
    bool isStudyFile() const;
    void openData(const QString& name, const std::function<QString()>& source);
    void openDataFile(const QString& path);
    /// Playing with the sliders of a model that is safe elsewhere is not work to lose.
    bool hasUnsavedWork() const;
    void afterAsking(const std::function<void()>& proceed);
    void replace(const Study& study);
    void adopt(const QString& origin);
    void showTitle();
    void reload();
    /// For the next start, and for the next time that the model is opened.
    void remember() const;

    Workspace& m_workspace;
    PanelArea& m_panels;
    QWidget& m_window;
    QString m_origin;
    Study m_saved;
    QByteArray m_onDisk;
    bool m_isLeaving = false;
    Recovery m_recovery;
    QTimer m_recoveryTimer{this};
    QFileSystemWatcher m_watcher;
    QTimer m_reloadTimer{this};
};

} // namespace lucilia
