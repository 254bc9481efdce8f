#pragma once

#include "ui/window/workspace.h"

namespace lucilia {

class PanelArea;

/// The study's life as a file: opening, saving, and asking before work would be lost.
class Document : public QObject {
    Q_OBJECT

public:
    Document(Workspace& workspace, PanelArea& panels, const QString& path, QWidget& window);

    /// A built-in name or a file. What cannot be opened is reported, and changes nothing.
    void open(const QString& nameOrPath);
    void chooseFile();
    /// `then` runs once the study is saved.
    void save(const std::function<void()>& then = {});
    void saveAs(const std::function<void()>& then = {});
    /// Throws InputError.
    void saveTo(const QString& path);
    void saveModel();
    /// If not, it asks what to do, and then closes the window itself.
    bool mayClose();

    static QStringList recentFiles();

private:
    /// Playing with the sliders of a model that is safe elsewhere is not work to lose.
    bool hasUnsavedWork() const;
    void afterAsking(const std::function<void()>& proceed);
    void adopt(const QString& path);
    void showTitle();

    Workspace& m_workspace;
    PanelArea& m_panels;
    QWidget& m_window;
    QString m_studyPath;
    Study m_saved;
    bool m_isLeaving = false;
};

} // namespace lucilia
