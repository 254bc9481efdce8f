#include "ui/window/sidebar/tracks.h"

#include "core/analysis/regimes/tracks.h"
#include "core/base/parallel.h"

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
                // An up-to-date track must not be replaced by one for earlier values.
                if (!m_tracks.contains(parameter) ||
                    m_tracks[parameter].inputs != m_requested[parameter] ||
                    (track.inputs == m_requested[parameter] && !m_tracks[parameter].isRefined)) {
                    m_tracks[parameter] = track;
                }
            }
            emit updated();
        }
        if (delivery.isFinal && delivery.isCurrent && delivery.error.isEmpty()) {
            refineNext();
        }
    });
    refresh();
}

const Switches* Tracks::along(int parameter) const
{
    const auto track = m_tracks.find(parameter);
    return track == m_tracks.end() ? nullptr : track->second.switches.get();
}

bool Tracks::isRefined(int parameter) const
{
    return m_tracks.contains(parameter) && m_tracks.at(parameter).isRefined;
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
            auto switches =
                std::make_shared<const Switches>(trackOf(setup, parameter, progress.silent()));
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

void Tracks::refineNext()
{
    const Setup& setup = m_workspace.setup();
    std::vector<std::pair<int, Track>> rough;
    for (const auto& [parameter, track] : m_tracks) {
        if (!track.isRefined && track.inputs == m_requested[parameter]) {
            rough.emplace(track.inputs.isInFocus ? rough.begin() : rough.end(), parameter, track);
        }
    }
    if (rough.empty()) {
        return;
    }
    m_jobs.submitAtLeisure(
        [setup, next = rough.front()](const Progress& progress, const JobQueue::Publish& publish) {
            const auto resultOf = [&](Switches switches, bool isRefined) {
                return std::any(
                    Results{{next.first,
                             {next.second.inputs,
                              std::make_shared<const Switches>(std::move(switches)), isRefined}}});
            };
            return resultOf(
                refinedTrackOf(setup, next.first, progress,
                               [&](const Switches& partial) { publish(resultOf(partial, false)); }),
                true);
        });
}

} // namespace lucilia
