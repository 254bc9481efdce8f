#pragma once

#include "ui/window/workspace.h"

namespace lucilia {

/// Fits the workspace's study on a worker thread. The sliders follow the best values so far, as one
/// undo step. A change to anything that the fit depends on stops it.
class Fitter : public QObject {
    Q_OBJECT

public:
    Fitter(Workspace& workspace, QObject* parent);

    void start(bool leavesRanges = false);
    void stop();
    bool isRunning() const { return m_jobs.isBusy(); }
    /// The fit's progress, or why it ended without a result. It is cleared when the study changes.
    QString status() const { return m_status; }
    bool hasFailed() const { return m_hasFailed; }

signals:
    void changed();

private:
    void receive(const Delivery& delivery);
    void follow();
    void setStatus(const QString& text, bool isFailure = false);

    Workspace& m_workspace;
    JobQueue m_jobs{this};
    QString m_modelText; ///< the text when the fit started, with any `?` still in it
    Study m_left;        ///< the study as the fit last left it
    bool m_isEditing = false;
    bool m_hasMoved = false;
    QString m_status;
    bool m_hasFailed = false;
};

} // namespace lucilia
