#pragma once

#include "core/jobs/job_queue.h"
#include "ui/controls/progress_line.h"
#include "ui/panels/panel_kind.h"
#include "ui/plot/axis_ranges.h"
#include "ui/window/workspace.h"

#include <QDockWidget>

class QToolButton;

namespace lucilia {

class FigureView;
class TextLabel;

/// One dockable panel. It asks for its figure whenever that figure's inputs change.
class Panel : public QDockWidget {
    Q_OBJECT

public:
    Panel(Workspace& workspace, const PanelState& state, QWidget* parent = nullptr);

    const PanelState& state() const { return m_state; }
    FigureView& view() { return *m_view; }
    /// Takes the panel's state in the study, and the study's present values.
    void refresh(const PanelState& state);
    void forgetModel();
    void setPlace(int row, double weight);
    void showOptions();
    void resetView();

signals:
    void exportWanted();
    void duplicateWanted();
    void maximiseToggled();
    void closeWanted();
    void hovered(const QString& text);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;
    void closeEvent(QCloseEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void showEvent(QShowEvent* event) override;

private:
    void buildTitleBar();
    void connectView();
    void copy();
    /// Computes the figure if it is out of date. A hidden panel waits until it is shown.
    void computeIfDue();
    /// Computes a cloud of points again if the panel has become much wider than it was made for.
    void computeIfOutgrown();
    bool hasOutgrown() const;
    void compute();
    void receive(const Delivery& delivery);
    void showFigure(std::shared_ptr<const Figure> figure = {}, Arrival arrival = {});
    void showTitle();
    /// Whether the plot has its detail at its present size, with these options.
    bool showsDetail(const QJsonObject& options) const;
    void toggleDetail();

    Workspace& m_workspace;
    PanelState m_state;
    const PanelKind* m_kind = nullptr; ///< null for a kind that only a newer version has
    JobQueue m_jobs;
    QJsonObject m_inputs;
    int m_width = 0;
    /// Whether what is shown is for the present inputs.
    bool m_isAnswered = false;
    std::shared_ptr<const Figure> m_computed;
    Countdown m_showTimer;
    StaleTimer m_staleTimer;
    Countdown m_resizeTimer;
    FigureView* m_view;
    TextLabel* m_title = nullptr;
    QToolButton* m_picker = nullptr;
    QToolButton* m_notes = nullptr;
    QToolButton* m_detail = nullptr;
    QToolButton* m_reset = nullptr;
    QToolButton* m_options = nullptr;
    QToolButton* m_export = nullptr;
};

} // namespace lucilia
