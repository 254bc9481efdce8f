#pragma once

#include "core/bifurcation/line/switches.h"
#include "core/jobs/job_queue.h"
#include "ui/window/workspace.h"

namespace lucilia {

/// The switches along each parameter, with the others at their present values. A track is
/// computed again only when one of those others has changed. Orbits and runs refine it when the
/// window has time.
class Tracks : public QObject {
    Q_OBJECT

public:
    explicit Tracks(Workspace& workspace, QObject* parent = nullptr);

    /// The latest track, which may be for earlier values; null if there is none yet.
    const Switches* along(int parameter) const;

    /// Whether orbits and runs have refined the track.
    bool isRefined(int parameter) const;

signals:
    void updated();

private:
    struct Inputs {
        Parameters others;
        Range range;
        bool isInFocus = false;

        bool operator==(const Inputs&) const = default;
    };
    struct Track {
        Inputs inputs;
        std::shared_ptr<const Switches> switches;
        bool isRefined = false;
    };
    using Results = std::map<int, Track>;

    void refresh();
    void refineNext();

    Workspace& m_workspace;
    JobQueue m_jobs;
    Results m_tracks;
    std::vector<Inputs> m_requested;
};

} // namespace lucilia
