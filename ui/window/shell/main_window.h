#pragma once

#include "ui/window/workspace.h"

#include <QMainWindow>
#include <QTimer>

class QLabel;
class QSplitter;

namespace lucilia {

class Document;
class Editor;
class ExportDialog;
class Magnifier;
class GalleryBrowser;
class PanelArea;
class Sidebar;
class Tracks;

/// The window: the sidebar, the verdict and the panels, with a menu entry for each action.
class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    /// `origin` is the name or file that the study came from, if any. Throws InputError.
    explicit MainWindow(const Study& study, const QString& origin = {});
    ~MainWindow() override;

    Workspace& workspace() { return m_workspace; }
    PanelArea& panels() { return *m_panels; }
    Document& document() { return *m_document; }

protected:
    void keyPressEvent(QKeyEvent* event) override;
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void addFileMenu();
    void addEditMenu();
    void addModelMenu();
    void addPanelsMenu();
    void addPanelKinds(QMenu* menu);
    /// Adds a panel of this kind, unless there is one already.
    void showPanel(const QString& kind);
    /// Adds buttons to the menu bar for the actions that a new user looks for first.
    void addButtons();
    void addViewMenu();
    void addGalleryMenu();
    void showEditor();
    /// Opens the export dialog with one panel ticked, or with all of them if the id is empty.
    void exportPanels(const QString& id);
    ExportDialog& exportDialog();
    void showReport();
    void playStep();
    void showStatus(const QString& text);

    Workspace m_workspace;
    Tracks* m_tracks;
    PanelArea* m_panels;
    Sidebar* m_sidebar;
    Document* m_document;
    QSplitter* m_split;
    Editor* m_editor = nullptr; ///< made when first wanted
    GalleryBrowser* m_gallery = nullptr;
    ExportDialog* m_export = nullptr;
    Magnifier* m_magnifier;
    QLabel* m_status;
    QAction* m_play = nullptr;
    QTimer m_player{this};
    double m_playFraction = 0;
};

} // namespace lucilia
