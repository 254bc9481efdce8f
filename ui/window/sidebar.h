#pragma once

#include "ui/window/tracks.h"

#include <QScrollArea>

class QComboBox;
class QVBoxLayout;

namespace lucilia {

class CheckedField;
class FormulaLabel;
class ParameterRow;
class SwitchList;

/// The model, its equations, sliders, switches and histories.
class Sidebar : public QScrollArea {
    Q_OBJECT

public:
    Sidebar(Workspace& workspace, Tracks& tracks, QWidget* parent = nullptr);

    SwitchList& switchList() { return *m_switches; }

signals:
    void modelChosen(const QString& name);
    void editorWanted();

private:
    class Key;

    void showModel();
    void addHistory(int variable);
    void showValues();
    void showTracks();

    Workspace& m_workspace;
    Tracks& m_tracks;
    QComboBox* m_picker;
    FormulaLabel* m_equations;
    Key* m_key;
    SwitchList* m_switches;
    QVBoxLayout* m_sliderLayout;
    QVBoxLayout* m_historyLayout;
    QString m_modelText;
    std::vector<ParameterRow*> m_rows;
    std::vector<CheckedField*> m_histories;
};

} // namespace lucilia
