#include "ui/window/fitter.h"

#include "core/analysis/inference.h"
#include "core/analysis/study_fit.h"

namespace lucilia {

Fitter::Fitter(Workspace& workspace, QObject* parent) : QObject(parent), m_workspace(workspace)
{
    connect(&m_jobs, &JobQueue::delivered, this, &Fitter::receive);
    connect(&m_jobs, &JobQueue::advanced, this, [this](double fraction) {
        setStatus(QStringLiteral("Fitting: %1%").arg(std::lround(100 * fraction)));
    });
    connect(&workspace, &Workspace::changed, this, &Fitter::follow);
}

void Fitter::start()
{
    m_workspace.finishGesture();
    m_left = m_workspace.study();
    m_hasMoved = false;
    m_jobs.submit([study = m_left, setup = m_workspace.setup()](const Progress& progress,
                                                                const JobQueue::Publish& publish) {
        return std::any(fitOf({withInference(study, setup, 0, progress.silent()), progress}, study,
                              {.onBetter = [&](const Fit& sofar) { publish(sofar); }}));
    });
    setStatus("Fitting");
}

void Fitter::stop()
{
    m_jobs.cancel();
    m_workspace.finishGesture();
    setStatus(m_hasMoved ? "Stopped. The sliders have the best values so far, which are no fit yet."
                         : "Stopped.");
}

void Fitter::receive(const Delivery& delivery)
{
    if (const auto* fit = std::any_cast<Fit>(&delivery.result)) {
        m_isEditing = true;
        m_workspace.edit(
            "the fit",
            [&](Study& study) {
                if (delivery.isFinal) {
                    takeFit(study, m_workspace.setup(), *fit);
                } else {
                    takeValues(study, *m_workspace.setup().model, *fit);
                    study.fit.reset();
                }
            },
            true);
        m_isEditing = false;
        m_hasMoved = true;
        m_left = m_workspace.study();
    }
    if (delivery.isFinal) {
        m_workspace.finishGesture();
        const QString& error = delivery.error;
        setStatus(error.left(1).toUpper() + error.mid(1), !error.isEmpty());
    }
}

void Fitter::follow()
{
    const auto basisOf = [](const Study& study) {
        return std::tie(study.values, study.ranges, study.data, study.free);
    };
    const Study& study = m_workspace.study();
    if (!m_isEditing && (isRunning() || !m_status.isEmpty()) &&
        (basisOf(study) != basisOf(m_left) || !study.hasModelOf(m_left))) {
        const bool wasRunning = isRunning();
        m_jobs.cancel();
        m_left = study;
        setStatus(wasRunning ? "The change has stopped the fit." : "");
    }
}

void Fitter::setStatus(const QString& text, bool isFailure)
{
    m_status = text;
    m_hasFailed = isFailure;
    emit changed();
}

} // namespace lucilia
