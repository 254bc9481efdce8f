#pragma once

#include "core/jobs/job_queue.h"

#include <QDialog>

class QLabel;
class QListWidget;

namespace lucilia {

/// The papers' figures, grouped by paper, with thumbnails that are computed as it opens.
class GalleryBrowser : public QDialog {
    Q_OBJECT

public:
    explicit GalleryBrowser(QWidget* parent = nullptr);

signals:
    void chosen(const QString& name);

protected:
    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;

private:
    void addPaper(const QString& paper, QLayout& layout);
    void select(QListWidget* list);
    void drawNextThumbnail();

    JobQueue m_jobs;
    std::vector<QListWidget*> m_lists;
    QStringList m_undrawn;
    QString m_selected;
    QLabel* m_caption;
};

} // namespace lucilia
