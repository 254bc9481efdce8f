#pragma once

#include "ui/window/sidebar/tracks.h"

#include <QScrollArea>

class QButtonGroup;
class QComboBox;
class QVBoxLayout;

namespace lucilia {

class DataTab;
class FormulaLabel;
class HistoryList;
class ParameterRow;
class SwitchList;
class TrackKey;
struct Verdict;

/// The model, its equations and sliders, and under tabs its switches, equilibria, histories and
/// any data.
class Sidebar : public QScrollArea {
    Q_OBJECT

public:
    Sidebar(Workspace& workspace, Tracks& tracks);

    SwitchList& switchList() { return *m_switches; }
    /// Shows the verdict's equilibria. It is null while there is none.
    void showVerdict(const std::shared_ptr<const Verdict>& verdict);
    void showData();

signals:
    void modelChosen(const QString& name);
    void editorWanted();
    void residualsWanted();

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    QLayout* tabs();
    void showTab();
    void showModel();
    /// Gives the rows the roomiest layout that leaves the first switches in sight.
    void arrangeRows();
    /// Shrinks the equations to at most `room` pixels in height, to keep the first switch in sight.
    void shrinkEquations(int room);
    void orderTabKey();
    void showValues();
    void showTracks();

    Workspace& m_workspace;
    Tracks& m_tracks;
    QComboBox* m_picker;
    FormulaLabel* m_equations;
    TrackKey* m_key;
    QButtonGroup* m_tabs;
    SwitchList* m_switches;
    FormulaLabel* m_equilibria;
    DataTab* m_data;
    QVBoxLayout* m_sliderLayout;
    QVBoxLayout* m_historyLayout;
    QString m_modelText;
    int m_focus = -1;
    std::vector<ParameterRow*> m_rows;
    HistoryList* m_histories = nullptr;
    std::shared_ptr<const Verdict> m_verdict;
};

} // namespace lucilia
