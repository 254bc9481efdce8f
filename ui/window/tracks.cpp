#include "ui/window/tracks.h"

#include "core/analysis/tracks.h"
#include "core/numerics/parallel.h"

#include <QElapsedTimer>

#include <mutex>

namespace lucilia {

Tracks::Tracks(Workspace& workspace, QObject* parent)
    : QObject(parent)
    , m_workspace(workspace)
    , m_jobs(this)
{
    connect(&workspace, &Workspace::modelChanged, this, [this] {
        m_jobs.cancel();
        m_tracks.clear();
        m_requested.clear();
    });
    connect(&workspace, &Workspace::changed, this, &Tracks::refresh);
    connect(&m_jobs, &JobQueue::delivered, this, [this](const Delivery& delivery) {
        if (const auto* results = std::any_cast<Results>(&delivery.result)) {
            for (const auto& [parameter, track] : *results) {
                // A track that is right already must not be replaced by one for values since left.
                if (!m_tracks.contains(parameter) ||
                    m_tracks[parameter].inputs != m_requested[parameter]) {
                    m_tracks[parameter] = track;
                }
            }
            emit updated();
        }
    });
    refresh();
}

const Switches* Tracks::along(int parameter) const
{
    const auto track = m_tracks.find(parameter);
    return track == m_tracks.end() ? nullptr : track->second.switches.get();
}

void Tracks::refresh()
{
    const Setup& setup = m_workspace.setup();
    if (setup.awaitsInference()) {
        return;
    }
    std::vector<Inputs> wanted;
    std::vector<std::pair<int, Inputs>> stale;
    for (int i = 0; i < sizeOf(setup.values); ++i) {
        Inputs& inputs =
            wanted.emplace_back(Inputs{setup.values, setup.ranges[i], i == setup.focus});
        inputs.others[i] = 0;
        if (!m_tracks.contains(i) || m_tracks[i].inputs != inputs) {
            stale.emplace(inputs.isInFocus ? stale.begin() : stale.end(), i, inputs);
        }
    }
    if (std::exchange(m_requested, wanted) == wanted || stale.empty()) {
        return;
    }
    m_jobs.submit([setup, stale](const Progress& progress, const JobQueue::Publish& publish) {
        // A large model's tracks appear one by one.
        constexpr int patience = 400;
        Results results;
        QElapsedTimer waited;
        waited.start();
        std::mutex recording;
        parallelFor(sizeOf(stale), 0, [&](int i) {
            const auto& [parameter, inputs] = stale[i];
            auto switches = std::make_shared<const Switches>(trackOf(setup, parameter, progress));
            const std::scoped_lock lock(recording);
            results[parameter] = {inputs, std::move(switches)};

            if (waited.elapsed() > patience) {
                publish(results);
                waited.restart();
            }
        });

        return std::any(results);
    });
}

} // namespace lucilia
