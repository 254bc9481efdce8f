#pragma once

#include "core/import/table/series.h"
#include "core/jobs/job_queue.h"
#include "core/study/study.h"

#include <QDialog>

class QCheckBox;
class QComboBox;
class QLabel;
class QPushButton;
class QTableWidget;

namespace lucilia {

class DataQuestions;

/// Previews a table, and lets the user check and change what each column is used for.
class DataDialog : public QDialog {
    Q_OBJECT

public:
    /// Supplies the table's text. It runs on a worker thread, and may throw InputError.
    using Source = std::function<QString()>;
    using Use = std::function<void(const DataSet& data)>;

    /// Opens the dialog, and returns without waiting for it.
    static void ask(QWidget& parent, const Setup& setup, const QString& name, const Source& source,
                    const Use& use);

private:
    struct Reading {
        TableAnswers answers = {};
        std::optional<QString> text = {};
        // These follow from the text and the answers about its layout.
        std::shared_ptr<const DataTable> table = {};
        std::vector<QStringList> labels = {}; ///< of each column
        Inquiry ofTable = Inquiry();
        ColumnChoice choice = {};
        // These follow from the members above and the other answers.
        std::vector<TableRow> rows = {}; ///< the first of the chosen rows, for the preview
        std::optional<DataSet> data = {};
        Inquiry inquiry = Inquiry();
        QString problem = {};

        /// Reads the table unless that has been done, and then extracts the data from it.
        void follow(const Source& source, const Model& model, const QString& name);
    };

    DataDialog(Setup setup, QString name, Source source, QWidget* parent);

    void receive(const Delivery& delivery);
    void addRoles();
    void showRows();
    void choose(int column);
    void answer(Topic topic, const TableAnswers& answers);
    void readAgain();
    void showOutcome();
    DataSet chosenData() const;

    Setup m_setup;
    QString m_name;
    Source m_source;
    Reading m_reading;
    std::shared_ptr<const DataTable> m_shown; ///< the table for which the columns' menus were made
    QTableWidget* m_table;
    std::map<int, QComboBox*> m_roles; ///< by the index of the column in the data
    DataQuestions* m_questions;
    QCheckBox* m_keep;
    QLabel* m_summary;
    QLabel* m_notes; ///< the warnings
    QLabel* m_remarks;
    QPushButton* m_use;
    JobQueue m_jobs{this};
};

} // namespace lucilia
