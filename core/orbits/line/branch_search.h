#pragma once

#include "core/bifurcation/line/switches.h"
#include "core/orbits/line/orbit_branch.h"

#include <chrono>
#include <mutex>

namespace lucilia {

struct SearchOptions {
    /// How many period doublings, one after another, are followed.
    int depth = 2;
    Accuracy accuracy = {};
    BranchLimits limits = {};
    int threads = 0;
    /// Whether the doublings of orbits that are unstable already are passed over.
    bool doublesOnlyStable = false;
    /// No more branches are started once all together have taken this much work.
    double work = INFINITY;

    bool operator==(const SearchOptions&) const = default;
};

struct Orbits {
    std::vector<OrbitBranch> branches;
    Notes notes;
};

/// Gathers the branches along a line of parameters, each once, and with each those that leave it
/// at its doublings and branch points.
class BranchSearch {
public:
    /// `onPartial` gets the branches so far, several times a second.
    BranchSearch(const OrbitProblem& problem, const SearchOptions& options,
                 const Progress& progress, std::function<void(const Orbits&)> onPartial = {});

    /// Follows the branches from the Hopf points among these.
    void startAt(const std::vector<Bifurcation>& points);
    /// Follows the branch both ways from an orbit, unless a branch has it already.
    void startAt(const Orbit& orbit);
    void note(const Note& note) { m_found.notes.add(note); }
    void note(Note::Kind kind, const std::string& text, double value);

    const Orbits& found() const { return m_found; }

private:
    /// The Hopf points, or the doublings at which the branches of one depth start.
    struct Origins {
        std::vector<Orbit> orbits;
        std::vector<bool> losesStability;
        std::vector<bool> isDone;

        void add(Orbit orbit, bool loses);
    };

    void attempt(const std::function<void()>& step);
    void followHopfPoints(const std::vector<Bifurcation>& points);
    void followBothWays(const Orbit& orbit);
    OrbitSolver solverFor(const Orbit& orbit) const;
    OrbitBranch follow(OrbitBranch start, const Progress& progress, int job = 0);
    void keep(OrbitBranch branch);
    void show(int job, const OrbitBranch& growing);
    void followOrigins(int doublings);
    void followTogether(int doublings, std::span<const int> chosen);
    void followCrossing(const Orbit& point, int doublings);
    void followOffshoots();
    bool isKnown(const Orbit& orbit) const;
    bool isSpent();

    const OrbitProblem& m_problem;
    SearchOptions m_options;
    Progress m_progress;
    std::function<void(const Orbits&)> m_onPartial;
    Orbits m_found;
    std::vector<Origins> m_origins;
    std::size_t m_examined = 0; ///< how many branches have been examined for offshoots
    int m_crossings = 0;
    double m_work = 0;
    std::mutex m_mutex;
    std::map<int, OrbitBranch> m_growing;
    std::map<int, std::chrono::steady_clock::time_point> m_shown;
    double m_fraction = 0;
};

/// All orbits of the branches at one value, in full accuracy, longest first. With `likeThis`, it
/// gives only those that may have that orbit's period.
std::vector<Orbit> orbitsAt(const OrbitProblem& problem, const Accuracy& accuracy,
                            const Orbits& found, double value, const Progress& progress,
                            const Orbit* likeThis = nullptr);

bool isSameOrbit(const Orbit& a, const Orbit& b);

Note searchCutShort();

} // namespace lucilia
