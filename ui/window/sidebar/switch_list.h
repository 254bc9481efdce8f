#pragma once

#include "ui/window/sidebar/tracks.h"

#include <QWidget>

class QComboBox;

class QTreeWidget;

namespace lucilia {

class FormulaLabel;

/// The table of switches along the parameter in focus. Choosing a row goes to its value.
class SwitchList : public QWidget {
    Q_OBJECT

public:
    SwitchList(Workspace& workspace, Tracks& tracks);

    /// Asks for a file, and writes the table as CSV or LaTeX.
    void exportTable();
    /// Omits these notes, which the verdict shows already.
    void leaveOut(const Notes& notes);

private:
    void showParameters();
    void showSwitches();
    /// The text to show in place of an empty table.
    QString absenceText() const;

    Workspace& m_workspace;
    Tracks& m_tracks;
    QComboBox* m_focus;
    QTreeWidget* m_table;
    FormulaLabel* m_notes;
    QString m_notesText;
    Notes m_saidElsewhere;
    std::optional<QList<QStringList>> m_rows;
};

} // namespace lucilia
