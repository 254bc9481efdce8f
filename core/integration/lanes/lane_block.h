#pragma once

#include "core/integration/dynamics.h"
#include "core/integration/history/trajectory.h"
#include "core/integration/steppers/step_scheme.h"

#include <cstdint>
#include <deque>

namespace lucilia {

class Integrator;

/// This many runs at once hide the cost of interpreting, and still fit into the L1 cache.
constexpr int laneCount = 32;

/// One number for each run.
struct alignas(64) Lanes : std::array<double, laneCount> {};

/// The past of one run: for each step its start, its inverse length, and a quartic for each
/// variable that is read. A few records that start at infinity follow the last.
class LaneHistory {
public:
    static constexpr int header = 2;
    static constexpr int pieceSize = 5;
    static constexpr int lookAhead = 4;

    void reset(int variables, int delays);
    /// Adds a record for a step. The caller fills in its quartics.
    double* append(double start, double inverseLength)
    {
        if (m_end + ((lookAhead + 1) * m_width) > std::ssize(m_records)) {
            makeRoom();
        }
        double* record = &m_records[m_end];
        record[0] = start;
        record[1] = inverseLength;
        record[lookAhead * m_width] = std::numeric_limits<double>::infinity();
        m_end += m_width;
        return record;
    }

    std::ptrdiff_t width() const { return m_width; }
    /// The capacity in records, which never falls during a run.
    std::ptrdiff_t capacity() const { return std::ssize(m_records) / m_width; }

    std::int64_t bytes() const
    {
        return static_cast<std::int64_t>(m_records.size() * sizeof(double));
    }
    std::span<const double> records() const
    {
        return {m_records.data(), static_cast<std::size_t>(m_end)};
    }
    std::span<double> records() { return {m_records.data(), static_cast<std::size_t>(m_end)}; }
    /// For each delay, the offset of a record that starts no later than the time it reads.
    std::vector<std::ptrdiff_t> cursors;

private:
    void makeRoom();

    Vector m_records;
    std::ptrdiff_t m_width = 0;
    std::ptrdiff_t m_end = 0;
};

/// A model laid out for many runs at once, each with its own time and step. Every node of its
/// graph has a place for each run, and what does not depend on the present state is computed
/// once for each distinct time of a step.
struct LaneBlock {
    /// Stages 5 and 6 share their time.
    static constexpr int times = 5;

    struct Operation {
        Op op; ///< `Op::Input` stands for a copy
        double* result;
        const double* a;
        const double* b;
        const double* c;
    };
    struct Variable {
        Lanes value;
        Lanes trial;
        std::array<Lanes, Tableau::stages> rates;
        std::array<Lanes, LaneHistory::pieceSize> piece; ///< the dense output of the last trial
        Lanes low; ///< the extremes since the run was last reviewed
        Lanes high;
        Lanes cap; ///< a limit on its size, from the range that it covered before
        bool isNonnegative = false;
        bool needsPiece = false;
    };
    struct Reading {
        int offset; ///< where its quartic starts in a record
        bool isNonnegative;
        std::array<double*, times> results;
    };
    struct Delay {
        Lanes length;
        std::vector<Reading> readings;
    };
    /// The flags for what happened in a step.
    enum Event : std::uint8_t { Accepted = 1, Turned = 2, Stopped = 4, Rescale = 8, Trouble = 16 };
    /// A lane is marked as notable at this interval of steps, whatever happened in them.
    static constexpr std::int64_t stepsPerReview = 512;

    /// For runs with this relative tolerance that all end at `until`.
    LaneBlock(const Dynamics& dynamics, int observedVariable, double relativeTolerance,
              double until);
    LaneBlock(const LaneBlock&) = delete;
    LaneBlock& operator=(const LaneBlock&) = delete;

    /// Whether lanes can take the model at all.
    static bool suits(const Dynamics& dynamics);
    /// The shortest delay, which no step of a lane may exceed.
    static double shortestDelay(const Model& model, const Integrator& integrator);

    /// Takes over a run that `canHandOver`. The caller must set the lane's `stop`.
    void load(int lane, const Model& model, const Integrator& integrator);
    void release(int lane);
    Vector stateOf(int lane) const;
    /// A lane's past, as far back as its delays read.
    Trajectory pastOf(int lane) const;

    double longestDelay(int lane) const;
    /// Divides a lane's disturbance, now and in the past.
    void divideDisturbance(int lane, double divisor);
    /// Whether a lane's past may soon exceed its share of `bytes`.
    bool outgrows(int lane, double bytes) const
    {
        return 2 * static_cast<double>(histories[lane].bytes()) > bytes / laneCount;
    }
    /// A variable's dense output over the last step. It is kept only if the variable `needsPiece`.
    Quartic pieceOf(int variable, int lane) const
    {
        Quartic piece;
        std::ranges::transform(variables[variable].piece, piece.c.begin(),
                               [&](const Lanes& coefficient) { return coefficient[lane]; });
        return piece;
    }

    Lanes time = {};
    Lanes stop = {};
    Lanes nextLength = {};
    Lanes longest = {};
    Lanes lastLogError = {};
    Lanes greatestFactor = {};
    Lanes stepStart = {};
    Lanes stepLength = {};
    Lanes inverseLength = {};
    Lanes disturbance = {}; ///< its greatest size since the run was last reviewed
    Lanes events = {};
    std::array<Lanes, times> stageTimes = {};
    std::vector<Variable> variables;
    std::vector<Delay> delays;
    std::vector<int> remembered; ///< the variables in a history's records
    std::array<LaneHistory, laneCount> histories;
    std::array<std::vector<Operation>, Tableau::stages> programs;
    /// The places of what is constant in a run.
    std::vector<std::pair<NodeId, double*>> constants;
    /// For each delay and lane, how far its cursor moves if the step is accepted.
    std::vector<std::ptrdiff_t> reached;
    std::array<std::int64_t, laneCount> steps = {};
    std::uint32_t active = 0;  ///< a bit for each lane
    std::uint32_t notable = 0; ///< the lanes with more to report than an accepted step

    int firstDisturbance;
    int observed;
    double tolerance;
    double leastShare;
    double shortestStep;
    /// Turns of the observed variable are reported from this time on.
    double discard = std::numeric_limits<double>::infinity();
    /// Whether the runs hear of every step, and not only of the notable ones.
    bool reportsEveryStep = false;
    /// A smaller value needs more range than a double has.
    double tiniest;

private:
    void compile(const Dynamics& dynamics);
    double* newPlace() { return m_places.emplace_back().data(); }

    std::deque<Lanes> m_places;
};

/// Tries one step in each active lane, with the widest vectors that the processor has.
void stepLanes(LaneBlock& block);

/// The instruction sets that this build and this processor share, best first.
std::vector<std::string> vectorTargets();
/// For tests and benchmarks; an empty name restores the best.
void useVectorTarget(const std::string& name);

} // namespace lucilia
