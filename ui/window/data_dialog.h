#pragma once

#include "core/data/columns.h"
#include "core/jobs/job_queue.h"
#include "core/study/study.h"

#include <QDialog>

class QCheckBox;
class QComboBox;
class QLabel;
class QPushButton;
class QTableWidget;

namespace lucilia {

/// Shows a table with what each column is taken for, which can be changed.
class DataDialog : public QDialog {
    Q_OBJECT

public:
    /// Runs on a worker, and may throw InputError.
    using Source = std::function<QString()>;
    using Use = std::function<void(const DataSet& data)>;

    /// Opens one, and returns at once.
    static void ask(QWidget& parent, const Setup& setup, const QString& name, const Source& source,
                    const Use& use);

private:
    struct Reading {
        std::shared_ptr<const DataTable> table = {};
        std::vector<QStringList> labels = {}; ///< of each column
        ColumnChoice choice = {};
        std::vector<DataTable::Row> rows = {}; ///< the first of those chosen
        std::optional<DataSet> data = {};
        Notes notes = {};
        QString problem = {};

        /// Fills in the last four from the others.
        void follow(const QString& name);
    };

    DataDialog(Setup setup, QString name, const Source& source, QWidget* parent);

    void receive(const Delivery& delivery);
    void addRoles();
    void showRows();
    void choose(int column);
    void readAgain();
    DataSet chosenData() const;

    Setup m_setup;
    QString m_name;
    Reading m_reading;
    QTableWidget* m_table;
    std::map<int, QComboBox*> m_roles; ///< by their columns in the data
    QComboBox* m_unit;
    QCheckBox* m_keep;
    QLabel* m_summary;
    QLabel* m_notes;
    QPushButton* m_use;
    JobQueue m_jobs{this};
};

} // namespace lucilia
