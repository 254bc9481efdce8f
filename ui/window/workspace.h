#pragma once

#include "core/jobs/job_queue.h"
#include "core/study/study.h"

#include <QObject>
#include <QUndoStack>

namespace lucilia {

/// A range that held a larger value would overflow.
constexpr double greatestValue = 1e300;

/// The study that the window edits. Every change goes through here, and can be undone.
class Workspace : public QObject {
    Q_OBJECT

public:
    using Edit = std::function<void(Study&)>;

    /// Throws InputError if the study's model does not compile.
    explicit Workspace(const Study& study, QObject* parent = nullptr);

    const Study& study() const { return m_study; }
    const Setup& setup() const { return m_setup; }
    std::vector<PanelState> panels() const;
    QUndoStack& history() { return m_history; }

    /// Throws InputError, and changes nothing, if the model would not compile. Edits with the same
    /// name are one step if `continues`, until the gesture is finished.
    void edit(const QString& name, const Edit& change, bool continues = false);
    void finishGesture() { ++m_gesture; }

    /// Part of a gesture. A range grows to hold its value.
    void setValues(const Parameters& values);
    void setValue(int parameter, double value);

    void editOptions(const QString& panel, const QString& name,
                     const std::function<void(QJsonObject&)>& change);

signals:
    /// Comes first, when the equations or the histories are new.
    void modelChanged();
    void changed();

private:
    class Step;
    struct State {
        Study study;
        Setup setup;
    };

    void become(const State& state);
    /// The setup of a study, with as much of the present one as still holds.
    Setup nextSetup(const Study& study) const;
    void startInference();

    Study m_study;
    Setup m_setup;
    QUndoStack m_history;
    JobQueue m_inference{this};
    int m_gesture = 0;
};

} // namespace lucilia
