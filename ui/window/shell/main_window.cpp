#include "ui/window/shell/main_window.h"

#include "core/base/number_text.h"
#include "core/study/library.h"
#include "ui/controls/layout.h"
#include "ui/controls/text_label.h"
#include "ui/panels/registry.h"
#include "ui/plot/theme.h"
#include "ui/plot/view/figure_view.h"
#include "ui/window/dialogs.h"
#include "ui/window/docks/editor.h"
#include "ui/window/docks/panel.h"
#include "ui/window/docks/panel_area.h"
#include "ui/window/document/document.h"
#include "ui/window/document/last_use.h"
#include "ui/window/exporting/export_dialog.h"
#include "ui/window/exporting/report_dialog.h"
#include "ui/window/shell/desktop_theme.h"
#include "ui/window/shell/gallery_browser.h"
#include "ui/window/shell/help.h"
#include "ui/window/shell/magnifier.h"
#include "ui/window/shell/style.h"
#include "ui/window/sidebar/sidebar.h"
#include "ui/window/sidebar/switch_list.h"
#include "ui/window/sidebar/verdict_view.h"

#include <QActionGroup>
#include <QApplication>
#include <QClipboard>
#include <QCloseEvent>
#include <QKeyEvent>
#include <QMenuBar>
#include <QMimeData>
#include <QScreen>
#include <QSettings>
#include <QSplitter>
#include <QStatusBar>
#include <QToolButton>

namespace lucilia {
namespace {

/// Shows the document's messages that need no answer, such as a caption or news about the file. An
/// empty message hides it.
QWidget* noticeFor(const Document& document)
{
    constexpr int mostCharacters = 900;
    auto* notice = new QWidget;
    notice->setBackgroundRole(QPalette::Base);
    notice->setAutoFillBackground(true);
    notice->hide();
    QLabel* label = paragraphLabel("notice", QPalette::NoRole);
    QToolButton* close = quietButton("✕", "Close this notice");
    sideBySide({{label, 1}, {close, 0, Qt::AlignTop}}, notice)->setContentsMargins(13, 6, 5, 6);
    QObject::connect(close, &QToolButton::clicked, notice, &QWidget::hide);
    QObject::connect(&document, &Document::noticed, notice, [=](const QString& text) {
        label->setText(text.left(mostCharacters));
        notice->setHidden(text.isEmpty());
    });
    return notice;
}

} // namespace

MainWindow::MainWindow(const Study& study, const QString& origin)
    : m_workspace(study, this)
    , m_tracks(new Tracks(m_workspace, this))
    , m_panels(new PanelArea(m_workspace))
    , m_sidebar(new Sidebar(m_workspace, *m_tracks))
    , m_document(new Document(m_workspace, *m_panels, origin, *this))
    , m_split(new QSplitter(Qt::Vertical))
    , m_magnifier(new Magnifier(*this))
    , m_status(new TextLabel(TextLabel::Style::Muted))
{
    auto* verdict = new VerdictView(m_workspace, *m_tracks);
    m_split->addWidget(m_panels);
    m_split->setChildrenCollapsible(false);
    auto* right = new QWidget;
    QLayout* column = stacked({verdict, noticeFor(*m_document), {m_split, 1}}, right);
    column->setContentsMargins({});
    column->setSpacing(gutter);
    auto* splitter = new QSplitter;
    splitter->setContentsMargins(gutter, gutter, gutter, 0);
    splitter->addWidget(m_sidebar);
    splitter->addWidget(right);
    splitter->setStretchFactor(1, 1);
    splitter->setSizes({318, 1000});
    splitter->setCollapsible(1, false);
    setCentralWidget(splitter);
    setAcceptDrops(true);
    setContextMenuPolicy(Qt::PreventContextMenu);
    if (!restoreGeometry(QSettings().value("geometry").toByteArray())) {
        resize(QSize(1600, 950).boundedTo(screen()->availableSize() - QSize(0, 30)));
    }

    m_status->setObjectName("status");
    m_status->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    statusBar()->setSizeGripEnabled(false);
    statusBar()->addWidget(m_status, 1);
    showStatus({});
    connect(verdict, &VerdictView::arrived, m_sidebar, &Sidebar::showVerdict);
    connect(m_panels, &PanelArea::hovered, this, &MainWindow::showStatus);
    connect(m_panels, &PanelArea::exportWanted, this, &MainWindow::exportPanels);
    connect(m_sidebar, &Sidebar::modelChosen, m_document, &Document::open);
    connect(m_sidebar, &Sidebar::editorWanted, this, &MainWindow::showEditor);
    connect(m_document, &Document::editorWanted, this, &MainWindow::showEditor);
    connect(m_document, &Document::dataAdded, this, [this] {
        m_sidebar->showData();
        showPanel("series");
    });
    connect(m_sidebar, &Sidebar::residualsWanted, this, [this] { showPanel("residuals"); });
    connect(&m_player, &QTimer::timeout, this, &MainWindow::playStep);

    addFileMenu();
    addEditMenu();
    addModelMenu();
    addPanelsMenu();
    addViewMenu();
    addGalleryMenu();
    addHelpActions(*menuBar()->addMenu("&Help"), *this);
    addButtons();
}

MainWindow::~MainWindow()
{
    // These children refer to the workspace, which is destroyed before Qt would delete them.
    for (QObject* child : QObjectList(children())) {
        child->disconnect(this);
    }
    delete m_magnifier;
    delete m_document;
    delete centralWidget();
    delete m_tracks;
}

void MainWindow::addFileMenu()
{
    QMenu* menu = menuBar()->addMenu("&File");
    QMenu* templates = menu->addMenu("&New model");
    for (const QString& name : templateNames()) {
        templates->addAction(libraryTitle(name), this, [this, name] { m_document->open(name); });
    }
    menu->addAction("&Open…", QKeySequence::Open, m_document, &Document::chooseFile);
    menu->addAction("Add &data…", m_document, &Document::chooseData);
    QMenu* recent = menu->addMenu("Open &recent");
    connect(menu, &QMenu::aboutToShow, this, [this, recent] {
        recent->clear();
        for (const QString& path : recentFiles()) {
            recent->addAction(QString(path).replace('&', "&&"), this,
                              [this, path] { m_document->open(path); });
        }
        recent->setEnabled(!recent->isEmpty());
    });
    menu->addSeparator();
    menu->addAction("&Save study", QKeySequence::Save, this, [this] { m_document->save(); });
    menu->addAction("Save study &as…", QKeySequence("Ctrl+Shift+S"), this,
                    [this] { m_document->saveAs(); });
    menu->addAction("Save &model as…", m_document, &Document::saveModel);
    menu->addSeparator();
    menu->addAction("&Export panel…", QKeySequence("Ctrl+E"), this, [this] {
        if (const Panel* panel = m_panels->activePanel()) {
            exportPanels(panel->objectName());
        }
    });
    menu->addAction("Export a&ll panels…", QKeySequence("Ctrl+Shift+E"), this,
                    [this] { exportPanels({}); });
    menu->addAction("Export the play as &GIF…", this, [this] {
        exportDialog().setFormat("gif");
        exportPanels({});
    });
    menu->addAction("Re&port…", QKeySequence("Ctrl+R"), this, &MainWindow::showReport);
    menu->addAction("Export s&witches…", &m_sidebar->switchList(), &SwitchList::exportTable);
    menu->addSeparator();
    menu->addAction("&Quit", QKeySequence("Ctrl+Q"), this, &QWidget::close);
}

void MainWindow::addEditMenu()
{
    QMenu* menu = menuBar()->addMenu("&Edit");
    QAction* undo = m_workspace.history().createUndoAction(menu, "&Undo");
    QAction* redo = m_workspace.history().createRedoAction(menu, "&Redo");
    undo->setShortcut(QKeySequence::Undo);
    redo->setShortcuts({QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")});
    menu->addActions({undo, redo});
    menu->addSeparator();
    menu->addAction("Reset &values", this, [this] {
        m_workspace.edit("the reset", [](Study& study) {
            study.values.clear();
            study.ranges.clear();
            study.histories.clear();
            study.populations.clear();
        });
    });
}

void MainWindow::addModelMenu()
{
    QMenu* menu = menuBar()->addMenu("&Model");
    menu->addAction("&Edit equations", Qt::Key_F2, this, &MainWindow::showEditor);
    // A field with the focus handles this shortcut itself, unless it would paste a table or
    // equations.
    menu->addAction("P&aste printed equations or data…", QKeySequence::Paste, this,
                    [this] { m_document->paste(QApplication::clipboard()->text()); });
    menu->addSeparator();
    for (const QString& name : libraryNames()) {
        menu->addAction(libraryTitle(name), this, [this, name] { m_document->open(name); });
    }
    menu->addSeparator();
    m_play = menu->addAction("&Play the parameter in focus");
    m_play->setShortcut(Qt::Key_F5);
    m_play->setCheckable(true);
    connect(m_play, &QAction::toggled, this, [this](bool isOn) {
        const Setup& setup = m_workspace.setup();
        m_workspace.finishGesture();
        if (isOn && setup.focus >= 0) {
            m_playFraction = setup.ranges[setup.focus].fractionOf(setup.values[setup.focus]);
            m_player.start(33);
        } else {
            m_player.stop();
        }
        std::ranges::for_each(m_panels->findChildren<FigureView*>(),
                              [&](FigureView* view) { view->holdScales(isOn); });
        showStatus({});
    });
    connect(&m_workspace, &Workspace::modelChanged, m_play, [this] { m_play->setChecked(false); });
}

void MainWindow::playStep()
{
    // The parameter crosses its range in twenty seconds, and then starts again.
    constexpr double step = 1.0 / 600;
    const Setup& setup = m_workspace.setup();
    const Range& range = setup.ranges[setup.focus];
    m_playFraction = m_playFraction + step > 1 ? 0 : m_playFraction + step;
    const double value =
        roundedTo(range.at(m_playFraction), step * range.derivativeAt(m_playFraction) / 2);
    m_workspace.setValue(setup.focus, std::clamp(value, range.min, range.max));
}

void MainWindow::addButtons()
{
    auto* corner = new QWidget;
    auto* row = new QHBoxLayout(corner);
    row->setContentsMargins(0, 1, gutter, 0);
    row->setSpacing(4);
    const auto add = [&](const QString& text, const QString& tip) {
        QToolButton* button = quietButton(text, tip, QPalette::Link);
        button->setObjectName(text);
        row->addWidget(button);
        return button;
    };
    connect(add("Open…", "Open a model, a study, an exported figure or data"),
            &QToolButton::clicked, m_document, &Document::chooseFile);
    QToolButton* panel = add("+ Panel", "Add a panel");
    auto* kinds = new QMenu(panel);
    addPanelKinds(kinds);
    connect(panel, &QToolButton::clicked, kinds,
            [=] { kinds->popup(panel->mapToGlobal(panel->rect().bottomLeft())); });
    connect(add("Report…", "The whole analysis, as a page and as LaTeX"), &QToolButton::clicked,
            this, &MainWindow::showReport);
    connect(add("Export…", "Export the panels as a figure"), &QToolButton::clicked, this,
            [this] { exportPanels({}); });
    menuBar()->setCornerWidget(corner);
}

void MainWindow::addPanelKinds(QMenu* menu)
{
    menu->setToolTipsVisible(true);
    const auto adding = [this](const QString& kind, const QJsonObject& options) {
        return [this, kind, options] { attempt(*this, [&] { m_panels->add(kind, options); }); };
    };
    for (const PanelKind& kind : panelKinds()) {
        menu->addAction(kind.name, this, adding(kind.id, {}))
            ->setToolTip("<qt>" + kind.help.toHtmlEscaped());
    }
    QMenu* charts = menu->addMenu("The model's charts");
    connect(menu, &QMenu::aboutToShow, this, [this, charts, adding] {
        charts->clear();
        for (const ChartDefinition& chart : m_workspace.setup().model->charts) {
            charts->addAction(shownName(chart.axes[0].name) + ", " + shownName(chart.axes[1].name),
                              this, adding("chart", {{"chart", toQt(chart.name)}}));
        }
        charts->setEnabled(!charts->isEmpty());
    });
}

void MainWindow::showPanel(const QString& kind)
{
    if (std::ranges::count(m_workspace.panels(), kind, &PanelState::kind) == 0) {
        attempt(*this, [&] { m_panels->add(kind); });
    }
}

void MainWindow::addPanelsMenu()
{
    QMenu* menu = menuBar()->addMenu("&Panels");
    addPanelKinds(menu);
    menu->addSeparator();
    const auto onActive = [this](const std::function<void(Panel&)>& action) {
        return [this, action] {
            if (Panel* panel = m_panels->activePanel()) {
                action(*panel);
            }
        };
    };
    menu->addAction("&Options of the panel…", QKeySequence("Ctrl+I"), this,
                    onActive(&Panel::showOptions));
    menu->addAction("Reset its &zoom", QKeySequence("Ctrl+0"), this, onActive(&Panel::resetView));
    menu->addAction(
        "&Maximise or restore it", QKeySequence("Ctrl+M"), this,
        onActive([this](Panel& panel) { m_panels->toggleMaximised(panel.objectName()); }));
    menu->addAction("&Duplicate it", QKeySequence("Ctrl+D"), this,
                    onActive(&Panel::duplicateWanted));
    menu->addAction("&Float or dock it", this, onActive([](Panel& panel) {
                        panel.setFloating(!panel.isFloating());
                        if (panel.isFloating()) {
                            panel.setGeometry({panel.pos() + QPoint(24, 24),
                                               panel.size().expandedTo({480, 320})});
                        }
                    }));
    menu->addAction("&Close it", QKeySequence("Ctrl+W"), this,
                    onActive([this](Panel& panel) { m_panels->close(panel.objectName()); }));
    menu->addSeparator();
    menu->addAction("&Usual panels", this, [this] {
        m_workspace.edit("the usual panels", [](Study& study) {
            study.panels.reset();
            study.layout.clear();
        });
        m_panels->arrange();
    });
}

void MainWindow::addViewMenu()
{
    QMenu* menu = menuBar()->addMenu("&View");
    m_magnifier->addActionsTo(*menu);
    QMenu* themes = menu->addMenu("&Theme");
    auto* group = new QActionGroup(themes);
    for (const auto& [name, isDark] :
         {std::pair("As the desktop", std::optional<bool>()), {"Light", false}, {"Dark", true}}) {
        QAction* action = themes->addAction(
            name, this, [choice = isDark] { qApp->findChild<DesktopTheme*>()->choose(choice); });
        action->setActionGroup(group);
        action->setCheckable(true);
        action->setChecked(DesktopTheme::choice() == isDark);
    }
    menu->addAction("Full &screen", Qt::Key_F11, this,
                    [this] { setWindowState(windowState() ^ Qt::WindowFullScreen); });
}

void MainWindow::addGalleryMenu()
{
    QMenu* menu = menuBar()->addMenu("&Gallery");
    menu->addAction("&Browse the papers' figures…", QKeySequence("Ctrl+G"), this, [this] {
        if (m_gallery == nullptr) {
            m_gallery = new GalleryBrowser(this);
            connect(m_gallery, &GalleryBrowser::chosen, m_document, &Document::open);
        }
        m_gallery->open();
    });
}

void MainWindow::showEditor()
{
    if (m_editor == nullptr) {
        m_editor = new Editor(m_workspace);
        m_split->insertWidget(0, m_editor);
        m_split->setStretchFactor(1, 1);
        const int height = std::clamp(m_split->height() / 3, 190, 330);
        m_split->setSizes({height, std::max(300, m_split->height() - height)});
        connect(m_document, &Document::aboutToRead, m_editor, &Editor::flush);
        connect(m_editor, &Editor::foundPrinted, m_document, &Document::openFromEditor);
    }
    m_editor->show();
    m_editor->setFocus();
}

ExportDialog& MainWindow::exportDialog()
{
    if (m_export == nullptr) {
        m_export = new ExportDialog(this);
        connect(m_export, &ExportDialog::exported, this, &MainWindow::showStatus);
    }
    return *m_export;
}

void MainWindow::exportPanels(const QString& id)
{
    m_play->setChecked(false);
    ExportDialog::Offer offer{m_panels->arranged(), m_workspace.setup()};
    for (const PanelState& state : panelsOf(offer.study, *offer.setup.model)) {
        offer.entries.push_back(
            {state, m_panels->panel(state.id)->windowTitle(), id.isEmpty() || id == state.id});
    }
    if (const Switches* along = m_tracks->along(offer.setup.focus)) {
        offer.switches = *along;
    }
    exportDialog().offer(std::move(offer));
}

void MainWindow::showReport()
{
    auto* dialog =
        new ReportDialog(m_panels->arranged(), m_workspace.setup(), m_document->origin(), this);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    connect(dialog, &ReportDialog::saved, this, &MainWindow::showStatus);
    dialog->open();
}

void MainWindow::showStatus(const QString& text)
{
    const QString usual = m_player.isActive() ? "Playing. F5 or Esc stops."
                                              : "Drag a slider, or the point in a chart. The wheel "
                                                "zooms, and a right click offers more.";
    m_status->setText(" " + (text.isEmpty() ? usual : text));
}

void MainWindow::keyPressEvent(QKeyEvent* event)
{
    // Escape leaves a presentation step by step: the play, the full screen, the maximised panel.
    if (event->key() != Qt::Key_Escape) {
        QMainWindow::keyPressEvent(event);
    } else if (m_play->isChecked()) {
        m_play->setChecked(false);
    } else if (isFullScreen()) {
        setWindowState(windowState() ^ Qt::WindowFullScreen);
    } else if (m_panels->hasMaximised()) {
        m_panels->toggleMaximised({});
    }
}

void MainWindow::closeEvent(QCloseEvent* event)
{
    QSettings().setValue("geometry", saveGeometry());
    event->setAccepted(m_document->mayClose());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event)
{
    const QList<QUrl> urls = event->mimeData()->urls();
    if (urls.size() == 1 && urls[0].isLocalFile()) {
        event->acceptProposedAction();
    }
}

void MainWindow::dropEvent(QDropEvent* event)
{
    m_document->open(event->mimeData()->urls().value(0).toLocalFile());
}

} // namespace lucilia
