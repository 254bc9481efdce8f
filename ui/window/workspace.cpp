#include "ui/window/workspace.h"

#include "core/analysis/inference.h"
#include "ui/panels/registry.h"

namespace lucilia {

class Workspace::Step : public QUndoCommand {
public:
    Step(Workspace& workspace, const QString& name, State after, std::optional<int> gesture)
        : QUndoCommand(name)
        , m_workspace(workspace)
        , m_before{workspace.m_study, workspace.m_setup}
        , m_after(std::move(after))
        , m_gesture(gesture)
    {
    }

    void undo() override
    {
        m_workspace.finishGesture();
        m_workspace.become(m_before);
    }
    void redo() override { m_workspace.become(m_after); }
    int id() const override { return m_gesture ? 1 : -1; }

    bool mergeWith(const QUndoCommand* other) override
    {
        const auto& next = static_cast<const Step&>(*other);
        if (next.m_gesture != m_gesture || next.text() != text()) {
            return false;
        }
        m_after = next.m_after;
        return true;
    }

private:
    Workspace& m_workspace;
    State m_before;
    State m_after;
    std::optional<int> m_gesture;
};

Workspace::Workspace(const Study& study, QObject* parent)
    : QObject(parent)
    , m_study(study)
    , m_setup(setupOf(study))
{
    // Each step holds a compiled model, so the history cannot be endless.
    constexpr int mostSteps = 500;
    m_history.setUndoLimit(mostSteps);
    connect(&m_inference, &JobQueue::delivered, this, [this](const Delivery& delivery) {
        const auto* found = std::any_cast<std::shared_ptr<const Inference>>(&delivery.result);
        // If the search has failed, the plain ranges stay.
        m_setup = setupOf(m_study, m_setup.model,
                          found != nullptr ? *found : plainInference(*m_setup.model));
        emit changed();
    });
    startInference();
}

void Workspace::startInference()
{
    m_inference.cancel();
    if (m_setup.awaitsInference()) {
        m_inference.submit(
            [model = m_setup.model](const Progress& progress, const JobQueue::Publish&) {
                return std::any(infer(*model, 0, progress));
            });
    }
}

Setup Workspace::nextSetup(const Study& study) const
{
    // A new history or a longest step moves no switch, as a rule, and must not move the sliders.
    Study same = study;
    same.histories = m_study.histories;
    same.data = m_study.data;
    same.longestStep = m_study.longestStep;
    return setupOf(study, study.hasModelOf(m_study) ? m_setup.model : nullptr,
                   same.hasModelOf(m_study) ? m_setup.inference : nullptr);
}

std::vector<PanelState> Workspace::panels() const
{
    return panelsOf(m_study, *m_setup.model);
}

void Workspace::edit(const QString& name, const Edit& change, bool continues)
{
    Study next = m_study;
    change(next);
    next.dropStaleFit(m_study);
    if (next == m_study) {
        return;
    }
    Setup setup = nextSetup(next);
    m_history.push(new Step(*this, name, {std::move(next), std::move(setup)},
                            continues ? std::optional(m_gesture) : std::nullopt));
}

void Workspace::become(const State& state)
{
    const bool isNewModel = state.setup.model != m_setup.model;
    // A step may be older than the inference.
    m_setup = !isNewModel && m_setup.inference != state.setup.inference && m_setup.inference
                  ? nextSetup(state.study)
                  : state.setup;
    m_study = state.study;
    if (isNewModel) {
        startInference();
        emit modelChanged();
    }
    emit changed();
}

void Workspace::setValues(const Parameters& values)
{
    const auto change = [&](Study& study) {
        for (int i = 0; i < sizeOf(values); ++i) {
            if (const std::string& name = m_setup.model->parameters[i].name;
                values[i] != m_setup.values[i]) {
                study.values[name] = values[i];
                // A range that has grown does not shrink again under the pointer.
                if (const Range range = m_setup.ranges[i].including(values[i]);
                    range != m_setup.usualRange(i)) {
                    study.ranges[name] = range;
                }
            }
        }
    };
    if (values.size() == m_setup.values.size() && maxNorm(values) < greatestValue &&
        allFinite(values)) {
        edit("the change of value", change, true);
    }
}

void Workspace::setValue(int parameter, double value)
{
    Parameters values = m_setup.values;
    values[parameter] = value;
    setValues(values);
}

void Workspace::editOptions(const QString& panel, const QString& name,
                            const std::function<void(QJsonObject&)>& change)
{
    std::vector<PanelState> next = panels();
    if (const auto found = std::ranges::find(next, panel, &PanelState::id); found != next.end()) {
        change(found->options);
    }
    if (next != panels()) {
        edit(name, [&](Study& study) { study.panels = next; });
    }
}

} // namespace lucilia
