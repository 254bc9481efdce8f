#pragma once

#include "core/jobs/job_queue.h"
#include "core/study/safekeeping.h"
#include "ui/export/formats.h"

#include <QDialog>

class QComboBox;
class QDoubleSpinBox;
class QFormLayout;
class QLabel;
class QListWidget;
class QPushButton;

namespace lucilia {

/// Exports panels, as the preview shows them. They are computed afresh, in full, for print.
class ExportDialog : public QDialog {
    Q_OBJECT

public:
    /// `chosen` are the panels that are ticked at first.
    ExportDialog(Study study, Setup setup, const QList<std::pair<QString, QString>>& titles,
                 const QStringList& chosen, QWidget* parent = nullptr);

    /// False until the figures are finished.
    bool isReady() const { return m_sheet.has_value(); }
    /// Throws InputError.
    void save(const QString& path, const Writer& writer = {});

signals:
    void exported(const QString& news);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void addSizeControls(QFormLayout& form);
    void addLookControls(QFormLayout& form);
    std::vector<PanelState> ticked() const;
    /// One panel after another, so that a change of the ticks wastes nothing that is still wanted.
    void compute();
    void showProgress(double fraction);
    void showPreview();
    void chooseFile();

    Study m_study;
    Setup m_setup;
    ExportOptions m_options;
    std::map<QString, Sheet::Item> m_finished; ///< by the panel's id
    QString m_computing;
    std::optional<Sheet> m_sheet;
    JobQueue m_jobs;
    QTimer m_previewTimer{this};
    QListWidget* m_panels;
    QComboBox* m_format;
    QComboBox* m_unit;
    QDoubleSpinBox* m_width;
    QDoubleSpinBox* m_height;
    QLabel* m_preview;
    QPushButton* m_save;
    QPushButton* m_copy;
};

} // namespace lucilia
