#pragma once

#include "ui/window/tracks.h"

#include <QWidget>

class QComboBox;
class QLabel;
class QTreeWidget;

namespace lucilia {

/// The table of switches along the parameter in focus. Choosing a row goes to its value.
class SwitchList : public QWidget {
    Q_OBJECT

public:
    SwitchList(Workspace& workspace, Tracks& tracks, QWidget* parent = nullptr);

    /// Asks for a file, and writes the table as CSV or LaTeX.
    void exportTable();

private:
    void showParameters();
    void showSwitches();
    /// For an empty table.
    QString absenceText() const;

    Workspace& m_workspace;
    Tracks& m_tracks;
    QComboBox* m_focus;
    QTreeWidget* m_table;
    QLabel* m_notes;
    std::optional<QList<QStringList>> m_rows;
};

} // namespace lucilia
