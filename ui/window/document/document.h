#pragma once

#include "ui/window/dialogs.h"
#include "ui/window/document/file_watch.h"
#include "ui/window/document/recovery.h"
#include "ui/window/workspace.h"

#include <QPointer>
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

    const QString& origin() const { return m_source.origin; }

    /// Brings back the work of a crash, if there is any, and the layout last used with the model.
    /// At the usual start, opens what was last open.
    void resume();
    /// A built-in name or a file. What cannot be opened is reported, and changes nothing.
    void open(const QString& nameOrPath);
    /// Lets the user check how printed equations are read. Those that come from no file make a new,
    /// untitled study with the present data, in one step that can be undone.
    void openPrinted(const QString& source, const QString& path = {});
    /// The same for equations that the editor holds. They belong to the new study, and the present
    /// one has the text from `before` them, or else that of its file.
    void openFromEditor(const QString& source, const QString& before);
    void chooseFile();
    /// Data or printed equations, whichever the text is.
    void paste(const QString& text);
    void chooseData();
    /// `then` runs once the study is saved.
    void save(const std::function<void()>& then = {});
    void saveAs(const std::function<void()>& then = {});
    /// Throws as the writer does.
    void saveTo(const QString& path, const Writer& writer = {});
    void saveModel();
    /// If not, it asks what to do, and then closes the window itself.
    bool mayClose();

signals:
    /// The study is about to be read, so anything half typed should be handed in.
    void aboutToRead();
    void noticed(const QString& text);
    void editorWanted();
    void dataAdded();

private:
    /// Where the study can be had again.
    struct Source {
        QString origin = {};            ///< a built-in name or a file
        std::optional<Study> kept = {}; ///< what that gives; none if the study is nowhere else
        QByteArray digest = {};         ///< of the file when it gave that
    };
    class ChangeOfSource;

    bool isStudyFile() const;
    /// Whether `study` has work that the source does not keep.
    bool isAhead(const Study& study) const;
    /// The same, or the source is no longer what it was.
    bool isUnsafe(const Study& study) const;
    Study apartFromData() const;
    /// Goes on at once, unless `atStake` is unsafe.
    void afterAsking(const Study& atStake, const std::function<void()>& proceed);

    void openData(const QString& name, const std::function<QString()>& source);
    void openDataFile(const QString& path);
    void takeData(const DataSet& data);
    void takePasted(Study study, const QString& ownText);
    void replace(const Study& study);
    /// For a file that was imported with no dialog to check it in.
    void warnOfImport();
    void adopt(const Source& source);
    void showState();
    void keepAgainstCrash();
    void followFile();
    void reload(bool mayDropWork);
    Writing saving(const std::function<void()>& then);
    /// For the next start, and for the next time that the model is opened.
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
