#pragma once

#include "ui/window/workspace.h"

#include <QWidget>

class QCheckBox;
class QComboBox;

class QLabel;
class QPushButton;
class QToolButton;

namespace lucilia {

class Fitter;

/// Shows the study's data, the parameters that are free, and the result of the fit.
class DataTab : public QWidget {
    Q_OBJECT

public:
    explicit DataTab(Workspace& workspace);

signals:
    void residualsWanted();
    /// The tab's height may have changed.
    void rearranged();

private:
    struct Row {
        std::string name;
        QCheckBox* tick;
        QLabel* estimate;
        QLabel* interval;
    };

    QLayout* sourceRow();
    QLayout* fitRow();
    void refresh();
    void makeRows(const std::vector<std::string>& names);
    void showFit();
    void edit(const QString& name, const Workspace::Edit& change);

    Workspace& m_workspace;
    Fitter* m_fitter;
    QLabel* m_source;
    QPushButton* m_fit;
    QComboBox* m_scale;
    QToolButton* m_back;
    QToolButton* m_beyond;
    QLabel* m_status;
    QWidget* m_table = nullptr;
    QCheckBox* m_all = nullptr;
    std::array<QLabel*, 2> m_headings = {};
    std::vector<Row> m_rows;
    QLabel* m_linearRegime;
    QLabel* m_notes;
};

} // namespace lucilia
