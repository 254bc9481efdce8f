#include "ui/window/data/fitter.h"

#include "core/analysis/inference.h"
#include "core/analysis/stability/plane.h"
#include "core/study/requests.h"
#include "core/study/study_fit.h"
#include "core/text/qt_text.h"
#include "ui/plot/figure.h"

namespace lucilia {
namespace {

/// Puts fitted parameters on the axes of each chart whose axes were not chosen, so that it shows
/// the fit's confidence region.
void turnChartsToFit(Study& study, const Workspace& workspace, const Fit& fit)
{
    const Setup& setup = workspace.setup();
    const std::vector<Parameter>& parameters = setup.model->parameters;
    std::vector<int> order(parameters.size());
    std::iota(order.begin(), order.end(), 0);
    order = setup.inference ? setup.inference->ranking : order;
    const auto isFitted = [&](int parameter) {
        return fit.find(parameters[parameter].name) != nullptr;
    };
    std::vector<PanelState> panels = workspace.panels();
    for (PanelState& panel : panels) {
        const SavedOptions saved(panel.options, setup);
        if (panel.kind != "chart" || parameters.size() < 2 || !saved[key::chart].isEmpty() ||
            saved[key::xParameter] || saved[key::yParameter]) {
            continue;
        }
        std::vector<int> axes = requestOf<Plane>(saved).moved(*setup.model);
        for (int axis = 0; axis < 2; ++axis) {
            const auto other = std::ranges::find_if(order, [&](int each) {
                return isFitted(each) && std::ranges::count(axes, each) == 0;
            });
            if (!isFitted(axes[axis]) && other != order.end()) {
                axes[axis] = *other;
                panel.options.remove((axis == 0 ? key::x : key::y).name);
                panel.options[key::xParameter.name] = toQt(parameters[axes[0]].name);
                panel.options[key::yParameter.name] = toQt(parameters[axes[1]].name);
            }
        }
    }
    if (panels != workspace.panels()) {
        study.panels = panels;
    }
}

} // namespace

Fitter::Fitter(Workspace& workspace, QObject* parent) : QObject(parent), m_workspace(workspace)
{
    connect(&m_jobs, &JobQueue::delivered, this, &Fitter::receive);
    connect(&m_jobs, &JobQueue::advanced, this, [this](double fraction) {
        setStatus(QStringLiteral("Fitting: %1%").arg(std::lround(100 * fraction)));
    });
    connect(&workspace, &Workspace::changed, this, &Fitter::follow);
}

void Fitter::start(bool leavesRanges)
{
    m_workspace.finishGesture();
    m_left = m_workspace.study();
    m_modelText = m_left.modelText;
    m_hasMoved = false;
    m_jobs.submit([study = m_left, setup = m_workspace.setup(),
                   leavesRanges](const Progress& progress, const JobQueue::Publish& publish) {
        return std::any(fitOf(
            {withInference(study, setup, 0, progress.silent()), progress}, study,
            {.leavesRanges = leavesRanges, .onBetter = [&](const Fit& sofar) { publish(sofar); }}));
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
                    // Early values have filled the text's blanks. Restore those, so that the final
                    // values fill them.
                    const bool hadBlanks =
                        std::exchange(study.modelText, m_modelText) != m_modelText;
                    takeFit(study, hadBlanks ? setupOf(study) : m_workspace.setup(), *fit);
                    turnChartsToFit(study, m_workspace, *fit);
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
        setStatus(capitalised(error), !error.isEmpty());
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
